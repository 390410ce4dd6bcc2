//! Cuts a deck into cards: a line with a keyword and its parameters, and the lines of data after it.

use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;

use super::keywords;
use crate::format::notes::Notes;
use crate::format::source::check_expansion;
use crate::format::text::name;
use crate::format::{ReadError, linked};

const MAX_DEPTH: usize = 16;

/// A line of the deck, or of a file that it includes.
#[derive(Clone)]
pub struct Line {
    pub text: Box<str>,
    number: u32,
    file: Option<Rc<str>>,
}

impl Line {
    /// What stands between the commas, without blanks and quotes. A comma at the end adds nothing.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        let mut is_quoted = false;
        let is_separator = move |c: char| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        };
        self.text.trim_end_matches([',', ' ', '\t']).split(is_separator).map(|field| field.trim().trim_matches('"'))
    }

    pub fn error(&self, problem: impl Display) -> ReadError {
        match &self.file {
            None => ReadError::syntax(self.number.into(), problem),
            Some(file) => ReadError::content(format!("{file}, line {}", self.number), problem),
        }
    }

    pub fn integer(&self, field: &str) -> Result<u64, ReadError> {
        field.parse().map_err(|_| self.error(format!("expected a whole number, found \"{field:.40}\"")))
    }

    /// The numbers after the first `skipped` fields. Those that are blank or missing are zero.
    pub fn numbers<const N: usize>(&self, skipped: usize) -> Result<[f64; N], ReadError> {
        let mut numbers = [0.0; N];
        for (number, field) in numbers.iter_mut().zip(self.fields().skip(skipped)).filter(|found| !found.1.is_empty()) {
            let parsed = field.parse().or_else(|_| field.replace(['d', 'D'], "e").parse());
            *number = parsed.map_err(|_| self.error(format!("expected a number, found \"{field:.40}\"")))?;
        }
        Ok(numbers)
    }
}

pub struct Card {
    /// In full, in upper case, and without blanks or its star.
    pub keyword: String,
    /// Their keys, in the same form, and their values.
    parameters: Vec<(String, String)>,
    pub head: Line,
    pub data: Vec<Line>,
}

impl Card {
    fn new(head: Line) -> Result<Self, ReadError> {
        let keyword = keywords::keyword(head.fields().next().unwrap_or_default()).map_err(|it| head.error(it))?;
        let mut parameters = Vec::new();
        for field in head.fields().skip(1) {
            let (key, value) = field.split_once('=').unwrap_or((field, ""));
            let key = keywords::parameter(&keyword, key).map_err(|problem| head.error(problem))?;
            parameters.push((key, value.trim().trim_matches('"').into()));
        }
        Ok(Self { keyword, parameters, head, data: Vec::new() })
    }

    /// The value of a parameter. It is empty for one that has none.
    pub fn parameter(&self, key: &str) -> Option<&str> {
        self.parameters.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    pub fn required(&self, key: &str) -> Result<&str, ReadError> {
        self.parameter(key).ok_or_else(|| self.head.error(format!("*{} lacks its parameter {key}", self.keyword)))
    }
}

#[derive(Default)]
pub struct Deck {
    pub cards: Vec<Card>,
    pub notes: Notes,
    /// The bytes of its files, each counted once.
    pub size: u64,
    files: Vec<std::path::PathBuf>,
    included: u64,
}

impl Deck {
    pub fn read(text: &[u8], folder: Option<&Path>) -> Result<Self, ReadError> {
        let mut deck = Self { size: text.len() as u64, ..Self::default() };
        deck.add(text, None, [folder; 2], 0).map(|()| deck)
    }

    /// `folders` are those of the deck, where Abaqus looks for an included file, and of this file.
    fn add(
        &mut self,
        text: &[u8],
        file: Option<Rc<str>>,
        folders: [Option<&Path>; 2],
        depth: usize,
    ) -> Result<(), ReadError> {
        let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        let mut lines = text.split(|&byte| byte == end).map(name).zip(1..).filter(|line| !line.0.is_empty()).peekable();
        while let Some((mut text, number)) = lines.next() {
            if text.starts_with("**") {
                self.notes.read(&text);
                continue;
            }
            while text.starts_with('*')
                && text.ends_with(',')
                && let Some((more, _)) =
                    lines.next_if(|(next, _)| next.starts_with("**") || keywords::goes_on(&text, next))
            {
                if more.starts_with("**") { self.notes.read(&more) } else { text += &more }
            }
            let line = Line { text: text.into(), number, file: file.clone() };
            if !line.text.starts_with('*') {
                self.cards.last_mut().into_iter().for_each(|card| card.data.push(line.clone()));
                continue;
            }
            let card = Card::new(line)?;
            if card.keyword == "INCLUDE" {
                card.required("INPUT")?;
            }
            let input =
                ["INCLUDE", "NODE", "ELEMENT"].contains(&card.keyword.as_str()).then(|| card.parameter("INPUT"));
            let (input, head) = (input.flatten().map(Rc::<str>::from), card.head.clone());
            self.cards.extend((card.keyword != "INCLUDE").then_some(card));
            let Some(input) = input else { continue };
            if depth == MAX_DEPTH {
                return Err(head.error(format!("files include each other over {MAX_DEPTH} deep")));
            }
            let path = linked::find(folders[0], &input).or_else(|_| linked::find(folders[1], &input));
            let path = path.map_err(|error| head.error(error))?;
            let text = linked::content(&path).map_err(|error| head.error(format!("{input}: {error}")))?;
            if !self.files.contains(&path) {
                self.files.push(path.clone());
                self.size += text.len() as u64;
            }
            // Opening a file is work too, however small it is.
            self.included += text.len() as u64 + 4096;
            check_expansion(self.size, self.included)
                .map_err(|_| head.error("the same files are included too often"))?;
            self.add(&text, Some(input), [folders[0], path.parent()], depth + 1)?;
        }
        Ok(())
    }
}
