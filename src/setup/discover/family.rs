//! Files whose names are built alike, so that their tokens stand in columns.

use indexmap::{IndexMap, IndexSet};

use super::known::Known;
use super::remarks::Remarks;
use super::scan::{Content, File};
use super::words::{Class, Role, Token, marked};

pub(super) struct Member<'a> {
    pub file: &'a File,
    pub tokens: Vec<Token>,
}

impl Member<'_> {
    pub fn text(&self, column: usize) -> &str {
        &self.tokens[column].text
    }

    pub fn content(&self) -> Option<&Content> {
        self.file.content.as_ref().ok()
    }

    /// The frequency that the file records, if it records just one.
    pub fn only_ghz(&self) -> Option<f64> {
        match self.content()?.frequencies_ghz[..] {
            [only] => Some(only),
            _ => None,
        }
    }
}

pub(super) struct Family<'a> {
    pub classes: Vec<Class>,
    /// At least one can be read.
    pub members: Vec<Member<'a>>,
}

impl<'a> Family<'a> {
    pub fn values(&self, column: usize) -> IndexSet<&str> {
        self.members.iter().map(|member| member.text(column)).collect()
    }

    pub fn varies(&self, column: usize) -> bool {
        self.values(column).len() > 1
    }

    pub fn columns_of(&self, class: Class) -> Vec<usize> {
        (0..self.classes.len()).filter(|&column| self.classes[column] == class).collect()
    }

    /// Of the columns with one of these roles, that with the most values; of equals, the last.
    pub fn main_column(&self, roles: &[Role]) -> Option<usize> {
        let has_role = |column: &usize| roles.iter().any(|&role| self.classes[*column] == Class::Marked(role));
        (0..self.classes.len()).filter(has_role).max_by_key(|&column| self.values(column).len())
    }

    /// The words and numbers without a role that differ from file to file.
    pub fn open_columns(&self) -> Vec<usize> {
        let is_open = |column: &usize| matches!(self.classes[*column], Class::Word | Class::Number);
        (0..self.classes.len()).filter(is_open).filter(|&column| self.varies(column)).collect()
    }

    pub fn readable(&self) -> impl Iterator<Item = &Member<'a>> + Clone {
        self.members.iter().filter(|member| member.content().is_some())
    }

    pub fn example(&self) -> &str {
        &self.members[0].file.name
    }

    pub fn leave_unused(&self, reason: &str, remarks: &mut Remarks) {
        for member in &self.members {
            member.file.leave_unused(reason, remarks);
        }
    }

    /// A file that cannot be read stays if it is named like the others, so that no surface is lost with it.
    fn drop_strangers(&mut self, remarks: &mut Remarks) {
        let words = self.columns_of(Class::Word);
        let usual: Vec<IndexSet<String>> =
            words.iter().map(|&column| self.readable().map(|own| own.text(column).to_owned()).collect()).collect();
        let has_exports = self.readable().next().is_some();
        self.members.retain(|member| {
            let Err(problem) = &member.file.content else { return true };
            let is_alike = words.iter().zip(&usual).all(|(&column, usual)| usual.contains(member.text(column)));
            if has_exports && is_alike {
                let name = &member.file.name;
                remarks.note(format!("{name} is in the project, but cannot be used as it is: {}.", problem.cause));
                return true;
            }
            member.file.leave_unused(&problem.cause, remarks);
            false
        });
    }
}

pub(super) fn families<'a>(files: &'a [File], known: &Known, remarks: &mut Remarks) -> Vec<Family<'a>> {
    let mut by_classes = IndexMap::<Vec<Class>, Vec<Member>>::new();
    for file in files {
        let tokens = marked(&file.name, file.imaginary.as_ref().map(|twin| twin.real_word), known);
        let classes = tokens.iter().map(|token| token.class).collect();
        by_classes.entry(classes).or_default().push(Member { file, tokens });
    }
    let mut families = Vec::new();
    for (classes, members) in by_classes {
        let mut family = Family { classes, members };
        family.drop_strangers(remarks);
        if !family.members.is_empty() {
            families.push(family);
        }
    }
    families
}
