//! Cuts an outline into blocks of three, four or five sides.
//!
//! This is a motorcycle graph of straight lines. A cut leaves each marked sector about squarely, and stops at the first
//! thing that it meets. Short cuts go first, so that details are fenced in before long cuts pass by. Of the few
//! directions that are tried, the one that is squarest at both ends wins; one that serves a second mark is preferred.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::PI;

use super::graph::{Graph, SectorId};
use super::plane::{Vector2, opening, rotated};

/// The unit of cost: a cut pays the square of each end's miss of the ideal angle, counted in these.
const TILT: f64 = PI / 12.0;
/// The cost of a new node: one tilt at each end is as bad.
const NEW_NODE: f64 = 2.0;
/// A cut that lands closer than this share of its length to a node leaves a sliver.
const SLIVER: f64 = 0.1;
/// How many nodes a cut is aimed at.
const TARGETS: usize = 4;
/// A cut that lands within this share of an edge's length from its end lands on that end.
const ROUNDING: f64 = 1e-5;

#[derive(Clone, Copy)]
struct Cut {
    from: SectorId,
    /// The sector that it ends in, or the one whose edge it splits.
    to: SectorId,
    split: Option<Vector2>,
    length: f64,
}

/// Makes all cuts. A vertex with a seed makes its choices somewhat at random, which gives another layout near it.
/// The error is a place on a face that has not become a block.
pub(super) fn cut(graph: &mut Graph, seeds: &[Option<u64>]) -> Result<(), Vector2> {
    let is_rectilinear = is_rectilinear(graph);
    let chance = |vertex: u32| seeds.get(vertex as usize).copied().flatten().map(fastrand::Rng::with_seed);
    let next_cut = |graph: &Graph, vertex: u32| {
        let from = graph.sectors_at(vertex).find(|&id| graph.sector(id).wants_cut)?;
        if is_rectilinear { cast(graph, from, ideals(graph, from)[0]) } else { best_cut(graph, from, chance(vertex)) }
    };
    let entry = |graph: &Graph, vertex: u32| {
        let delay = chance(vertex).map_or(1.0, |mut chance| 4f64.powf(2.0 * chance.f64() - 1.0));
        Some(Reverse(((next_cut(graph, vertex)?.length * delay).to_bits(), vertex)))
    };
    let mut queue: BinaryHeap<_> = (0..graph.vertices.len() as u32).filter_map(|it| entry(graph, it)).collect();
    while let Some(Reverse((_, vertex))) = queue.pop() {
        let Some(cut) = next_cut(graph, vertex) else { continue };
        let to = cut.split.map_or(cut.to, |point| graph.split(cut.to, point));
        graph.connect([cut.from, to]);
        for end in [vertex, to.0] {
            for id in graph.sectors_at(end) {
                if graph.sector(id).quads == 2 && (graph.angle(id) - PI).abs() < TILT {
                    // Where all is square, cuts run on through each other, and the blocks make a plain grid.
                    let is_mark = graph.sector(id).wants_cut && is_on_outline(graph, id);
                    graph.sector_mut(id).wants_cut = is_rectilinear || is_mark;
                }
            }
            queue.extend(entry(graph, end));
        }
    }
    // A block of many sides is halved, and so are its halves.
    let mut halvings = 0..graph.vertices.len();
    let corners = |graph: &Graph, it: &[SectorId]| it.iter().filter(|&&id| graph.sector(id).quads == 1).count();
    while let Some(odd) = graph.loops().into_iter().find(|it| !(3..=5).contains(&corners(graph, it))) {
        let place = graph.point(odd[0].0);
        halvings.next().and_then(|_| halve(graph, odd)).ok_or(place)?;
    }
    Ok(())
}

/// Whether a sector lies between two edges of the outline.
fn is_on_outline(graph: &Graph, (vertex, place): SectorId) -> bool {
    let fan = &graph.vertex(vertex).fan;
    fan[place].segment.is_some() && fan[(place + 1) % fan.len()].segment.is_some()
}

fn is_rectilinear(graph: &Graph) -> bool {
    let edges: Vec<_> = graph.filled_sectors().into_iter().map(|id| graph.edge(id).normalize()).collect();
    edges.iter().all(|edge| (edge.dot(&edges[0]) * edge.perp(&edges[0])).abs() < ROUNDING)
}

/// The directions that share a sector evenly among its quads.
fn ideals(graph: &Graph, id: SectorId) -> Vec<Vector2> {
    let quads = graph.sector(id).quads;
    let step = graph.angle(id) / f64::from(quads);
    (1..quads).map(|k| rotated(graph.edge(id).normalize(), step * f64::from(k))).collect()
}

/// The cost of a cut that leaves a sector in a direction. It is infinite at the corner of a block.
fn skew(graph: &Graph, id: SectorId, direction: Vector2) -> f64 {
    let quads = graph.sector(id).quads;
    let step = graph.angle(id) / f64::from(quads);
    let angle = opening(graph.edge(id), direction);
    (1..quads).map(|k| ((angle - step * f64::from(k)) / TILT).powi(2)).fold(f64::INFINITY, f64::min)
}

