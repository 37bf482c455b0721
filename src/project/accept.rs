//! `[[accept]]`: the warnings that the project accepts.

use super::toml_reader::TomlValue;
use crate::limits::Acceptance;

pub(super) fn read(list: TomlValue) -> Vec<Acceptance> {
    list.items().into_iter().filter_map(acceptance).collect()
}

fn acceptance(value: TomlValue) -> Option<Acceptance> {
    let section = value.section(&["code", "where", "reason"])?;
    let code = section.need("code", "the warning's code, as in \"peak-at-edge\"").and_then(TomlValue::text);
    let reason = section.need("reason", "why it does no harm; the reports print this").and_then(TomlValue::prose);
    let place = section.optional("where", TomlValue::text)?.map(str::to_owned);
    Some(Acceptance { code: code?.to_owned(), place, reason: reason?, source: value.place() })
}
