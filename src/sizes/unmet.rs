//! Whether a mesh has the sizes that its user asked for.

use rayon::prelude::*;

use super::field::SizeField;
use crate::geometry::{Vector, rounded, spelled};
use crate::mesh::{HEX_EDGES, HexMesh};
use crate::warning::{Topic, Warning};

/// Whole steps alone can miss a size by this factor, as when one and a half edges must become one.
const SLACK: f64 = 1.5;

/// `plain` is the size that was asked for away from details, and `field` holds the sizes for places.
pub(crate) fn unmet_sizes(mesh: &HexMesh, plain: Option<f64>, field: Option<&SizeField>) -> Vec<Warning> {
    let coarse = field.filter(|field| field.has_given()).and_then(|field| too_coarse(mesh, field));
    plain.and_then(|size| off_plain(mesh, size)).into_iter().chain(coarse).collect()
}

fn edges(mesh: &HexMesh, hex: &[u32; 8]) -> [[Vector; 2]; 12] {
    HEX_EDGES.map(|ends| ends.map(|corner| mesh.points[hex[corner] as usize].into()))
}

/// Walls and details may make a hex thinner than the size, so it is its length that counts, and its volume that weighs.
fn off_plain(mesh: &HexMesh, size: f64) -> Option<Warning> {
    let [mut weighted, mut volume] = [0.0; 2];
    for edges in mesh.hexes.iter().map(|hex| edges(mesh, hex)) {
        let axes =
            [0, 4, 8].map(|first| edges[first..first + 4].iter().map(|[a, b]| (b - a).norm()).sum::<f64>() / 4.0);
        weighted += axes.iter().product::<f64>() * axes.into_iter().fold(0.0, f64::max);
        volume += axes.iter().product::<f64>();
    }
    let length = weighted / volume;
    let cause =
        if length < size { "the shape has no room for longer ones" } else { "the blocks allow no shorter ones" };
    let message = format!("edges of {size} were asked for, but a typical hex is {} long: {cause}", rounded(length));
    (length * SLACK < size || length > SLACK * SLACK * size).then(|| Warning::loss(Topic::Size, message))
}

fn too_coarse(mesh: &HexMesh, field: &SizeField) -> Option<Warning> {
    let excess = |[a, b]: [Vector; 2]| {
        let (middle, length) = ((a + b) / 2.0, (b - a).norm());
        (length / field.given_below(length, middle), length, middle)
    };
    let edges = mesh.hexes.par_iter().flat_map_iter(|hex| edges(mesh, hex).map(excess));
    let (ratio, length, place) =
        edges.reduce_with(|a, b| if b.0 > a.0 { b } else { a }).filter(|worst| worst.0 > SLACK)?;
    let (length, size, at) = (rounded(length), rounded(length / ratio), spelled(place));
    Some(
        Warning::loss(Topic::Size, format!("an edge at {at} is {length} long, where the sizes ask for {size}"))
            .at([place]),
    )
}
