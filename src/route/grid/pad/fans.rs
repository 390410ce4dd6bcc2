//! The quads round each vertex of a draft's skin, in sectors between curves, and how good its hexes can get there.

use std::f64::consts::{PI, TAU};

use smallvec::SmallVec;

use crate::anchored::AnchoredMesh;
use crate::mesh::HEX_EDGES;
use crate::route::grid::embed::Binding;
use crate::route::grid::outline::Outline;
use crate::route::grid::zones::ZoneId;
use crate::shape::{Anchor, PatchId};

/// The quads at a vertex from one curve to the next.
#[derive(Clone, Debug)]
pub(super) struct Sector {
    pub patch: PatchId,
    pub quads: SmallVec<[u32; 4]>,
    /// The edges at which it starts and ends.
    pub edges: [u32; 2],
    /// On the solid, in radians.
    pub angle: f64,
}

/// The sectors at a vertex. On the boundary, each starts where the one before ends. There are none off the curves.
pub(super) fn sectors(
    outline: &Outline,
    draft: &AnchoredMesh,
    binding: &Binding,
    vertex: u32,
) -> SmallVec<[Sector; 4]> {
    let (skin, is_curve) = (&binding.skin, |edge: u32| binding.joints[edge as usize].is_some());
    let mut sectors = SmallVec::<[Sector; 4]>::new();
    for &first in skin.quads_at_vertex.around(vertex) {
        let [start, mut end] = skin.edges_at(first, vertex);
        if !is_curve(start) {
            continue;
        }
        let mut quads = SmallVec::from_slice(&[first]);
        while let Some(next) =
            skin.across(quads[quads.len() - 1], end).filter(|it| !is_curve(end) && !quads.contains(it))
        {
            quads.push(next);
            end = skin.edges_at(next, vertex)[1];
        }
        sectors.push(Sector { patch: outline.patch_of[draft.patch(first)], quads, edges: [start, end], angle: 0.0 });
    }
    let curves = binding.joints_at(vertex).count();
    for sector in &mut sectors {
        let has = |zone: ZoneId| sector.quads.iter().any(|&quad| draft.patch(quad) == zone);
        let at_corner = match binding.anchors[vertex as usize] {
            Anchor::Corner(corner) => Some(&outline.junctions[corner]).filter(|junction| junction.curves == curves),
            _ => None,
        };
        let angles =
            at_corner.and_then(|it| it.angles.iter().filter(|it| has(it.0)).map(|it| it.1).reduce(|a, b| a + b));
        sector.angle = angles.unwrap_or(TAU / curves as f64);
    }
    for place in 1..sectors.len() {
        let next = (place..sectors.len())
            .find(|&it| sectors[it].edges[0] == sectors[place - 1].edges[1] && is_outer(outline, &sectors[it]));
        sectors.swap(place, next.unwrap_or(place));
    }
    sectors
}

pub(super) fn is_outer(outline: &Outline, sector: &Sector) -> bool {
    outline.shape.patches[sector.patch].on_boundary()
}

/// The number of hexes at each edge of the skin.
pub(super) fn valences(draft: &AnchoredMesh, binding: &Binding) -> Vec<u32> {
    let mut valences = vec![0; binding.skin.edges.len()];
    let is_on_skin = |vertex: &u32| binding.anchors[*vertex as usize] != Anchor::Free;
    let edges = draft.mesh.hexes.iter().flat_map(|hex| HEX_EDGES.map(|ends| ends.map(|corner| hex[corner])));
    edges
        .filter(|ends| ends.iter().all(is_on_skin))
        .filter_map(|ends| binding.skin.edge(ends))
        .for_each(|it| valences[it as usize] += 1);
    valences
}

/// The best scaled Jacobian that each of `count` hexes can have if they share `angle`.
pub(super) fn share(angle: f64, count: u32) -> f64 {
    (angle / f64::from(count)).min(PI).sin()
}
