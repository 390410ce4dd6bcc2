//! Reads `.mesh`.

use smallvec::SmallVec;

use super::tables::{Section, Table, Tables, refuse};
use super::{ARE_BLOCKS, ARE_LABELS, HEADER};
use crate::format::elements::Kind;
use crate::format::notes::Notes;
use crate::format::text::{Parsed, Scanner, Wanted, Words};
use crate::format::{Contents, Input, ReadError};
use crate::mesh::boundary_quads;

pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let has_our_header = scanner.window().starts_with(HEADER.as_bytes());
    // The least and the greatest reference of a vertex.
    let (mut tables, mut of_vertices) = (Tables::default(), [i32::MAX, i32::MIN]);
    while !scanner.at_end()? {
        let keyword = scanner.parse(|words| {
            let wanted = Wanted::Other("a keyword (is the count before this table too low?)");
            words.word_as(wanted, |word| str::from_utf8(word).ok().filter(|_| is_keyword(word)).map(str::to_lowercase))
        })?;
        match Section::named(&keyword) {
            Some(Section::End) => break,
            Some(Section::Dimension) if scanner.skip_keyword("2")? => return Err(ReadError::Planar),
            Some(Section::Dimension) => scanner.expect("3")?,
            Some(Section::Vertices) => {
                let count = scanner.parse(|words| words.count())?;
                let take = |point, reference: i32| {
                    tables.points.push(point);
                    of_vertices = [of_vertices[0].min(reference), of_vertices[1].max(reference)];
                };
                read_rows(scanner, "vertex", [count, 3], |words| words.point(), take)?;
            }
            Some(Section::Elements(kind, nodes)) => {
                tables.tables.push(read_table(scanner, kind, nodes)?);
                if kind.dimension() < 3 && skip_section(scanner)? {
                    tables
                        .warnings
                        .push(format!("`{keyword}` has more rows than its count says; they are passed over"));
                }
            }
            Some(Section::Marks(kind)) => {
                let (count, mut numbers) = (scanner.parse(|words| words.count())?, Vec::new());
                scanner.rows(&keyword, 1..count + 1, number, |rows| numbers.append(rows))?;
                tables.marks.push((kind, numbers));
            }
            Some(Section::Refused) => refuse(&keyword, scanner.parse(|words| words.count())?)?,
            None => _ = skip_section(scanner)?,
        }
    }
    let is_like_ours = has_our_header && of_vertices == [0, 0] && tables.references(Kind::Hex).is_sorted();
    let mut contents = tables.finish()?;
    // Beside labelled faces they only say the same again.
    if of_vertices[0] < of_vertices[1] && contents.labels.surfaces.is_empty() {
        contents.warnings.push("the references of the vertices are passed over; label faces instead".into());
    }

    let comments = String::from_utf8_lossy(&scanner.rest()?).into_owned();
    if comments.contains(ARE_BLOCKS) {
        contents.labels.volumes.clear();
    } else if is_like_ours && !comments.contains(ARE_LABELS) && has_blocks_and_patches(&contents) {
        let count = std::mem::take(&mut contents.labels.volumes).len();
        contents.warnings.extend((count > 1).then(|| {
            format!(
                "the file looks as if motohex wrote it, so the hexes' {count} references are taken for blocks; \
                 if they are materials, add the line `{ARE_LABELS}` after `End`"
            )
        }));
    }
    let mut notes = Notes::default();
    comments.lines().for_each(|comment| notes.read(comment));
    notes.restore(&mut contents.labels);
    Ok(contents)
}

/// Whether every hex has a reference, and so has every boundary quad and nothing else. Files of motohex 0.1 have no
/// comment to know them by.
fn has_blocks_and_patches(Contents { input, labels, .. }: &Contents) -> bool {
    let Input::Hexes(mesh) = input else { return false };
    labels.curves.is_empty()
        && labels.volumes.iter().map(|group| group.members.len()).sum::<usize>() == mesh.hexes.len()
        && labels.surfaces.iter().map(|group| group.members.len()).sum::<usize>() == boundary_quads(&mesh.hexes).len()
}

fn is_keyword(word: &[u8]) -> bool {
    word[0].is_ascii_alphabetic()
}

fn number(words: &mut Words<'_>) -> Parsed<i32> {
    Ok(words.count()? as i32)
}

fn read_table(scanner: &mut Scanner<'_>, kind: Kind, nodes: usize) -> Result<Table, ReadError> {
    let name = ["vertex", "edge", "triangle", "quadrilateral", "tet", "hexahedron"][kind as usize];
    let count = scanner.parse(|words| words.count())?;
    // Gmsh writes elements of second order under the keywords of those of first order.
    let second_order: &[usize] = [&[][..], &[3], &[6], &[8, 9], &[10], &[20, 27]][kind as usize];
    let width = scanner.peek(|words| words.words_on_line())?;
    let (nodes, mut rows) =
        (second_order.iter().copied().find(|nodes| width == Some(nodes + 1)).unwrap_or(nodes), Vec::new());
    let row = |words: &mut Words<'_>| (0..nodes).map(|_| number(words)).collect::<Parsed<SmallVec<[i32; 8]>>>();
    read_rows(scanner, name, [count, nodes], row, |row, reference| rows.extend(row.into_iter().chain([reference])))?;
    Ok(Table { kind, nodes, rows })
}

/// Hands each row of `width` numbers to `take`, with its reference. Some writers leave the references out.
fn read_rows<T: Send>(
    scanner: &mut Scanner<'_>,
    name: &str,
    [count, width]: [usize; 2],
    row: impl Fn(&mut Words<'_>) -> Parsed<T> + Sync,
    mut take: impl FnMut(T, i32) + Send,
) -> Result<(), ReadError> {
    let has_reference = scanner.peek(|words| words.words_on_line())? != Some(width);
    let row = |words: &mut Words<'_>| Ok((row(words)?, if has_reference { words.any_number()? as i32 } else { 0 }));
    scanner.rows(name, 1..count + 1, row, |rows| rows.drain(..).for_each(|(row, reference)| take(row, reference)))
}

/// Passes over all up to the next keyword, and tells whether there was anything.
fn skip_section(scanner: &mut Scanner<'_>) -> Result<bool, ReadError> {
    let mut has_skipped = false;
    while scanner.peek(|mut words| words.peek().map(is_keyword))? == Some(false) {
        scanner.parse(|words| words.word().map(drop))?;
        has_skipped = true;
    }
    Ok(has_skipped)
}
