//! The one parser of units in users' text. It works on Unicode's compatibility form, where ㎽/㎠ is mW/cm2.

use std::sync::LazyLock;

use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use super::power::Dbm;

/// In lower case, with ASCII for every digit, minus sign, slash and micro sign.
pub(crate) fn normalized(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let plain = |character: char| match character {
        '\u{2212}' | '\u{2010}'..='\u{2014}' => '-',
        '\u{2215}' | '\u{2044}' => '/',
        '·' | '⋅' | '∙' | '・' | '×' => '*',
        'μ' => 'u',
        other => other,
    };
    text.nfkc().flat_map(char::to_lowercase).map(plain).collect()
}

pub(crate) fn millimetres_per(unit: &str) -> Option<f64> {
    Some(match normalized(unit.trim()).as_str() {
        "m" | "meter" | "metre" => 1e3,
        "cm" => 10.0,
        "mm" => 1.0,
        "um" => 1e-3,
        "nm" => 1e-6,
        "in" | "inch" => 25.4,
        "mil" => 0.0254,
        "ft" => 304.8,
        _ => return None,
    })
}

/// Splits `2.5mm` into 2.5 and `mm`; the unit may be empty.
pub(crate) fn split_quantity(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let (value, used) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    value.is_finite().then(|| (value, text[used..].trim()))
}

pub(crate) fn parse_length_mm(text: &str) -> Option<f64> {
    let (value, unit) = split_quantity(text)?;
    Some(value * millimetres_per(unit)?)
}

/// A frequency with or without a unit; a bare number is in Hz.
pub(crate) fn parse_frequency_ghz(text: &str) -> Option<f64> {
    let (value, unit) = split_quantity(text)?;
    let per_ghz = match normalized(unit).as_str() {
        "" | "hz" => 1e9,
        "khz" => 1e6,
        "mhz" => 1e3,
        "ghz" => 1.0,
        _ => return None,
    };
    (value > 0.0).then_some(value / per_ghz)
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the patterns of this file are valid")
}

/// A power over an area, as in `W/m2`, `mW·cm-2`, `mW per sq cm` and `_w_m2`, with any number before it.
static DENSITY: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?<value>(?:^|[^a-z0-9.])[0-9][0-9.,]* *)?",
        r"(?<prefix>[munk]?)w(?:atts?)?[ _*.]*(?:/|per)?[ _(]*",
        r"(?:sq[. ]*(?<squared>[cm]?m)|(?<length>[cm]?m)[ ^*{(]*-? *2)",
    ))
});

/// What a heading or a title says about the unit of a power density.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum DensityUnit {
    NotStated,
    /// Decibels, a percentage, a field strength, or two units at once.
    NotUnderstood,
    Known {
        w_m2: f64,
        /// The normalized text without the unit.
        rest: String,
        /// The unit belongs to a number, as in `limit 10 W/m2`, and may not be that of the table.
        is_of_a_value: bool,
    },
}

pub(crate) fn density_unit(text: &str) -> DensityUnit {
    let text = normalized(text);
    // Most headings have no unit, and need not wait for the pattern to be compiled.
    if !(text.contains('w') && (text.contains('2') || text.contains("sq"))) {
        return without_density_unit(&text);
    }
    let mut found: Option<(f64, bool)> = None;
    for unit in DENSITY.captures_iter(&text) {
        let watts = match &unit["prefix"] {
            "" => 1.0,
            "m" => 1e-3,
            "u" => 1e-6,
            _ => return DensityUnit::NotUnderstood,
        };
        let per_m2 = match unit.name("length").or(unit.name("squared")).map(|length| length.as_str()) {
            Some("cm") => 1e4,
            Some("mm") => 1e6,
            _ => 1.0,
        };
        let before = text[..unit.get_match().start()].trim_end_matches([' ', '(', '[', '_']);
        let is_second_unit = found.is_some_and(|(w_m2, _)| w_m2 != watts * per_m2);
        if before.ends_with("db") || is_second_unit {
            return DensityUnit::NotUnderstood;
        }
        let is_of_a_value = unit.name("value").is_some() && found.is_none_or(|(_, earlier)| earlier);
        found = Some((watts * per_m2, is_of_a_value));
    }
    match found {
        Some((w_m2, is_of_a_value)) => {
            DensityUnit::Known { w_m2, rest: DENSITY.replace_all(&text, "$value ").into_owned(), is_of_a_value }
        }
        None => without_density_unit(&text),
    }
}

fn without_density_unit(text: &str) -> DensityUnit {
    let is_a_ratio_of_units = ["w/", "v/m", "a/m", "dbm/"].iter().any(|mark| text.contains(mark));
    if is_a_ratio_of_units || unit_at_the_end(text).is_some() {
        DensityUnit::NotUnderstood
    } else {
        DensityUnit::NotStated
    }
}

/// The units that end the names of columns, such as `power_dbm`, and those that they are mistaken for.
pub(crate) const COLUMN_UNITS: [&str; 13] =
    ["dbm", "dbw", "db", "mw", "w", "deg", "rad", "mm", "cm", "mhz", "ghz", "pct", "wkg"];

