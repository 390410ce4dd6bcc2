//! All-quad meshes of plane regions.
//!
//! The region is blocked as an engineer would block it. Cuts from its reflex corners and its bends divide it into
//! blocks of three, four or five sides; strips of quads are laid through those until the sizes are met; and the result
//! is smoothed. A quarter of a hole or a concave fillet falls to a pentagon, whose rings grow away from it, and a
//! quarter of a disc to a triangle. Where angles stay poor, the cuts nearby are chosen afresh.

mod blocks;
mod cuts;
mod fill;
mod graph;
mod marks;
mod outline;
mod plane;
mod rails;
mod regions;
mod ruler;
mod smooth;
mod steps;
#[cfg(test)]
mod tests;
mod triangles;

use blocks::Blocks;
use graph::Graph;
pub(crate) use outline::{Outline, QuadMesh};
pub(crate) use plane::{Size, Vector2, lifted, shares, turn};
use rails::Rails;
pub(crate) use regions::crossed;
pub(crate) use ruler::Ruler;
use rustc_hash::FxHashSet;

use crate::mesh::sorted;

/// A scaled Jacobian that needs no mending. Three quads round a vertex cannot have more than 0.87.
const GOOD: f64 = 0.8;
/// The search for better cuts ends after this many tries, or when it has smoothed this many quads.
const MOST_TRIES: usize = 40;
const MOST_WORK: usize = 20_000;
/// Up to so many of the nodes nearest to a poor angle choose their cuts afresh: those of three holes.
const MOST_SHAKEN: usize = 12;

/// A valid mesh of the filled faces of an outline. `None` only if its curves touch between their points.
pub(crate) fn mesh_outline(outline: &Outline, size: Size) -> Option<QuadMesh> {
    blocked(outline, size).or_else(|| triangles::split_triangles(outline).filter(|it| it.least_scaled_jacobian() > 0.0))
}

/// A mesh, and what is wrong with it.
struct Attempt {
    mesh: QuadMesh,
    /// Where angles are poor, and by how much they miss `GOOD`.
    flaws: Vec<(Vector2, f64)>,
}

impl Attempt {
    fn new(mesh: QuadMesh) -> Self {
        let rim: FxHashSet<_> = mesh.rim.iter().map(|edge| sorted(edge.ends)).collect();
        // No cut changes an angle between two curves, as long as it is valid.
        let is_given =
            |[at, next, previous]: [u32; 3]| [next, previous].iter().all(|&to| rim.contains(&sorted([at, to])));
        let poor = mesh.angles().filter(|&angle| mesh.sine(angle) < if is_given(angle) { 0.0 } else { GOOD });
        let flaws = poor.map(|angle| (mesh.points[angle[0] as usize], GOOD - mesh.sine(angle))).collect();
        Self { mesh, flaws }
    }

    /// Any may be drawn, but mostly the worst.
    fn some_flaw(&self, chance: &mut fastrand::Rng) -> Option<Vector2> {
        let drawn = self.flaws.iter().map(|&(place, miss)| (place, miss * chance.f64()));
        drawn.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    }

    fn badness(&self) -> f64 {
        self.flaws.iter().map(|(_, miss)| miss.powi(4)).sum()
    }
}

/// An attempt, or the place at which it has failed.
type Outcome = Result<Attempt, Vector2>;

fn blocked(outline: &Outline, size: Size) -> Option<QuadMesh> {
    let mut marked = Graph::new(outline);
    marks::mark(&mut marked);
    let mut nodes: Vec<_> = (0..outline.points.len() as u32).filter(|&it| marked.vertex(it).is_node).collect();
    let rails = Rails::new(outline, |point| marked.vertex(point).is_node);
    let mut chance = fastrand::Rng::with_seed(0);
    let mut seeds = vec![None; outline.points.len()];
    let mut best = attempt(outline, &marked, &rails, size, &seeds);
    let mut work = 0;
    for _ in 0..MOST_TRIES {
        // Each cut looks at all of the outline, and about a hundred looks cost as much as a quad.
        work += best.as_ref().map_or(0, |best| best.mesh.quads.len()) + nodes.len() * outline.points.len() / 100;
        let place = best.as_ref().map_or_else(|&failure| Some(failure), |best| best.some_flaw(&mut chance));
        let Some(place) = place.filter(|_| work < MOST_WORK) else { break };
        nodes.sort_by_key(|&node| (marked.point(node) - place).norm().to_bits());
        let mut new_seeds = seeds.clone();
        for &node in nodes.iter().take(chance.usize(1..=MOST_SHAKEN)) {
            new_seeds[node as usize] = Some(chance.u64(..));
        }
        let new = attempt(outline, &marked, &rails, size, &new_seeds);
        let badness = |outcome: &Outcome| outcome.as_ref().map_or(f64::INFINITY, Attempt::badness);
        if badness(&new) <= badness(&best) {
            best = new;
            seeds = new_seeds;
        }
    }
    best.ok().map(|best| best.mesh).filter(|mesh| mesh.least_scaled_jacobian() > 0.0)
}

fn attempt(outline: &Outline, marked: &Graph, rails: &Rails, size: Size, seeds: &[Option<u64>]) -> Outcome {
    let mut graph = marked.clone();
    cuts::cut(&mut graph, seeds)?;
    let blocks = Blocks::new(outline, &graph, size)?;
    let (mut mesh, vertices) = fill::fill(&graph, &blocks, &steps::steps(&blocks)?);
    let pinned = (0..).zip(&marked.vertices).filter(|(_, it)| it.is_node);
    smooth::smooth(&mut mesh, rails, pinned.filter_map(|(node, _)| vertices.get(&node).copied()));
    Ok(Attempt::new(mesh))
}
