//! Finds the figures in a title, a note or a remark: every number with a unit, and every ratio.
//!
//! The words between the figures do not matter, so a text may be in any language.

use std::ops::Range;

use super::lexer::{Kind, Lexeme, lexemes, normalized};
use super::power::Dbm;
use super::subject::{Subject, is_a_linking_word};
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

/// The figures of a text, and how each is written there.
pub(crate) fn written_quantities(text: &str) -> Vec<(Quantity, String)> {
    if !text.contains(char::is_numeric) {
        return Vec::new();
    }
    let plain = normalized(text);
    let lexemes = with_whole_numbers(lexemes(&plain));
    let mut finder = Finder { lexemes: &lexemes, found: Vec::new() };
    finder.find_all();
    finder.name_subjects();
    let as_written = |quantity: &Quantity| {
        let first = &lexemes[quantity.lexemes.start];
        let sign = usize::from(quantity.value < 0.0 && first.gap.ends_with('-'));
        let span = first.span.start - sign..lexemes[quantity.lexemes.end - 1].span.end;
        original_part(text, &plain, span).replace('\t', " ")
    };
    finder.found.iter().map(|quantity| (quantity.clone(), as_written(quantity))).collect()
}

pub(crate) fn quantities(text: &str) -> Vec<Quantity> {
    written_quantities(text).into_iter().map(|(quantity, _)| quantity).collect()
}

/// The powers that a title or a remark states.
pub(crate) fn stated_powers(text: &str) -> Vec<Dbm> {
    quantities(text).iter().filter_map(|quantity| quantity.value_in(Unit::Dbm)).map(Dbm).collect()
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

/// Joins the parts of `0,5 mW` and `27 925 MHz`. Without a unit, a comma separates the items of a list.
fn with_whole_numbers(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut joined: Vec<Lexeme> = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        let unit = lexemes.get(index + 1).and_then(Lexeme::unit);
        if let [.., before_it, first_part] = &joined[..]
            && first_part.gap.is_empty()
            && before_it.text.is_ascii()
        {
            // The first part ends a name, as in `n261,3 dBm`.
            joined.push(lexeme.clone());
            continue;
        }
        match joined.last_mut().and_then(|first_part| Some((whole_number(first_part, lexeme, unit)?, first_part))) {
            Some((text, first_part)) => {
                first_part.kind = text.parse().map_or(Kind::Word, Kind::Number);
                first_part.text = text;
                first_part.span.end = lexeme.span.end;
            }
            None => joined.push(lexeme.clone()),
        }
    }
    joined
}

