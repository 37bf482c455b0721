//! The formats of placeholders, which follow a colon as in `{port:02}`, and say how a value is spelt in a file's name.

/// A larger number of digits is taken for a typing error. The value is our choice.
const MAX_DIGITS: usize = 12;

/// The format of the name of a band, module, surface, channel, port or beam.
#[derive(Clone, Default)]
pub(super) struct NameFormat {
    case: LetterCase,
    /// The number that a name starts with is padded with zeros to this many digits.
    digits: usize,
    colon: ColonFormat,
}

#[derive(Clone, Copy, Default)]
enum LetterCase {
    #[default]
    Kept,
    Lower,
    Upper,
    Title,
}

/// HFSS names a source `port:mode`, and Windows allows no colon in a file's name.
#[derive(Clone, Copy, Default)]
enum ColonFormat {
    #[default]
    Kept,
    Replaced(&'static str),
    EndsTheName,
}

impl NameFormat {
    pub const CHOICES: &str = "write lower, upper, title, a width such as 02, or for a name with a colon \
        _, - or nomode; separate several by commas";

    pub fn parse(options: &str) -> Option<Self> {
        let mut format = Self::default();
        for option in options.split(',') {
            match option.trim() {
                "lower" => format.case = LetterCase::Lower,
                "upper" => format.case = LetterCase::Upper,
                "title" => format.case = LetterCase::Title,
                "_" => format.colon = ColonFormat::Replaced("_"),
                "-" => format.colon = ColonFormat::Replaced("-"),
                "nomode" => format.colon = ColonFormat::EndsTheName,
                width => format.digits = digit_count(width.strip_prefix('0')?)?,
            }
        }
        Some(format)
    }

    pub fn apply(&self, name: &str) -> String {
        let name = match (self.colon, name.rsplit_once(':')) {
            (ColonFormat::Replaced(mark), _) => name.replace(':', mark),
            (ColonFormat::EndsTheName, Some((port, _))) => port.to_owned(),
            _ => name.to_owned(),
        };
        let leading_digits = name.bytes().take_while(u8::is_ascii_digit).count();
        let zeros = if leading_digits == 0 { 0 } else { self.digits.saturating_sub(leading_digits) };
        let padded = "0".repeat(zeros) + &name;
        match self.case {
            LetterCase::Kept => padded,
            LetterCase::Lower => padded.to_lowercase(),
            LetterCase::Upper => padded.to_uppercase(),
            LetterCase::Title => {
                let (first, rest) = padded.split_at(padded.ceil_char_boundary(1));
                first.to_uppercase() + &rest.to_lowercase()
            }
        }
    }
}

/// The format of a frequency.
#[derive(Clone, Default)]
pub(super) struct FrequencyFormat {
    decimals: DecimalCount,
    /// The decimal point is written as p, as in `27p55`.
    has_p_for_point: bool,
}

#[derive(Clone, Copy, Default)]
enum DecimalCount {
    #[default]
    AsNeeded,
    Exactly(usize),
    AtLeast(usize),
}

impl FrequencyFormat {
    pub const CHOICES: &str = "write .2 for two decimals, .1+ for at least one, or p for 27p55; \
        separate several by commas";

    pub fn parse(options: &str) -> Option<Self> {
        let mut format = Self::default();
        for option in options.split(',').map(str::trim) {
            if option == "p" {
                format.has_p_for_point = true;
                continue;
            }
            let count = option.strip_prefix('.')?;
            format.decimals = match count.strip_suffix('+') {
                Some(least) => DecimalCount::AtLeast(digit_count(least)?),
                // Python and C write .2f.
                None => DecimalCount::Exactly(digit_count(count.trim_end_matches('f'))?),
            };
        }
        Some(format)
    }

    pub fn apply(&self, number: f64) -> String {
        let shortest = number.to_string();
        let needed = shortest.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let text = match self.decimals {
            DecimalCount::Exactly(count) => format!("{number:.count$}"),
            DecimalCount::AtLeast(count) if count > needed => format!("{number:.count$}"),
            DecimalCount::AsNeeded | DecimalCount::AtLeast(_) => shortest,
        };
        if self.has_p_for_point { text.replace('.', "p") } else { text }
    }
}

/// The words for E and H, or for the real and the imaginary part.
#[derive(Clone)]
pub(super) struct WordPair {
    pub first: String,
    pub second: String,
}

impl WordPair {
    pub const CHOICES: &str = "write lower, upper, or both words, as in {field:efe|hfe} or {part:real|imag}";

    pub fn new(first: &str, second: &str) -> Self {
        Self { first: first.to_owned(), second: second.to_owned() }
    }

    pub fn with_option(&self, option: &str) -> Option<Self> {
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
    text.parse().ok().filter(|&count| count <= MAX_DIGITS)
}
