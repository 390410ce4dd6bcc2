//! STL, as text or binary. It repeats each point for every triangle, so equal points are made one here.

use rustc_hash::FxHashMap;

use super::polygons::Polygons;
use crate::format::text::{Parsed, Scanner, Words, name};
use crate::format::{Contents, ReadError};

const HEADER: usize = 80;
/// A normal, three corners, and two spare bytes.
const RECORD: usize = 50;

#[derive(Default)]
struct Facets {
    polygons: Polygons,
    index_of: FxHashMap<[u64; 3], u32>,
}

impl Facets {
    fn index(&mut self, point: [f64; 3]) -> u32 {
        // Adding zero turns -0 into 0. The hash wants the bits that vary at the low end.
        *self.index_of.entry(point.map(|x| (x + 0.0).to_bits().swap_bytes())).or_insert_with(|| {
            self.polygons.points.push(point);
            self.polygons.points.len() as u32 - 1
        })
    }
}

/// Many binary files start with `solid` too. But their count of triangles has a zero byte, which no text has.
pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let is_binary = scanner.window().iter().skip(HEADER).take(4 + 10 * RECORD).any(|&byte| byte == 0);
    let mut facets = Facets::default();
    if is_binary { read_binary(scanner, &mut facets) } else { read_text(scanner, &mut facets) }?;
    facets.polygons.finish(1)
}

fn read_binary(scanner: &mut Scanner<'_>, facets: &mut Facets) -> Result<(), ReadError> {
    scanner.bytes("the header", HEADER)?;
    let stated = scanner.bytes("the header", 4)?.iter().rfold(0, |count, &byte| count << 8 | usize::from(byte));
    let bytes = scanner.rest()?;
    let (records, spare) = bytes.as_chunks::<RECORD>();
    if records.len() < stated {
        let problem = format!("the file is cut short: it holds {} of its {stated} triangles", records.len());
        return Err(ReadError::content("binary STL", problem));
    }
    // A writer that cannot seek leaves the count at zero.
    let count = if stated == 0 && spare.is_empty() { records.len() } else { stated };
    for (record, number) in records[..count].iter().zip(1..) {
        let numbers = record.as_chunks::<4>().0;
        let corners = [3, 6, 9].map(|first| [0, 1, 2].map(|i| f64::from(f32::from_le_bytes(numbers[first + i]))));
        if !corners.as_flattened().iter().all(|x| x.is_finite()) {
            return Err(ReadError::content(format!("triangle {number}"), "a corner is not finite"));
        }
        let corners = corners.map(|point| facets.index(point));
        facets.polygons.add(&corners, &[]);
    }
    Ok(())
}

enum Statement {
    Solid(String),
    Facet(Vec<[f64; 3]>),
    End,
}

fn read_text(scanner: &mut Scanner<'_>, facets: &mut Facets) -> Result<(), ReadError> {
    let mut group = None;
    // Some editors end a file with a NUL or with Ctrl-Z.
    while !scanner.at_end()? && scanner.peek(|mut words| words.peek().map(|word| word[0]))? != Some(0) {
        match scanner.parse(statement)? {
            Statement::Solid(name) => group = (!name.is_empty()).then(|| facets.polygons.group(name)),
            Statement::Facet(points) => {
                let corners: Vec<u32> = points.into_iter().map(|point| facets.index(point)).collect();
                facets.polygons.add(&corners, group.as_slice());
            }
            Statement::End => group = None,
        }
    }
    Ok(())
}

fn statement(words: &mut Words<'_>) -> Parsed<Statement> {
    if words.keyword("solid").is_ok() {
        return Ok(Statement::Solid(name(words.rest_of_line()?.rest())));
    } else if ["endsolid", "end"].iter().any(|keyword| words.keyword(keyword).is_ok()) {
        return words.rest_of_line().map(|_| Statement::End);
    } else if words.keyword("facet").is_err() {
        return words.refuse("`solid`, `facet` or `endsolid`");
    }
    // The normal is not used, and may be missing, or any spelling of NaN.
    for _ in 0..4 {
        if !words.peek().is_some_and(|word| word.eq_ignore_ascii_case(b"outer")) {
            words.word()?;
        }
    }
    words.keyword("outer").and_then(|()| words.keyword("loop"))?;
    let mut points = Vec::with_capacity(3);
    while points.len() < 3 || words.keyword("endloop").is_err() {
        points.push(words.keyword("vertex").and_then(|()| words.point())?);
    }
    words.keyword("endfacet").map(|()| Statement::Facet(points))
}
