//! Streams a file through a window of fixed size, and parses its tables on all cores.

use std::io::{self, Read};

use super::window::parse_window;
use super::{Parsed, Wanted, Words};
use crate::format::ReadError;
use crate::format::binary::{Endian, Scalar};
use crate::format::source::Source;

/// Bytes held at a time, and so the longest row.
const WINDOW: usize = 1 << 20;
/// Fewer rows than this are not worth waking other threads for.
const FEW_ROWS: usize = 1 << 12;

pub struct Scanner<'a> {
    source: Source<'a>,
    /// Once the source is exhausted, a line break is added, so that the last word and line are whole.
    buffer: Vec<u8>,
    /// How much of `buffer` has been consumed.
    start: usize,
    exhausted: bool,
    /// Line breaks before `buffer`.
    lines: u64,
    /// Bytes before `buffer`.
    passed: usize,
}

/// The row of a table that is being read, for messages.
type Place<'a> = Option<(&'a str, usize)>;

impl<'a> Scanner<'a> {
    pub fn new(source: Source<'a>) -> io::Result<Self> {
        let mut scanner =
            Self { source, buffer: Vec::with_capacity(WINDOW + 1), start: 0, exhausted: false, lines: 0, passed: 0 };
        scanner.refill()?;
        Ok(scanner)
    }

