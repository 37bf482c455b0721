//! Tests of how bands are recognized.

use super::band::{SignalTiming, band_key};

#[test]
fn a_band_is_the_same_in_each_spelling_and_no_other() {
    let alike = [
        &["LTE B66", "LTE Band 66", "lte66", "LTE FDD Band 66 (AWS)"][..],
        &["WCDMA B5", "UMTS 850", "W-CDMA Band V"],
        &["NR n41", "n41", "5G NR Band n41"],
        &["CDMA BC1", "PCS CDMA"],
        &["LTE B41", "LTE TDD Band 41"],
        &["LTE B41 PC2", "LTE Band 41 (PC2)"],
        &["LTE B6"],
        &["GSM850", "GSM 850"],
    ];
    for (index, names) in alike.iter().enumerate() {
        assert!(names.iter().all(|name| band_key(name) == band_key(names[0])), "{names:?}");
        assert!(alike[..index].iter().all(|other| band_key(other[0]) != band_key(names[0])), "{names:?}");
    }
}

#[test]
fn only_gsm_and_tdd_send_in_frames() {
    for (timing, names) in [
        (Some(SignalTiming::GsmSlots), &["GSM850", "GPRS 4 Slot", "EDGE 1900"][..]),
        (Some(SignalTiming::TddFrames), &["LTE Band 41", "n77", "LTE TDD"]),
        (Some(SignalTiming::Packets), &["802.11n40", "WLAN 5.8GHz", "BT"]),
        (Some(SignalTiming::Continuous), &["LTE B4", "NR n71", "UMTS"]),
        (None, &["Edge 2", "QPSK", "LTE"]),
    ] {
        for name in names {
            assert_eq!(SignalTiming::of(name), timing, "{name}");
        }
    }
}
