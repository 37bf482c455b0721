//! Where each surface lies, and which way it faces as far as the flux through it shows.

use indexmap::{IndexMap, IndexSet};

use super::cases::Case;
use super::surfaces::FoundSurface;
use crate::density::{Normal, flux};
use crate::field::{AXES, Placer, Plane, Quantity, VectorField, Wanted};

/// Power leaves a device, so a net flux of this share of the flux either way points outward. Our choice.
const CLEAR_SHARE: f64 = 0.5;

/// What passes one module's plane.
struct Passage {
    axis: usize,
    /// The net flux along the axis over the flux either way, as a mean over the ports.
    share: f64,
}

pub(super) fn surface(name: &str, file: &str, cases: &[Case]) -> FoundSurface {
    let mut by_module = IndexMap::<&str, Vec<&Case>>::new();
    let mut planes = IndexSet::new();
    for case in cases.iter().filter(|case| case.surface == name) {
        let Some(content) = case.member.content() else { continue };
        planes.insert(format!("{} = {} mm", AXES[content.grid.flat_axis], content.grid.offset_mm));
        by_module.entry(&case.module).or_default().push(case);
    }
    let passages: Option<Vec<Passage>> = by_module.values().map(|cases| passage(cases)).collect();
    FoundSurface {
        name: name.to_owned(),
        file: file.to_owned(),
        planes: planes.into_iter().collect(),
        normal: passages.and_then(|passages| normal(&passages)),
    }
}

/// One module must show it clearly, and none may speak against it.
fn normal(passages: &[Passage]) -> Option<Normal> {
    let clear = passages.iter().find(|passage| passage.share.abs() >= CLEAR_SHARE)?;
    let normal = Normal { axis: clear.axis, sign: clear.share.signum() };
    passages.iter().all(|passage| passage.axis == normal.axis && passage.share * normal.sign > 0.0).then_some(normal)
}

/// On one channel. `None` where the files cannot be joined, which `check` reports.
fn passage(cases: &[&Case]) -> Option<Passage> {
    let first = cases.first()?;
    let on_channel = cases.iter().filter(|case| case.band == first.band && case.channel == first.channel);
    let holding =
        |quantity: Quantity| on_channel.clone().filter(move |case| case.quantity.is_none_or(|own| own == quantity));
    let mut shares = Vec::new();
    for of_e in holding(Quantity::E) {
        let Some(of_h) = holding(Quantity::H).find(|case| case.source == of_e.source) else { continue };
        let plane = Plane { e: field(of_e, Quantity::E)?, h: field(of_h, Quantity::H)? };
        if !plane.e.grid.same_as(&plane.h.grid) {
            return None;
        }
        let (net_w, gross_w) = flux(&plane);
        shares.push(net_w / gross_w);
    }
    let share = shares.iter().sum::<f64>() / shares.len() as f64;
    share.is_finite().then_some(Passage { axis: first.member.content()?.grid.flat_axis, share })
}

fn field(case: &Case, quantity: Quantity) -> Option<VectorField> {
    let export = case.member.file.export().ok()?;
    let block = export.select(Wanted { quantity, freq_ghz: case.ghz, name: None }).ok()?;
    Placer::new(None).place(block).ok()
}
