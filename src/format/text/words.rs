//! Takes words, numbers and lines off the front of a piece of text.

use std::fmt;

use super::number;

/// The most elements of one kind in a file. Four times as many still fit a `u32`.
pub const MAX_COUNT: usize = (1 << 30) - 1;

/// What the text should have held next. `Words` then stands at what it holds instead.
#[derive(Clone, Copy, Debug)]
pub enum Wanted {
    Number,
    Integer,
    Count,
    /// An index, below the count of these things.
    Index(&'static str, u32),
    Other(&'static str),
}

pub type Parsed<T> = Result<T, Wanted>;

/// A word counts only once a blank follows it, and a line once it has ended, since the text may be a window on a
/// file. Comments run from a `#` at the start of a word to the end of the line.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    rest: &'a [u8],
}

fn is_blank(byte: u8) -> bool {
    (1..=b' ').contains(&byte)
}

/// A name without the blanks round it. Bytes that are not UTF-8 are taken for Latin-1.
pub fn name(bytes: &[u8]) -> String {
    let bytes = bytes.trim_ascii();
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), String::from)
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub fn skip_blanks(&mut self) {
        loop {
            match self.rest {
                [first, rest @ ..] if is_blank(*first) => self.rest = rest,
                [b'#', ..] => _ = self.rest_of_line(),
                _ => return,
            }
        }
    }

    /// The next word, if it is whole.
    pub fn peek(&mut self) -> Option<&'a [u8]> {
        self.skip_blanks();
        self.rest.iter().position(|&byte| is_blank(byte)).map(|end| &self.rest[..end])
    }

    /// What `convert` makes of the next word.
    pub fn word_as<T>(&mut self, wanted: Wanted, convert: impl FnOnce(&'a [u8]) -> Option<T>) -> Parsed<T> {
        let word = self.peek().ok_or(wanted)?;
        let value = convert(word).ok_or(wanted)?;
        self.rest = &self.rest[word.len()..];
        Ok(value)
    }

    pub fn word(&mut self) -> Parsed<&'a [u8]> {
        self.word_as(Wanted::Other("a word"), Some)
    }

    /// Fails at the next word.
    pub fn refuse<T>(&mut self, wanted: &'static str) -> Parsed<T> {
        self.word_as(Wanted::Other(wanted), |_| None)
    }

    /// Passes over this word, in upper or lower case.
    pub fn keyword(&mut self, keyword: &'static str) -> Parsed<()> {
        self.word_as(Wanted::Other(keyword), |word| word.eq_ignore_ascii_case(keyword.as_bytes()).then_some(()))
    }

    /// The rest of the current line, with the first byte of its ending.
    pub fn rest_of_line(&mut self) -> Parsed<Words<'a>> {
        let Some(end) = memchr::memchr2(b'\n', b'\r', self.rest) else {
            self.rest = &[];
            return Err(Wanted::Other("another line"));
        };
        let line = Words::new(&self.rest[..=end]);
        self.rest = &self.rest[end + if self.rest[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
        Ok(line)
    }

    /// How many words there are on the next line that has any.
    pub fn words_on_line(mut self) -> Option<usize> {
        self.skip_blanks();
        let mut line = self.rest_of_line().ok()?;
        Some(std::iter::from_fn(|| line.word().ok()).count())
    }

    /// A finite number: a decimal, with an `E` or `D` exponent or none, or a fraction.
    #[inline]
    pub fn number(&mut self) -> Parsed<f64> {
        self.number_if(f64::is_finite)
    }

    /// As `number`, but infinity and NaN pass.
    pub fn any_number(&mut self) -> Parsed<f64> {
        self.number_if(|_| true)
    }

    #[inline]
    fn number_if(&mut self, accept: impl Fn(f64) -> bool) -> Parsed<f64> {
        self.skip_blanks();
        match fast_float2::parse_partial(self.rest) {
            Ok((value, length)) if length <= number::MAX_LENGTH && self.ends_at(length) && accept(value) => {
                self.rest = &self.rest[length..];
                Ok(value)
            }
            _ => self.word_as(Wanted::Number, |word| number::parse(word).filter(|&value| accept(value))),
        }
    }

    #[inline]
    pub fn point(&mut self) -> Parsed<[f64; 3]> {
        Ok([self.number()?, self.number()?, self.number()?])
    }

    /// A whole number, zero or more.
    pub fn integer(&mut self) -> Parsed<u64> {
        self.integer_below(u64::MAX, Wanted::Integer)
    }

    /// A whole number of either sign.
    pub fn signed(&mut self) -> Parsed<i64> {
        let positive = self.integer_below(i64::MAX as u64, Wanted::Other("a whole number")).map(|value| value as i64);
        positive.or_else(|wanted| self.word_as(wanted, |word| str::from_utf8(word).ok()?.parse().ok()))
    }

    pub fn count(&mut self) -> Parsed<usize> {
        Ok(self.integer_below(MAX_COUNT as u64 + 1, Wanted::Count)? as usize)
    }

    /// The index of one of `count` things, from 0.
    #[inline]
    pub fn index(&mut self, things: &'static str, count: usize) -> Parsed<u32> {
        Ok(self.integer_below(count as u64, Wanted::Index(things, count as u32))? as u32)
    }

    #[inline]
    fn integer_below(&mut self, limit: u64, wanted: Wanted) -> Parsed<u64> {
        self.skip_blanks();
        let (mut value, mut length) = (0, 0);
        for digit in self.rest.iter().take(19).take_while(|byte| byte.is_ascii_digit()) {
            (value, length) = (10 * value + u64::from(digit - b'0'), length + 1);
        }
        if self.ends_at(length) && value < limit {
            self.rest = &self.rest[length..];
            return Ok(value);
        }
        // Tools that hold a table in one matrix print its indices as 1.200000e+01.
        let whole = |x: &f64| x.fract() == 0.0 && (0.0..limit as f64).contains(x);
        self.word_as(wanted, |word| number::parse(word).filter(whole).map(|x| x as u64))
    }

    #[inline]
    pub(super) fn ends_at(&self, length: usize) -> bool {
        self.rest.get(length).is_some_and(|&byte| is_blank(byte))
    }

    #[inline]
    pub fn array<T: Copy + Default, const N: usize>(
        &mut self,
        each: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<[T; N]> {
        let mut values = [T::default(); N];
        for value in &mut values {
            *value = each(self)?;
        }
        Ok(values)
    }

    /// As `complaint`, where the text is one line.
    pub fn complaint_in_line(mut self, wanted: Wanted) -> String {
        if self.peek().is_none() { format!("expected {wanted}, but the line ends") } else { self.complaint(wanted) }
    }

    /// Tells a user what is wrong with the word at which parsing stopped.
    pub fn complaint(mut self, wanted: Wanted) -> String {
        let word = self.peek().unwrap_or(self.rest);
        if word.is_empty() {
            return format!("expected {wanted}, but the file ends; it is cut short, or a count is too high");
        }
        let shown: String = String::from_utf8_lossy(word).chars().take(40).collect();
        if shown.contains(|c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER) {
            return format!("expected {wanted}, found binary data; is the file of the format that its name says?");
        }
        if word.len() > number::MAX_LENGTH {
            return format!("expected {wanted}, found a word of over {} characters", number::MAX_LENGTH);
        }
        let hint = if word.contains(&b',') || word.contains(&b';') {
            "; write decimal points, not commas, and separate numbers by spaces"
        } else if word.ends_with(b"/0") {
            ", a division by zero"
        } else if !word.is_ascii() {
            ", which has a character outside ASCII"
        } else {
            ""
        };
        format!("expected {wanted}, found {shown:?}{hint}")
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number => write!(f, "a finite number"),
            Self::Integer => write!(f, "a whole number, 0 or more"),
            Self::Count => write!(f, "a count from 0 to {MAX_COUNT}"),
            Self::Index(things, count) => write!(f, "the index of one of the {count} {things}, counted from 0"),
            Self::Other(what) => write!(f, "{what}"),
        }
    }
}
