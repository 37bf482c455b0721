//! Data flows one way: no module imports one that src/lib.rs declares after it, and no files import each other.

use std::collections::{BTreeMap, BTreeSet};

use regex::bytes::Regex;

use crate::support::*;

type ModulePath = Vec<String>;

/// The code of each file, without comments and tests, by its module path. The path of lib.rs is empty.
struct Sources(BTreeMap<ModulePath, String>);

impl Sources {
    fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut modules = BTreeMap::new();
        for (name, text) in files {
            let Some(stem) = name.strip_suffix(".rs") else { continue };
            let parts = stem.split(['/', '\\']).filter(|part| !["mod", "lib"].contains(part));
            let path: ModulePath = parts.map(str::to_owned).collect();
            if path.iter().any(|part| part == "tests") {
                continue;
            }
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines: Vec<&str> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            modules.insert(path, lines.join("\n").replace("pub(in crate::", "pub(in "));
        }
        Self(modules)
    }

    fn of_the_crate() -> Self {
        let files = Scratch::new().snapshot(&repository("src"));
        Self::new(files.iter().filter_map(|(name, bytes)| Some((name.as_str(), str::from_utf8(bytes).ok()?))))
    }

    /// Returns the files that this one names, in `use` lines or in its code.
    fn imports(&self, file: &ModulePath) -> BTreeSet<ModulePath> {
        let code = &self.0[file];
        let mut imports = BTreeSet::new();
        let paths = Regex::new(r"(?-u)(?:^|[^:\w$])(\w+::(?:\w+::)*(?:\w+|\{[^;]*\}|\*))").unwrap();
        for found in paths.captures_iter(code.as_bytes()) {
            for named in without_braces(&String::from_utf8_lossy(&found[1])) {
                imports.extend(self.file_of(file, &named));
            }
        }
        imports.remove(file);
        imports
    }

    /// Returns the file that a path leads to from `file`, or `None` if it leads out of the crate.
    fn file_of(&self, file: &ModulePath, named: &str) -> Option<ModulePath> {
        let mut path = file.clone();
        for part in named.split("::") {
            match part {
                "crate" => path.clear(),
                "super" => path.truncate(path.len() - 1),
                "self" => {}
                _ => path.push(part.to_owned()),
            }
        }
        (0..=path.len()).rev().map(|length| path[..length].to_vec()).find(|prefix| self.0.contains_key(prefix))
    }

    fn backward_imports(&self) -> Vec<String> {
        let root = &self.0[&Vec::new()];
        let layers: Vec<&str> = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
        let rank = |path: &ModulePath| layers.iter().position(|layer| path.first().is_some_and(|top| top == layer));
        let mut found = Vec::new();
        for file in self.0.keys().filter(|file| rank(file).is_some()) {
            // lib.rs has no rank, and re-exports every layer.
            for other in self.imports(file).iter().filter(|other| rank(other).is_none() || rank(other) > rank(file)) {
                found.push(format!("{} imports {}", file.join("/"), other.join("/")));
            }
        }
        found
    }

    /// Repeatedly removes each file that imports no remaining file, or that none imports. Only circles then remain.
    fn in_circles(&self) -> Vec<String> {
        let mut left: BTreeMap<_, _> = self.0.keys().map(|file| (file, self.imports(file))).collect();
        loop {
            let is_an_end = |file: &&ModulePath| {
                !left[file].iter().any(|other| left.contains_key(other))
                    || !left.values().any(|imports| imports.contains(*file))
            };
            match left.keys().copied().find(is_an_end) {
                Some(end) => left.remove(end),
                None => return left.keys().map(|file| file.join("/")).collect(),
            };
        }
    }

    /// Lists where `exports/` or `evaluate/` can see a regulator's rules, whether directly or through the project.
    fn rules_in_loading_and_evaluation(&self) -> Vec<String> {
        let is_rule_free = |file: &str| ["device", "exports", "evaluate"].contains(&file.split('/').next().unwrap());
        let mut found = Vec::new();
        for file in self.0.keys().filter(|file| is_rule_free(&file.join("/"))) {
            for other in self.imports(file) {
                if other.first().is_some_and(|layer| ["limits", "coverage", "sar"].contains(&layer.as_str())) {
                    found.push(format!("{} imports {}", file.join("/"), other.join("/")));
                }
            }
        }
        for type_with_rules in ["Project", "PdProject"] {
            let files = self.files_with(type_with_rules).into_iter().filter(|file| is_rule_free(file));
            found.extend(files.map(|file| format!("{file} names {type_with_rules}")));
        }
        found
    }

    fn imports_between_documents(&self) -> Vec<String> {
        let document = |file: &ModulePath| match &file[..] {
            [report, documents, name, ..] if report == "report" && documents == "documents" => Some(name.clone()),
            _ => None,
        };
        let mut found = Vec::new();
        for file in self.0.keys().filter(|file| document(file).is_some()) {
            let of_another = |other: &ModulePath| document(other).is_some() && document(other) != document(file);
            let others = self.imports(file).into_iter().filter(of_another);
            found.extend(others.map(|other| format!("{} imports {}", file.join("/"), other.join("/"))));
        }
        found
    }

    fn files_with(&self, word: &str) -> Vec<String> {
        let pattern = Regex::new(&format!(r"(?-u)\b{word}\b")).unwrap();
        self.0.iter().filter(|(_, code)| pattern.is_match(code.as_bytes())).map(|(file, _)| file.join("/")).collect()
    }
}

