//! Gives the surfaces the names that tables of measurements use.

use indexmap::IndexMap;

use super::cases::Case;
use super::remarks::Remarks;
use super::words::{Class, joined, number, split};
use crate::density::Normal;
use crate::names::{numbered_face, standard_surface};

const NUMBERED: &str = "S1 to S6 are taken as front, back, left, right, top and bottom. \
    If your numbering differs, rename the surfaces.";

pub(crate) struct FoundSurface {
    pub name: String,
    /// As the files' names have it.
    pub file: String,
    /// Each that a module has it on, as in `z = -6 mm`.
    pub planes: Vec<String>,
    pub normal: Option<Normal>,
}

/// `Back 2mm`, taken apart.
struct Named {
    face: &'static str,
    distance_mm: Option<f64>,
}

impl Named {
    fn of(text: &str, remarks: &mut Remarks) -> Option<Self> {
        let mut tokens = split(text);
        let mut distance_mm = None;
        if let Some(unit) = tokens.iter().position(|token| token.is_one_of(&["mm"])) {
            let figure = tokens[..unit].iter().rposition(|token| token.class == Class::Number)?;
            distance_mm = number(&tokens[figure].text);
            tokens.drain(figure..=unit);
        }
        let name = joined(&tokens);
        if numbered_face(&name.trim_end_matches(|c: char| !c.is_alphanumeric()).to_lowercase()).is_some() {
            remarks.note(NUMBERED);
        }
        Some(Self { face: standard_surface(&name)?, distance_mm })
    }
}

/// Of the planes before one face, the nearest gets the face's name. One that states no distance counts as nearest.
pub(super) fn assign(cases: &mut [Case], remarks: &mut Remarks) {
    let mut named = IndexMap::new();
    for case in cases.iter() {
        named.entry(case.surface_text.clone()).or_insert_with(|| Named::of(&case.surface_text, remarks));
    }
    for case in cases {
        let Some(own) = &named[&case.surface_text] else {
            case.surface = case.surface_text.clone();
            remarks.note(format!("Rename the surface {} if your measurements call it otherwise.", case.surface));
            continue;
        };
        let has_nearer =
            named.values().flatten().any(|other| other.face == own.face && other.distance_mm < own.distance_mm);
        case.surface = match own.distance_mm {
            Some(distance_mm) if has_nearer => {
                let name = format!("{}_{distance_mm}mm", own.face);
                remarks.note(format!("{name} enters the limits. To report it only, move it to reported_surfaces."));
                name
            }
            _ => own.face.to_owned(),
        };
    }
}

/// How each surface is spelt in most files' names.
pub(super) fn file_names(cases: &[Case]) -> IndexMap<String, String> {
    let mut spellings = IndexMap::<&str, IndexMap<&str, usize>>::new();
    for case in cases {
        *spellings.entry(&case.surface).or_default().entry(&case.surface_text).or_default() += 1;
    }
    let mut names = IndexMap::new();
    for (surface, counts) in spellings {
        if let Some((usual, _)) = counts.into_iter().max_by_key(|&(_, count)| count) {
            names.insert(surface.to_owned(), usual.to_owned());
        }
    }
    names
}
