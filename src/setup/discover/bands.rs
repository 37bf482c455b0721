//! The bands and their channels.

use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::cases::Case;
use super::known::Known;
use super::remarks::{BY_HAND, Remarks};
use crate::field::same_frequency;
use crate::names::{FR2, Fr2Band};
use crate::problem::{Problem, Result};

pub(crate) struct FoundBand {
    pub name: String,
    /// In GHz, lowest first; `None` where no file gives it.
    pub channels: IndexMap<String, Option<f64>>,
}

impl FoundBand {
    pub fn lacks_a_frequency(&self) -> bool {
        self.channels.values().any(Option::is_none)
    }
}

/// Gives each case its band and its channel.
pub(super) fn assign(cases: &mut Vec<Case>, known: &Known, remarks: &mut Remarks) -> Result<Vec<FoundBand>> {
    keep_within_named_bands(cases, remarks)?;
    bands_from_frequencies(cases, known, remarks)?;
    let mut by_band = IndexMap::<String, Vec<&mut Case>>::new();
    for case in cases {
        by_band.entry(case.band.clone()).or_default().push(case);
    }
    let mut bands = Vec::new();
    for (name, mut own) in by_band {
        name_channels(&mut own);
        bands.push(FoundBand { channels: channels(&name, &own)?, name });
    }
    let lowest_ghz = |band: &FoundBand| band.channels.values().flatten().copied().fold(f64::INFINITY, f64::min);
    bands.sort_by(|a, b| lowest_ghz(a).total_cmp(&lowest_ghz(b)));
    Ok(bands)
}

/// A file in a band's folder may hold other bands' frequencies too, but not those alone.
fn keep_within_named_bands(cases: &mut Vec<Case>, remarks: &mut Remarks) -> Result<()> {
    let mut kept = Vec::new();
    for case in cases.drain(..) {
        let band = Fr2Band::named(&case.band);
        let Some((band, ghz)) = band.zip(case.ghz).filter(|(band, ghz)| !band.holds(*ghz)) else {
            kept.push(case);
            continue;
        };
        let mut recorded = case.member.content().into_iter().flat_map(|content| &content.frequencies_ghz);
        if !recorded.any(|&other_ghz| band.holds(other_ghz)) && is_of_another_band(ghz, band) {
            let cause = format!("{} is named as {}, but is at {ghz} GHz", case.member.file.name, band.name);
            return Err(Problem::new(cause, format!("move or rename it, {BY_HAND} `channels_ghz`")));
        }
        if is_of_another_band(ghz, band) {
            remarks
                .note(format!("The files of {0} also hold {ghz} GHz, which is outside {0} and not used.", band.name));
        } else {
            remarks.note(format!("{ghz} GHz lies just outside {}, and is kept as one of its channels.", band.name));
            kept.push(case);
        }
    }
    *cases = kept;
    Ok(())
}

fn is_of_another_band(ghz: f64, band: &Fr2Band) -> bool {
    // Our choice: a round frequency such as 28.5 GHz may be meant for the edge of n261.
    const MARGIN_GHZ: f64 = 0.5;
    let widened: RangeInclusive<f64> = band.low_ghz - MARGIN_GHZ..=band.high_ghz + MARGIN_GHZ;
    !widened.contains(&ghz)
}

fn bands_from_frequencies(cases: &mut [Case], known: &Known, remarks: &mut Remarks) -> Result<()> {
    let mut candidates: Vec<&Fr2Band> = known.bands.iter().filter_map(|name| Fr2Band::named(name)).collect();
    let frequencies = cases.iter().filter(|case| case.band.is_empty()).filter_map(|case| case.ghz);
    let uncovered: Vec<f64> = frequencies.filter(|&ghz| !candidates.iter().any(|band| band.holds(ghz))).collect();
    candidates.extend(narrowest_cover(&uncovered));
    let only_known = known.bands.first().filter(|_| known.bands.len() == 1);

    for case in cases.iter_mut().filter(|case| case.band.is_empty()) {
        let holding: Vec<&str> = match case.ghz {
            Some(ghz) => candidates.iter().filter(|band| band.holds(ghz)).map(|band| band.name).collect(),
            None => Vec::new(),
        };
        case.band = match (&holding[..], only_known) {
            (_, Some(only)) if holding.is_empty() || Fr2Band::named(only).is_none() => {
                remarks.note(format!("The names give no band; {only} is the codebook's only one."));
                only.clone()
            }
            ([band], _) => {
                remarks.note(format!("The names give no band; {band} is inferred from the frequencies."));
                (*band).to_owned()
            }
            _ => return Err(unknown_band(case, &holding)),
        };
    }
    Ok(())
}

