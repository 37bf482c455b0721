//! The uncertainties and the design target. A module's value outranks its band's, and that outranks the one in `[pd]`.

use super::modules::per_band;
use super::settings::{TARGET_ROUNDING, TARGETS_W_M2, UNCERTAINTIES_DB};
use super::toml_reader::{TomlSection, TomlValue};
use crate::device::Device;
use crate::index::{BandIndex, ModuleIndex, Per, SectionIndex, TypedIndex};
use crate::limits::{Margins, PdRules};
use crate::units::Db;

const TARGET: &str = "design_target_w_m2";
const TOTAL: &str = "total_uncertainty_db";
const TXAGC: &str = "txagc_uncertainty_db";

/// `[pd]`, each band and each module may have these keys.
pub(super) const MARGIN_KEYS: [&str; 3] = [TARGET, TOTAL, TXAGC];

/// This replaces an uncertainty that is missing or wrong, which has been recorded as a problem.
const FALLBACK_UNCERTAINTY: Db = Db(0.0);

/// One module in one band, and the project's section that may state its margins.
#[derive(Clone, Copy)]
struct MarginScope<'a> {
    pd: &'a TomlSection<'a>,
    device: &'a Device,
    band: BandIndex,
    module: ModuleIndex,
}

impl<'a> MarginScope<'a> {
    fn of_section(pd: &'a TomlSection<'a>, device: &'a Device, index: SectionIndex) -> Self {
        let section = &device.codebook.sections[index];
        Self { pd, device, band: section.band, module: section.module }
    }

    /// Returns the values of a key that apply here, with the one that counts first.
    fn values(self, key: &'static str) -> Vec<TomlValue<'a>> {
        let within = |list: &str, position: usize| {
            let table = *self.pd.get(list)?.entries()?.get(position)?;
            table.entries()?.into_iter().find(|entry| entry.key == key)
        };
        // A module may give a value for each band.
        let of_module = per_band(within("modules", self.module.position()), &self.device.bands);
        let of_module = of_module.and_then(|values| values[self.band]).map(|value| value.renamed(key));
        [of_module, within("bands", self.band.position()), self.pd.get(key)].into_iter().flatten().collect()
    }

    /// Reads every value of a key, so that a mistake in one that is outranked is found too.
    fn number(self, key: &'static str, range: std::ops::RangeInclusive<f64>) -> Option<f64> {
        let numbers: Vec<Option<f64>> = self.values(key).iter().map(|value| value.within(range.clone())).collect();
        *numbers.first()?
    }

    fn margins(self) -> Margins {
        Margins {
            stated_target_w_m2: self.number(TARGET, TARGETS_W_M2),
            total_uncertainty: self.number(TOTAL, UNCERTAINTIES_DB).map(Db),
            txagc_uncertainty: self.number(TXAGC, UNCERTAINTIES_DB).map_or(FALLBACK_UNCERTAINTY, Db),
        }
    }

    fn has(self, key: &'static str) -> bool {
        !self.values(key).is_empty()
    }

    fn name(self) -> String {
        format!("{} {}", self.device.bands[self.band].name, self.device.modules[self.module].name)
    }
}

pub(super) fn read<'a>(pd: &'a TomlSection<'a>, device: &'a Device) -> Per<SectionIndex, Margins> {
    let mut all = Vec::new();
    for band in device.bands.indices() {
        all.extend(device.modules.indices().map(|module| MarginScope { pd, device, band, module }));
    }
    // The values of a module that has no beams, or whose codebook could not be read, are checked as well.
    for scope in &all {
        scope.margins();
    }
    let sections = device.codebook.sections.span().map(|index| MarginScope::of_section(pd, device, index));
    let require = |key: &str, meaning: &str, is_given: &dyn Fn(&MarginScope) -> bool| {
        if !all.iter().any(is_given) {
            pd.need(key, meaning);
        } else if let Some(lacking) = sections.iter().find(|scope| !is_given(scope)) {
            let remedy = "add it under [pd], or under that band or module";
            pd.value.refuse::<()>(format!("lacks {key} for {}", lacking.name()), remedy);
        }
    };
    let sets_the_target = "the device's total uncertainty, which sets the design target";
    require(TOTAL, sets_the_target, &|scope| scope.has(TOTAL) || scope.has(TARGET));
    require(TXAGC, "the dead band of the delta_min correction", &|scope| scope.has(TXAGC));
    sections.iter().map(|scope| scope.margins()).collect()
}

/// Refuses a stated target that is above what the exposure limit and the total uncertainty allow.
pub(super) fn check_targets<'a>(pd: &'a TomlSection<'a>, device: &'a Device, rules: &PdRules) {
    for (index, section) in device.codebook.sections.indexed() {
        let Some(stated) = rules.margins[index].stated_target_w_m2 else { continue };
        let channels = device.bands[section.band].channels.iter();
        let highest =
            channels.map(|channel| rules.highest_target_w_m2(index, channel.ghz)).fold(f64::INFINITY, f64::min);
        if stated > TARGET_ROUNDING * highest {
            let scope = MarginScope::of_section(pd, device, index);
            let mut complaint =
                format!("is {stated}, above the {highest:.4} W/m2 that the limit and the uncertainty allow");
            if rules.has_different_margins() {
                complaint += &format!(" for {}", scope.name());
            }
            scope.values(TARGET)[0].refuse::<()>(complaint, "lower it, or remove it");
        }
    }
}
