//! `regime` and `[pd.regimes]`: which exposure limits apply.

use std::ops::RangeInclusive;

use super::settings::{FREQUENCIES_GHZ, TARGETS_W_M2};
use super::toml_reader::{TomlSection, TomlValue, all_or_none};
use crate::density::AREAS_CM2;
use crate::device::Device;
use crate::finding::some_of;
use crate::limits::{BuiltInRegime, ExposureLimit, Regime, RegimeSource, STANDARD_AREA_CM2};
use crate::names::Named;
use crate::problem::{Problem, quoted};

/// An exponent outside this range is most likely mistyped. The range is our choice.
const EXPONENTS: RangeInclusive<f64> = -1.0..=1.0;

/// A regime that the project states, and where.
struct StatedRegime<'a> {
    value: TomlValue<'a>,
    /// A regime with a mistake is `None`.
    regime: Option<Regime>,
}

/// Returns the regime that `chosen` names, which comes from the command line, or else the one that the project names.
/// After a mistake it returns the FCC's, so that the other mistakes are found too.
pub(super) fn read(pd: &TomlSection, chosen: Option<&str>, device: &Device) -> Regime {
    let listed = pd.get("regimes").and_then(TomlValue::entries).into_iter().flatten();
    let stated: Vec<StatedRegime> = listed.map(|value| StatedRegime { value, regime: stated_regime(value) }).collect();
    let fcc_area_cm2 = pd.get("area_cm2").and_then(|value| value.within(AREAS_CM2)).unwrap_or(STANDARD_AREA_CM2);
    let mut names: Vec<&str> = BuiltInRegime::ALL.iter().map(|regime| regime.name()).collect();
    for StatedRegime { value, .. } in &stated {
        if names.iter().any(|name| name.eq_ignore_ascii_case(value.key)) {
            value.refuse::<()>("is the name of another regime", "give yours another name");
        }
        names.push(value.key);
    }
    let remedy = format!("write one of {}", names.join(", "));
    let is_known = |text: &str| names.iter().any(|name| name.eq_ignore_ascii_case(text));
    let in_project = pd.get("regime").and_then(|value| match value.text()? {
        text if is_known(text) => Some(text),
        text => value.refuse(format!("is {}, which is unknown", quoted(text)), &remedy),
    });
    if let Some(unknown) = chosen.filter(|text| !is_known(text)) {
        let problem = Problem::new(format!("the project has no regime {}", quoted(unknown)), &remedy);
        pd.value.document.report(problem.in_file(&pd.value.document.file));
    }

    let regime = chosen.or(in_project).and_then(|name| named(name, &stated, fcc_area_cm2, device));
    let regime = regime.unwrap_or_else(|| Regime::built_in(BuiltInRegime::Fcc, fcc_area_cm2));
    if let Some(value) = pd.get("area_cm2").filter(|_| fcc_area_cm2 != STANDARD_AREA_CM2 && !regime.is_fcc()) {
        value.refuse::<()>(format!("is {fcc_area_cm2}, but {} sets its own areas", regime.name), "remove area_cm2");
    }
    regime
}

fn named(name: &str, stated: &[StatedRegime], fcc_area_cm2: f64, device: &Device) -> Option<Regime> {
    if let Some(&built_in) = BuiltInRegime::ALL.iter().find(|regime| regime.name().eq_ignore_ascii_case(name)) {
        return Some(Regime::built_in(built_in, fcc_area_cm2));
    }
    let StatedRegime { value, regime } = stated.iter().find(|stated| stated.value.key.eq_ignore_ascii_case(name))?;
    let regime = regime.clone()?;
    let mut without_limit = Vec::new();
    for band in &device.bands {
        let channels = band.channels.iter().filter(|channel| regime.areas_cm2(channel.ghz).is_empty());
        without_limit.extend(channels.map(|channel| format!("{} {} ({} GHz)", band.name, channel.name, channel.ghz)));
    }
    if !without_limit.is_empty() {
        let remedy = "add a limit for these frequencies, or correct above_ghz and up_to_ghz";
        return value.refuse(format!("gives no limit at {}", some_of(&without_limit)), remedy);
    }
    Some(regime)
}

fn stated_regime(value: TomlValue) -> Option<Regime> {
    let section = value.section(&["title", "source", "limits"])?;
    let title = section.need("title", "the name of these rules in the document").and_then(TomlValue::prose);
    let source = section.need("source", "the text and the table that give the figures").and_then(TomlValue::prose);
    let listed = section.need("limits", "as in [{ w_m2 = ..., area_cm2 = ... }]")?;
    if listed.items().is_empty() {
        return listed.refuse("is empty", "list at least one");
    }
    let limits = all_or_none(listed.items().into_iter().map(exposure_limit))?;
    Some(Regime { name: value.key.to_owned(), source: RegimeSource::Stated { title: title?, source: source? }, limits })
}

fn exposure_limit(value: TomlValue) -> Option<ExposureLimit> {
    let section = value.section(&["w_m2", "ghz_exponent", "area_cm2", "above_ghz", "up_to_ghz"])?;
    let w_m2 = section.need("w_m2", "the limit in W/m2").and_then(|value| value.within(TARGETS_W_M2));
    let area_cm2 = section.need("area_cm2", "the averaging area").and_then(|value| value.within(AREAS_CM2));
    let ghz_exponent = section.optional("ghz_exponent", |value| value.within(EXPONENTS));
    let above_ghz = section.optional("above_ghz", |value| value.within(FREQUENCIES_GHZ));
    let up_to_ghz = section.optional("up_to_ghz", |value| value.within(FREQUENCIES_GHZ));
    if let Some((above, up_to)) = above_ghz?.zip(up_to_ghz?).filter(|(above, up_to)| above >= up_to) {
        return value.refuse(format!("holds above {above} and up to {up_to} GHz, which is nowhere"), "swap the two");
    }
    Some(ExposureLimit {
        w_m2: w_m2?,
        ghz_exponent: ghz_exponent?.unwrap_or(0.0),
        area_cm2: area_cm2?,
        above_ghz: above_ghz?,
        up_to_ghz: up_to_ghz?,
    })
}