fn best_cut(graph: &Graph, from: SectorId, mut chance: Option<fastrand::Rng>) -> Option<Cut> {
    let start = graph.point(from.0);
    let nodes = (0..graph.vertices.len() as u32).filter(|&it| it != from.0 && graph.vertex(it).is_node);
    let nodes: Vec<_> = nodes.map(|node| graph.point(node) - start).collect();
    let mut directions = Vec::new();
    for ideal in ideals(graph, from) {
        directions.extend([0.0, -1.0, 1.0, -2.0, 2.0].map(|tilts| rotated(ideal, tilts * TILT)));
        let ahead = nodes.iter().filter(|node| node.dot(&ideal) > (2.5 * TILT).cos() * node.norm());
        let mut ahead: Vec<_> = ahead.map(|node| (node.norm() + 4.0 * node.perp(&ideal).abs(), node)).collect();
        ahead.sort_by(|a, b| a.0.total_cmp(&b.0));
        directions.extend(ahead.iter().take(TARGETS).map(|(_, node)| node.normalize()));
    }
    let priced = directions.into_iter().filter_map(|direction| {
        let cut = cast(graph, from, direction)?;
        let landing = if cut.split.is_some() {
            (graph.edge(cut.to).normalize().dot(&direction).asin() / TILT).powi(2)
        } else {
            skew(graph, cut.to, -direction)
        };
        let node = if cut.split.is_some() || !graph.vertex(cut.to.0).is_node {
            let gap = nodes.iter().map(|node| (node - direction * cut.length).norm()).fold(f64::INFINITY, f64::min);
            NEW_NODE * (2.0 - (gap / (SLIVER * cut.length)).min(1.0)) + crowding(graph, &cut)
        } else {
            NEW_NODE * if graph.sector(cut.to).wants_cut { 0.0 } else { 0.5 }
        };
        let noise = chance.as_mut().map_or(0.0, |chance| 2.0 * NEW_NODE * chance.f64());
        Some((skew(graph, from, direction) + landing + node + cut.length.log2() + noise, cut))
    });
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cut)| cut)
}

/// The cost of ending a long cut on a small hole, towards which a whole fan of quads would have to narrow.
fn crowding(graph: &Graph, cut: &Cut) -> f64 {
    let smooth_ends = [cut.to, graph.next(cut.to)].into_iter().filter(|id| !graph.vertex(id.0).is_node);
    let curvature = smooth_ends.map(|id| graph.angle(id) - PI).fold(0.0, f64::max) / graph.edge(cut.to).norm();
    2.0 * NEW_NODE * (1.0 + cut.length * curvature).log2()
}

/// The cut along a unit direction, unless it ends in a block's corner.
fn cast(graph: &Graph, from: SectorId, direction: Vector2) -> Option<Cut> {
    let start = graph.point(from.0);
    let mut nearest: Option<(f64, SectorId, f64)> = None;
    for (vertex, it) in (0..).zip(&graph.vertices).filter(|&(vertex, _)| vertex != from.0) {
        let offset = it.point - start;
        for (place, sector) in it.fan.iter().enumerate().filter(|(_, sector)| sector.to != from.0) {
            let edge = graph.point(sector.to) - it.point;
            let facing = direction.perp(&edge);
            let along = offset.perp(&direction) / facing;
            if facing > ROUNDING * edge.abs().max() && (-ROUNDING..=1.0 + ROUNDING).contains(&along) {
                let length = offset.perp(&edge) / facing;
                if length > 0.0 && nearest.is_none_or(|(least, ..)| length < least) {
                    nearest = Some((length, (vertex, place), along));
                }
            }
        }
    }
    let (length, edge, along) = nearest?;
    if (ROUNDING..=1.0 - ROUNDING).contains(&along) {
        let split = Some(graph.point(edge.0) + graph.edge(edge) * along);
        return (graph.sector(edge).quads > 0).then_some(Cut { from, to: edge, split, length });
    }
    let end = if along < 0.5 { edge.0 } else { graph.sector(edge).to };
    let to = graph.sector_towards(end, -direction)?;
    let is_new = graph.vertex(end).fan.iter().all(|sector| sector.to != from.0);
    (is_new && graph.sector(to).quads > 1).then_some(Cut { from, to, split: None, length })
}

/// Cuts a block from the middle of its longest side to that of the opposite one.
fn halve(graph: &mut Graph, mut sectors: Vec<SectorId>) -> Option<()> {
    let first = sectors.iter().position(|&id| graph.sector(id).quads == 1)?;
    sectors.rotate_left(first);
    let sides: Vec<_> = sectors.chunk_by(|_, &id| graph.sector(id).quads != 1).collect();
    let length = |side: &[SectorId]| side.iter().map(|&id| graph.edge(id).norm()).sum::<f64>();
    let longest = (0..sides.len()).max_by(|&a, &b| length(sides[a]).total_cmp(&length(sides[b])))?;
    let opposite = Some((longest + sides.len() / 2) % sides.len()).filter(|&it| it != longest)?;
    let middles = [longest, opposite].map(|side| {
        let mut left = length(sides[side]) / 2.0;
        let passes = |id: &&SectorId| {
            left -= graph.edge(**id).norm();
            left <= 0.0
        };
        let id = *sides[side].iter().find(passes).unwrap_or(&sides[side][0]);
        (id, 1.0 + left / graph.edge(id).norm())
    });
    let ends = middles.map(|(id, along)| match along {
        ..0.1 if graph.sector(id).quads > 1 => id,
        0.9.. if graph.sector(graph.next(id)).quads > 1 => graph.next(id),
        _ => graph.split(id, graph.point(id.0) + graph.edge(id) * along.clamp(0.1, 0.9)),
    });
    let cut = cast(graph, ends[0], (graph.point(ends[1].0) - graph.point(ends[0].0)).normalize())?;
    (cut.to == ends[1] && cut.split.is_none()).then(|| graph.connect(ends))
}
