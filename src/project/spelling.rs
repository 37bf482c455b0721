//! How a placeholder's value is written in a file's name: what follows the colon in `{port:02}`.

/// Our choice: more digits than this are a slip.
const MOST_DIGITS: usize = 12;

/// Of a band, module, surface, channel, port or beam.
#[derive(Clone, Default)]
pub(super) struct NameSpelling {
    case: Case,
    /// Zeros bring the number that a name starts with to this many digits.
    digits: usize,
    colon: Colon,
}

#[derive(Clone, Copy, Default)]
enum Case {
    #[default]
    Kept,
    Lower,
    Upper,
    Title,
}

/// HFSS names a source `port:mode`, and Windows allows no colon in a file's name.
#[derive(Clone, Copy, Default)]
enum Colon {
    #[default]
    Kept,
    Replaced(&'static str),
    EndsTheName,
}

impl NameSpelling {
    pub const CHOICES: &str = "write lower, upper, title, a width such as 02, or for a name with a colon \
        _, - or nomode; separate several by commas";

    pub fn parse(options: &str) -> Option<Self> {
        let mut spelling = Self::default();
        for option in options.split(',') {
            match option.trim() {
                "lower" => spelling.case = Case::Lower,
                "upper" => spelling.case = Case::Upper,
                "title" => spelling.case = Case::Title,
                "_" => spelling.colon = Colon::Replaced("_"),
                "-" => spelling.colon = Colon::Replaced("-"),
                "nomode" => spelling.colon = Colon::EndsTheName,
                width => spelling.digits = digit_count(width.strip_prefix('0')?)?,
            }
        }
        Some(spelling)
    }

    pub fn of(&self, name: &str) -> String {
        let name = match (self.colon, name.rsplit_once(':')) {
            (Colon::Replaced(mark), _) => name.replace(':', mark),
            (Colon::EndsTheName, Some((port, _))) => port.to_owned(),
            _ => name.to_owned(),
        };
        let own_digits = name.bytes().take_while(u8::is_ascii_digit).count();
        let zeros = if own_digits == 0 { 0 } else { self.digits.saturating_sub(own_digits) };
        let padded = "0".repeat(zeros) + &name;
        match self.case {
            Case::Kept => padded,
            Case::Lower => padded.to_lowercase(),
            Case::Upper => padded.to_uppercase(),
            Case::Title => {
                let (first, rest) = padded.split_at(padded.ceil_char_boundary(1));
                first.to_uppercase() + &rest.to_lowercase()
            }
        }
    }
}

/// Of a frequency.
#[derive(Clone, Default)]
pub(super) struct NumberSpelling {
    decimals: Decimals,
    /// As in `27p55`.
    has_p_for_point: bool,
}

#[derive(Clone, Copy, Default)]
enum Decimals {
    #[default]
    AsNeeded,
    Exactly(usize),
    AtLeast(usize),
}

impl NumberSpelling {
    pub const CHOICES: &str = "write .2 for two decimals, .1+ for at least one, or p for 27p55; \
        separate several by commas";

    pub fn parse(options: &str) -> Option<Self> {
        let mut spelling = Self::default();
        for option in options.split(',').map(str::trim) {
            if option == "p" {
                spelling.has_p_for_point = true;
                continue;
            }
            let count = option.strip_prefix('.')?;
            spelling.decimals = match count.strip_suffix('+') {
                Some(least) => Decimals::AtLeast(digit_count(least)?),
                // Python and C write .2f.
                None => Decimals::Exactly(digit_count(count.trim_end_matches('f'))?),
            };
        }
        Some(spelling)
    }

    pub fn of(&self, number: f64) -> String {
        let shortest = number.to_string();
        let needed = shortest.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let text = match self.decimals {
            Decimals::Exactly(count) => format!("{number:.count$}"),
            Decimals::AtLeast(count) if count > needed => format!("{number:.count$}"),
            Decimals::AsNeeded | Decimals::AtLeast(_) => shortest,
        };
        if self.has_p_for_point { text.replace('.', "p") } else { text }
    }
}

/// Of E and H, or of the real and the imaginary part.
#[derive(Clone)]
pub(super) struct TwoWords {
    pub first: String,
    pub second: String,
}

impl TwoWords {
    pub const CHOICES: &str = "write lower, upper, or both words, as in {field:efe|hfe} or {part:real|imag}";

    pub fn new(first: &str, second: &str) -> Self {
        Self { first: first.to_owned(), second: second.to_owned() }
    }

    pub fn respelt(&self, option: &str) -> Option<Self> {
        match option {
            "lower" => Some(Self::new(&self.first.to_lowercase(), &self.second.to_lowercase())),
            "upper" => Some(Self::new(&self.first.to_uppercase(), &self.second.to_uppercase())),
            _ => {
                let (first, second) = option.split_once('|')?;
                (first != second).then(|| Self::new(first, second))
            }
        }
    }
}

fn digit_count(text: &str) -> Option<usize> {
    text.parse().ok().filter(|&count| count <= MOST_DIGITS)
}
