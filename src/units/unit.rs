//! The units that users write, each with its dimension and its spellings.

use super::power::Dbm;

/// What a unit measures. Units convert only within one dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dimension {
    Power,
    Decibels,
    AntennaGain,
    Length,
    Wavelengths,
    Area,
    PowerDensity,
    Sar,
    Frequency,
    Share,
    Angle,
    Time,
    Temperature,
    Conductivity,
    Resistance,
    Mass,
    /// A field strength or an intensity in a unit that pdchar does not convert, such as V/m or dBW/m².
    OtherIntensity,
}

/// A physical unit. `Area` and `PowerDensity` hold the value of the unit in cm² and in W/m². `Temperature` stands for
/// any scale, since no result depends on a temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Dbm,
    Dbw,
    Microwatts,
    Milliwatts,
    Watts,
    Db,
    Dbi,
    Nanometres,
    Micrometres,
    Millimetres,
    Centimetres,
    Metres,
    Mils,
    Inches,
    Feet,
    Wavelengths,
    Area { cm2: f64 },
    PowerDensity { w_m2: f64 },
    WattsPerKg,
    MilliwattsPerKg,
    Hz,
    Khz,
    Mhz,
    Ghz,
    Thz,
    Percent,
    Degrees,
    Radians,
    Microseconds,
    Milliseconds,
    Temperature,
    SiemensPerMetre,
    Ohms,
    Grams,
    OtherIntensity,
}

/// The spellings of each unit, in the form that `normalized` returns. The lexer joins spellings of two words first.
const SPELLINGS: &[(Unit, &[&str])] = &[
    (Unit::Dbm, &["dbm", "дбм"]),
    (Unit::Dbw, &["dbw"]),
    (Unit::Microwatts, &["uw", "microwatt", "microwatts", "мквт"]),
    (Unit::Milliwatts, &["mw", "milliwatt", "milliwatts", "мвт", "毫瓦", "ミリワット", "밀리와트"]),
    (Unit::Watts, &["w", "watt", "watts", "вт"]),
    (Unit::Db, &["db", "dbc", "decibel", "decibels", "décibels", "dezibel"]),
    (Unit::Db, &["дб", "分贝", "分貝", "デシベル", "데시벨"]),
    (Unit::Dbi, &["dbi"]),
    (Unit::Nanometres, &["nm"]),
    (Unit::Micrometres, &["um"]),
    (Unit::Millimetres, &["mm", "millimeter", "millimeters", "millimetre", "millimetres", "millimetern"]),
    (Unit::Millimetres, &["millimètre", "millimètres", "milímetros", "millimetri"]),
    (Unit::Millimetres, &["мм", "毫米", "公釐", "ミリ", "밀리"]),
    (Unit::Centimetres, &["cm", "centimeter", "centimeters", "centimetre", "centimetres", "zentimeter"]),
    (Unit::Centimetres, &["centimètre", "centimètres", "centímetro", "centímetros", "centimetro", "centimetri"]),
    (Unit::Centimetres, &["см", "厘米", "公分", "センチ", "센티"]),
    (Unit::Metres, &["m", "meter", "meters", "metre", "metres"]),
    (Unit::Mils, &["mil"]),
    (Unit::Inches, &["in", "inch", "inches"]),
    (Unit::Feet, &["ft"]),
    (Unit::Wavelengths, &["λ", "lambda", "wavelength", "wavelengths"]),
    (Unit::SQUARE_CENTIMETRES, &["sqcm", "qcm", "平方厘米", "平方公分", "平方センチ", "제곱센티"]),
    (Unit::WattsPerKg, &["wkg"]),
    (Unit::MilliwattsPerKg, &["mwkg"]),
    (Unit::Hz, &["hz"]),
    (Unit::Khz, &["khz"]),
    (Unit::Mhz, &["mhz", "мгц"]),
    (Unit::Ghz, &["ghz", "ггц"]),
    (Unit::Thz, &["thz"]),
    (Unit::Percent, &["%", "pct", "percent", "prozent", "procent", "процентов", "パーセント", "퍼센트"]),
    (Unit::Degrees, &["°", "deg", "degree", "degrees"]),
    (Unit::Radians, &["rad", "radian", "radians"]),
    (Unit::Microseconds, &["us", "usec"]),
    (Unit::Milliseconds, &["ms", "msec"]),
    (Unit::Temperature, &["degc", "degf", "celsius"]),
    (Unit::SiemensPerMetre, &["siemens"]),
    (Unit::Ohms, &["ohm", "ohms", "ω"]),
    (Unit::Grams, &["g", "gm", "gms", "gram", "grams"]),
];

/// The code point at which Unicode's East Asian scripts begin. They put no space after a unit.
pub(super) const FIRST_EAST_ASIAN: char = '\u{3000}';

impl Unit {
    pub const SQUARE_CENTIMETRES: Self = Self::Area { cm2: 1.0 };
    pub const WATTS_PER_M2: Self = Self::PowerDensity { w_m2: 1.0 };

