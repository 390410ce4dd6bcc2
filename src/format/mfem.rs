//! MFEM's `.mesh`, versions 1.0 to 1.3. It numbers from 0, and its attributes are labels.

use smallvec::SmallVec;

use super::elements::{Elements, Kind, unsupported};
use super::text::{Scanner, Words, name};
use super::{Contents, ReadError};

/// MFEM's geometries in the order of their numbers. Prisms and pyramids follow.
const KINDS: [Kind; 6] = [Kind::Vertex, Kind::Edge, Kind::Triangle, Kind::Quad, Kind::Tet, Kind::Hex];

/// An attribute, a geometry and its vertices.
type Row = (i32, usize, SmallVec<[u32; 8]>);

pub(super) fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let title = scanner.parse(|words| words.word().and_then(|_| Ok(name(words.rest_of_line()?.rest()))))?;
    if !title.starts_with("mesh") {
        let advice =
            "only MFEM's conforming meshes are read, not its NURBS, NC or INLINE ones; save it as VTK from MFEM";
        return Err(ReadError::Unusable(advice.into()));
    }
    scanner.expect("dimension")?;
    if scanner.parse(|words| words.count())? < 3 {
        return Err(ReadError::Planar);
    }
    let mut elements = Elements::default();
    let cells = read_rows(scanner, "elements")?;
    skip_sets(scanner, "attribute_sets", &mut elements)?;
    let faces = read_rows(scanner, "boundary")?;
    skip_sets(scanner, "bdr_attribute_sets", &mut elements)?;
    let count = scanner.parse(|words| words.keyword("vertices").and_then(|()| words.count()))?;
    elements.points = if scanner.skip_keyword("nodes")? {
        read_nodes(scanner, count, &mut elements.is_curved)?
    } else {
        scanner.expect("3").and_then(|()| scanner.table("vertex", count, |words| words.point()))?
    };
    for ((attribute, geometry, vertices), number) in
        [cells, faces].into_iter().flat_map(|rows| rows.into_iter().zip(0..))
    {
        let kind = KINDS.get(geometry).ok_or_else(|| unsupported(number, ["a prism", "a pyramid"][geometry % 2]))?;
        let element = elements.add(*kind, number, &vertices, |vertex| ((vertex as usize) < count).then_some(vertex))?;
        elements.tag(element, Some(attribute));
    }
    elements.finish()
}

fn read_rows(scanner: &mut Scanner<'_>, keyword: &'static str) -> Result<Vec<Row>, ReadError> {
    let count = scanner.parse(|words| words.keyword(keyword).and_then(|()| words.count()))?;
    scanner.table(keyword, count, |words| {
        let (attribute, geometry) = (words.signed()? as i32, words.index("geometries", 8)? as usize);
        let vertices = (0..[1, 2, 3, 4, 4, 8, 6, 5][geometry]).map(|_| words.count().map(|vertex| vertex as u32));
        Ok((attribute, geometry, vertices.collect::<Result<_, _>>()?))
    })
}

fn skip_sets(scanner: &mut Scanner<'_>, keyword: &'static str, elements: &mut Elements) -> Result<(), ReadError> {
    if scanner.skip_keyword(keyword)? {
        for _ in 0..scanner.parse(|words| words.count())? {
            scanner.parse(|words| words.word().and_then(|_| words.rest_of_line().map(drop)))?;
        }
        elements.warnings.push(format!("the names in `{keyword}` are passed over; the attributes are kept"));
    }
    Ok(())
}

/// The positions of a curved mesh are a field. If that is continuous, its first values are those at the vertices.
fn read_nodes(scanner: &mut Scanner<'_>, count: usize, is_curved: &mut bool) -> Result<Vec<[f64; 3]>, ReadError> {
    let (collection, is_by_axis) = scanner.parse(|words| {
        words.keyword("FiniteElementSpace").and_then(|()| words.keyword("FiniteElementCollection:"))?;
        let collection = name(words.word()?);
        ["VDim:", "3", "Ordering:"].into_iter().try_for_each(|keyword| words.keyword(keyword))?;
        Ok((collection, words.count()? == 0))
    })?;
    if !["H1", "Linear", "Quadratic", "Cubic"].iter().any(|start| collection.starts_with(start)) {
        return Err(ReadError::content("nodes", format!("{collection:.40} is not continuous, as in a periodic mesh")));
    }
    let mut values = Vec::new();
    while scanner.peek(|mut words| words.peek().map(|_| words.number().is_ok()))? == Some(true) {
        values.push(scanner.parse(|words: &mut Words<'_>| words.number())?);
    }
    if values.len() < 3 * count || values.len() % 3 != 0 {
        return Err(ReadError::content("nodes", format!("{} values do not fit {count} vertices", values.len())));
    }
    *is_curved = values.len() > 3 * count;
    let (of_vertex, of_axis) = if is_by_axis { (1, values.len() / 3) } else { (3, 1) };
    Ok((0..count).map(|vertex| [0, 1, 2].map(|axis| values[vertex * of_vertex + axis * of_axis])).collect())
}
