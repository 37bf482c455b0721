//! The words of SAR tables, and the term that each stands for.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::sar::mass::Mass;
use crate::units::{Dimension, Token, Unit, tokens};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Term {
    // Quantities.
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
    // What is said of them.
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
    // Units that tell two columns apart.
    Percent,
    Decibels,
    Grams,
    // Labels of a row.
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

use Term::*;

impl Term {
    /// It says which test a row or a column is about, and changes no quantity into another.
    pub fn is_a_label(self) -> bool {
        const LABELS: [Term; 14] = [
            Band, Mode, Service, Exposure, Position, Condition, Antenna, Dsi, Channel, Class, Source, Radio, Liquid,
            Setup,
        ];
        LABELS.contains(&self)
    }
}

const WORDS: &[(Term, &str)] = &[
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

/// They stand in many headings, and say nothing.
const FILLERS: &str = "a an the of to for in on with w and or per by from test tests tested rf eut dut device tx \
    cycle scan first st relative constant r c s n yes fcc ic ised including incl loss spatial simultaneous simult \
    standalone transmission validation verification check based user human d cp at during performed parameter \
    parameters within moving toward towards away";

static LEXICON: LazyLock<HashMap<&str, Option<Term>>> = LazyLock::new(|| {
    let mut lexicon: HashMap<&str, Option<Term>> = FILLERS.split(' ').map(|word| (word, None)).collect();
    for &(term, words) in WORDS {
        for word in words.split(' ') {
            lexicon.entry(word).or_insert(Some(term));
        }
    }
    lexicon
});

/// A heading, or its lower part, in terms.
#[derive(Debug, Default)]
pub(super) struct Phrase {
    pub terms: Vec<Term>,
    /// The last that it states.
    pub unit: Option<Unit>,
}

impl Phrase {
    /// `sigma` is the term of that letter, since a capital Σ is not told from σ.
    pub fn of(parts: &[String], sigma: Term) -> Self {
        let mut phrase = Self::default();
        let mut states_a_percentage = false;
        for token in parts.iter().flat_map(|part| tokens(part)) {
            match token {
                Token::Word(word) if word == "σ" => phrase.add(sigma),
                Token::Word(word) => {
                    phrase.terms.extend(LEXICON.get(word.as_str()).copied().unwrap_or(Some(Unknown)));
                }
                Token::Unit(Unit::Temperature) => phrase.add(Setup),
                Token::Unit(unit) if is_of_sar_tables(unit) => phrase.unit = Some(unit),
                Token::Unit(_) => phrase.add(Unknown),
                Token::Quantity(1.0, Unit::Watts) => phrase.add(Normalized),
                Token::Quantity(_, Unit::Percent) => states_a_percentage = true,
                Token::Quantity(..) | Token::Number(_) => {}
            }
        }
        if parts.iter().any(|part| !Mass::all_in(part).is_empty()) {
            phrase.add(Grams);
            // In `1 g average`, that word is not said of a power.
            phrase.terms.retain(|&term| term != Conducted);
        }
        // As in `Drift (±5%)`, and in `Deviation (±10%)` over `1-g (W/kg)`.
        if states_a_percentage && (phrase.has(Delta) || phrase.has(Drift) && phrase.unit.is_none()) {
            phrase.unit = Some(Unit::Percent);
        }
        if let Some(term) = phrase.unit.and_then(term_of_unit) {
            phrase.add(term);
        }
        phrase
    }

    fn add(&mut self, term: Term) {
        self.terms.push(term);
    }

    /// Whether it says more than a unit.
    pub fn has_words(&self) -> bool {
        self.terms.len() > usize::from(self.unit.and_then(term_of_unit).is_some())
    }

    pub fn has(&self, term: Term) -> bool {
        self.terms.contains(&term)
    }
}

/// A spacing of subcarriers in kHz, or a tilt in degrees, is no figure of any calculation.
fn is_of_sar_tables(unit: Unit) -> bool {
    term_of_unit(unit).is_some() || matches!(unit, Unit::Ohms | Unit::Grams)
}

fn term_of_unit(unit: Unit) -> Option<Term> {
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
