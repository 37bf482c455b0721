//! Reads whether a row claims that it needs no SAR test.

use crate::finding::about_sar::ANSWER_NOT_UNDERSTOOD;
use crate::names::key;
use crate::problem::quoted;
use crate::sar::reading::RowCheck;

const YES: [&str; 4] = ["yes", "y", "true", "1"];
const NO: [&str; 4] = ["no", "n", "false", "0"];

// These answers mean the same under any heading.
const EXCLUDED: [&str; 14] = [
    "notrequired",
    "notreq",
    "nottested",
    "notneeded",
    "noneed",
    "notest",
    "exempt",
    "exempted",
    "excluded",
    "exclusion",
    "exclude",
    "pass",
    "complies",
    "compliant",
];
const TESTED: [&str; 9] =
    ["fail", "required", "require", "measure", "measured", "test", "tested", "notexempt", "notexcluded"];

/// Under `sar_required`, these mean that no test is needed. In other columns they mean that the cell has no value.
const NOT_APPLICABLE: [&str; 2] = ["na", "none"];

/// Reads the columns `sar_required` and `printed_excluded`, in which yes and no have opposite meanings.
pub(super) fn claims_exclusion(check: &mut RowCheck) -> bool {
    let row = check.row;
    let mut claims = false;
    for position in [row.sheet.positions("sar_required"), row.sheet.positions("printed_excluded")].concat() {
        let yes_means_excluded = row.sheet.headings[position].column == Some("printed_excluded");
        check.skipped.push(position);
        let text = row.verbatim(position);
        let answer = key(text);
        let answer = answer.strip_prefix("sar").unwrap_or(&answer);
        if EXCLUDED.contains(&answer) || NOT_APPLICABLE.contains(&answer) && !yes_means_excluded {
            claims = true;
        } else if YES.contains(&answer) || NO.contains(&answer) {
            claims |= YES.contains(&answer) == yes_means_excluded;
        } else if !TESTED.contains(&answer) && row.text_at(position).is_some() {
            check.flag(ANSWER_NOT_UNDERSTOOD, format!("The answer {} was not understood.", quoted(text)));
        }
    }
    claims
}