/// `a::{b, c::{d, e}}` gives `a::b`, `a::c::d` and `a::c::e`.
fn without_braces(tree: &str) -> Vec<String> {
    let mut paths = Vec::new();
    let mut prefixes = vec![String::new()];
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let path = prefixes.last().unwrap().clone() + piece.trim_end_matches(['{', '}', ',']).trim();
        if piece.ends_with('{') {
            prefixes.push(path);
            continue;
        }
        if !path.ends_with("::") {
            paths.push(path);
        }
        if piece.ends_with('}') && prefixes.len() > 1 {
            prefixes.pop();
        }
    }
    paths
}

#[test]
fn no_import_runs_backwards() {
    assert_eq!(Sources::of_the_crate().backward_imports(), [""; 0]);
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(Sources::of_the_crate().in_circles(), [""; 0]);
}

#[test]
fn loading_and_evaluation_know_no_rules() {
    let sources = Sources::of_the_crate();
    assert!(!sources.files_with("PdProject").is_empty(), "the type has another name now");
    assert_eq!(sources.rules_in_loading_and_evaluation(), [""; 0]);
}

#[test]
fn no_document_imports_from_another() {
    let sources = Sources::of_the_crate();
    assert!(sources.0.keys().any(|file| file.join("/").starts_with("report/documents/")), "the documents have moved");
    assert_eq!(sources.imports_between_documents(), [""; 0]);
}

#[test]
fn clap_stays_in_cli_and_the_cache_out_of_report() {
    let sources = Sources::of_the_crate();
    let with_clap = sources.files_with("clap");
    assert!(!with_clap.is_empty() && with_clap.iter().all(|name| name.starts_with("cli")), "{with_clap:?}");
    let with_cache = sources.files_with("Cache");
    assert!(!with_cache.is_empty() && !with_cache.iter().any(|file| file.starts_with("report")), "{with_cache:?}");
}

/// rustfmt gives up on a statement that holds a longer line.
#[test]
fn no_line_is_over_120_columns() {
    for (name, bytes) in Scratch::new().snapshot(&repository("src")).iter().filter(|(name, _)| name.ends_with(".rs")) {
        for line in String::from_utf8_lossy(bytes).lines() {
            assert!(line.chars().count() <= 120, "{name}: {line}");
        }
    }
}

#[test]
fn these_checks_see_planted_faults() {
    let with = |low: &str, second: &str| {
        let high = [("high/mod.rs", "use first::A;"), ("high/first.rs", "use super::second::B;")];
        let rest = [("lib.rs", "mod low;\nmod high;"), ("low.rs", low), ("high/second.rs", second)];
        Sources::new(high.into_iter().chain(rest))
    };
    let sound = with("// crate::high", "use crate::low::C;");
    assert_eq!((sound.backward_imports(), sound.in_circles()), (vec![], vec![]));
    for low in ["use crate::high::A;", "use crate::{\n low::{C, D},\n high::{A},\n};", "fn f() { super::high::f() }"] {
        assert_eq!(with(low, "").backward_imports(), ["low imports high"], "{low}");
    }
    assert_eq!(with("", "use super::{first::A};").in_circles(), ["high/first", "high/second"]);
    assert_eq!(with("", "use super::A;").in_circles(), ["high", "high/first", "high/second"]);
}

#[test]
fn planted_rules_and_imports_between_documents_are_seen() {
    let sources = Sources::new([
        ("limits.rs", ""),
        ("exports/near.rs", "use crate::limits::Rules;"),
        ("evaluate/peaks.rs", "fn peaks(project: &Project) {}"),
        ("report/documents/page/mod.rs", "use super::part0::chapter::Cover;"),
        ("report/documents/part0/mod.rs", "use chapter::Cover;"),
        ("report/documents/part0/chapter.rs", ""),
    ]);
    let rules = ["exports/near imports limits", "evaluate/peaks names Project"];
    assert_eq!(sources.rules_in_loading_and_evaluation(), rules);
    assert_eq!(sources.imports_between_documents(), ["report/documents/page imports report/documents/part0/chapter"]);
}