/// The digits of two parts as one number with a decimal point, if they are one.
fn whole_number(first: &Lexeme, second: &Lexeme, unit: Option<Unit>) -> Option<String> {
    if first.number().is_none() || second.number().is_none() || first.text.contains('.') {
        return None;
    }
    let is_of_a_ratio = first.gap == ":";
    let has_a_group = second.text.split('.').next().is_some_and(|digits| digits.len() == 3);
    // `100 MHz` after a number is a bandwidth, and `28 100 MHz` a frequency. Only a mmWave band tells them apart.
    let is_mmwave_mhz =
        unit == Some(Unit::Mhz) && has_a_group && first.number().is_some_and(|ghz| (24.0..72.0).contains(&ghz));
    match second.gap.as_str() {
        "," | " " if is_mmwave_mhz => Some(format!("{}{}", first.text, second.text)),
        "," if unit.is_some() || is_of_a_ratio => Some(format!("{}.{}", first.text, second.text)),
        _ => None,
    }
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
        (!is_a_word && !(spelling.could_be_a_word() && self.ends_a_name(index))).then_some(unit)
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
            _ => false,
        };
        if !is_a_ratio || self.unit_after(index + 1).is_some() {
            return None;
        }
        let figure = self.figure(index, Unit::Percent, index..index + 2)?;
        Some(Quantity { value: 100.0 * on / period, half_digit: 0.0, ..figure })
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
            subjects.push(figure.subject.or(of_its_range).or(name.map(|(_, subject)| subject)));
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The values of a text's figures in this unit. One of another dimension fails the test.
    #[track_caller]
    fn values(text: &str, unit: Unit) -> Vec<f64> {
        let rounded = |quantity: &Quantity| (quantity.value_in(unit).expect(text) * 1e3).round() / 1e3;
        quantities(text).iter().map(rounded).collect()
    }

    #[test]
    fn a_figure_is_found_in_any_spelling_and_language() {
        for text in ["at -10dBm per port", "Input power (dBm): −10", "0,1 mW", "power_dbm = -10", "−40 ㏈W", ".1 mW"]
        {
            assert_eq!(values(text, Unit::Dbm), [-10.0], "{text}");
        }
        let lengths =
            ["PD10mm", "1 cm", "距离10毫米处", "10mm에서", "１０㎜", "à 10 millimètres", "QTM0-10mm", "d\t10\tmm"];
        for text in lengths.into_iter().chain(["10-mm gap", "Distance [mm]\t10", "Distance: 10", "на 10 мм", "10[mm]"])
        {
            assert_eq!(values(text, Unit::Millimetres), [10.0], "{text}");
        }
        for text in ["50% UL", "1:2", "Duty 1/2", "duty cycle 0.5", "50 per cent", "占空比50％", "Duty 10:20", "1 : 2"]
        {
            assert_eq!(values(text, Unit::Percent), [50.0], "{text}");
        }
        for text in ["4cm ² avg.", "4 ㎠", "400 mm^2", "2 cm x 2 cm", "20×20 mm", "4 sq. cm", "2x2cm"] {
            assert_eq!(values(text, Unit::SQUARE_CENTIMETRES), [4.0], "{text}");
        }
        for text in ["27925 MHz", "27,925 GHz", "27 925 MHz", "27,925 MHz"] {
            assert_eq!(values(text, Unit::Ghz), [27.925], "{text}");
        }
        assert_eq!(values("Duty 1:1,58", Unit::Percent), [63.291]);
        assert_eq!(values("limit 1 mW/cm²", Unit::WATTS_PER_M2), [10.0]);
    }

    #[test]
    fn numbers_share_the_unit_that_follows_them() {
        assert_eq!(values("10 ± 0.1 mm", Unit::Millimetres), [10.0, 0.1]);
        assert_eq!(values("at 10 and 2 mm", Unit::Millimetres), [10.0, 2.0]);
        assert_eq!(values("10/2 mm", Unit::Millimetres), [10.0, 2.0]);
        assert_eq!(values("sample 1 of 3 / 2 mm", Unit::Millimetres), [2.0]);
        assert_eq!(values("2026-03-02-2mm", Unit::Millimetres), [2.0]);
        assert!(quantities("27.5 - 28.35 GHz").iter().map(|end| end.is_end_of_range).eq([true, true]));
    }

    #[test]
    fn names_dates_and_times_are_no_figures() {
        let names = ["n261 mm-wave", "SM-G981W", "n261 M", "BW 100M", "Table 2 (W/m2)", "S2 W/m2", "test 2 w/o cover"];
        let times = ["14:30", "09:05:33", "2026-03-02 1:10", "1:15 pm", "IEC/IEEE 63195-1:2022", "Table 2: 24 beams"];
        for text in
            names.into_iter().chain(times).chain(["1 in 3", "Power class 3", "page 1/2", "Results (W/m2) 1 of 3"])
        {
            assert_eq!(quantities(text), [], "{text}");
        }
    }

    #[test]
    fn a_name_serves_one_figure_of_its_dimension_in_its_clause() {
        use Subject::*;
        let subjects = |text: &str| quantities(text).iter().map(|figure| figure.subject).collect::<Vec<_>>();
        assert_eq!(subjects("45 % RH, 50% UL"), [Some(Humidity), None]);
        assert_eq!(subjects("50 % / RH 45 %"), [None, Some(Humidity)]);
        assert_eq!(subjects("45 % RH 50 %"), [Some(Humidity), None]);
        assert_eq!(subjects("duty 50 % humidity n/a"), [Some(DutyCycle)]);
        assert_eq!(subjects("相对湿度40-60%"), [Some(Humidity), Some(Humidity)]);
        assert_eq!(subjects("40~60 % rel. humidity"), [Some(Humidity), Some(Humidity)]);
        assert_eq!(subjects("3 dB step attenuator"), [None]);
        assert_eq!(subjects("Uncertainty (k=2): 1.5 dB"), [Some(Uncertainty)]);
        assert_eq!(subjects("scan at 10 mm, 2 mm step"), [None, Some(Step)]);
    }

    #[test]
    fn a_figure_is_quoted_as_it_was_typed() {
        let written: Vec<String> =
            written_quantities("４㎠ 평균, at −3 dBm").into_iter().map(|(_, text)| text).collect();
        assert_eq!(written, ["４㎠", "−3 dBm"]);
    }
}
