//! The arrays of a legacy `.vtk` file, each after a line that describes it.

use super::arrays::{Array, Piece, Purpose};
use crate::format::ReadError;
use crate::format::binary::{Endian, Scalar};
use crate::format::text::{Parsed, Scanner, Wanted, Words, name};

pub fn scalar(words: &mut Words<'_>) -> Parsed<Scalar> {
    words.word_as(Wanted::Other("a numeric type, such as `double` or `int`"), |word| {
        Some(match &word.to_ascii_lowercase()[..] {
            b"char" | b"signed_char" | b"vtktypeint8" => Scalar::Signed(1),
            b"unsigned_char" | b"vtktypeuint8" => Scalar::Unsigned(1),
            b"short" | b"vtktypeint16" => Scalar::Signed(2),
            b"unsigned_short" | b"vtktypeuint16" => Scalar::Unsigned(2),
            b"int" | b"vtkidtype" | b"vtktypeint32" => Scalar::Signed(4),
            b"unsigned_int" | b"vtktypeuint32" => Scalar::Unsigned(4),
            b"long" | b"vtktypeint64" => Scalar::Signed(8),
            b"unsigned_long" | b"vtktypeuint64" => Scalar::Unsigned(8),
            b"float" | b"vtktypefloat32" => Scalar::Float,
            b"double" | b"vtktypefloat64" => Scalar::Double,
            _ => return None,
        })
    })
}

/// In a name, `%` and two hexadecimal digits stand for a byte.
fn array_name(words: &mut Words<'_>) -> Parsed<String> {
    let (mut rest, mut bytes) = (words.word()?, Vec::new());
    while let Some(&first) = rest.split_off_first() {
        let digits = rest.get(..2).filter(|_| first == b'%').and_then(|digits| str::from_utf8(digits).ok());
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(first));
        rest = &rest[if escaped.is_some() { 2 } else { 0 }..];
    }
    Ok(name(&bytes))
}

pub struct Arrays<'s, 'a> {
    pub scanner: &'s mut Scanner<'a>,
    pub is_binary: bool,
    pub purpose: Purpose,
}

