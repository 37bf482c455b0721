//! `[[accept]]`: the warnings that the project accepts.

use super::document::Value;
use crate::limits::Acceptance;

pub(super) fn read(list: Value) -> Vec<Acceptance> {
    list.items().into_iter().filter_map(acceptance).collect()
}

fn acceptance(value: Value) -> Option<Acceptance> {
    let section = value.section(&["code", "where", "reason"])?;
    let code = section.need("code", "the warning's code, as in \"peak-at-edge\"").and_then(Value::text);
    let reason = section.need("reason", "why it does no harm; the reports print this").and_then(Value::prose);
    let place = match section.get("where") {
        Some(place) => Some(place.text()?.to_owned()),
        None => None,
    };
    let source = format!("{}, line {}", value.document.file, value.line());
    Some(Acceptance { code: code?.to_owned(), place, reason: reason?, source })
}
