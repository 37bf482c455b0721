//! Finds the quantities in a title, a note or a remark: every number with a unit, and every ratio.
//!
//! The words between the quantities do not matter, so a text may be in any language.

use std::ops::Range;

use super::digit_groups::join_digit_groups;
use super::lexer::{Lexeme, ends_a_clause, lexemes, normalized};
use super::power::Dbm;
use super::subject::{Subject, is_numbered_noun, label_after, label_before, names_the_climate};
use super::unit::{Dimension, Unit};

/// A number with its unit, as a free text states it. A ratio `a:b` is converted to per cent.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub value: f64,
    /// Half a unit of the last printed digit: 0.05 for `1.2`.
    pub half_digit: f64,
    pub unit: Unit,
    /// What the quantity measures, according to a word beside it or the sign ±.
    pub subject: Option<Subject>,
    /// Whether the quantity is one end of a range, such as `27.5-28.35 GHz`.
    pub is_end_of_range: bool,
    /// The indices of the lexemes that the quantity consists of.
    lexemes: Range<usize>,
}

impl Quantity {
    /// Converts the value, or returns `None` for a unit of another dimension.
    pub fn value_in(&self, unit: Unit) -> Option<f64> {
        self.unit.convert(self.value, unit)
    }

    /// Whether `value`, which is in `unit`, rounds to this quantity as it is printed.
    pub fn is_rounded_from(&self, value: f64, unit: Unit) -> bool {
        unit.convert(value, self.unit).is_some_and(|exact| (exact - self.value).abs() <= self.half_digit)
    }
}

pub(crate) fn quantities(text: &str) -> Vec<Quantity> {
    if !text.contains(char::is_numeric) {
        return Vec::new();
    }
    scan(&join_digit_groups(lexemes(&normalized(text))))
}

/// Returns the quantities in a text, each with its original spelling.
pub(crate) fn written_quantities(text: &str) -> Vec<(Quantity, String)> {
    if !text.contains(char::is_numeric) {
        return Vec::new();
    }
    let plain = normalized(text);
    let lexemes = join_digit_groups(lexemes(&plain));
    let with_spelling = |quantity: Quantity| {
        let first = &lexemes[quantity.lexemes.start];
        let sign = usize::from(quantity.value < 0.0 && first.gap.ends_with('-'));
        let span = first.span.start - sign..lexemes[quantity.lexemes.end - 1].span.end;
        (quantity, with_opening_bracket(original_part(text, &plain, span).replace('\t', " ")))
    };
    scan(&lexemes).into_iter().map(with_spelling).collect()
}

fn scan(lexemes: &[Lexeme]) -> Vec<Quantity> {
    let mut scanner = QuantityScanner { lexemes, found: Vec::new() };
    scanner.find_all();
    scanner.assign_subjects();
    scanner.found
}

/// Returns the powers that a title or a remark states.
pub(crate) fn stated_powers(text: &str) -> Vec<Dbm> {
    quantities(text).iter().filter_map(|quantity| quantity.value_in(Unit::Dbm)).map(Dbm).collect()
}

/// Restores the bracket of a quantity whose unit comes first: that in `Distance (mm): 5` starts inside the bracket.
fn with_opening_bracket(spelling: String) -> String {
    match spelling.chars().find(|sign| "()[]".contains(*sign)) {
        Some(')') => format!("({spelling}"),
        Some(']') => format!("[{spelling}"),
        _ => spelling,
    }
}

/// Returns the characters of `text` that became the bytes `span` of its normalized form `plain`.
fn original_part(text: &str, plain: &str, span: Range<usize>) -> String {
    let mut part = String::new();
    let mut offset = 0;
    for character in text.chars() {
        let end = offset + normalized(character.encode_utf8(&mut [0; 4])).len();
        if offset < span.end && end > span.start {
            part.push(character);
        }
        offset = end;
    }
    // Normalizing composes separately typed accents. The offsets then differ, and the normalized text is used.
    if offset == plain.len() { part } else { plain[span].to_owned() }
}

fn is_blank(gap: &str) -> bool {
    gap.trim().is_empty()
}

struct QuantityScanner<'a> {
    lexemes: &'a [Lexeme],
    found: Vec<Quantity>,
}

