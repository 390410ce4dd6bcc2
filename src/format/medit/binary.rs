//! Reads `.meshb`, versions 1 to 4. Each section starts with its keyword's code and the position of the next one.

use super::tables::{Section, Table, Tables, refuse};
use crate::format::binary::{Endian, Scalar, index_below};
use crate::format::text::{MAX_COUNT, Scanner};
use crate::format::{Contents, ReadError};

const INT: Scalar = Scalar::Signed(4);

pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let file = scanner.rest()?;
    let (endian, version) = match file[..] {
        [1, 0, 0, 0, version @ 1..=4, 0, 0, 0, ..] => (Endian::Little, version),
        [0, 0, 0, 1, 0, 0, 0, version @ 1..=4, ..] => (Endian::Big, version),
        _ => return Err(ReadError::content("the header", "it is not that of binary Medit, version 1 to 4")),
    };
    let real = if version == 1 { Scalar::Float } else { Scalar::Double };
    let position = Scalar::Unsigned(if version >= 3 { 8 } else { 4 });
    let integer = if version == 4 { Scalar::Signed(8) } else { INT };

    let (mut tables, mut start) = (Tables::default(), 8);
    while start < file.len() {
        let mut body = Body { rest: &file[start..], endian, keyword: "a section" };
        let section = Section::coded(body.number(INT)? as u32);
        if let Some((_, Section::End)) = section {
            break;
        }
        let next = body.number(position)? as usize;
        body.keyword = section.map_or(body.keyword, |found| found.0);
        match section.map(|found| found.1) {
            Some(Section::Dimension) if body.number(INT)? == 2.0 => return Err(ReadError::Planar),
            Some(Section::Vertices) => {
                for row in body.rows(integer, 3 * real.size() + integer.size())? {
                    let mut numbers = real.decode(row, endian);
                    tables.points.push([(); 3].map(|()| numbers.next().unwrap_or_default()));
                }
            }
            Some(Section::Elements(kind, nodes)) => {
                tables.tables.push(Table { kind, nodes, rows: body.integers(integer, nodes + 1)? });
            }
            Some(Section::Marks(kind)) => tables.marks.push((kind, body.integers(integer, 1)?)),
            Some(Section::Refused) => refuse(body.keyword, body.number(integer)? as usize)?,
            Some(Section::Dimension | Section::End) | None => {}
        }
        match next {
            0 => break,
            _ if (file.len() - body.rest.len()..=file.len()).contains(&next) => start = next,
            _ => return Err(ReadError::content(body.keyword, "its end lies within its own data, or beyond the file")),
        }
    }
    tables.finish()
}

struct Body<'a> {
    rest: &'a [u8],
    endian: Endian,
    keyword: &'static str,
}

impl<'a> Body<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], ReadError> {
        self.rest.split_off(..length).ok_or_else(|| ReadError::content(self.keyword, "the file is cut short"))
    }

    fn number(&mut self, scalar: Scalar) -> Result<f64, ReadError> {
        Ok(scalar.decode(self.take(scalar.size())?, self.endian).next().unwrap_or_default())
    }

    /// A count, and that many rows of `length` bytes.
    fn rows(&mut self, count: Scalar, length: usize) -> Result<std::slice::ChunksExact<'a, u8>, ReadError> {
        let count = index_below(self.number(count)?, MAX_COUNT + 1);
        let count = count.ok_or_else(|| ReadError::content(self.keyword, format!("its count is over {MAX_COUNT}")))?;
        Ok(self.take(count.saturating_mul(length))?.chunks_exact(length))
    }

    fn integers(&mut self, integer: Scalar, width: usize) -> Result<Vec<i32>, ReadError> {
        let (rows, endian) = (self.rows(integer, width * integer.size())?, self.endian);
        Ok(rows.flat_map(|row| integer.decode(row, endian)).map(|number| number as i32).collect())
    }
}
