//! Geomview's `.off`. A line may go on with a normal or a colour.

use super::polygons::Polygons;
use crate::format::text::{Parsed, Scanner, Words};
use crate::format::{Contents, ReadError};

pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let (points, faces) = scanner.parse(header)?;
    let mut polygons = Polygons::default();
    let has_more = scanner.peek(|words| words.words_on_line())?.is_some_and(|count| count > 3);
    polygons.points = scanner.table("vertex", points, |words| {
        let point = words.point()?;
        if has_more {
            words.rest_of_line()?;
        }
        Ok(point)
    })?;
    let face = |words: &mut Words<'_>| {
        let corners = (0..words.count()?).map(|_| words.index("vertices", points)).collect::<Parsed<Vec<u32>>>()?;
        words.rest_of_line().map(|_| corners)
    };
    scanner.rows("face", 0..faces, face, |rows| rows.iter().for_each(|corners| polygons.add(corners, &[])))?;
    if !scanner.at_end()? && scanner.peek(|words| words.words_on_line())? > Some(3) {
        return scanner.parse(|words| words.refuse("the end of the file (is the count of faces too low?)"));
    }
    polygons.finish(0)
}

/// The keyword is optional, has letters before it for the extras, and may run into the first count.
fn header(words: &mut Words<'_>) -> Parsed<(usize, usize)> {
    let first = words.peek().unwrap_or_default().to_ascii_uppercase();
    if let Some(at) = memchr::memmem::find(&first, b"OFF") {
        if !first[..at].iter().all(|letter| b"STCN".contains(letter)) {
            return words.refuse("OFF in three dimensions");
        }
        *words = Words::new(&words.rest()[at + 3..]);
    }
    if words.peek().is_some_and(|word| word.eq_ignore_ascii_case(b"binary")) {
        return words.refuse("OFF as text");
    }
    let counts = (words.count()?, words.count()?);
    words.rest_of_line().map(|_| counts)
}
