//! Data flows one way: no module imports one that src/lib.rs declares after it.

use crate::support::*;

#[test]
fn no_import_runs_backwards() {
    let sources = Scratch::new().snapshot(&repository("src"));
    let text = |name: &str| String::from_utf8_lossy(&sources[name]).into_owned();
    let root = text("lib.rs");
    let layers: Vec<&str> = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(layers.len() > 10);
    for name in sources.keys().filter(|name| !name.ends_with("tests.rs")) {
        let Some(own) = layers.iter().position(|layer| name.split(['/', '\\', '.']).next() == Some(layer)) else {
            continue;
        };
        for later in &layers[own + 1..] {
            assert!(!text(name).contains(&format!("crate::{later}")), "{name} imports {later}");
        }
    }
}
