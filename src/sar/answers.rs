//! Whether a row says that it needs no SAR test.

use super::line::Line;
use crate::finding::Severity::Warning;
use crate::names::key;
use crate::problem::quoted;

const YES: [&str; 4] = ["yes", "y", "true", "1"];
const NO: [&str; 4] = ["no", "n", "false", "0"];

// These say the same under any heading.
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

/// Marks that stand for nothing elsewhere, and for no test here.
const NOT_APPLICABLE: [&str; 2] = ["na", "none"];

/// Reads `sar_required`, and `printed_excluded`, in which yes and no mean the opposite.
pub(super) fn claims_exclusion(line: &mut Line) -> bool {
    let row = line.row;
    let mut claims = false;
    for position in [row.sheet.positions("sar_required"), row.sheet.positions("printed_excluded")].concat() {
        let yes_means_excluded = row.sheet.headings[position].column == Some("printed_excluded");
        line.excused.push(position);
        let text = row.verbatim(position);
        let answer = key(text);
        let answer = answer.strip_prefix("sar").unwrap_or(&answer);
        if EXCLUDED.contains(&answer) || NOT_APPLICABLE.contains(&answer) && !yes_means_excluded {
            claims = true;
        } else if YES.contains(&answer) || NO.contains(&answer) {
            claims |= YES.contains(&answer) == yes_means_excluded;
        } else if !TESTED.contains(&answer) && row.text_at(position).is_some() {
            let message = format!("The answer {} was not understood. Write yes or no.", quoted(text));
            line.flag(Warning, "not-checked", message);
        }
    }
    claims
}
