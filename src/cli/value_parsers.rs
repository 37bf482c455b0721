//! Parsers for the values of options.

use std::ffi::OsStr;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;

use crate::names::Named;

/// Parses a number that must lie in a range.
pub(super) fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match text.parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => Err(format!("give a number from {} to {}", range.start(), range.end())),
    }
}

/// Parses a path that must have one of these extensions.
pub(super) fn path_ending_in(extensions: &'static [&str]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |text| {
        let is_allowed = extensions.iter().any(|extension| has_extension(Path::new(text), extension));
        if is_allowed { Ok(text.into()) } else { Err(format!("the name must end in .{}", extensions.join(" or ."))) }
    }
}

pub(super) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Parses the name of a variant, and lists all of them in the help and the completions.
pub(super) fn one_of<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(T::ALL.iter().copied().map(possible_value));
    VariantParser { names, variant: PhantomData }
}

fn possible_value(variant: impl Named) -> PossibleValue {
    let value = PossibleValue::new(variant.name());
    match variant.doc() {
        // No other line of the help ends in a full stop.
        Some(doc) => value.help(doc.trim_end_matches('.')),
        None => value,
    }
}

#[derive(Clone)]
struct VariantParser<T> {
    names: PossibleValuesParser,
    variant: PhantomData<T>,
}

impl<T: Named + Send + Sync> TypedValueParser for VariantParser<T> {
    type Value = T;

    fn parse_ref(&self, command: &clap::Command, flag: Option<&clap::Arg>, value: &OsStr) -> Result<T, clap::Error> {
        // The conversion is lossy, so that a value that is not Unicode is answered with the choices too.
        let text = value.to_string_lossy();
        let name = self.names.parse_ref(command, flag, OsStr::new(text.as_ref()))?;
        T::named(&name).ok_or_else(|| clap::Error::new(ErrorKind::InvalidValue).with_cmd(command))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.names.possible_values()
    }
}
