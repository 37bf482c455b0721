//! The definition of a kind of finding: its code, its severity and its remedy.

use std::borrow::Cow;
use std::fmt;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// A limit or a measurement fails the rules.
    Error,
    /// An input is in doubt.
    Warning,
    /// Worth knowing.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A kind of finding. Kinds that share a code differ in their severity or their remedy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FindingKind {
    /// The name that the outputs print and `[[accept]]` takes. A released code never changes.
    pub code: &'static str,
    pub severity: Severity,
    /// What the user should do. A note may have no remedy. `{}` stands for a value that `naming` fills in.
    pub remedy: Cow<'static, str>,
    /// A few codes serve both SAR and power density.
    pub is_about_sar: bool,
}

impl FindingKind {
    /// This kind with a value, such as the name of a column, in place of the first `{}` of its remedy.
    pub fn naming(self, value: impl fmt::Display) -> Self {
        Self { remedy: self.remedy.replacen("{}", &value.to_string(), 1).into(), ..self }
    }

    /// The whole message of a finding: what was found, and then what to do about it.
    pub fn message(&self, cause: &str) -> String {
        if self.remedy.is_empty() { cause.to_owned() } else { format!("{cause} {}", self.remedy) }
    }
}

/// Defines a constant for each kind of finding, and the list `ALL` that the manual is tested against.
/// An entry is a code and its kinds: `"code": NAME = Severity("Remedy."), OTHER_NAME = Severity("Remedy.");`.
macro_rules! finding_kinds {
    (is_about_sar = $is_about_sar:literal; $($code:literal: $($name:ident = $severity:ident($remedy:literal)),+;)*) => {
        $($(pub(crate) const $name: super::kind::FindingKind = super::kind::FindingKind {
            code: $code,
            severity: super::kind::Severity::$severity,
            remedy: std::borrow::Cow::Borrowed($remedy),
            is_about_sar: $is_about_sar,
        };)+)*

        #[cfg(test)]
        pub(super) const ALL: &[super::kind::FindingKind] = &[$($($name,)+)*];
    };
}

pub(super) use finding_kinds;
