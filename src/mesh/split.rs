//! A hex as six tets.

use super::hexes::HEX_FACES;

/// The corners of `face`, starting at its least vertex.
pub(super) fn from_least(hex: &[u32; 8], mut face: [usize; 4]) -> [usize; 4] {
    let least = (0..4).min_by_key(|&place| hex[face[place]]).unwrap_or(0);
    face.rotate_left(least);
    face
}

/// The corners of six positive tets: cones from the least vertex over the three faces that lack it.
///
/// Every diagonal leaves its face's least vertex, so neighbours agree.
pub(crate) fn six_tets(hex: &[u32; 8]) -> impl Iterator<Item = [usize; 4]> {
    let apex = (0..8).min_by_key(|&corner| hex[corner]).unwrap_or(0);
    HEX_FACES.into_iter().filter(move |face| !face.contains(&apex)).flat_map(move |face| {
        let [a, b, c, d] = from_least(hex, face);
        [[apex, a, b, c], [apex, a, c, d]]
    })
}
