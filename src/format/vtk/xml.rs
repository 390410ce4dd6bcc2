//! Reads VTK's XML files: the four kinds of grid, and lists of such files (`.vtm` and `.pvtu`).

use std::collections::BTreeSet;
use std::path::Path;

use nalgebra::{Matrix3, Vector3};
use quick_xml::events::BytesStart;

use super::arrays::{Array, DataSet, Piece, Purpose};
use super::document::{Document, Entry, Part, attribute, bad_attribute, scalar, size_attribute};
use super::lattice::{self, FREE_POINTS, Positions};
use crate::format::binary::index_below;
use crate::format::text::{MAX_COUNT, Scanner};
use crate::format::{ReadError, linked};

/// A file is held whole, since appended arrays are found by their offsets.
pub fn read(scanner: &mut Scanner<'_>, folder: Option<&Path>, purpose: Purpose) -> Result<DataSet, ReadError> {
    let text = scanner.rest()?;
    let document = Document::parse(&text)?;
    let mut reader = Reader { data: DataSet::default(), purpose, allowance: FREE_POINTS + text.len() };
    let file_of = |part: &Part<'_>| attribute(&part.tag, "file").or_else(|| attribute(&part.tag, "Source"));
    if !document.parts.iter().any(|part| file_of(part).is_some()) {
        return reader.add(&document).map(|()| reader.data);
    }
    let mut seen = BTreeSet::new();
    for (part, file) in document.parts.iter().filter_map(|part| Some((part, file_of(part)?))) {
        let path = linked::find(folder, &file)?;
        if file.ends_with(".vtp") {
            reader.data.warnings.push(format!("the surface {file:.80?} is passed over"));
        } else if seen.insert(path.clone()) {
            let (text, first) = (linked::content(&path)?, reader.data.pieces.len());
            reader.allowance += text.len();
            Document::parse(&text).and_then(|it| reader.add(&it)).map_err(|error| ReadError::content(&file, error))?;
            // ParaView's default names, like ours, only count the blocks.
            let is_count = |name: &str| name.to_lowercase().trim_end_matches(|c: char| !c.is_alphabetic()) == "block";
            let name = attribute(&part.tag, "name").filter(|name| !name.is_empty() && !is_count(name));
            reader.data.pieces[first..].iter_mut().for_each(|piece| piece.name = name.clone());
        }
    }
    Ok(reader.data)
}

struct Reader {
    data: DataSet,
    purpose: Purpose,
    /// How many more points the files may imply.
    allowance: usize,
}

impl Reader {
    fn add(&mut self, document: &Document<'_>) -> Result<(), ReadError> {
        for entry in &document.field_data {
            // The arrays that name groups are tiny. One that cannot be read is some other kind.
            let tuples = size_attribute(&entry.tag, "NumberOfTuples", 8);
            let array = tuples.and_then(|tuples| array(document, entry, tuples, |_, components| components <= 2));
            self.data.field_data.extend(array.ok().flatten());
        }
        for part in &document.parts {
            let piece = self.piece(document, part)?;
            self.data.pieces.push(piece);
        }
        Ok(())
    }

    fn piece(&mut self, document: &Document<'_>, part: &Part<'_>) -> Result<Piece, ReadError> {
        let within = |section: &'static str| part.entries.iter().filter(move |it| it.section == section.as_bytes());
        let points = |count: usize| document.values(within("Points").next(), "Points", count.saturating_mul(3));
        let mut piece = Piece::default();
        match document.data_set.name().0 {
            b"UnstructuredGrid" => {
                let cells = size_attribute(&part.tag, "NumberOfCells", MAX_COUNT)?;
                if cells == 0 {
                    return Ok(piece);
                }
                let of_cells = |name: &str, count| {
                    let entry = within("Cells").find(|entry| attribute(&entry.tag, "Name").as_deref() == Some(name));
                    document.values(entry, name, count)
                };
                piece.ends = of_cells("offsets", cells)?;
                piece.points = points(size_attribute(&part.tag, "NumberOfPoints", MAX_COUNT)?)?;
                piece.connectivity =
                    of_cells("connectivity", index_below(piece.ends[cells - 1], usize::MAX).unwrap_or(0))?;
                piece.types = of_cells("types", cells)?;
            }
            kind @ (b"StructuredGrid" | b"RectilinearGrid" | b"ImageData") => {
                let extent: [f64; 6] = numbers(&part.tag, "Extent", None)?;
                let dims = [0, 2, 4].map(|low| (extent[low + 1] - extent[low] + 1.0) as usize);
                let positions = match kind {
                    _ if dims.contains(&0) => return Ok(piece),
                    b"StructuredGrid" => {
                        piece.points = points(dims.into_iter().fold(1, usize::saturating_mul))?;
                        Positions::Listed
                    }
                    b"RectilinearGrid" => {
                        let along =
                            |axis: usize| document.values(within("Coordinates").nth(axis), "Coordinates", dims[axis]);
                        Positions::Rectilinear([along(0)?, along(1)?, along(2)?])
                    }
                    _ => image(&document.data_set, Vector3::new(extent[0], extent[2], extent[4]))?,
                };
                lattice::fill(&mut piece, dims, positions, &mut self.allowance)?;
            }
            _ => {
                let advice = "this VTK file holds no grid; to mesh a closed surface, save it as STL or PLY";
                return Err(ReadError::Unusable(advice.into()));
            }
        }
        let needs = |name: &str, components| self.purpose.needs(name, components);
        let arrays = |section, tuples| -> Result<Vec<Array>, ReadError> {
            within(section).filter_map(|entry| array(document, entry, tuples, needs).transpose()).collect()
        };
        piece.cell_data = arrays("CellData", piece.types.len())?;
        piece.point_data = arrays("PointData", piece.points.len() / 3)?;
        Ok(piece)
    }
}

/// The array, if it is numeric. It has values if the caller `needs` them.
fn array(
    document: &Document<'_>,
    entry: &Entry<'_>,
    tuples: usize,
    needs: impl Fn(&str, usize) -> bool,
) -> Result<Option<Array>, ReadError> {
    let Some(scalar) = scalar(&entry.tag) else { return Ok(None) };
    let name = attribute(&entry.tag, "Name").unwrap_or_default();
    let components = size_attribute(&entry.tag, "NumberOfComponents", MAX_COUNT).unwrap_or(1);
    let values =
        needs(&name, components).then(|| document.values(Some(entry), &name, tuples.saturating_mul(components)));
    Ok(Some(Array {
        values: values.transpose()?.unwrap_or_default(),
        name,
        components,
        is_integer: scalar.is_integer(),
    }))
}

/// The positions in an image, for a piece that starts `first` steps from its origin.
fn image(tag: &BytesStart<'_>, first: Vector3<f64>) -> Result<Positions, ReadError> {
    let direction = numbers(tag, "Direction", Some([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]))?;
    let spacing = Vector3::from(numbers(tag, "Spacing", Some([1.0; 3]))?);
    let steps = Matrix3::from_row_slice(&direction) * Matrix3::from_diagonal(&spacing);
    Ok(Positions::Image(Vector3::from(numbers(tag, "Origin", Some([0.0; 3]))?) + steps * first, steps))
}

fn numbers<const N: usize>(tag: &BytesStart<'_>, name: &str, default: Option<[f64; N]>) -> Result<[f64; N], ReadError> {
    let parse = |text: String| {
        text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    attribute(tag, name).map_or(default, parse).ok_or_else(|| bad_attribute(tag, name, &format!("{N} numbers")))
}
