//! The words of SAR tables' headings, and the term that each word stands for.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::sar::names::masses_in;
use crate::units::{Dimension, HeadingToken, Unit, tokens};

/// A concept that a heading may name, in any of the words that `WORDS` lists for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum HeadingTerm {
    // These terms name quantities.
    Sar,
    Power,
    Plimit,
    Duty,
    Slots,
    Crest,
    Drift,
    Factor,
    Ratio,
    Splsr,
    Delta,
    Distance,
    Frequency,
    Eirp,
    Erp,
    Gain,
    Permittivity,
    Conductivity,
    Resistance,
    Reactance,
    ReturnLoss,
    Uncertainty,
    Divisor,
    Distribution,
    Sensitivity,
    Value,
    // These terms qualify a quantity.
    Measured,
    Conducted,
    Frame,
    TuneUp,
    Max,
    Min,
    Limit,
    Target,
    Threshold,
    Reported,
    Scaling,
    Normalized,
    Estimated,
    Standard,
    Repeat,
    Second,
    Third,
    Input,
    Sum,
    Peak,
    Area,
    Trigger,
    Final,
    Required,
    Exclusion,
    // These units tell two columns apart.
    Percent,
    Decibels,
    Grams,
    // These terms label a test.
    Band,
    Mode,
    Service,
    Exposure,
    Position,
    Condition,
    Antenna,
    Dsi,
    Channel,
    Class,
    Source,
    Radio,
    Liquid,
    Setup,
    /// A word that is not in the lexicon.
    Unknown,
}

use HeadingTerm::*;

impl HeadingTerm {
    /// Returns whether the term only says which test is meant, and so never changes a quantity into another.
    pub fn is_a_label(self) -> bool {
        const LABELS: [HeadingTerm; 14] = [
            Band, Mode, Service, Exposure, Position, Condition, Antenna, Dsi, Channel, Class, Source, Radio, Liquid,
            Setup,
        ];
        LABELS.contains(&self)
    }
}

const WORDS: &[(HeadingTerm, &str)] = &[
    (Sar, "sar pssar"),
    (Power, "power powers pwr"),
    (Plimit, "plimit plim"),
    (Duty, "duty"),
    (Slots, "slot slots timeslot timeslots"),
    (Crest, "crest"),
    (Drift, "drift"),
    (Factor, "factor factors fac coefficient"),
    (Ratio, "ratio"),
    (Splsr, "splsr"),
    (Delta, "delta δ deviation deviations dev diff difference variation error"),
    (Distance, "distance distances dist gap spacing separation space"),
    (Frequency, "frequency freq f"),
    (Eirp, "eirp"),
    (Erp, "erp"),
    (Gain, "gain"),
    (Permittivity, "permittivity dielectric ε er epsilon"),
    (Conductivity, "conductivity sigma ơ"),
    (Resistance, "resistance real"),
    (Reactance, "reactance imaginary"),
    (ReturnLoss, "return"),
    (Uncertainty, "uncertainty unc uncert tolerance tol"),
    (Divisor, "divisor div"),
    (Distribution, "distribution probability prob"),
    (Sensitivity, "ci sensitivity weighting"),
    (Value, "value values result results calculated calculation calc verdict"),
    (Measured, "measured meas measurement measure mea actual raw original zoom end"),
    (Conducted, "conducted cond burst average averaged avg ave output"),
    (Frame, "frame framed"),
    (TuneUp, "tuneup turnup pmax"),
    (Max, "max maximum highest largest allowed allowable declared rated upper worst"),
    (Min, "min minimum lowest smallest least overall"),
    (Limit, "limit limits"),
    (Target, "target targeted targets design nominal reference ref expected recommended desired"),
    (Threshold, "threshold thresholds pth"),
    (Reported, "reported report scaled adjusted extrapolated extrap corrected correction correct"),
    (Scaling, "scaling scale compensation compensate"),
    (Normalized, "normalized normalised normalize normalization"),
    (Estimated, "estimated estimate est"),
    (Standard, "standard std stand ui"),
    (Repeat, "repeat repeated retest"),
    (Second, "second nd"),
    (Third, "third rd"),
    (Input, "input fed feed forward"),
    (Sum, "sum summed summation total combined aggregate aggregated 합계 合計 合计 总和"),
    (Peak, "peak peaks"),
    (Area, "area fast"),
    (Trigger, "trigger triggering triggered"),
    (Final, "final"),
    (Required, "required require requirement needed testing"),
    (Exclusion, "exclusion excluded exempt exempted exemption"),
    (Band, "band bands"),
    (Mode, "mode modes"),
    (Service, "service coding scheme technology tech rat modulation mod waveform protocol air interface"),
    (Exposure, "exposure"),
    (Position, "position positions side surface edge face orientation location"),
    (Condition, "condition conditions configuration configurations config scenario setup"),
    (Antenna, "antenna ant chain port"),
    (Dsi, "dsi eci rsi"),
    (Channel, "channel ch chan"),
    (Class, "class equipment"),
    (Source, "source sources component components description contribution item"),
    (Radio, "wwan wlan wifi bt bluetooth ble lte nr gsm wcdma umts cdma dts dss unii nii nfc uwb rfid"),
    (Radio, "cellular licensed pcc scc cc carrier mimo siso main aux sub"),
    (Setup, "bandwidth bw rb rbs size offset allocation start mpr scs rate mbps data ul uplink ca intra inter"),
    (Setup, "state status reduction reduced back off backoff sensor setting level index"),
    (Setup, "sample serial sn id number num no plot figure fig file page case date day room lab site system"),
    (Setup, "accessory accessories headset earphone earjack battery holster cover sim vendor manufacturer model"),
    (Liquid, "tissue liquid simulating medium phantom"),
    (Setup, "type probe dae dipole kit temperature temp ambient amb humidity calibrated calibration cal plots"),
    (Setup, "head body worn hotspot extremity limb limbs phablet product specific range direction"),
    (Setup, "vi veff degree degrees freedom ieee iec sec section clause note notes remark remarks comment"),
];

