//! A beam or a pair as a user writes it: `18`, or `18+146`.

use std::str::FromStr;

#[derive(Clone, Copy)]
pub(crate) struct BeamIds {
    pub id: u32,
    pub partner: Option<u32>,
}

impl FromStr for BeamIds {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let id = |text: &str| text.trim().parse().map_err(|_| "give a beam's ID, as in 18, or a pair's, as in 18+146");
        match text.split_once('+') {
            Some((first, second)) => Ok(Self { id: id(first)?, partner: Some(id(second)?) }),
            None => Ok(Self { id: id(text)?, partner: None }),
        }
    }
}
