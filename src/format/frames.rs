//! Frame fields as text: plain rows, or CubeCover's `.fra`.

use super::ReadError;
use super::text::{Scanner, Words};

pub(super) fn read(scanner: &mut Scanner<'_>) -> Result<Vec<[f64; 9]>, ReadError> {
    let count = if scanner.skip_keyword("FRA")? {
        // The version; then the numbers of frames and of vectors in each, and the kind of field.
        Some(scanner.parse(|words| {
            let count = words.word().and_then(|_| words.count())?;
            words.keyword("3").and_then(|()| words.word()).map(|_| count)
        })?)
    } else if scanner.peek(|words| words.words_on_line())? == Some(1) {
        Some(scanner.parse(|words| words.count())?)
    } else {
        None
    };
    let mut frames = Vec::new();
    while !scanner.at_end()? {
        let width = scanner.peek(|words| words.words_on_line())?.unwrap_or(0);
        frames.push(scanner.parse(|words| {
            if width == 9 || width == 3 { words.array(Words::number) } else { words.refuse("a row of nine numbers") }
        })?);
    }
    match count.filter(|&count| count != frames.len()) {
        Some(count) => Err(ReadError::content("first line", format!("{count} frames, but {} follow", frames.len()))),
        None => Ok(frames),
    }
}