/// The unit that a heading such as `Power (mW)` or `power_dbm` ends with. That of a number does not count.
pub(crate) fn unit_at_the_end(heading: &str) -> Option<&'static str> {
    let text = normalized(heading).replace('%', " pct").replace('°', " deg").replace("w/kg", "wkg");
    let mut words = text.rsplit(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let last = match words.next()? {
        "degree" | "degrees" => "deg",
        "radian" | "radians" => "rad",
        "watt" | "watts" => "w",
        word => word,
    };
    let is_bracketed = text.trim_end().ends_with([')', ']']);
    let follows_a_number = words.next().is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    if follows_a_number && !is_bracketed {
        return None;
    }
    COLUMN_UNITS.into_iter().find(|unit| *unit == last)
}

/// `3 dBm` and `2mW`, but not `10 W/m2`; or the unit first, as in `Input power (dBm): 3`.
static POWER: LazyLock<Regex> = LazyLock::new(|| {
    pattern(concat!(
        r"(?:^|[^a-z0-9.,])(?<value>[-+]?[0-9]+(?:[.,][0-9]+)?)[ \[(]*(?<unit>dbm|dbw|mw|w)(?:[^a-z0-9]|$)",
        r"|[(\[_](?<unit_first>dbm|dbw|mw|w)[)\] :=]+(?<value_last>[-+]?[0-9]+(?:[.,][0-9]+)?)",
    ))
});

/// The powers that a title or a remark states.
pub(crate) fn stated_powers(text: &str) -> Vec<Dbm> {
    let text = normalized(text);
    if !text.contains(|character: char| character.is_ascii_digit()) {
        return Vec::new();
    }
    let text = DENSITY.replace_all(&text, " ").replace("w/kg", " ");
    let power = |found: regex::Captures| {
        let value: f64 = found.name("value").or(found.name("value_last"))?.as_str().replace(',', ".").parse().ok()?;
        Some(match found.name("unit").or(found.name("unit_first"))?.as_str() {
            "dbm" => Dbm(value),
            "dbw" => Dbm(value + 30.0),
            "mw" => Dbm::from_milliwatts(value),
            _ => Dbm::from_milliwatts(1e3 * value),
        })
    };
    POWER.captures_iter(&text).filter_map(power).collect()
}

/// Whether a title or a remark speaks of a duty cycle other than 100 %.
pub(crate) fn states_partial_duty(text: &str) -> bool {
    let text = normalized(text);
    let is_full = ["100", "1:1"].iter().any(|mark| text.contains(mark));
    text.contains("duty") && text.contains(|character: char| character.is_ascii_digit()) && !is_full
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_need_a_known_unit() {
        assert_eq!(parse_length_mm("-0.5 in"), Some(-12.7));
        assert_eq!(parse_length_mm("5 ㎜"), Some(5.0));
        assert_eq!(parse_length_mm("5µm"), Some(0.005));
        assert_eq!(parse_length_mm("5"), None);
        assert_eq!(parse_frequency_ghz("5.800000e+09"), Some(5.8));
        assert_eq!(parse_frequency_ghz("6㎓"), Some(6.0));
        assert_eq!(parse_frequency_ghz("nan"), None);
    }

    fn scale(text: &str) -> Option<(f64, bool)> {
        match density_unit(text) {
            DensityUnit::Known { w_m2, is_of_a_value, .. } => Some((w_m2, is_of_a_value)),
            _ => None,
        }
    }

    #[test]
    fn a_density_unit_is_the_same_in_every_spelling() {
        for text in ["PD (㎽/㎠)", "mW·cm⁻²", "pd_mw_cm2", "[MW / CM^2]", "mW per sq. cm", "ｍＷ／ｃｍ２", "mW cm-2"]
        {
            assert_eq!(scale(text), Some((10.0, false)), "{text}");
        }
        for text in ["W/㎡", "4cm ² avg. PD(W/m ²)", "Measured W M2", "back_2.5mm_w_m2", "Watts/m^{2}", "S2 (W/m2)"]
        {
            assert_eq!(scale(text), Some((1.0, false)), "{text}");
        }
        assert_eq!(scale("µW/cm²"), Some((0.01, false)));
        assert_eq!(scale("FCC limit 10 W/m2"), Some((1.0, true)));
    }

    #[test]
    fn other_units_are_not_taken_for_none() {
        for text in ["dBW/m2", "dB(mW/cm2)", "dBm/cm2", "kW/m2", "W/m2 or mW/cm2", "PD (%)", "E (V/m)", "PD [dB]"] {
            assert_eq!(density_unit(text), DensityUnit::NotUnderstood, "{text}");
        }
        for text in ["Measured", "Back (S2)", "6dBm input", "Back 10 mm", "Measured at 6 dBm"] {
            assert_eq!(density_unit(text), DensityUnit::NotStated, "{text}");
        }
    }

    #[test]
    fn powers_are_found_in_running_text() {
        for text in ["at -10dBm per port", "Input power (dBm): −10", "0,1 mW", "power_dbm = -10", "−40 ㏈W"] {
            assert_eq!(stated_powers(text), [Dbm(-10.0)], "{text}");
        }
        for text in ["limit 10 W/m2", "1 mW/cm²", "1.6 W/kg", "Table 4 with 2 mm", "n261 worst case"] {
            assert_eq!(stated_powers(text), [], "{text}");
        }
    }
}
