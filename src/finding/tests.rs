//! Holds the manual's tables of findings to the lists of kinds.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

/// For each code, the severities that it can have.
type SeveritiesByCode = BTreeMap<String, BTreeSet<Severity>>;

const PD_LISTS: [&[FindingKind]; 5] =
    [about_codebooks::ALL, about_exports::ALL, about_limits::ALL, about_project::ALL, about_tables::ALL];

fn defined(kinds: &[FindingKind]) -> SeveritiesByCode {
    let mut codes = SeveritiesByCode::new();
    for kind in kinds {
        codes.entry(kind.code.to_owned()).or_default().insert(kind.severity);
    }
    codes
}

/// Reads the tables that are headed `| Code | Severity | When |`, and those of warnings alone, `| Warning | When |`.
fn documented(page: &str) -> SeveritiesByCode {
    let mut codes = SeveritiesByCode::new();
    let lines: Vec<Vec<&str>> = page.lines().map(|line| line.split('|').skip(1).map(str::trim).collect()).collect();
    for table in lines.split(Vec::is_empty) {
        let [header, _rule, rows @ ..] = table else { continue };
        for row in rows {
            let severity_cell = match header[..] {
                ["Code", "Severity", ..] => row[1],
                ["Warning", ..] => "warning",
                _ => break,
            };
            let all = [Severity::Error, Severity::Warning, Severity::Note];
            let named = all.into_iter().filter(|severity| severity_cell.contains(&severity.to_string()));
            for code in row[0].split('`').skip(1).step_by(2) {
                codes.entry(code.to_owned()).or_default().extend(named.clone());
            }
        }
    }
    codes
}

#[track_caller]
fn assert_documented(page: &str, kinds: &[FindingKind]) {
    let [documented, defined] = [documented(page), defined(kinds)].map(BTreeSet::from_iter);
    let only_in_page: Vec<_> = documented.difference(&defined).collect();
    let only_in_lists: Vec<_> = defined.difference(&documented).collect();
    assert_eq!(only_in_page, only_in_lists, "the page (left) and the lists (right) differ");
}

#[test]
fn the_verdict_page_gives_each_power_density_finding_with_its_severity() {
    assert_documented(include_str!("../../docs/verdict.md"), &PD_LISTS.concat());
}

#[test]
fn the_sar_page_gives_each_sar_finding_with_its_severity() {
    assert_documented(include_str!("../../docs/sar.md"), about_sar::ALL);
}

#[test]
fn each_code_is_defined_once_and_each_warning_and_error_has_a_remedy() {
    for kinds in [PD_LISTS.concat(), about_sar::ALL.to_vec()] {
        assert_eq!(kinds.chunk_by(|a, b| a.code == b.code).count(), defined(&kinds).len());
        let without_remedy = kinds.iter().filter(|kind| kind.severity != Severity::Note && kind.remedy.is_empty());
        assert_eq!(without_remedy.map(|kind| kind.code).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn each_warning_that_a_project_can_accept_has_a_sentence_for_a_reviewer() {
    const NEVER_ACCEPTED: [&str; 3] = ["provisional", "accept-unused", "beams-differ"];
    let of_the_sar_char = about_sar::ALL.iter().take_while(|kind| kind.code != about_sar::TARGET_OVER_LIMIT.code);
    let lists =
        [(PD_LISTS.concat(), for_reviewers::ABOUT_PD), (of_the_sar_char.cloned().collect(), for_reviewers::ABOUT_SAR)];
    for (kinds, sentences) in lists {
        let warnings = kinds.iter().filter(|kind| kind.severity == Severity::Warning).map(|kind| kind.code);
        let accepted: BTreeSet<&str> = warnings.filter(|code| !NEVER_ACCEPTED.contains(code)).collect();
        assert_eq!(accepted, sentences.iter().map(|(code, _)| *code).collect());
    }
}
