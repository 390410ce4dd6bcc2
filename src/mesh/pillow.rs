//! Inflates a surface of quads in a hex mesh to a sheet of hexes, which is known as pillowing.

use rustc_hash::FxHashMap;

use super::faces::Side;
use super::sharp::edges_of;
use crate::geometry::Partition;

/// The face of a new hex that takes the place of its quad.
pub(crate) const OUTER_FACE: u8 = 5;
/// The face of a new hex over each edge of its quad.
pub(crate) const SIDE_FACES: [u8; 4] = [2, 1, 3, 0];

/// Shrinks the hexes for which `shrinks` holds away from `sheet`, and appends a hex for each of its sides.
///
/// `sheet` are sides of shrinking hexes: all that they share with other hexes, and any that are on the boundary. It
/// may end only on the boundary. The shrinking hexes get new vertices, numbered from `vertex_count`, and the result
/// tells which old vertex each copies. If `sheet` touches itself, nothing changes, and the error lists the vertices at
/// which it does.
pub(crate) fn pillow(
    hexes: &mut Vec<[u32; 8]>,
    vertex_count: usize,
    shrinks: impl Fn(usize) -> bool,
    sheet: &[Side],
) -> Result<Vec<u32>, Vec<u32>> {
    let quads: Vec<_> = sheet.iter().map(|side| side.quad(hexes)).collect();
    let pinches = pinches(&quads);
    if !pinches.is_empty() {
        return Err(pinches);
    }
    let (mut copies, mut originals) = (vec![None; vertex_count], Vec::new());
    for &vertex in quads.as_flattened() {
        copies[vertex as usize].get_or_insert_with(|| {
            originals.push(vertex);
            (vertex_count + originals.len() - 1) as u32
        });
    }
    let inner = |vertex: u32| copies[vertex as usize].unwrap_or(vertex);
    hexes.iter_mut().enumerate().filter(|(hex, _)| shrinks(*hex)).for_each(|(_, hex)| *hex = hex.map(inner));
    hexes.extend(quads.iter().map(|&[a, b, c, d]| [inner(a), inner(b), inner(c), inner(d), a, b, c, d]));
    Ok(originals)
}

/// The vertices round which `quads` are not a single fan.
fn pinches(quads: &[[u32; 4]]) -> Vec<u32> {
    let (mut fans, mut seen, mut pinches) = (Partition::new(4 * quads.len()), FxHashMap::default(), Vec::new());
    for (quad, first) in quads.iter().zip((0..).step_by(4)) {
        for ([a, b], side) in edges_of(quad).into_iter().zip(0..) {
            let (from, to) = (first + side, first + (side + 1) % 4);
            pinches.extend(seen.insert([a, b], (from, to)).map(|_| a));
            if let Some(&(other_from, other_to)) = seen.get(&[b, a]) {
                fans.join(from, other_to);
                fans.join(to, other_from);
            }
        }
    }
    let mut centres: Vec<_> = fans.into_classes().1.iter().map(|&it| quads.as_flattened()[it as usize]).collect();
    centres.sort_unstable();
    pinches.extend(centres.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]));
    pinches
}
