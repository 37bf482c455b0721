//! Recognizes RF exposure conditions, such as head or hotspot, in the many words of laboratories.

use super::words::{exactly_one, is_word, word_of};
use crate::names::{key, named_enum};
use crate::units::tokens;

named_enum! {
    /// An RF exposure condition: where on the body the device is used.
    ExposureKind { Head = "head", BodyWorn = "body-worn", Hotspot = "hotspot", Body = "body", Extremity = "extremity" }
}

const EXTREMITIES: [&str; 13] = [
    "extremity",
    "extremities",
    "limb",
    "limbs",
    "handheld",
    "hands",
    "wrist",
    "wrists",
    "ankle",
    "foot",
    "feet",
    "pinna",
    "phablet",
];

impl ExposureKind {
    /// Lists the exposures that a text names.
    pub fn all_in(text: &str) -> Vec<Self> {
        let words = tokens(text);
        let has = |wanted: &[&str]| words.iter().any(|token| is_word(token, wanted));
        let joined = key(text);
        let is_worn = joined.contains("bodyworn");
        let is_hotspot = joined.contains("hotspot");
        // `hand` counts only alone, since `Left hand side` is a side of the head.
        let is_extremity = has(&EXTREMITIES) || joined == "hand" || joined.contains("productspecific");
        // `Non-extremity` and `Extremity SAR is not required` name no extremity.
        let is_denied = has(&["non", "not", "except", "excluding", "excluded"]);
        let candidates = [
            (Self::Head, has(&["head"]) || is_at_the_head(text)),
            (Self::BodyWorn, is_worn),
            (Self::Hotspot, is_hotspot),
            (Self::Body, has(&["body", "trunk"]) && !is_worn && !is_hotspot),
            (Self::Extremity, is_extremity && !is_denied),
        ];
        candidates.into_iter().filter(|(_, is_named)| *is_named).map(|(exposure, _)| exposure).collect()
    }

    /// Returns the exposure that a text names, if it names exactly one.
    pub fn named_in(text: &str) -> Option<Self> {
        exactly_one(&Self::all_in(text))
    }

    /// Returns whether a text names body-worn or hotspot use, which a table may also call `body`.
    pub fn is_part_of_the_body(text: &str) -> bool {
        matches!(Self::named_in(text), Some(Self::BodyWorn | Self::Hotspot))
    }

    /// Returns whether two texts mean the same exposure, as `Left Head` and `head` or `Phablet` and `extremity` do.
    pub fn is_same(one: &str, other: &str) -> bool {
        key(one) == key(other) || Self::named_in(one).is_some_and(|named| Self::named_in(other) == Some(named))
    }
}

/// Returns whether a position or a section, such as `Cheek` or `Next to mouth`, implies the head.
pub(crate) fn is_at_the_head(text: &str) -> bool {
    let joined = key(text);
    ["cheek", "mouth", "toface", "offace"].iter().any(|mark| joined.contains(mark))
}

/// Returns whether a title uses an extremity's word for the device: `Wrist watch` does, and `Wrist SAR` does not.
pub(crate) fn names_a_device(title: &str) -> bool {
    const ALWAYS_AN_EXPOSURE: [&str; 4] = ["extremity", "extremities", "limb", "limbs"];
    const AFTER_AN_EXPOSURE: [&str; 9] =
        ["sar", "exposure", "condition", "conditions", "worn", "test", "mode", "data", "dsi"];
    tokens(title).windows(2).any(|pair| {
        let may_be_either = is_word(&pair[0], &EXTREMITIES) && !is_word(&pair[0], &ALWAYS_AN_EXPOSURE);
        may_be_either && word_of(&pair[1]).is_some_and(|next| !AFTER_AN_EXPOSURE.contains(&next))
    })
}