/// Words that stand in many headings and do not change their meaning.
const FILLERS: &str = "a an the of to for in on with w and or per by from test tests tested rf eut dut device tx \
    cycle scan first st relative constant r c s n yes fcc ic ised including incl loss spatial simultaneous simult \
    standalone transmission validation verification check based user human d cp at during performed parameter \
    parameters within moving toward towards away";

static LEXICON: LazyLock<HashMap<&str, Option<HeadingTerm>>> = LazyLock::new(|| {
    let mut lexicon: HashMap<&str, Option<HeadingTerm>> = FILLERS.split(' ').map(|word| (word, None)).collect();
    for &(term, words) in WORDS {
        for word in words.split(' ') {
            lexicon.entry(word).or_insert(Some(term));
        }
    }
    lexicon
});

/// A heading, or a part of one, reduced to its terms and its unit.
#[derive(Debug, Default)]
pub(super) struct ParsedHeading {
    pub terms: Vec<HeadingTerm>,
    /// The last unit that the heading states.
    pub unit: Option<Unit>,
}

impl ParsedHeading {
    /// Parses the parts of a heading. `sigma` is the term for σ, since lower-casing makes Σ (a sum) the same letter.
    pub fn of(parts: &[String], sigma: HeadingTerm) -> Self {
        let mut heading = Self::default();
        let mut states_a_percentage = false;
        for token in parts.iter().flat_map(|part| tokens(part)) {
            match token {
                HeadingToken::Word(word) if word == "σ" => heading.terms.push(sigma),
                HeadingToken::Word(word) => {
                    heading.terms.extend(LEXICON.get(word.as_str()).copied().unwrap_or(Some(Unknown)));
                }
                HeadingToken::Unit(Unit::Temperature) => heading.terms.push(Setup),
                HeadingToken::Unit(unit) if is_of_sar_tables(unit) => heading.unit = Some(unit),
                HeadingToken::Unit(_) => heading.terms.push(Unknown),
                HeadingToken::Quantity(1.0, Unit::Watts) => heading.terms.push(Normalized),
                HeadingToken::Quantity(_, Unit::Percent) => states_a_percentage = true,
                HeadingToken::Quantity(..) | HeadingToken::Number(_) => {}
            }
        }
        if parts.iter().any(|part| !masses_in(part).is_empty()) {
            heading.terms.push(Grams);
            // In `1 g average`, the word `average` describes SAR and not a power.
            heading.terms.retain(|&term| term != Conducted);
        }
        // A tolerance gives the unit in `Drift (±5%)`, and in `Deviation (±10%)` over `1-g (W/kg)`.
        if states_a_percentage && (heading.has(Delta) || heading.has(Drift) && heading.unit.is_none()) {
            heading.unit = Some(Unit::Percent);
        }
        heading.terms.extend(heading.unit.and_then(term_of_unit));
        heading
    }

    /// Returns whether the heading says more than a unit.
    pub fn has_words(&self) -> bool {
        self.terms.len() > usize::from(self.unit.and_then(term_of_unit).is_some())
    }

    pub fn has(&self, term: HeadingTerm) -> bool {
        self.terms.contains(&term)
    }

    pub fn has_any(&self, terms: &[HeadingTerm]) -> bool {
        terms.iter().any(|&term| self.has(term))
    }
}

/// Returns whether a calculation could use this unit. None uses a subcarrier spacing in kHz, or a tilt in degrees.
fn is_of_sar_tables(unit: Unit) -> bool {
    term_of_unit(unit).is_some() || matches!(unit, Unit::Ohms | Unit::Grams)
}

fn term_of_unit(unit: Unit) -> Option<HeadingTerm> {
    match unit.dimension() {
        Dimension::Sar => Some(Sar),
        Dimension::Power => Some(Power),
        Dimension::Length => Some(Distance),
        Dimension::Frequency if matches!(unit, Unit::Mhz | Unit::Ghz) => Some(Frequency),
        Dimension::Conductivity => Some(Conductivity),
        Dimension::AntennaGain => Some(Gain),
        Dimension::Share => Some(Percent),
        Dimension::Decibels => Some(Decibels),
        _ => None,
    }
}
