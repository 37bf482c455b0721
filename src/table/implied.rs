//! The band, module and channel of a table that has no column for them.

use indexmap::IndexMap;

use super::cells::RawRow;
use super::column::Column;
use super::header::{Belonging, Heading};
use super::stacked::{KEY_KINDS, Part};
use super::vocabulary::{Named, Vocabulary};
use crate::names::{Kind, key};
use crate::problem::{Problem, Result};

/// A key that holds for every row of a table.
#[derive(Clone, PartialEq)]
pub(super) struct Implied {
    pub kind: Kind,
    pub name: String,
    /// Where it is stated, in words.
    pub source: &'static str,
}

pub(super) struct Keyed {
    pub part: Part,
    pub implied: Vec<Implied>,
}

pub(super) struct Implier<'a> {
    pub columns: &'a [Column],
    pub vocabulary: &'a Vocabulary,
}

impl Implier<'_> {
    /// For the tables of one sheet. Those that stand side by side come back one by one.
    pub fn keyed(&self, parts: Vec<Part>, sheet_name: Option<&str>) -> Result<Vec<Keyed>> {
        let of_the_sheet = self.vocabulary.named_in(sheet_name);
        let under_shared_titles = parts.iter().filter(|part| !part.shared_titles.is_empty());
        let in_later_captions = self.named_in_rows(under_shared_titles.flat_map(|part| &part.titles));
        let mut all = Vec::new();
        for part in parts {
            for mut keyed in self.side_by_side(part) {
                for kind in KEY_KINDS {
                    self.add_from_titles(&mut keyed, kind, &of_the_sheet, in_later_captions.has(kind))?;
                }
                all.push(keyed);
            }
        }
        Ok(all)
    }

    fn named_in_rows<'r>(&self, rows: impl IntoIterator<Item = &'r RawRow>) -> Named {
        self.vocabulary.named_in(rows.into_iter().flat_map(RawRow::filled))
    }

    /// What `changes_by_caption` is not for the sheet's title to say.
    fn add_from_titles(
        &self,
        keyed: &mut Keyed,
        kind: Kind,
        of_the_sheet: &Named,
        changes_by_caption: bool,
    ) -> Result<()> {
        let part = &keyed.part;
        if !part.lacks(kind, self.columns) || keyed.implied.iter().any(|implied| implied.kind == kind) {
            return Ok(());
        }
        let caption = self.named_in_rows(&part.titles);
        let title = if changes_by_caption { Named::default() } else { self.named_in_rows(&part.shared_titles) };
        let mut found: Option<Implied> = None;
        for (named, source) in [(&caption, "the caption"), (&title, "the title"), (of_the_sheet, "the sheet's name")] {
            let Some(name) = named.only(kind) else { continue };
            let first = found.get_or_insert_with(|| Implied { kind, name: name.to_owned(), source });
            if first.name != name {
                let noun = kind.noun();
                let cause = format!("the {noun} is {} by {}, but {name} by {source}", first.name, first.source);
                let remedy = format!("correct one of them, or add the column {noun}");
                return Err(Problem::new(cause, remedy).at_line(part.header_row.line));
            }
        }
        keyed.implied.extend(found);
        Ok(())
    }

    /// A table per group of columns, where upper headers such as `Low` and `Mid` span the same headings.
    fn side_by_side(&self, part: Part) -> Vec<Keyed> {
        let above = self.named_above(&part);
        let varies = |kind: Kind| {
            let mut names = above.iter().filter_map(|named| named.only(kind));
            names.next().is_some_and(|first| names.any(|other| other != first))
        };
        let varying: Vec<Kind> =
            KEY_KINDS.into_iter().filter(|&kind| part.lacks(kind, self.columns) && varies(kind)).collect();
        let grouped_width = width_without_last_keys(&part);
        let mut groups = IndexMap::<Vec<&str>, Vec<usize>>::new();
        for (position, named) in above.iter().enumerate().take(grouped_width) {
            if let Some(names) = varying.iter().map(|&kind| named.only(kind)).collect() {
                groups.entry(names).or_default().push(position);
            }
        }
        if !share_a_heading(&part, &groups) {
            return vec![Keyed { part, implied: Vec::new() }];
        }
        let grouped: Vec<usize> = groups.values().flatten().copied().collect();
        let mut all = Vec::new();
        for (names, own) in &groups {
            let implied =
                |(&kind, name): (&Kind, &&str)| Implied { kind, name: (*name).to_owned(), source: "the heading above" };
            all.push(Keyed {
                part: narrowed(&part, own, &grouped),
                implied: varying.iter().zip(names).map(implied).collect(),
            });
        }
        all
    }

    /// Per column, what the upper rows of the header name. A text spans the columns up to the next one.
    fn named_above(&self, part: &Part) -> Vec<Named> {
        let rows = part.shared_titles.iter().chain(&part.titles);
        let upper_rows: Vec<&RawRow> = rows.filter(|row| row.filled().count() > 1).collect();
        let mut spanning = vec![""; upper_rows.len()];
        let mut above = Vec::new();
        for position in 0..part.headings.len() {
            for (text, row) in spanning.iter_mut().zip(&upper_rows) {
                if !row.text(position).is_empty() {
                    *text = row.text(position);
                }
            }
            above.push(self.vocabulary.named_in(spanning.iter().copied()));
        }
        above
    }
}

