//! Stanford's `.ply`, as text or binary. Its header lists elements and their properties, and their rows follow.

use super::polygons::Polygons;
use crate::format::binary::{Endian, Scalar, index_below};
use crate::format::text::{MAX_COUNT, Parsed, Scanner, Wanted, Words, name};
use crate::format::{Contents, ReadError};

struct Property {
    name: String,
    /// The type of a list's length.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Table {
    name: String,
    rows: usize,
    properties: Vec<Property>,
}

enum Declaration {
    Format(Option<Endian>),
    Table(Table),
    Property(Property),
    Comment,
    End,
}

pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    scanner.parse(|words| words.keyword("ply"))?;
    let (mut endian, mut tables) = (None, Vec::<Table>::new());
    loop {
        match scanner.parse(declaration)? {
            Declaration::Format(stated) => endian = stated,
            Declaration::Table(table) => tables.push(table),
            Declaration::Property(property) => match tables.last_mut() {
                Some(table) => table.properties.push(property),
                None => return Err(scanner.error("a property comes before any element")),
            },
            Declaration::Comment => {}
            Declaration::End => break,
        }
    }
    let mut polygons = Polygons::default();
    for table in tables.iter().filter(|table| !table.properties.is_empty()) {
        table.read(scanner, endian, &mut polygons)?;
    }
    polygons.finish(0)
}

fn declaration(words: &mut Words<'_>) -> Parsed<Declaration> {
    let declaration = if words.keyword("format").is_ok() {
        Declaration::Format(words.word_as(Wanted::Other("ascii or binary_little_endian"), |word| match word {
            b"ascii" => Some(None),
            b"binary_little_endian" => Some(Some(Endian::Little)),
            b"binary_big_endian" => Some(Some(Endian::Big)),
            _ => None,
        })?)
    } else if words.keyword("element").is_ok() {
        Declaration::Table(Table { name: name(words.word()?), rows: words.count()?, properties: Vec::new() })
    } else if words.keyword("property").is_ok() {
        let length = words.keyword("list").is_ok().then(|| scalar(words)).transpose()?;
        Declaration::Property(Property { length, scalar: scalar(words)?, name: name(words.word()?) })
    } else if words.keyword("end_header").is_ok() {
        Declaration::End
    } else {
        words.word_as(Wanted::Other("end_header"), |word| word[0].is_ascii_alphabetic().then_some(()))?;
        Declaration::Comment
    };
    words.rest_of_line().map(|_| declaration)
}

fn scalar(words: &mut Words<'_>) -> Parsed<Scalar> {
    words.word_as(Wanted::Other("a type, such as `float` or `int`"), |word| {
        Some(match word {
            b"char" | b"int8" => Scalar::Signed(1),
            b"uchar" | b"uint8" => Scalar::Unsigned(1),
            b"short" | b"int16" => Scalar::Signed(2),
            b"ushort" | b"uint16" => Scalar::Unsigned(2),
            b"int" | b"int32" => Scalar::Signed(4),
            b"uint" | b"uint32" => Scalar::Unsigned(4),
            b"int64" => Scalar::Signed(8),
            b"uint64" => Scalar::Unsigned(8),
            b"float" | b"float32" => Scalar::Float,
            b"double" | b"float64" => Scalar::Double,
            _ => return None,
        })
    })
}

impl Table {
    fn read(
        &self,
        scanner: &mut Scanner<'_>,
        endian: Option<Endian>,
        polygons: &mut Polygons,
    ) -> Result<(), ReadError> {
        let place_of = |names: &[&str]| {
            let found =
                self.properties.iter().position(|it| names.iter().any(|name| it.name.eq_ignore_ascii_case(name)));
            found.ok_or_else(|| ReadError::content(&self.name, format!("it has no property `{}`", names[0])))
        };
        let used = match self.name.as_str() {
            "vertex" => vec![place_of(&["x"])?, place_of(&["y"])?, place_of(&["z"])?],
            "face" => vec![place_of(&["vertex_indices", "vertex_index"])?],
            "tristrips" => return Err(ReadError::content(&self.name, "strips are not read; save the file as faces")),
            _ => Vec::new(),
        };
        let mut value = |scalar: Scalar| match endian {
            Some(endian) => scanner.scalar(&self.name, scalar, endian),
            None => scanner.parse(|words| words.any_number()),
        };
        let mut values = vec![Vec::new(); self.properties.len()];
        for row in 0..self.rows {
            let fault = |problem: String| ReadError::content(format!("{} {row}", self.name), problem);
            let index = |x: f64| index_below(x, MAX_COUNT).ok_or_else(|| fault(format!("{x} is no count or index")));
            for (property, values) in self.properties.iter().zip(&mut values) {
                values.clear();
                for _ in 0..property.length.map_or(Ok(1), |length| index(value(length)?))? {
                    values.push(value(property.scalar)?);
                }
            }
            match used[..] {
                [x, y, z] => polygons.points.push([x, y, z].map(|i| values[i].first().copied().unwrap_or(f64::NAN))),
                [list] => {
                    let corners = values[list].iter().map(|&corner| index(corner).map(|corner| corner as u32));
                    polygons.add(&corners.collect::<Result<Vec<_>, _>>()?, &[]);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