impl Arrays<'_, '_> {
    /// Parses the line before an array. Binary data start right after it.
    pub fn header<T>(&mut self, parse: impl Fn(&mut Words<'_>) -> Parsed<T>) -> Result<T, ReadError> {
        let value = self.scanner.parse(parse)?;
        if self.is_binary {
            self.skip_line()?;
        }
        Ok(value)
    }

    fn skip_line(&mut self) -> Result<(), ReadError> {
        self.scanner.parse(|words| words.rest_of_line().map(drop))
    }

    /// A count and a type, and then that many tuples.
    pub fn counted(&mut self, name: &str, components: usize) -> Result<Vec<f64>, ReadError> {
        let (count, scalar) = self.header(|words| Ok((words.count()?, scalar(words)?)))?;
        self.values(name, [count, components], scalar)
    }

    pub fn values(
        &mut self,
        name: &str,
        [tuples, components]: [usize; 2],
        scalar: Scalar,
    ) -> Result<Vec<f64>, ReadError> {
        let count = tuples.saturating_mul(components);
        let values = if self.is_binary {
            scalar.decode(&self.scanner.bytes(name, count.saturating_mul(scalar.size()))?, Endian::Big).collect()
        } else {
            self.scanner.table(&format!("{name:.40} value"), count, |words| words.any_number())?
        };
        self.skip_metadata(components)?;
        Ok(values)
    }

    /// Metadata end with a blank line, or with the file. But a component without a name has a blank line too.
    fn skip_metadata(&mut self, components: usize) -> Result<(), ReadError> {
        if !self.scanner.skip_keyword("METADATA")? {
            return Ok(());
        }
        self.skip_line()?;
        let mut names_left = 0;
        while !self.scanner.at_end()? {
            let first =
                self.scanner.parse(|words| Ok(words.rest_of_line()?.peek().map(|it| it == b"COMPONENT_NAMES")))?;
            names_left = match (names_left, first) {
                (0, None) => break,
                (0, Some(names_follow)) => components * usize::from(names_follow),
                _ => names_left - 1,
            };
        }
        Ok(())
    }

    /// The numeric arrays of a `FIELD`. Those that it `needs` not are left without values.
    pub fn field(&mut self, needs: impl Fn(&str, usize) -> bool) -> Result<Vec<Array>, ReadError> {
        let mut arrays = Vec::new();
        for _ in 0..self.scanner.parse(|words| words.word().and_then(|_| words.count()))? {
            if !self.scanner.skip_keyword("NULL_ARRAY")? {
                let (name, [components, tuples]) =
                    self.scanner.parse(|w| Ok((array_name(w)?, w.array(Words::count)?)))?;
                arrays.extend(self.typed(name, tuples, |_| Ok(components), &needs)?);
            }
        }
        Ok(arrays)
    }

    /// An array from its type on. `components` parses what the header has after that. Only numbers are returned.
    fn typed(
        &mut self,
        name: String,
        tuples: usize,
        components: impl Fn(&mut Words<'_>) -> Parsed<usize>,
        needs: impl Fn(&str, usize) -> bool,
    ) -> Result<Option<Array>, ReadError> {
        let (other, scalar, components) = self.header(|words| {
            let other = ["bit", "string", "utf8_string", "variant"].into_iter().find(|it| words.keyword(it).is_ok());
            Ok((other, if other.is_some() { Scalar::Unsigned(1) } else { scalar(words)? }, components(words)?))
        })?;
        let count = tuples.saturating_mul(components);
        match other {
            None => {
                let values = Some(self.values(&name, [tuples, components], scalar)?);
                let values = values.filter(|_| needs(&name, components)).unwrap_or_default();
                return Ok(Some(Array { name, components, is_integer: scalar.is_integer(), values }));
            }
            Some("bit") if self.is_binary => _ = self.scanner.bytes(&name, count.div_ceil(8))?,
            Some("bit") => _ = self.scanner.table(&name, count, |words| words.word().map(drop))?,
            Some("string" | "utf8_string") if self.is_binary => (0..count).try_for_each(|_| self.skip_string(&name))?,
            // A line for each, after that of the header.
            Some(_) => (usize::from(self.is_binary)..=count).try_for_each(|_| self.skip_line())?,
        }
        self.skip_metadata(components).map(|()| None)
    }

    /// A binary string follows its length, whose two top bits tell whether that takes 8, 4, 2 or 1 bytes.
    fn skip_string(&mut self, name: &str) -> Result<(), ReadError> {
        let first = self.scanner.bytes(name, 1)?[0];
        let others = self.scanner.bytes(name, (8 >> (first >> 6)) - 1)?;
        let length = others.iter().fold(usize::from(first & 0x3f), |n, &byte| n << 8 | usize::from(byte));
        self.scanner.bytes(name, length).map(drop)
    }

    /// Reads point data and cell data, from after the keyword `section` up to the first word that starts neither.
    pub fn attributes(&mut self, mut section: String, piece: &mut Piece) -> Result<(), ReadError> {
        let (mut tuples, mut on_cells, purpose) = (0, false, self.purpose);
        let needs = |name: &str, components| purpose.needs(name, components);
        loop {
            let arrays = if on_cells { &mut piece.cell_data } else { &mut piece.point_data };
            match section.as_str() {
                "cell_data" | "point_data" => {
                    (tuples, on_cells) = (self.scanner.parse(|words| words.count())?, section == "cell_data");
                }
                "field" => arrays.extend(self.field(needs)?),
                "color_scalars" | "lookup_table" => {
                    let count = self.header(|words| words.word().and_then(|_| words.count()))?;
                    let shape = if section == "lookup_table" { [count, 4] } else { [tuples, count] };
                    self.values(&section, shape, Scalar::Unsigned(1))?;
                }
                "texture_coordinates" => {
                    let components = self.scanner.parse(|words| words.word().and_then(|_| words.count()))?;
                    self.typed(section, tuples, |_| Ok(components), needs)?;
                }
                "scalars" => {
                    let name = self.scanner.parse(array_name)?;
                    arrays.extend(self.typed(name, tuples, scalar_components, needs)?);
                }
                other => {
                    let components = match other {
                        "global_ids" | "pedigree_ids" | "edge_flags" => 1,
                        "vectors" | "normals" => 3,
                        "tensors6" => 6,
                        "tensors" => 9,
                        _ => return Ok(()),
                    };
                    let name = self.scanner.parse(array_name)?;
                    arrays.extend(self.typed(name, tuples, |_| Ok(components), needs)?);
                }
            }
            section = self.scanner.next_keyword()?.unwrap_or_default();
        }
    }
}

/// `SCALARS` may state their number of components on their line, and should name a lookup table on the next.
fn scalar_components(words: &mut Words<'_>) -> Parsed<usize> {
    let is_stated = { *words }.rest_of_line()?.count().is_ok();
    let components = if is_stated { words.count()? } else { 1 };
    let mut ahead = *words;
    ahead.peek().ok_or(Wanted::Other("LOOKUP_TABLE"))?;
    if ahead.keyword("LOOKUP_TABLE").is_ok() {
        ahead.word()?;
        *words = ahead;
    }
    Ok(components)
}
