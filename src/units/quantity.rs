//! Finds the figures in a title, a note or a remark: every number with a unit, and every ratio.
//!
//! The words between the figures do not matter, so a text may be in any language.

use std::ops::Range;

use super::digit_groups::with_whole_numbers;
use super::lexer::{Lexeme, lexemes, normalized};
use super::power::Dbm;
use super::subject::{Subject, is_a_linking_word, is_counted, names_the_climate};
use super::unit::{Dimension, Unit};

/// A figure in running text. A ratio `a:b` is given in per cent.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub value: f64,
    /// How far its last printed digit may be from the truth.
    pub half_digit: f64,
    pub unit: Unit,
    /// What a word beside it, or the sign ±, says that it is.
    pub subject: Option<Subject>,
    /// It is one end of a range, such as `27.5-28.35 GHz`.
    pub is_end_of_range: bool,
    /// Its place among the text's lexemes.
    lexemes: Range<usize>,
}

impl Quantity {
    /// `None` for a unit of another dimension.
    pub fn value_in(&self, unit: Unit) -> Option<f64> {
        self.unit.convert(self.value, unit)
    }

    /// Whether `value`, which is in `unit`, would be printed so.
    pub fn is_rounded_from(&self, value: f64, unit: Unit) -> bool {
        unit.convert(value, self.unit).is_some_and(|exact| (exact - self.value).abs() <= self.half_digit)
    }
}

pub(crate) fn quantities(text: &str) -> Vec<Quantity> {
    if !text.contains(char::is_numeric) {
        return Vec::new();
    }
    figures_among(&with_whole_numbers(lexemes(&normalized(text))))
}

/// The figures of a text, and how each is written there.
pub(crate) fn written_quantities(text: &str) -> Vec<(Quantity, String)> {
    if !text.contains(char::is_numeric) {
        return Vec::new();
    }
    let plain = normalized(text);
    let lexemes = with_whole_numbers(lexemes(&plain));
    let with_its_text = |quantity: Quantity| {
        let first = &lexemes[quantity.lexemes.start];
        let sign = usize::from(quantity.value < 0.0 && first.gap.ends_with('-'));
        let span = first.span.start - sign..lexemes[quantity.lexemes.end - 1].span.end;
        (quantity, with_opening_bracket(original_part(text, &plain, span).replace('\t', " ")))
    };
    figures_among(&lexemes).into_iter().map(with_its_text).collect()
}

fn figures_among(lexemes: &[Lexeme]) -> Vec<Quantity> {
    let mut finder = Finder { lexemes, found: Vec::new() };
    finder.find_all();
    finder.name_subjects();
    finder.found
}

/// The powers that a title or a remark states.
pub(crate) fn stated_powers(text: &str) -> Vec<Dbm> {
    quantities(text).iter().filter_map(|quantity| quantity.value_in(Unit::Dbm)).map(Dbm).collect()
}

/// A figure whose unit stands first, as in `Distance (mm): 5`, starts inside the bracket.
fn with_opening_bracket(figure: String) -> String {
    match figure.chars().find(|sign| "()[]".contains(*sign)) {
        Some(')') => format!("({figure}"),
        Some(']') => format!("[{figure}"),
        _ => figure,
    }
}

/// The characters of `text` that became the bytes `span` of its normalized form `plain`.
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
    // Accents that were typed apart are joined by normalizing, and then the offsets differ.
    if offset == plain.len() { part } else { plain[span].to_owned() }
}

fn is_blank(gap: &str) -> bool {
    gap.trim().is_empty()
}

/// Whether nothing in this gap ends a clause.
fn stays_in_the_clause(gap: &str) -> bool {
    !gap.replace("+/-", "").contains([',', ';', '/', '|', '\n', '、', '。']) && !gap.contains(". ")
}

struct Finder<'a> {
    lexemes: &'a [Lexeme],
    found: Vec<Quantity>,
}

