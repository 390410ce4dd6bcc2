//! OpenVolumeMesh's `.ovm`, in which cells list half-faces and faces list half-edges.
//!
//! Half `2i` is element `i` itself, and half `2i + 1` is its reverse. A cell's half-faces face into it.

use smallvec::SmallVec;

use super::elements::{Elements, Kind, unsupported};
use super::text::{Parsed, Scanner, Words};
use super::{Contents, ReadError};

type List = SmallVec<[u32; 6]>;

/// The header, or its second word, may be missing.
pub(super) fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    if scanner.window().starts_with(b"OVMB") || scanner.skip_keyword("OVM")? && scanner.skip_keyword("BINARY")? {
        return Err(ReadError::Unusable("OpenVolumeMesh's binary form is not read; save the mesh as text".into()));
    }
    scanner.skip_keyword("ASCII")?;
    let points = section(scanner, "Vertices", "vertex", |words| words.point())?;
    let edges: Vec<[u32; 2]> =
        section(scanner, "Edges", "edge", |words| words.array(|words| words.index("vertices", points.len())))?;
    let faces = section(scanner, "Faces", "face", |words| halves(words, "half-edges", edges.len()))?;
    let polyhedra = section(scanner, "Polyhedra", "cell", |words| halves(words, "half-faces", faces.len()))?;

    let vertices_of = |half_face: u32| -> List {
        let start_of = |&half: &u32| edges.as_flattened()[half as usize];
        let mut vertices: List = faces[half_face as usize / 2].iter().map(start_of).collect();
        if half_face % 2 == 1 {
            vertices.reverse();
        }
        vertices
    };
    let mut elements = Elements::default();
    for (half_faces, cell) in polyhedra.iter().zip(0..) {
        let sides: SmallVec<[List; 6]> = half_faces.iter().take(7).map(|&half| vertices_of(half)).collect();
        let Some(corners) = corners(&sides) else {
            return Err(unsupported(cell, format!("another polyhedron, with {} faces", half_faces.len())));
        };
        elements.add(if corners.len() == 8 { Kind::Hex } else { Kind::Tet }, cell, &corners, Some)?;
    }
    if !scanner.at_end()? {
        elements.warnings.push("the properties after the cells are passed over".into());
    }
    elements.points = points;
    elements.finish()
}

fn section<T: Send>(
    scanner: &mut Scanner<'_>,
    keyword: &'static str,
    name: &str,
    row: impl Fn(&mut Words<'_>) -> Parsed<T> + Sync,
) -> Result<Vec<T>, ReadError> {
    let count = scanner.parse(|words| words.keyword(keyword).and_then(|()| words.count()))?;
    scanner.table(name, count, row)
}

fn halves(words: &mut Words<'_>, things: &'static str, wholes: usize) -> Parsed<List> {
    (0..words.count()?).map(|_| words.index(things, 2 * wholes)).collect()
}

/// The first side, and then the vertices that an edge leads to from its corners, if that makes a tet or a hex.
fn corners(sides: &[List]) -> Option<SmallVec<[u32; 8]>> {
    let (base, others) = sides.split_first()?;
    let (corners_per_side, corners_above) = match sides.len() {
        4 => (3, 1),
        6 => (4, 4),
        _ => return None,
    };
    if sides.iter().any(|side| side.len() != corners_per_side) {
        return None;
    }
    let edges = others.iter().flat_map(|side| (0..side.len()).map(|i| [side[i], side[(i + 1) % side.len()]]));
    let above = |&vertex: &u32| {
        edges.clone().flat_map(|[a, b]| [(a, b), (b, a)]).find(|(a, b)| *a == vertex && !base.contains(b)).map(|e| e.1)
    };
    let corners: SmallVec<_> =
        base.iter().copied().map(Some).chain(base[..corners_above].iter().map(above)).collect::<Option<_>>()?;
    others.iter().flatten().all(|vertex| corners.contains(vertex)).then_some(corners)
}
