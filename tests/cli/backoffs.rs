//! Back-offs, and margins that differ by band and module.

use crate::support::*;

const BACKOFF: &str = "[[pd.backoff]]\nband = 'n261'\nbeams = [2, '3+131']\ndb = 1.5\nreason = 'A <second> source.'";

/// Returns by how much each limit has fallen since `before`, where it has.
fn drops(scratch: &Scratch, before: &[Record]) -> Vec<String> {
    let after = scratch.table("out/limits.csv");
    let drop = |(before, after): (&Record, &Record)| {
        let drop_db = number(before, "unrounded_dbm") - number(after, "unrounded_dbm");
        (drop_db != 0.0).then(|| format!("{} {drop_db:.2}", cells(after, &["band", "beam_id", "paired_with"]).trim()))
    };
    before.iter().zip(&after).filter_map(drop).collect()
}

#[test]
fn a_back_off_moves_its_beam_and_its_pair_and_every_output_says_why() {
    let scratch = Scratch::example_as_a_table();
    scratch.play_laboratory(0.6);
    let before = scratch.table("out/limits.csv");
    scratch.append(BACKOFF);
    scratch.pdchar("run device.toml --out out").exits(0);
    assert_eq!(drops(&scratch, &before), ["n261 2 1.50", "n261 2 130 1.50", "n261 3 131 1.50"]);
    assert_eq!(scratch.verdict(), "compliant");

    let limits = scratch.table("out/limits.csv");
    assert_eq!(limits.iter().map(|limit| number(limit, "backoff_db")).sum::<f64>(), 4.5);
    let for_the_modem = scratch.table("out/modem_limits.csv");
    assert!(for_the_modem.iter().zip(&limits).all(|(short, long)| short.iter().all(|(key, cell)| long[key] == *cell)));
    assert_eq!((for_the_modem.len(), for_the_modem[0].len()), (15, 5));
    scratch.pdchar("explain out --band n261 --beam 2+130").exits(0).says("- 1.5000 =").says("A <second> source.");
    assert!(scratch.document_xml("out/report.docx").contains("A &lt;second&gt; source."));
    assert!(scratch.read("out/report.html").contains("A &#60;second&#62; source."));
    assert!(scratch.read("out/run.json").contains("A <second> source."));
}

#[test]
fn a_back_off_with_a_mistake_is_refused_with_its_line() {
    let scratch = Scratch::example_as_a_table();
    let sound = scratch.read("device.toml");
    let first_line = sound.lines().count() + 2;
    for (meant, typed, lines_down, cause) in [
        ("db = 1.5", "db = -1.5", 3, "a back-off cannot raise a limit"),
        ("db = 1.5", "", 0, "lacks db"),
        ("reason = 'A <second> source.'", "", 0, "lacks reason"),
        ("'A <second> source.'", "' '", 4, "reason is empty"),
        ("[2,", "[22,", 2, "n261 has no beam 22"),
        ("[2,", "[-2,", 2, "is no beam or pair"),
        ("3+131", "3+130", 2, "did you mean pair 3+131?"),
        ("[2, '3+131']", "[]", 2, "beams is empty"),
        ("'3+131'", "[3, 131]", 2, "write a pair as in"),
        ("[[pd.backoff]]", "[[backoff]]", 0, "move it to a table headed [[pd.backoff]]"),
        ("'n261'", "'n260'", 1, "is not one of n261"),
        ("band = 'n261'", "state = 'grip'", 1, "the project has no states"),
    ] {
        scratch.write("device.toml", format!("{sound}\n{}\n", BACKOFF.replace(meant, typed)));
        scratch.run().exits(2).says(&format!("device.toml, line {}", first_line + lines_down)).says(cause);
    }
}

#[test]
fn a_modules_margin_outranks_its_bands_and_that_the_projects() {
    let scratch = Scratch::handset();
    scratch.run().exits(0);
    let before = scratch.table("out/limits.csv");
    let distinct_drops = || {
        let ends = |drop: String| format!("{} {}", &drop[..4], drop.rsplit(' ').next().unwrap());
        let mut found = Vec::from_iter(drops(&scratch, &before).into_iter().map(ends));
        found.dedup();
        found
    };
    scratch.edit("device.toml", "[pd.bands.n260]", "[pd.bands.n260]\ntotal_uncertainty_db = 2.8");
    scratch.run().exits(0);
    assert_eq!(distinct_drops(), ["n260 0.70"]);
    scratch.pdchar("explain out --band n260 --beam 18").exits(0).says("less 2.8 dB of total uncertainty");

    scratch.edit("device.toml", "[pd.modules.QTM0]", "[pd.modules.QTM0]\ntotal_uncertainty_db = 2.4");
    scratch.run().exits(0);
    assert_eq!(distinct_drops(), ["n261 0.30", "n260 0.30"]);

    // In n260 delta_min is 0.56 dB, so a dead band that is 0.1 dB narrower adds as much to the correction.
    scratch.edit("device.toml", "total_uncertainty_db = 2.4", "txagc_uncertainty_db = { n260 = 0.4 }");
    scratch.run().exits(0);
    assert_eq!(distinct_drops(), ["n260 0.60"]);

    scratch.set("design_target_w_m2 = 6");
    scratch.run().exits(2).says("above the 5.2481 W/m2 that the limit and the uncertainty allow for n260 QTM0");
    scratch.edit("device.toml", "design_target_w_m2 = 6", "");
    scratch.edit("device.toml", "total_uncertainty_db = 2.1", "");
    scratch.run().exits(2).says("lacks total_uncertainty_db for n261 QTM0");
}
