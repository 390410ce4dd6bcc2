//! Reads legacy `.vtk` files, versions 2.0 to 5.1, ASCII or binary.

use nalgebra::{Matrix3, Vector3};

use super::arrays::{DataSet, Piece, Purpose};
use super::lattice::{self, FREE_POINTS, Positions};
use super::legacy_arrays::{Arrays, scalar};
use crate::format::ReadError;
use crate::format::binary::{Scalar, index_below};
use crate::format::text::{Scanner, Wanted, Words};

const INT: Scalar = Scalar::Signed(4);

#[derive(Clone, Copy, PartialEq)]
enum Structure {
    Unstructured,
    Curvilinear,
    Rectilinear,
    Image,
}

/// Reading stops at the first word after the geometry that starts no section, so anything may follow a file.
pub fn read(scanner: &mut Scanner<'_>, purpose: Purpose) -> Result<DataSet, ReadError> {
    let (is_binary, structure) = read_header(scanner)?;
    let mut arrays = Arrays { scanner, is_binary, purpose };
    let (mut data, mut piece) = (DataSet::default(), Piece::default());
    let mut missing = match structure {
        Structure::Unstructured => vec!["points", "cells", "cell_types"],
        Structure::Curvilinear => vec!["dimensions", "points"],
        Structure::Rectilinear => vec!["dimensions", "x_coordinates", "y_coordinates", "z_coordinates"],
        Structure::Image => vec!["dimensions"],
    };
    let (mut dims, mut axes) = ([0; 3], <[Vec<f64>; 3]>::default());
    let (mut origin, mut spacing, mut direction) = ([0.0; 3], [1.0; 3], Matrix3::identity());
    loop {
        let section = arrays.scanner.next_keyword()?.unwrap_or_default();
        missing.retain(|&name| name != section);
        match (section.as_str(), missing.first().map(|name| name.to_uppercase())) {
            ("points", _) => piece.points = arrays.counted("POINTS", 3)?,
            ("cells", _) => read_cells(&mut arrays, &mut piece)?,
            ("cell_types", _) => {
                let count = arrays.header(|words| words.count())?;
                piece.types = arrays.values("CELL_TYPES", [count, 1], INT)?;
            }
            ("dimensions", _) => dims = arrays.scanner.parse(|words| words.array(Words::count))?,
            ("x_coordinates" | "y_coordinates" | "z_coordinates", _) => {
                axes[usize::from(section.as_bytes()[0] - b'x')] = arrays.counted(&section.to_uppercase(), 1)?;
            }
            ("origin", _) => origin = arrays.scanner.parse(|words| words.point())?,
            ("spacing" | "aspect_ratio", _) => spacing = arrays.scanner.parse(|words| words.point())?,
            ("direction", _) => {
                let entries: [f64; 9] = arrays.scanner.parse(|words| words.array(Words::number))?;
                direction = Matrix3::from_row_slice(&entries);
            }
            ("field", _) => data.field_data.extend(arrays.field(|_, _| true)?),
            ("cell_data" | "point_data", None) => {
                match arrays.attributes(section, &mut piece) {
                    Err(error @ (ReadError::Syntax { .. } | ReadError::Content { .. })) if purpose == Purpose::Mesh => {
                        data.warnings
                            .push(format!("the data on cells and points are passed over from here on: {error}"));
                    }
                    result => result?,
                }
                break;
            }
            (_, None) => break,
            ("", Some(next)) => return Err(arrays.scanner.error(format!("the file ends without {next}"))),
            (other, Some(next)) => {
                return Err(arrays
                    .scanner
                    .error(format!("expected {next}, found \"{other:.40}\"; is a count too low?")));
            }
        }
    }
    let positions = match structure {
        Structure::Unstructured => None,
        Structure::Curvilinear => Some(Positions::Listed),
        Structure::Rectilinear => Some(Positions::Rectilinear(axes)),
        Structure::Image => {
            Some(Positions::Image(origin.into(), direction * Matrix3::from_diagonal(&Vector3::from(spacing))))
        }
    };
    if let Some(positions) = positions {
        lattice::fill(&mut piece, dims, positions, &mut (FREE_POINTS + arrays.scanner.position()))?;
    }
    data.pieces.push(piece);
    Ok(data)
}

/// Whether the data are binary, and the kind of data set.
fn read_header(scanner: &mut Scanner<'_>) -> Result<(bool, Structure), ReadError> {
    let blanks = scanner.window().len() - scanner.window().trim_ascii_start().len();
    scanner.bytes("header", blanks)?;
    scanner.parse(|words| {
        if !words.rest().starts_with(b"#") {
            return Err(Wanted::Other("the line `# vtk DataFile Version`"));
        }
        words.rest_of_line()?;
        // The title may be any text, or blank. The encoding is the lone word before DATASET.
        let mut ahead = *words;
        let at_encoding =
            ahead.words_on_line() == Some(1) && ahead.word().and_then(|_| ahead.keyword("DATASET")).is_ok();
        if !at_encoding {
            *words = Words::new(words.rest().trim_ascii_start());
            words.rest_of_line()?;
        }
        let is_binary = words.keyword("BINARY").is_ok();
        if !is_binary {
            words.keyword("ASCII")?;
        }
        words.keyword("DATASET")?;
        let wanted = "UNSTRUCTURED_GRID or another grid (to mesh a closed surface, save it as STL or PLY)";
        let structure = words.word_as(Wanted::Other(wanted), |word| match &word.to_ascii_lowercase()[..] {
            b"unstructured_grid" => Some(Structure::Unstructured),
            b"structured_grid" => Some(Structure::Curvilinear),
            b"rectilinear_grid" => Some(Structure::Rectilinear),
            b"structured_points" => Some(Structure::Image),
            _ => None,
        })?;
        Ok((is_binary, structure))
    })
}

fn read_cells(arrays: &mut Arrays<'_, '_>, piece: &mut Piece) -> Result<(), ReadError> {
    let (count, size) = arrays.header(|words| Ok((words.count()?, words.integer()? as usize)))?;
    if arrays.scanner.skip_keyword("OFFSETS")? {
        let offset_type = arrays.header(scalar)?;
        piece.ends = arrays.values("OFFSETS", [count, 1], offset_type)?.into_iter().skip(1).collect();
        let index_type = arrays.header(|words| words.keyword("CONNECTIVITY").and_then(|()| scalar(words)))?;
        piece.connectivity = arrays.values("CONNECTIVITY", [size, 1], index_type)?;
        return Ok(());
    }
    // Before version 5, each cell starts with the number of its vertices.
    let entries = arrays.values("CELLS", [size, 1], INT)?;
    let mut rest = &entries[..];
    for cell in 0..count {
        let Some(length) = rest.first().and_then(|&length| index_below(length, rest.len())) else {
            return Err(ReadError::content(format!("cell {cell}"), format!("it overruns the {size} values of CELLS")));
        };
        piece.connectivity.extend(&rest[1..=length]);
        piece.ends.push(piece.connectivity.len() as f64);
        rest = &rest[length + 1..];
    }
    Ok(())
}
