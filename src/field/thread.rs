//! Threads the singular curves of frames at the vertices through the mesh, as new edges.
//!
//! Each pierced triangle and each tet at one gets a vertex in its middle, and the curve runs from one to the next.
//! So a curve touches the boundary only where it ends, and no triangle has two of its edges, as happens all the time
//! when curves must follow the edges that are there. Every new tet keeps two old vertices or more, whose frames match.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Matrix3;

use super::CubeCoverError;
use super::blueprint::{Blueprint, Level, image, nearest_axis};
use super::domain::Domain;
use super::matching::Matching;
use super::naming::matrix;
use super::quartic::Frame;
use super::split::{Simplex, Split};
use super::surface::Surface;
use crate::geometry::{Vector, closest_on_triangle};
use crate::mesh::{TET_FACES, sorted};
use crate::sanitize::{Facet, TetId};

/// Curves are pulled taut so often. Each barycentric coordinate of a vertex in its triangle stays above `MARGIN`.
const PULLS: usize = 8;
const MARGIN: f64 = 0.08;

/// `pierced` is sorted. `stretch` gives the symmetric part of the wanted Jacobian in each tet of the input.
pub(super) fn thread(
    coarse: &Domain,
    surface: &Surface,
    frames: &[Frame],
    matching: &Matching,
    pierced: &[[u32; 3]],
    stretch: impl Fn(usize) -> Matrix3<f64>,
) -> Result<Blueprint, CubeCoverError> {
    let is_pierced =
        |tet: &&[u32; 4]| TET_FACES.iter().any(|it| pierced.binary_search(&sorted(it.map(|c| tet[c]))).is_ok());
    let tets = coarse.topology.tets.iter().filter(is_pierced).map(|tet| Simplex::from_slice(tet));
    let split = Split::new(&coarse.points, tets.chain(pierced.iter().map(|it| Simplex::from_slice(it))).collect());
    let (mut domain, _) = split.domain(coarse)?;
    pull_taut(&mut domain, &split);
    let topology = &domain.topology;

    // Old vertices have the lower numbers. A tet's chart has the axes of its least.
    let home = |tet: TetId| sorted(topology.tets[tet])[0];
    let to_tet = |vertex: u32, tet: TetId| matching.rotation(vertex, home(tet));
    let rotation = |(facet, twin): (Facet, &Option<Facet>)| {
        let shared = sorted(topology.vertices(facet))[0];
        twin.map(|twin| to_tet(shared, facet.tet()).inverse().then(to_tet(shared, twin.tet()))).unwrap_or_default()
    };
    let target = |(tet, vertices): (TetId, &[u32; 4])| {
        let old = || vertices.iter().filter(|&&vertex| split.is_old(vertex));
        let sum: Matrix3<f64> = old().map(|&it| matrix(to_tet(it, tet)) * frames[it as usize].transpose()).sum();
        image(&domain.corners(tet), &(sum / old().count() as f64 * stretch(domain.parents[tet.index()] as usize)))
    };
    let targets: Vec<_> = topology.tets.entries().map(target).collect();

    let mut levels = Vec::new();
    for facet in domain.surface() {
        let vertices = sorted(topology.vertices(facet));
        let whole = split.support(vertices[2]).as_slice().try_into().unwrap_or(vertices);
        let axis = surface.normals[&whole][whole.partition_point(|&vertex| vertex < vertices[0])];
        levels.push(Level::of_facet(facet, to_tet(vertices[0], facet.tet()).axis(axis)));
    }
    for edge in domain.feature_edges() {
        let ends = sorted(domain.ends(edge));
        let named = surface.tangents.get(&ends).map(|axes| to_tet(ends[0], edge.tet).axis(axes[0]));
        levels.extend(Level::of_edge(edge, named.unwrap_or_else(|| nearest_axis(&targets, edge))));
    }
    let rotations = topology.twins.entries().map(rotation).collect();
    Ok(Blueprint { rotations, levels, charts: targets.clone(), targets, domain })
}

/// Moves the new vertices towards their neighbours on the curves, but keeps each well inside its triangle or tet.
///
/// From middle to middle, a curve would often run backwards.
fn pull_taut(domain: &mut Domain, split: &Split) {
    let mut neighbours: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
    for [.., a, b] in domain.topology.tets.iter().map(|&tet| sorted(tet)).filter(|tet| !split.is_old(tet[2])) {
        neighbours.entry(a).or_default().insert(b);
        neighbours.entry(b).or_default().insert(a);
    }
    for _ in 0..PULLS {
        for (&vertex, around) in neighbours.iter().filter(|(_, around)| around.len() > 1) {
            let goal = around.iter().map(|&it| domain.point(it)).sum::<Vector>() / around.len() as f64;
            let corners: Vec<Vector> = split.support(vertex).iter().map(|&it| domain.point(it)).collect();
            domain.points[vertex as usize] = match corners[..] {
                [a, b, c] => {
                    closest_on_triangle(goal, &[a, b, c].map(|it| it.lerp(&((a + b + c) / 3.0), 3.0 * MARGIN)))
                }
                _ => goal.lerp(&(corners.iter().sum::<Vector>() / 4.0), MARGIN),
            }
            .into();
        }
    }
}