fn holds_values(heading: &Heading) -> bool {
    heading.column.is_none_or(|name| name.ends_with("_w_m2"))
}

/// The last group's name spans all that follows it. A single `power_dbm` there is of every group all the same.
fn width_without_last_keys(part: &Part) -> usize {
    let recurs =
        |heading: &Heading| part.headings.iter().filter(|other| key(&other.text) == key(&heading.text)).count() > 1;
    let after_the_groups = part.headings.iter().rev().take_while(|heading| !recurs(heading)).count();
    let end = part.headings.len() - after_the_groups;
    end + part.headings[end..].iter().take_while(|heading| holds_values(heading)).count()
}

/// A row of notes such as `Channels: Low, Mid, High` is no upper header, and the columns under it differ.
fn share_a_heading(part: &Part, groups: &IndexMap<Vec<&str>, Vec<usize>>) -> bool {
    let spelling = |&position: &usize| key(&part.headings[position].text);
    let mut each = groups.values();
    let Some(first) = each.next() else { return false };
    let spellings: Vec<String> = first.iter().map(spelling).filter(|text| !text.is_empty()).collect();
    each.flatten().any(|position| spellings.contains(&spelling(position)))
}

/// The table of one group. Columns before the first group, and keys anywhere outside the groups, serve all.
fn narrowed(part: &Part, own: &[usize], grouped: &[usize]) -> Part {
    let mut part = part.clone();
    for (position, heading) in part.headings.iter_mut().enumerate() {
        let is_before_the_groups = grouped.iter().all(|&other| position < other);
        if own.contains(&position) || is_before_the_groups {
            continue;
        }
        if grouped.contains(&position) {
            heading.belonging = Belonging::OtherGroup;
            heading.column = None;
        } else if holds_values(heading) {
            heading.belonging = Belonging::NoGroup;
            heading.column = None;
        }
    }
    part
}

/// Where one table of a file names its channel, a default would be a guess for another that does not.
pub(super) fn refuse_unkeyed(keyed: &Keyed, all: &[&Keyed], columns: &[Column]) -> Result<()> {
    let implies = |keyed: &Keyed, kind: Kind| keyed.implied.iter().any(|implied| implied.kind == kind);
    for kind in KEY_KINDS {
        let is_unstated = keyed.part.lacks(kind, columns) && !implies(keyed, kind);
        if is_unstated && all.iter().any(|other| implies(other, kind)) {
            let noun = kind.noun();
            let cause = format!("this table does not name one {noun}, though others of the file do");
            let remedy = format!("name the {noun} in its caption as the project does, or add the column {noun}");
            return Err(Problem::new(cause, remedy).at_line(keyed.part.header_row.line));
        }
    }
    Ok(())
}