fn unknown_band(case: &Case, holding: &[&str]) -> Problem {
    let reason = match case.ghz {
        None => "it gives no frequency".to_owned(),
        Some(ghz) if holding.is_empty() => format!("{ghz} GHz is in no mmWave band"),
        Some(ghz) => format!("{ghz} GHz is in {}", holding.join(" and ")),
    };
    Problem::new(
        format!("the band of {} is not clear: {reason}", case.member.file.name),
        format!("put each band's exports in a folder of its name, {BY_HAND} `bands` under [[pd.fields]]"),
    )
}

/// The fewest bands that hold the frequencies and, of those, the narrowest: n261 lies inside n257.
fn narrowest_cover(frequencies_ghz: &[f64]) -> Vec<&'static Fr2Band> {
    let mut sets: Vec<Vec<&Fr2Band>> = vec![Vec::new()];
    for band in &FR2 {
        let with_band: Vec<Vec<&Fr2Band>> = sets.iter().map(|set| [&set[..], &[band]].concat()).collect();
        sets.extend(with_band);
    }
    let holds = |set: &[&Fr2Band], ghz: f64| set.iter().any(|band| band.holds(ghz));
    sets.retain(|set| frequencies_ghz.iter().all(|&ghz| holds(set, ghz) || !Fr2Band::any_holds(ghz)));
    let width_ghz = |set: &[&Fr2Band]| set.iter().map(|band| band.high_ghz - band.low_ghz).sum::<f64>();
    sets.sort_by(|a, b| a.len().cmp(&b.len()).then(width_ghz(a).total_cmp(&width_ghz(b))));
    // The set of all bands is always left.
    sets.swap_remove(0)
}

/// Names the channels of one band that the files' names do not.
fn name_channels(cases: &mut [&mut Case]) {
    let mut frequencies_ghz: Vec<f64> = cases.iter().filter_map(|case| case.ghz).collect();
    frequencies_ghz.sort_by(f64::total_cmp);
    frequencies_ghz.dedup_by(|a, b| same_frequency(*a, *b));
    let usual: &[&str] = match frequencies_ghz.len() {
        0 | 1 => &["mid"],
        2 => &["low", "high"],
        3 => &["low", "mid", "high"],
        _ => &[],
    };
    for case in cases.iter_mut().filter(|case| case.channel.is_empty()) {
        let rank = case.ghz.and_then(|ghz| frequencies_ghz.iter().position(|&own| same_frequency(own, ghz)));
        case.channel = match rank {
            Some(rank) if usual.is_empty() => format!("{}GHz", frequencies_ghz[rank]),
            Some(rank) => usual[rank].to_owned(),
            None => "mid".to_owned(),
        };
    }
}

fn channels(band: &str, cases: &[&mut Case]) -> Result<IndexMap<String, Option<f64>>> {
    let mut channels = IndexMap::<String, Option<f64>>::new();
    for case in cases {
        let stated = channels.entry(case.channel.clone()).or_default();
        let Some(ghz) = case.ghz else { continue };
        let first_ghz = *stated.get_or_insert(ghz);
        if !same_frequency(first_ghz, ghz) {
            let name = &case.member.file.name;
            let cause = format!("channel {} of {band} is at {first_ghz} GHz, but in {name} at {ghz} GHz", case.channel);
            return Err(Problem::new(cause, format!("export it again, {BY_HAND} `channels_ghz`")));
        }
    }
    let rank = |name: &str| ["low", "mid", "high"].iter().position(|usual| *usual == name);
    channels.sort_by(|a, a_ghz, b, b_ghz| match (a_ghz, b_ghz) {
        (Some(a_ghz), Some(b_ghz)) => a_ghz.total_cmp(b_ghz),
        _ => a_ghz.is_none().cmp(&b_ghz.is_none()).then(rank(a).cmp(&rank(b))),
    });
    Ok(channels)
}
