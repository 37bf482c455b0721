//! Collects the free text in and around a table.

use super::free_text::FreeText;
use super::heading::Heading;
use super::sheet::Sheet;
use crate::names::key;
use crate::problem::quoted;

impl Sheet {
    /// Returns the titles, remarks, cell comments, the names of the worksheet and the file, and the text-only
    /// worksheets.
    pub fn free_text(&self) -> Vec<FreeText> {
        let rows = self.shared_titles.iter().chain(&self.titles).chain(&self.remarks);
        let mut texts: Vec<FreeText> = rows.map(|row| FreeText::of_row(&self.name, row)).collect();
        texts.extend(self.cells_under(Heading::is_remark));
        for comment in &self.comments {
            let line = comment.cell.trim_start_matches(char::is_alphabetic).parse().ok();
            texts.push(FreeText {
                place: format!("{}, the comment on {}", self.name, comment.cell),
                text: comment.text.clone(),
                line: line.filter(|&line| self.rows.iter().any(|row| row.line == line)),
            });
        }
        if let Some(sheet) = &self.origin.sheet {
            texts.push(FreeText::of_table(format!("{}, the sheet's name", self.name), sheet));
        }
        if let Some(stem) = self.origin.path.file_stem() {
            texts.push(FreeText::of_table(format!("{}, the file's name", self.name), stem.to_string_lossy()));
        }
        texts.extend(self.other_sheets.iter().flat_map(|sheet| sheet.text.iter().cloned()));
        texts
    }

    /// Returns the cells of the wanted columns, without times of day.
    pub fn cells_under(&self, is_wanted: impl Fn(&Heading) -> bool) -> Vec<FreeText> {
        let mut texts = Vec::new();
        for (position, heading) in self.headings.iter().enumerate().filter(|(_, heading)| is_wanted(heading)) {
            for row in self.rows() {
                let Some(text) = row.text_at(position) else { continue };
                // `1:10` is a time only under a heading that says so. Elsewhere it may be a duty cycle.
                let is_a_time =
                    key(&heading.text).contains("time") && key(text).parse::<u32>().is_ok() && text.contains(':');
                if !is_a_time {
                    texts.push(FreeText { place: row.place(), text: text.to_owned(), line: Some(row.line()) });
                }
            }
        }
        texts
    }

    /// Returns the wanted headings, except those that are ignored or belong to a neighbouring side-by-side table.
    pub fn headings_as_text(&self, is_wanted: impl Fn(&Heading) -> bool) -> Vec<FreeText> {
        let in_use = self.headings.iter().filter(|heading| !heading.is_ignored && !heading.is_of_another_group());
        let as_text = |heading: &Heading| {
            FreeText::of_table(format!("{}, column {}", self.name, quoted(&heading.text)), &heading.text)
        };
        in_use.filter(|heading| is_wanted(heading)).map(as_text).collect()
    }
}
