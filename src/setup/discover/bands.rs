//! Gives each export its band and its channel.

use indexmap::IndexMap;

use super::codebook_names::CodebookNames;
use super::identify::FoundExport;
use super::log::{BY_HAND, DiscoveryLog};
use crate::field::same_frequency;
use crate::names::{FR2, Fr2Band};
use crate::problem::{Problem, Result};

pub(crate) struct FoundBand {
    pub name: String,
    /// The frequency of each channel in GHz, lowest first. It is `None` if no file gives it.
    pub channels: IndexMap<String, Option<f64>>,
}

impl FoundBand {
    pub fn lacks_a_frequency(&self) -> bool {
        self.channels.values().any(Option::is_none)
    }
}

/// Fills in each export's band and channel, and returns the bands in the order of their frequencies.
pub(super) fn assign(
    exports: &mut Vec<FoundExport>,
    codebook: &CodebookNames,
    log: &mut DiscoveryLog,
) -> Result<Vec<FoundBand>> {
    keep_within_named_bands(exports, log)?;
    bands_from_frequencies(exports, codebook, log)?;
    let mut by_band = IndexMap::<String, Vec<&mut FoundExport>>::new();
    for export in exports {
        by_band.entry(export.band.clone()).or_default().push(export);
    }
    let mut bands = Vec::new();
    for (name, mut band_exports) in by_band {
        name_channels(&mut band_exports);
        bands.push(FoundBand { channels: channel_frequencies(&name, &band_exports)?, name });
    }
    let lowest_ghz = |band: &FoundBand| band.channels.values().flatten().copied().fold(f64::INFINITY, f64::min);
    bands.sort_by(|a, b| lowest_ghz(a).total_cmp(&lowest_ghz(b)));
    Ok(bands)
}

/// Drops the frequencies that lie outside the band in a file's name. A file that has no other frequency is refused.
fn keep_within_named_bands(exports: &mut Vec<FoundExport>, log: &mut DiscoveryLog) -> Result<()> {
    let mut kept = Vec::new();
    for export in exports.drain(..) {
        let band = Fr2Band::named(&export.band);
        let Some((band, ghz)) = band.zip(export.ghz).filter(|(band, ghz)| !band.holds(*ghz)) else {
            kept.push(export);
            continue;
        };
        let name = band.name;
        if !is_of_another_band(ghz, band) {
            log.note(format!("{ghz} GHz lies just outside {name}, and is kept as one of its channels."));
            kept.push(export);
        } else if export.member.recorded_ghz().iter().any(|&other_ghz| band.holds(other_ghz)) {
            log.note(format!("The files of {name} also hold {ghz} GHz, which is outside {name} and not used."));
        } else {
            let cause = format!("{} is named as {name}, but is at {ghz} GHz", export.member.file.name);
            return Err(Problem::new(cause, format!("move or rename it, {BY_HAND} `channels_ghz`")));
        }
    }
    *exports = kept;
    Ok(())
}

fn is_of_another_band(ghz: f64, band: &Fr2Band) -> bool {
    // A round frequency such as 28.5 GHz may be meant for the edge of n261. The margin is our choice.
    const MARGIN_GHZ: f64 = 0.5;
    !(band.low_ghz - MARGIN_GHZ..=band.high_ghz + MARGIN_GHZ).contains(&ghz)
}

/// Infers the band of each export whose name gives none, from its frequency and the codebook's bands.
fn bands_from_frequencies(exports: &mut [FoundExport], codebook: &CodebookNames, log: &mut DiscoveryLog) -> Result<()> {
    let mut candidates: Vec<&Fr2Band> = codebook.bands.iter().filter_map(|name| Fr2Band::named(name)).collect();
    let frequencies = exports.iter().filter(|export| export.band.is_empty()).filter_map(|export| export.ghz);
    let uncovered: Vec<f64> = frequencies.filter(|&ghz| !candidates.iter().any(|band| band.holds(ghz))).collect();
    candidates.extend(narrowest_cover(&uncovered));
    let only_band = codebook.bands.first().filter(|_| codebook.bands.len() == 1);

    for export in exports.iter_mut().filter(|export| export.band.is_empty()) {
        let matching = candidates.iter().filter(|band| export.ghz.is_some_and(|ghz| band.holds(ghz)));
        let holding: Vec<&str> = matching.map(|band| band.name).collect();
        export.band = match (&holding[..], only_band) {
            (_, Some(only)) if holding.is_empty() || Fr2Band::named(only).is_none() => {
                log.note(format!("The names give no band; {only} is the codebook's only one."));
                only.clone()
            }
            ([band], _) => {
                log.note(format!("The names give no band; {band} is inferred from the frequencies."));
                (*band).to_owned()
            }
            _ => return Err(unknown_band(export, &holding)),
        };
    }
    Ok(())
}

fn unknown_band(export: &FoundExport, holding: &[&str]) -> Problem {
    let reason = match export.ghz {
        None => "it gives no frequency".to_owned(),
        Some(ghz) if holding.is_empty() => format!("{ghz} GHz is in no mmWave band"),
        Some(ghz) => format!("{ghz} GHz is in {}", holding.join(" and ")),
    };
    Problem::new(
        format!("the band of {} is not clear: {reason}", export.member.file.name),
        format!("put each band's exports in a folder of its name, {BY_HAND} `bands` under [[pd.fields]]"),
    )
}

/// Returns the smallest set of bands that holds the frequencies. Of equally small sets it takes the narrowest, since
/// n261 lies inside n257.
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
    // There is always a set left, namely that of all bands.
    sets.swap_remove(0)
}

/// Names those channels of one band that the files' names leave unnamed.
fn name_channels(exports: &mut [&mut FoundExport]) {
    let mut frequencies_ghz: Vec<f64> = exports.iter().filter_map(|export| export.ghz).collect();
    frequencies_ghz.sort_by(f64::total_cmp);
    frequencies_ghz.dedup_by(|a, b| same_frequency(*a, *b));
    let usual: &[&str] = match frequencies_ghz.len() {
        0 | 1 => &["mid"],
        2 => &["low", "high"],
        3 => &["low", "mid", "high"],
        _ => &[],
    };
    for export in exports.iter_mut().filter(|export| export.channel.is_empty()) {
        let rank = export.ghz.and_then(|ghz| frequencies_ghz.iter().position(|&other| same_frequency(other, ghz)));
        export.channel = match rank {
            Some(rank) if usual.is_empty() => format!("{}GHz", frequencies_ghz[rank]),
            Some(rank) => usual[rank].to_owned(),
            None => "mid".to_owned(),
        };
    }
}

fn channel_frequencies(band: &str, exports: &[&mut FoundExport]) -> Result<IndexMap<String, Option<f64>>> {
    let mut channels = IndexMap::<String, Option<f64>>::new();
    for export in exports {
        let stated = channels.entry(export.channel.clone()).or_default();
        let Some(ghz) = export.ghz else { continue };
        let first_ghz = *stated.get_or_insert(ghz);
        if !same_frequency(first_ghz, ghz) {
            let FoundExport { channel, member, .. } = export;
            let name = &member.file.name;
            let cause = format!("channel {channel} of {band} is at {first_ghz} GHz, but in {name} at {ghz} GHz");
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