impl QuantityScanner<'_> {
    fn find_all(&mut self) {
        let mut index = 0;
        while index < self.lexemes.len() {
            let Some(quantity) = self.quantity_at(index) else {
                index += 1;
                continue;
            };
            index = quantity.lexemes.end;
            self.add(quantity);
        }
    }

    fn quantity_at(&self, index: usize) -> Option<Quantity> {
        self.lexemes[index].number()?;
        self.with_unit(index).or_else(|| self.ratio(index)).or_else(|| self.after_label(index))
    }

    fn before(&self, index: usize) -> Option<&Lexeme> {
        self.lexemes.get(index.checked_sub(1)?)
    }

    /// Whether the number at `index` ends a name, as in `n261`, `S2` and `QTM#0`.
    fn ends_a_name(&self, index: usize) -> bool {
        let follows_letters =
            self.before(index).is_some_and(|word| word.text.ends_with(|c: char| c.is_ascii_alphabetic()));
        follows_letters && ["", "#"].contains(&self.lexemes[index].gap.as_str())
    }

    /// Builds a quantity that consists of `lexemes`, from the number at `index` and its sign.
    fn quantity(&self, index: usize, unit: Unit, lexemes: Range<usize>) -> Option<Quantity> {
        let lexeme = &self.lexemes[index];
        let mut digits = lexeme.text.clone();
        let mut gap = lexeme.gap.as_str();
        // A `-` or `.` that touches the preceding word is a hyphen or a full stop, and no part of the number.
        let is_detached = |rest: &str| !rest.is_empty() || self.before(index).is_none_or(|word| !word.text.is_ascii());
        if let Some(rest) = gap.strip_suffix('.').filter(|rest| is_detached(rest) && !digits.contains('.')) {
            digits = format!("0.{digits}");
            gap = rest;
        }
        let is_a_tolerance = gap.trim_end().ends_with('±') || gap.trim_end().ends_with("+/-");
        let is_negative = gap.strip_suffix('-').is_some_and(is_detached) && !is_a_tolerance;
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let magnitude: f64 = digits.parse().ok()?;
        Some(Quantity {
            value: if is_negative { -magnitude } else { magnitude },
            half_digit: 0.5 / 10f64.powf(decimals as f64),
            unit,
            subject: is_a_tolerance.then_some(Subject::Uncertainty),
            is_end_of_range: false,
            lexemes,
        })
    }

    /// Returns the unit that follows the number at `index`, as in `10 mm`, `10-mm` and `3[dBm]`.
    fn unit_after(&self, index: usize) -> Option<Unit> {
        let number = self.lexemes[index].number()?;
        let spelling = self.lexemes.get(index + 1)?;
        let unit = spelling.unit()?;
        let is_bracketed = ["(", "["].contains(&spelling.gap.trim());
        if !is_blank(&spelling.gap) && !["-", "_"].contains(&spelling.gap.as_str()) && !is_bracketed {
            return None;
        }
        // In `Table 2 (W/m2)` and `S2 W/m2`, the unit is that of a table or a column, and not of the 2.
        let is_a_density = unit.dimension() == Dimension::PowerDensity;
        if is_a_density && spelling.is_delimited() || self.ends_a_name(index) && (is_a_density || is_bracketed) {
            return None;
        }
        let next = self.lexemes.get(index + 2);
        let is_a_word = match spelling.text.as_str() {
            "in" | "um" | "us" => {
                !spelling.gap.is_empty() && number.fract() == 0.0 && next.is_some_and(|next| is_blank(&next.gap))
            }
            "w" => next.is_some_and(|next| next.gap.starts_with('/')),
            // `100M` is a bandwidth, and `261 M` is a band and a channel.
            "m" => number > 10.0,
            _ => false,
        };
        let continues_a_name = spelling.could_be_a_word() && self.ends_a_name(index);
        (!is_a_word && !continues_a_name).then_some(unit)
    }

    fn with_unit(&self, index: usize) -> Option<Quantity> {
        self.quantity(index, self.unit_after(index)?, index..index + 2)
    }

    /// Reads a ratio such as `1:1.58`. A time of day, `Table 2: 24 beams` and a standard's year are not ratios.
    fn ratio(&self, index: usize) -> Option<Quantity> {
        let first = &self.lexemes[index];
        let second = self.lexemes.get(index + 1)?;
        let on = first.number()?;
        let period = second.number()?;
        let is_of_a_duty_cycle = self.subject_before(index) == Some(Subject::DutyCycle);
        let is_a_ratio = match second.gap.as_str() {
            ":" | " : " | ": " | " :" | "/" if is_of_a_duty_cycle => true,
            ":" => !self.is_time_of_day(index) && !(1990.0..2100.0).contains(&period) && !self.ends_a_name(index),
            " : " => on == 1.0,
            "/" => self.is_a_fraction(index, on, period),
            _ => false,
        };
        if !is_a_ratio || self.unit_after(index + 1).is_some() {
            return None;
        }
        let quantity = self.quantity(index, Unit::Percent, index..index + 2)?;
        Some(Quantity { value: 100.0 * on / period, half_digit: 0.0, ..quantity })
    }

    /// `1/2` may be a duty cycle in any language, but `page 1/2` and the date `1/2/2026` are not.
    fn is_a_fraction(&self, index: usize, numerator: f64, denominator: f64) -> bool {
        const LARGEST_DENOMINATOR: f64 = 10.0;
        let continues = self.lexemes.get(index + 2).is_some_and(|next| next.gap == "/");
        let is_part_of_a_list = self.lexemes[index].gap == "/" || continues;
        let is_a_count = self.ends_a_name(index) || self.before(index).is_some_and(is_numbered_noun);
        let is_a_proper_fraction = numerator >= 1.0 && numerator < denominator && denominator <= LARGEST_DENOMINATOR;
        is_a_proper_fraction && !is_part_of_a_list && !is_a_count
    }

    /// `1:10` may be a ratio or a time. It counts as a time only after a date, or before seconds, `am` or `pm`.
    fn is_time_of_day(&self, index: usize) -> bool {
        let hours = &self.lexemes[index];
        let minutes = &self.lexemes[index + 1];
        let has_the_form = hours.text.len() <= 2 && minutes.text.len() == 2 && minutes.number() < Some(60.0);
        let are_minutes_and_seconds = hours.gap == ":";
        let follows_a_date = self.before(index).is_some_and(|day| ["-", "/"].contains(&day.gap.as_str()));
        let next = self.lexemes.get(index + 2);
        let continues_as_a_time =
            next.is_some_and(|next| next.gap == ":" || ["am", "pm"].contains(&next.text.as_str()));
        let is_an_hour = hours.number() <= Some(24.0) && (hours.text != "1" || follows_a_date || continues_as_a_time);
        are_minutes_and_seconds || has_the_form && is_an_hour
    }

    /// Reads a bare number after its unit, as in `Distance (mm): 10`, or after a label that implies one: `duty 0.5`.
    fn after_label(&self, index: usize) -> Option<Quantity> {
        let lexeme = &self.lexemes[index];
        let next = self.lexemes.get(index + 1);
        let is_part_of_more = next.is_some_and(|next| next.number().is_some() && ["-", ":"].contains(&&*next.gap));
        if is_part_of_more || ends_a_clause(&lexeme.gap) {
            return None;
        }
        let before = self.before(index)?;
        let is_of_previous_quantity = self.found.last().is_some_and(|last| last.lexemes.end == index);
        if let Some(unit) = before.unit().filter(|_| !is_of_previous_quantity) {
            let is_meant_as_unit = before.is_delimited() || !before.could_be_a_word();
            let is_a_density = unit.dimension() == Dimension::PowerDensity;
            let is_assigned = lexeme.gap.contains([':', '=', '\t']) || before.is_delimited() && !is_a_density;
            return if is_meant_as_unit && is_assigned {
                self.quantity(index, unit, index - 1..index + 1)
            } else {
                None
            };
        }
        let quantity = self.quantity(index, Unit::Percent, index..index + 1)?;
        let is_a_range_or_size =
            next.is_some_and(|next| is_joined_to_previous(next) || next.text == "x" || next.text == "to");
        match self.subject_before(index).filter(|_| !is_a_range_or_size && !self.ends_a_name(index))? {
            Subject::DutyCycle if quantity.value <= 1.0 => Some(Quantity { value: 100.0 * quantity.value, ..quantity }),
            Subject::DutyCycle => Some(quantity),
            Subject::Distance => Some(Quantity { unit: Unit::Millimetres, ..quantity }),
            Subject::Power => Some(Quantity { unit: Unit::Dbm, ..quantity }),
            _ => None,
        }
    }

    /// Returns the subject that a label before the lexeme at `index` names.
    fn subject_before(&self, index: usize) -> Option<Subject> {
        label_before(self.lexemes, index, |_| true).map(|(_, subject)| subject)
    }

    /// Adds a quantity, and a bare number before it that shares its unit: `10 ± 0.1 mm`, `2-10 mm`, `2 x 2 cm`.
    fn add(&mut self, mut quantity: Quantity) {
        let start = quantity.lexemes.start;
        let link = &self.lexemes[start];
        let word = self.before(start).map_or("", |word| word.text.as_str());
        let is_linked_by_a_word = ["x", "to", "and", "or"].contains(&word);
        let is_a_product = word == "x" || link.gap.trim() == "*";
        let is_a_range = word == "to" || ["-", "~"].contains(&link.gap.trim());
        // A hyphen between spaces usually separates two statements, except in a range of frequencies or percentages.
        let is_a_band =
            link.gap == " - " && matches!(quantity.unit.dimension(), Dimension::Frequency | Dimension::Share);
        let end_of_first = start - usize::from(is_linked_by_a_word);
        if !is_linked_by_a_word && !is_joined_to_previous(link) && !is_a_band {
            return self.found.push(quantity);
        }
        let earlier = self.found.pop_if(|earlier| earlier.lexemes.end == end_of_first);
        let Some(mut first) = earlier.or_else(|| self.bare_number(end_of_first, &quantity)) else {
            return self.found.push(quantity);
        };
        if is_a_product && let Some(area) = area_of(&first, &quantity) {
            return self.found.push(area);
        }
        first.is_end_of_range = is_a_range && first.unit.measures_the_same_as(quantity.unit);
        quantity.is_end_of_range = first.is_end_of_range;
        // In `40% - 60% RH` and `45% ± 5% RH`, the label after the second quantity also applies to the first.
        if first.is_end_of_range || quantity.subject == Some(Subject::Uncertainty) {
            first.lexemes.end = quantity.lexemes.end;
        }
        self.found.extend([first, quantity]);
    }

    /// Reads the number before the lexeme at `end`, in the unit of the quantity that follows it.
    fn bare_number(&self, end: usize, following: &Quantity) -> Option<Quantity> {
        let index = end.checked_sub(1)?;
        let lexeme = &self.lexemes[index];
        let ends_a_date = lexeme.gap == "-" && self.before(index).is_some_and(|month| month.number().is_some());
        if lexeme.number().is_none() || self.ends_a_name(index) || ends_a_date {
            return None;
        }
        self.quantity(index, following.unit, index..following.lexemes.end)
    }

    /// Recognizes two percentages that laboratories leave unlabelled: the confidence level in `k=2, 95 %`, and the
    /// humidity in `Ambient 22 °C / 45 %`.
    fn subject_by_convention(&self, quantity: &Quantity, previous: Option<&Quantity>) -> Option<Subject> {
        let start = quantity.lexemes.start;
        let next = self.lexemes.get(quantity.lexemes.end);
        if quantity.unit != Unit::Percent || next.is_some_and(|next| !ends_a_clause(&next.gap)) {
            return None;
        }
        let follows_a_coverage_factor = start >= 2 && self.lexemes[start - 2].text == "k";
        if follows_a_coverage_factor && quantity.value.floor() == 95.0 {
            return Some(Subject::Uncertainty);
        }
        let temperature = previous.filter(|last| last.unit == Unit::Temperature && last.lexemes.end == start)?;
        let is_of_the_room = self.before(temperature.lexemes.start).is_some_and(names_the_climate);
        (is_of_the_room && self.lexemes[start].gap.trim() == "/").then_some(Subject::Humidity)
    }

    /// Gives each quantity its subject. A label serves only one, so `duty 50 % RH 45 %` cannot pass for two humidities.
    fn assign_subjects(&mut self) {
        let mut used = Vec::new();
        let mut subjects: Vec<Option<Subject>> = Vec::new();
        for (index, quantity) in self.found.iter().enumerate() {
            let previous = index.checked_sub(1).map(|previous| &self.found[previous]);
            let ends_a_range = quantity.is_end_of_range && previous.is_some_and(|first| first.is_end_of_range);
            let of_its_range = subjects.last().copied().flatten().filter(|_| ends_a_range);
            let before = label_before(self.lexemes, quantity.lexemes.start, |subject| subject.may_have(quantity.unit));
            let unused_before = before.filter(|(position, _)| !used.contains(position));
            let label = unused_before.or_else(|| label_after(self.lexemes, quantity.lexemes.end, quantity.unit));
            used.extend(label.map(|(position, _)| position));
            let named = quantity.subject.or(of_its_range).or(label.map(|(_, subject)| subject));
            subjects.push(named.or_else(|| self.subject_by_convention(quantity, previous)));
        }
        for (quantity, subject) in self.found.iter_mut().zip(subjects) {
            quantity.subject = subject;
        }
    }
}

/// Whether a sign such as `±`, `-` or `/` joins this number to the previous one.
fn is_joined_to_previous(number: &Lexeme) -> bool {
    let is_a_joining_sign = ["±", "+/-", "~", "*", "&"].contains(&number.gap.trim());
    number.number().is_some() && (is_a_joining_sign || ["-", "/"].contains(&number.gap.as_str()))
}

/// Returns the area that a product such as `2 cm x 2 cm` states.
fn area_of(width: &Quantity, height: &Quantity) -> Option<Quantity> {
    let cm2 = width.value_in(Unit::Centimetres)? * height.value_in(Unit::Centimetres)?;
    let lexemes = width.lexemes.start..height.lexemes.end;
    Some(Quantity { value: cm2, half_digit: 0.0, unit: Unit::SQUARE_CENTIMETRES, lexemes, ..height.clone() })
}