    /// Looks up a unit by one word, which must be `normalized`.
    pub fn named(word: &str) -> Option<Self> {
        let may_run_on = word.starts_with(|first: char| first >= FIRST_EAST_ASIAN);
        let matches = |name: &&str| if may_run_on { word.starts_with(name) } else { word == *name };
        SPELLINGS.iter().find(|(_, names)| names.iter().any(matches)).map(|(unit, _)| *unit)
    }

    /// Returns the unit's dimension, and its size relative to the other units of that dimension.
    fn dimension_and_size(self) -> (Dimension, f64) {
        match self {
            // A level in dBm or dBW is made linear first, so its size is that of its reference power.
            Self::Dbm | Self::Milliwatts => (Dimension::Power, 1.0),
            Self::Dbw | Self::Watts => (Dimension::Power, 1e3),
            Self::Microwatts => (Dimension::Power, 1e-3),
            Self::Db => (Dimension::Decibels, 1.0),
            Self::Dbi => (Dimension::AntennaGain, 1.0),
            Self::Nanometres => (Dimension::Length, 1e-6),
            Self::Micrometres => (Dimension::Length, 1e-3),
            Self::Millimetres => (Dimension::Length, 1.0),
            Self::Centimetres => (Dimension::Length, 10.0),
            Self::Metres => (Dimension::Length, 1e3),
            Self::Mils => (Dimension::Length, 0.0254),
            Self::Inches => (Dimension::Length, 25.4),
            Self::Feet => (Dimension::Length, 304.8),
            Self::Wavelengths => (Dimension::Wavelengths, 1.0),
            Self::Area { cm2 } => (Dimension::Area, cm2),
            Self::PowerDensity { w_m2 } => (Dimension::PowerDensity, w_m2),
            Self::WattsPerKg => (Dimension::Sar, 1.0),
            Self::MilliwattsPerKg => (Dimension::Sar, 1e-3),
            Self::Hz => (Dimension::Frequency, 1.0),
            Self::Khz => (Dimension::Frequency, 1e3),
            Self::Mhz => (Dimension::Frequency, 1e6),
            Self::Ghz => (Dimension::Frequency, 1e9),
            Self::Thz => (Dimension::Frequency, 1e12),
            Self::Percent => (Dimension::Share, 1.0),
            Self::Degrees => (Dimension::Angle, 1f64.to_radians()),
            Self::Radians => (Dimension::Angle, 1.0),
            Self::Microseconds => (Dimension::Time, 1.0),
            Self::Milliseconds => (Dimension::Time, 1e3),
            Self::Temperature => (Dimension::Temperature, 1.0),
            Self::SiemensPerMetre => (Dimension::Conductivity, 1.0),
            Self::Ohms => (Dimension::Resistance, 1.0),
            Self::Grams => (Dimension::Mass, 1.0),
            Self::OtherIntensity => (Dimension::OtherIntensity, 1.0),
        }
    }

    pub fn dimension(self) -> Dimension {
        self.dimension_and_size().0
    }

    pub fn measures_the_same_as(self, other: Self) -> bool {
        self.dimension() == other.dimension()
    }

    fn is_logarithmic(self) -> bool {
        matches!(self, Self::Dbm | Self::Dbw)
    }

    /// Converts a value from this unit to another, or returns `None` if their dimensions differ.
    pub fn convert(self, value: f64, to: Self) -> Option<f64> {
        let (dimension, size) = self.dimension_and_size();
        let (wanted_dimension, wanted_size) = to.dimension_and_size();
        if dimension != wanted_dimension {
            return None;
        }
        if self == to {
            return Some(value);
        }
        let linear = if self.is_logarithmic() { Dbm(value).milliwatts() } else { value };
        // Dividing by a whole power of ten keeps 27925 MHz exactly 27.925 GHz.
        let converted = if size < wanted_size { linear / (wanted_size / size) } else { linear * (size / wanted_size) };
        Some(if to.is_logarithmic() { Dbm::from_milliwatts(converted).0 } else { converted })
    }

    /// Returns the square of a unit of length.
    pub(super) fn squared(self) -> Option<Self> {
        let side_mm = self.convert(1.0, Self::Millimetres)?;
        Some(Self::Area { cm2: side_mm * side_mm / 100.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_convert_within_their_dimension_only() {
        assert_eq!(Unit::Watts.convert(0.1, Unit::Dbm), Some(20.0));
        assert_eq!(Unit::Dbm.convert(30.0, Unit::Milliwatts), Some(1000.0));
        assert_eq!(Unit::Dbw.convert(-10.0, Unit::Dbm), Some(20.0));
        assert_eq!(Unit::Centimetres.convert(1.5, Unit::Millimetres), Some(15.0));
        assert_eq!(Unit::Mhz.convert(27925.0, Unit::Ghz), Some(27.925));
        assert_eq!(Unit::Db.convert(3.0, Unit::Dbm), None);
    }
}
