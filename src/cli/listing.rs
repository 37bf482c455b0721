//! Lines of a label and a text, as `pdchar inspect` prints them.

#[derive(Default)]
pub(super) struct Listing(String);

impl Listing {
    pub fn add(&mut self, label: &str, text: impl AsRef<str>) {
        self.0 += &format!("{label:<13} {}\n", text.as_ref());
    }

    /// The lines that every block starts with.
    pub fn add_origin(&mut self, format: &str, holds: &str, freq_ghz: Option<f64>, block: Option<&str>) {
        self.add("format", format);
        self.add("holds", holds);
        if let Some(ghz) = freq_ghz {
            self.add("frequency", format!("{ghz} GHz"));
        }
        if let Some(name) = block {
            self.add("block", name);
        }
    }

    pub fn into_text(self) -> String {
        self.0
    }
}
