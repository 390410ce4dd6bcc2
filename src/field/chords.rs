//! Finds what the constraints force flat, whatever the numbers are.
//!
//! A *chord* is an edge whose ends must agree in a coordinate, though the edge itself need not: it cuts a corner
//! of a curve, or passes under a boundary plane. Splitting it gives the tets at it a vertex that is free to leave.
//! Chords show in a map with random unknowns, where nothing is equal by chance.

use nalgebra::DVector;
use rustc_hash::FxHashSet;

use super::blueprint::{Blueprint, Level};
use super::domain::tet_edges;
use super::space::Space;
use super::split::Simplex;
use crate::geometry::{Direction, IdVec};
use crate::mesh::sorted;
use crate::sanitize::chart::extent;
use crate::sanitize::{Facet, TetEdge, TetId};

/// The edges and facets to split, or else a tet at an edge that can have no length, however it is split.
pub(super) fn chords(blueprint: &Blueprint, space: &Space) -> Result<Vec<Simplex>, TetId> {
    let mut random = fastrand::Rng::with_seed(0);
    let generic = space.charts(&DVector::from_fn(space.dimension, |_, _| random.u64(..1 << 40) as f64));
    let (domain, topology) = (&blueprint.domain, &blueprint.domain.topology);
    let mut levels: IdVec<TetId, Vec<Level>> = vec![Vec::new(); generic.len()].into();
    blueprint.levels.iter().for_each(|&level| levels[level.tet].push(level));

    let (mut seen, mut chords) = (FxHashSet::default(), FxHashSet::default());
    for edge in topology.tets.ids().flat_map(tet_edges) {
        let extent = extent(&generic[edge.tet.index()], edge.corners.map(usize::from));
        let ends = sorted(domain.ends(edge));
        if extent.min() == 0.0 && seen.insert(ends) {
            let held = held_axes(blueprint, &levels, edge);
            if held == [true; 3] {
                return Err(edge.tet);
            }
            chords.extend((0..3).any(|axis| extent[axis] == 0.0 && !held[axis]).then_some(ends));
        }
    }
    // A facet can close off a cap of the boundary, though all its edges belong there.
    let surface: FxHashSet<Facet> = domain.surface().into_iter().collect();
    let inner =
        topology.twins.ids().filter(|&it| topology.twins[it].is_some_and(|twin| it < twin) && !surface.contains(&it));
    let flat = inner.filter(|&facet| extent(&generic[facet.tet().index()], facet.corners()).min() == 0.0);
    let has_chord = |&[a, b, c]: &[u32; 3]| [[a, b], [b, c], [a, c]].iter().any(|edge| chords.contains(edge));
    let caps = flat.map(|facet| sorted(topology.vertices(facet))).filter(|facet| !has_chord(facet));
    Ok(caps.map(Simplex::from_iter).chain(chords.iter().map(|edge| Simplex::from_slice(edge))).collect())
}

/// The coordinates that must be constant all along an edge, since it lies on a level or the charts turn about it.
fn held_axes(blueprint: &Blueprint, levels: &IdVec<TetId, Vec<Level>>, edge: TetEdge) -> [bool; 3] {
    let (fan, ends) = (blueprint.fan(edge), blueprint.domain.ends(edge));
    let axes = [0, 1, 2].map(|axis| Direction::new(axis, true));
    let mut held = axes.map(|axis| fan.holonomy.is_some_and(|turn| turn.turn(axis) != axis));
    for (exit, to_first) in fan.exits {
        let corners: u8 = ends.iter().map(|&end| 1 << blueprint.domain.topology.corner_of(exit.tet(), end)).sum();
        let holding = levels[exit.tet()].iter().filter(|level| level.corners & corners == corners);
        holding.for_each(|level| held[to_first.axis(level.axis)] = true);
    }
    held
}
