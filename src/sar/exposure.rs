//! The exposures that laboratories name, in their many words.

use crate::names::key;
use crate::units::{Token, tokens};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Exposure {
    Head,
    BodyWorn,
    Hotspot,
    Body,
    Extremity,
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

impl Exposure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Head => "head",
            Self::BodyWorn => "body-worn",
            Self::Hotspot => "hotspot",
            Self::Body => "body",
            Self::Extremity => "extremity",
        }
    }

    pub fn all_in(text: &str) -> Vec<Self> {
        let words: Vec<Token> = tokens(text);
        let has = |wanted: &str| words.iter().any(|token| matches!(token, Token::Word(word) if word == wanted));
        let joined = key(text);
        let is_worn = joined.contains("bodyworn");
        let is_hotspot = joined.contains("hotspot");
        // `Left hand side` is a side of the head.
        let is_extremity = EXTREMITIES.into_iter().any(has) || joined == "hand" || joined.contains("productspecific");
        // As in `Non-extremity`, and `Extremity SAR is not required`.
        let is_denied = ["non", "not", "except", "excluding", "excluded"].into_iter().any(has);
        let candidates = [
            (Self::Head, has("head") || is_at_the_head(text)),
            (Self::BodyWorn, is_worn),
            (Self::Hotspot, is_hotspot),
            (Self::Body, (has("body") || has("trunk")) && !is_worn && !is_hotspot),
            (Self::Extremity, is_extremity && !is_denied),
        ];
        candidates.into_iter().filter(|(_, is_named)| *is_named).map(|(exposure, _)| exposure).collect()
    }

    /// If the text names one, and no other.
    pub fn named(text: &str) -> Option<Self> {
        match Self::all_in(text)[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn is_part_of_the_body(text: &str) -> bool {
        matches!(Self::named(text), Some(Self::BodyWorn | Self::Hotspot))
    }

    /// `Left Head` is `head`, and `Phablet` is `extremity`.
    pub fn is_same(one: &str, other: &str) -> bool {
        key(one) == key(other) || Self::named(one).is_some_and(|named| Self::named(other) == Some(named))
    }
}

/// Whether a position or a section is at the head without saying so.
pub(super) fn is_at_the_head(text: &str) -> bool {
    let joined = key(text);
    ["cheek", "mouth", "toface", "offace"].iter().any(|mark| joined.contains(mark))
}

/// In a title, `Phablet X-100` and `Wrist watch` name the device, and `Phablet SAR` the exposure.
pub(super) fn names_a_device(title: &str) -> bool {
    const ALWAYS_AN_EXPOSURE: [&str; 4] = ["extremity", "extremities", "limb", "limbs"];
    const AFTER_AN_EXPOSURE: [&str; 9] =
        ["sar", "exposure", "condition", "conditions", "worn", "test", "mode", "data", "dsi"];
    tokens(title).windows(2).any(|pair| match pair {
        [Token::Word(word), Token::Word(next)] => {
            let may_be_either = EXTREMITIES.contains(&word.as_str()) && !ALWAYS_AN_EXPOSURE.contains(&word.as_str());
            may_be_either && !AFTER_AN_EXPOSURE.contains(&next.as_str())
        }
        _ => false,
    })
}