impl Finder<'_> {
    fn find_all(&mut self) {
        let mut index = 0;
        while index < self.lexemes.len() {
            if self.lexemes[index].number().is_none() {
                index += 1;
                continue;
            }
            let figure = self.with_unit(index).or_else(|| self.ratio(index)).or_else(|| self.after_its_name(index));
            index = figure.as_ref().map_or(index + 1, |figure| figure.lexemes.end);
            if let Some(figure) = figure {
                self.add(figure);
            }
        }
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

    /// The number at `index`, with its sign, as a figure that takes up `lexemes`.
    fn figure(&self, index: usize, unit: Unit, lexemes: Range<usize>) -> Option<Quantity> {
        let lexeme = &self.lexemes[index];
        let mut digits = lexeme.text.clone();
        let mut gap = lexeme.gap.as_str();
        // A sign or a point that touches the word before is a hyphen or a full stop.
        let is_free = |rest: &str| !rest.is_empty() || self.before(index).is_none_or(|word| !word.text.is_ascii());
        if let Some(rest) = gap.strip_suffix('.').filter(|rest| is_free(rest) && !digits.contains('.')) {
            digits = format!("0.{digits}");
            gap = rest;
        }
        let is_a_tolerance = gap.trim_end().ends_with('±') || gap.trim_end().ends_with("+/-");
        let is_negative = gap.strip_suffix('-').is_some_and(is_free) && !is_a_tolerance;
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let size: f64 = digits.parse().ok()?;
        Some(Quantity {
            value: if is_negative { -size } else { size },
            half_digit: 0.5 / 10f64.powf(decimals as f64),
            unit,
            subject: is_a_tolerance.then_some(Subject::Uncertainty),
            is_end_of_range: false,
            lexemes,
        })
    }

    /// The unit that follows the number at `index`, as in `10 mm`, `10-mm` and `3[dBm]`.
    fn unit_after(&self, index: usize) -> Option<Unit> {
        let number = self.lexemes[index].number()?;
        let spelling = self.lexemes.get(index + 1)?;
        let unit = spelling.unit()?;
        let is_bracketed = ["(", "["].contains(&spelling.gap.trim());
        if !is_blank(&spelling.gap) && !["-", "_"].contains(&spelling.gap.as_str()) && !is_bracketed {
            return None;
        }
        // `Table 2 (W/m2)` and `S2 W/m2` give the unit of a table or a column.
        let is_a_density = unit.dimension() == Dimension::PowerDensity;
        if is_a_density && spelling.is_set_off() || self.ends_a_name(index) && (is_a_density || is_bracketed) {
            return None;
        }
        let next = self.lexemes.get(index + 2);
        let is_a_word = match spelling.text.as_str() {
            "in" | "um" | "us" => {
                !spelling.gap.is_empty() && number.fract() == 0.0 && next.is_some_and(|next| is_blank(&next.gap))
            }
            "w" => next.is_some_and(|next| next.gap.starts_with('/')),
            // `100M` is a bandwidth, and `261 M` a band and a channel.
            "m" => number > 10.0,
            _ => false,
        };
        let continues_a_name = spelling.could_be_a_word() && self.ends_a_name(index);
        (!is_a_word && !continues_a_name).then_some(unit)
    }

    fn with_unit(&self, index: usize) -> Option<Quantity> {
        self.figure(index, self.unit_after(index)?, index..index + 2)
    }

    /// `1:1.58`, but no time of day, no `Table 2: 24 beams` and no standard's year.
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
        let figure = self.figure(index, Unit::Percent, index..index + 2)?;
        Some(Quantity { value: 100.0 * on / period, half_digit: 0.0, ..figure })
    }

    /// `1/2` may be a duty cycle in any language, but `page 1/2` and the date `1/2/2026` are not.
    fn is_a_fraction(&self, index: usize, numerator: f64, denominator: f64) -> bool {
        const LARGEST_DENOMINATOR: f64 = 10.0;
        let goes_on = self.lexemes.get(index + 2).is_some_and(|next| next.gap == "/");
        let is_part_of_a_list = self.lexemes[index].gap == "/" || goes_on;
        let is_a_count = self.ends_a_name(index) || self.before(index).is_some_and(is_counted);
        let is_a_share = numerator >= 1.0 && numerator < denominator && denominator <= LARGEST_DENOMINATOR;
        is_a_share && !is_part_of_a_list && !is_a_count
    }

    /// `1:10` may be either, and counts as a time only beside a date or before `pm`.
    fn is_time_of_day(&self, index: usize) -> bool {
        let hours = &self.lexemes[index];
        let minutes = &self.lexemes[index + 1];
        let has_the_form = hours.text.len() <= 2 && minutes.text.len() == 2 && minutes.number() < Some(60.0);
        let are_minutes_and_seconds = hours.gap == ":";
        let follows_a_date = self.before(index).is_some_and(|day| ["-", "/"].contains(&day.gap.as_str()));
        let next = self.lexemes.get(index + 2);
        let goes_on_as_a_time = next.is_some_and(|next| next.gap == ":" || ["am", "pm"].contains(&next.text.as_str()));
        let is_an_hour = hours.number() <= Some(24.0) && (hours.text != "1" || follows_a_date || goes_on_as_a_time);
        are_minutes_and_seconds || has_the_form && is_an_hour
    }

    /// A bare number whose unit stands first, as in `Distance (mm): 10`, or whose name gives it one: `duty 0.5`.
    fn after_its_name(&self, index: usize) -> Option<Quantity> {
        let lexeme = &self.lexemes[index];
        let next = self.lexemes.get(index + 1);
        let is_part_of_more = next.is_some_and(|next| next.number().is_some() && ["-", ":"].contains(&&*next.gap));
        if is_part_of_more || !stays_in_the_clause(&lexeme.gap) {
            return None;
        }
        let before = self.before(index)?;
        let is_of_another_figure = self.found.last().is_some_and(|last| last.lexemes.end == index);
        if let Some(unit) = before.unit().filter(|_| !is_of_another_figure) {
            let is_meant_as_unit = before.is_set_off() || !before.could_be_a_word();
            let is_a_density = unit.dimension() == Dimension::PowerDensity;
            let is_assigned = lexeme.gap.contains([':', '=', '\t']) || before.is_set_off() && !is_a_density;
            return if is_meant_as_unit && is_assigned { self.figure(index, unit, index - 1..index + 1) } else { None };
        }
        let figure = self.figure(index, Unit::Percent, index..index + 1)?;
        let is_a_range_or_size = next.is_some_and(|next| is_a_link(next) || next.text == "x" || next.text == "to");
        match self.subject_before(index).filter(|_| !is_a_range_or_size && !self.ends_a_name(index))? {
            Subject::DutyCycle if figure.value <= 1.0 => Some(Quantity { value: 100.0 * figure.value, ..figure }),
            Subject::DutyCycle => Some(figure),
            Subject::Distance => Some(Quantity { unit: Unit::Millimetres, ..figure }),
            Subject::Power => Some(Quantity { unit: Unit::Dbm, ..figure }),
            _ => None,
        }
    }

    /// The name that stands before the lexeme at `index`, in the same clause.
    fn subject_before(&self, index: usize) -> Option<Subject> {
        self.name_before(index, |_| true).map(|(_, subject)| subject)
    }

    /// The nearest name before `index` that `suits`, with only linking words between, and its position.
    fn name_before(&self, index: usize, suits: impl Fn(Subject) -> bool) -> Option<(usize, Subject)> {
        for position in (0..index).rev() {
            let word = &self.lexemes[position];
            if !stays_in_the_clause(&self.lexemes[position + 1].gap) {
                return None;
            }
            if let Some(subject) = Subject::named_by(word).filter(|&subject| suits(subject)) {
                return Some((position, subject));
            }
            let is_a_coverage_factor = self.before(position).is_some_and(|letter| letter.text == "k");
            if !is_a_linking_word(word) && !is_a_coverage_factor {
                return None;
            }
        }
        None
    }

    /// The name that follows a figure at once, as in `45 % RH` and `45 % relative humidity`, and its position.
    fn name_after(&self, figure: &Quantity) -> Option<(usize, Subject)> {
        for (position, word) in self.lexemes.iter().enumerate().skip(figure.lexemes.end).take(3) {
            let gap = word.gap.trim_start_matches('.');
            if !stays_in_the_clause(gap)
                || gap.contains('\t')
                || word.gap.starts_with(". ") && position == figure.lexemes.end
            {
                return None;
            }
            if let Some(subject) = Subject::named_by(word).filter(|subject| subject.may_have(figure.unit)) {
                return Some((position, subject));
            }
            if !is_a_linking_word(word) {
                return None;
            }
        }
        None
    }

    /// Adds a figure, with the bare numbers before it that share its unit: `10 ± 0.1 mm`, `2-10 mm`, `2 x 2 cm`.
    fn add(&mut self, mut figure: Quantity) {
        let start = figure.lexemes.start;
        let link = &self.lexemes[start];
        let word = self.before(start).map_or("", |word| word.text.as_str());
        let is_linked_by_a_word = ["x", "to", "and", "or"].contains(&word);
        let is_a_product = word == "x" || link.gap.trim() == "*";
        let is_a_range = word == "to" || ["-", "~"].contains(&link.gap.trim());
        // With blanks around it, a hyphen mostly separates two statements.
        let is_a_band = link.gap == " - " && matches!(figure.unit.dimension(), Dimension::Frequency | Dimension::Share);
        let end_of_first = start - usize::from(is_linked_by_a_word);
        if !is_linked_by_a_word && !is_a_link(link) && !is_a_band {
            return self.found.push(figure);
        }
        let earlier = self.found.pop_if(|earlier| earlier.lexemes.end == end_of_first);
        let Some(mut first) = earlier.or_else(|| self.bare_number(end_of_first, &figure)) else {
            return self.found.push(figure);
        };
        if is_a_product && let Some(area) = area_of(&first, &figure) {
            return self.found.push(area);
        }
        first.is_end_of_range = is_a_range && first.unit.measures_the_same_as(figure.unit);
        figure.is_end_of_range = first.is_end_of_range;
        // In `40% - 60% RH` and `45% ± 5% RH`, the name after the second figure is that of the first.
        if first.is_end_of_range || figure.subject == Some(Subject::Uncertainty) {
            first.lexemes.end = figure.lexemes.end;
        }
        self.found.extend([first, figure]);
    }

    /// The number that ends before the lexeme at `end`, in the unit of the figure that follows it.
    fn bare_number(&self, end: usize, following: &Quantity) -> Option<Quantity> {
        let index = end.checked_sub(1)?;
        let lexeme = &self.lexemes[index];
        let ends_a_date = lexeme.gap == "-" && self.before(index).is_some_and(|month| month.number().is_some());
        if lexeme.number().is_none() || self.ends_a_name(index) || ends_a_date {
            return None;
        }
        self.figure(index, following.unit, index..following.lexemes.end)
    }

    /// Laboratories write `k=2, 95 %` and `Ambient 22 °C / 45 %` without saying what the per cent are of.
    fn subject_by_custom(&self, figure: &Quantity, previous: Option<&Quantity>) -> Option<Subject> {
        let start = figure.lexemes.start;
        let next = self.lexemes.get(figure.lexemes.end);
        if figure.unit != Unit::Percent || next.is_some_and(|next| stays_in_the_clause(&next.gap)) {
            return None;
        }
        let follows_a_coverage_factor = start >= 2 && self.lexemes[start - 2].text == "k";
        if follows_a_coverage_factor && figure.value.floor() == 95.0 {
            return Some(Subject::Uncertainty);
        }
        let temperature = previous.filter(|it| it.unit == Unit::Temperature && it.lexemes.end == start)?;
        let is_of_the_room = self.before(temperature.lexemes.start).is_some_and(names_the_climate);
        (is_of_the_room && self.lexemes[start].gap.trim() == "/").then_some(Subject::Humidity)
    }

    /// A name serves one figure only, so that `duty 50 % RH 45 %` cannot pass for two humidities.
    fn name_subjects(&mut self) {
        let mut used = Vec::new();
        let mut subjects: Vec<Option<Subject>> = Vec::new();
        for (index, figure) in self.found.iter().enumerate() {
            let previous = index.checked_sub(1).map(|previous| &self.found[previous]);
            let ends_a_range = figure.is_end_of_range && previous.is_some_and(|first| first.is_end_of_range);
            let of_its_range = subjects.last().copied().flatten().filter(|_| ends_a_range);
            let name_before = self.name_before(figure.lexemes.start, |subject| subject.may_have(figure.unit));
            let name = name_before.filter(|(position, _)| !used.contains(position)).or_else(|| self.name_after(figure));
            used.extend(name.map(|(position, _)| position));
            let named = figure.subject.or(of_its_range).or(name.map(|(_, subject)| subject));
            subjects.push(named.or_else(|| self.subject_by_custom(figure, previous)));
        }
        for (figure, subject) in self.found.iter_mut().zip(subjects) {
            figure.subject = subject;
        }
    }
}

/// Whether the signs before this number tie it to the one before.
fn is_a_link(number: &Lexeme) -> bool {
    let is_a_sign_of_its_own = ["±", "+/-", "~", "*", "&"].contains(&number.gap.trim());
    number.number().is_some() && (is_a_sign_of_its_own || ["-", "/"].contains(&number.gap.as_str()))
}

/// `2 cm x 2 cm` states an area.
fn area_of(width: &Quantity, height: &Quantity) -> Option<Quantity> {
    let cm2 = width.value_in(Unit::Centimetres)? * height.value_in(Unit::Centimetres)?;
    let lexemes = width.lexemes.start..height.lexemes.end;
    Some(Quantity { value: cm2, half_digit: 0.0, unit: Unit::SQUARE_CENTIMETRES, lexemes, ..height.clone() })
}