    /// What has been fetched but not consumed.
    pub fn window(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// How many bytes have been consumed.
    pub fn position(&self) -> usize {
        self.passed + self.start
    }

    /// Moves the window on. False if it is full, or the file has ended.
    pub fn refill(&mut self) -> io::Result<bool> {
        if self.exhausted || self.window().len() == WINDOW {
            return Ok(false);
        }
        self.lines = self.line_at(self.start) - 1;
        self.passed += self.start;
        self.buffer.drain(..self.start);
        self.start = 0;
        let room = WINDOW - self.buffer.len();
        self.exhausted = self.source.by_ref().take(room as u64).read_to_end(&mut self.buffer)? < room;
        self.buffer.extend(self.exhausted.then_some(b'\n'));
        Ok(true)
    }

    fn line_at(&self, position: usize) -> u64 {
        self.lines + memchr::memchr_iter(b'\n', &self.buffer[..position]).count() as u64 + 1
    }

    /// An error on the current line.
    pub fn error(&self, problem: impl ToString) -> ReadError {
        ReadError::syntax(self.line_at(self.start), problem)
    }

    /// What `look` finds ahead, without consuming it. It is asked again with more text if it finds nothing.
    pub fn peek<T>(&mut self, look: impl Fn(Words<'_>) -> Option<T>) -> io::Result<Option<T>> {
        loop {
            let found = look(Words::new(self.window()));
            if found.is_some() || !self.refill()? {
                return Ok(found);
            }
        }
    }

    /// Whether only blanks and comments are left.
    pub fn at_end(&mut self) -> io::Result<bool> {
        Ok(self.peek(|mut words| words.peek().map(drop))?.is_none() && self.exhausted)
    }

    /// The next word in lower case, or nothing at the end of the file.
    pub fn next_keyword(&mut self) -> Result<Option<String>, ReadError> {
        if self.at_end()? {
            return Ok(None);
        }
        self.parse(|words| Ok(Some(String::from_utf8_lossy(words.word()?).to_ascii_lowercase())))
    }

    /// Passes over this word, in upper or lower case, if it comes next.
    pub fn skip_keyword(&mut self, keyword: &str) -> Result<bool, ReadError> {
        let is_next = |mut words: Words<'_>| words.peek().map(|word| word.eq_ignore_ascii_case(keyword.as_bytes()));
        Ok(self.peek(is_next)? == Some(true) && self.next_keyword()?.is_some())
    }

    /// Passes over this word, which must come next.
    pub fn expect(&mut self, keyword: &'static str) -> Result<(), ReadError> {
        self.parse(|words| words.keyword(keyword))
    }

    /// Consumes what `parse` takes. It is run again with more text if it fails.
    pub fn parse<T>(&mut self, parse: impl Fn(&mut Words<'_>) -> Parsed<T>) -> Result<T, ReadError> {
        self.parse_at(None, parse)
    }

    fn parse_at<T>(&mut self, place: Place<'_>, parse: impl Fn(&mut Words<'_>) -> Parsed<T>) -> Result<T, ReadError> {
        loop {
            let mut words = Words::new(self.window());
            let result = parse(&mut words);
            let stop = self.buffer.len() - words.rest().len();
            match result {
                // The window must not end between a CR and its LF.
                Ok(_) if stop == self.buffer.len() && self.refill()? => {}
                Ok(value) => {
                    self.start = stop;
                    return Ok(value);
                }
                Err(_) if self.refill()? => {}
                Err(wanted) => return Err(self.complaint(place, wanted, stop)),
            }
        }
    }

    fn complaint(&self, place: Place<'_>, wanted: Wanted, stop: usize) -> ReadError {
        let words = Words::new(&self.buffer[stop..]);
        let (position, problem) = match words.rest() {
            [] if self.exhausted => (self.buffer.trim_ascii_end().len(), words.complaint(wanted)),
            [] => (self.start, format!("expected {wanted} within {} MiB of text", WINDOW >> 20)),
            _ => (stop, words.complaint(wanted)),
        };
        let place = place.map(|(name, index)| format!("{name} {index}: ")).unwrap_or_default();
        ReadError::syntax(self.line_at(position), place + &problem)
    }

    /// `count` rows, each called `name` and numbered from 0 in messages.
    pub fn table<T: Send>(
        &mut self,
        name: &str,
        count: usize,
        row: impl Fn(&mut Words<'_>) -> Parsed<T> + Sync,
    ) -> Result<Vec<T>, ReadError> {
        let mut table = Vec::new();
        self.rows(name, 0..count, row, |rows| table.append(rows))?;
        Ok(table)
    }

    /// Hands the rows with these numbers to `take`, in order and a batch at a time. Nothing is allocated on the
    /// word of a count: memory grows only with the rows that are really there.
    pub fn rows<T: Send>(
        &mut self,
        name: &str,
        mut numbers: std::ops::Range<usize>,
        row: impl Fn(&mut Words<'_>) -> Parsed<T> + Sync,
        mut take: impl FnMut(&mut Vec<T>) + Send,
    ) -> Result<(), ReadError> {
        let (mut batches, mut singles) = (Vec::new(), Vec::new());
        let mut hand_over = |batches: &mut Vec<Vec<T>>, singles: &mut Vec<T>| {
            batches.iter_mut().chain([&mut *singles]).for_each(&mut take);
            singles.clear();
        };
        while let Some(number) = numbers.next() {
            // A row by itself moves the window on, and reports the error at which a batch stopped.
            singles.push(self.parse_at(Some((name, number)), &row)?);
            if numbers.len() > FEW_ROWS {
                // Storing rows is serial and mostly page faults, so it runs beside the parsing of the next ones.
                let window = self.window();
                let ((), (parsed, length)) =
                    rayon::join(|| hand_over(&mut batches, &mut singles), || parse_window(window, numbers.len(), &row));
                self.start += length;
                numbers.start += parsed.iter().map(Vec::len).sum::<usize>();
                batches = parsed;
            }
        }
        hand_over(&mut batches, &mut singles);
        Ok(())
    }

    /// Binary data.
    pub fn bytes(&mut self, part: &str, length: usize) -> Result<Vec<u8>, ReadError> {
        let mut bytes = Vec::new();
        loop {
            let available = self.window().len().saturating_sub(usize::from(self.exhausted));
            let step = available.min(length - bytes.len());
            bytes.extend_from_slice(&self.window()[..step]);
            self.start += step;
            if bytes.len() == length {
                return Ok(bytes);
            }
            if !self.refill()? {
                let problem = format!("the file ends after {} of {length} bytes", bytes.len());
                return Err(ReadError::content(part, problem));
            }
        }
    }

    /// One binary number.
    pub fn scalar(&mut self, part: &str, scalar: Scalar, endian: Endian) -> Result<f64, ReadError> {
        let first = |bytes: &[u8]| scalar.decode(bytes, endian).next().unwrap_or_default();
        if self.window().len() <= scalar.size() {
            return Ok(first(&self.bytes(part, scalar.size())?));
        }
        let value = first(self.window());
        self.start += scalar.size();
        Ok(value)
    }

    /// Hands each line that is left to `take`, with the first byte of its ending. `take` returns what is wrong with it.
    pub fn lines(&mut self, mut take: impl FnMut(&[u8]) -> Result<(), String>) -> Result<(), ReadError> {
        while !(self.exhausted && self.window().is_empty()) {
            match memchr::memchr2(b'\n', b'\r', self.window()) {
                Some(end) => {
                    take(&self.window()[..=end]).map_err(|problem| self.error(problem))?;
                    self.start += end + 1;
                }
                None if self.refill()? => {}
                None => return Err(self.error(format!("the line is longer than {} MiB", WINDOW >> 20))),
            }
        }
        Ok(())
    }

    /// All that is left.
    pub fn rest(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = self.window().to_vec();
        bytes.truncate(bytes.len().saturating_sub(usize::from(self.exhausted)));
        self.start = self.buffer.len();
        self.source.read_to_end(&mut bytes).map(|_| bytes)
    }

    /// Passes over text or binary data up to and including `mark`.
    pub fn skip_past(&mut self, mark: &str) -> Result<(), ReadError> {
        loop {
            if let Some(at) = memchr::memmem::find(self.window(), mark.as_bytes()) {
                self.start += at + mark.len();
                return Ok(());
            }
            self.start += self.window().len().saturating_sub(mark.len());
            if !self.refill()? {
                return Err(self.error(format!("the file ends without {mark}")));
            }
        }
    }

    /// Reading to the end is what verifies the checksum of a gzip file.
    pub fn finish(mut self) -> io::Result<()> {
        io::copy(&mut self.source, &mut io::sink()).map(drop)
    }
}
