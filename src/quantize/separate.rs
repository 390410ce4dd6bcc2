//! Keeps zero arcs from changing the topology.
//!
//! Zero arcs shrink the sites of a class to one point. That is harmless if the class could shrink
//! without leaving the corners, curves and patches that its sites lie on. Then, counting a site of
//! a cell that is flattened along `k` axes as (−1)ᵏ, the most constrained anchor in the class sums
//! to 1, and every other to 0. Two curves that collide fail this, as does one that meets itself or
//! shrinks to a point. The grid is that of half steps, so that edges and faces are tested as well.
//!
//! ```text
//!   harmless:   C ──0── · ──0── ·      corner  +1            = 1
//!                                      free    −1 +1 −1 +1   = 0
//!
//!   collision:  C ──0── · ──0── D      corner C  1, corner D  1,  free  −1 +1 −1 = −1
//! ```
//!
//! For a class that fails, a breadth-first search finds the shortest chains of zero arcs between the things that
//! collide. Each chain becomes a minimum: together, its arcs must have a step.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use motohex_solver::Minimum;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{Grid, Site};
use crate::complex::{ArcId, CellId, Entity};
use crate::geometry::{Direction, Point, Region};
use crate::shape::Anchor;
use crate::trace::BlockId;

struct Member {
    site: Site,
    block: BlockId,
    cell: CellId,
    point: Point,
    anchor: Anchor,
    /// The number of axes along which its cell is flattened.
    dimension: usize,
}

/// Sets of zero arcs, of which one each must have a length to keep things apart.
pub(super) fn separations(grid: &Grid) -> Vec<Minimum> {
    let (mut seen, mut cuts) = (FxHashSet::default(), BTreeSet::new());
    // Wherever two things collide, the border of the collision has a point on a node or an arc.
    for (block, cell) in grid.homes() {
        let entity = grid.entity(block, cell);
        if !matches!(entity, Entity::Node(_) | Entity::Arc(_)) || grid.structure.anchor(entity) == Anchor::Free {
            continue;
        }
        for site in grid.blocks[block].regions[cell].inner_points().map(|point| grid.site(block, cell, point)) {
            if grid.members(site).nth(1).is_some() && seen.insert(grid.class(site)) {
                let members: Vec<Member> = grid.members(site).map(|site| Member::new(grid, site)).collect();
                if let Some(anchor) = damaged_anchor(&members) {
                    cuts.extend(Skeleton::new(grid, &members).cuts(anchor));
                }
            }
        }
    }
    cuts.into_iter().map(|arcs| Minimum { arcs: arcs.into_iter().map(ArcId::index).collect(), steps: 1 }).collect()
}

impl Member {
    fn new(grid: &Grid, site: Site) -> Self {
        let (block, cell, point) = grid.locate(site);
        let anchor = grid.structure.anchor(grid.entity(block, cell));
        Self { site, block, cell, point, anchor, dimension: grid.collapsed_axes(block, cell).count() }
    }
}

/// The most constrained anchor whose sum is wrong.
fn damaged_anchor(members: &[Member]) -> Option<Anchor> {
    let mut sums: BTreeMap<Anchor, i32> = BTreeMap::new();
    for member in members {
        *sums.entry(member.anchor).or_default() += if member.dimension % 2 == 0 { 1 } else { -1 };
    }
    sums.into_iter().enumerate().find(|&(place, (_, sum))| sum != i32::from(place == 0)).map(|(_, (anchor, _))| anchor)
}

/// A site of a cell that is flattened along one axis, which joins the sites at the two ends of that axis.
struct Join {
    anchor: Anchor,
    /// They span the flattened axis.
    arcs: Vec<ArcId>,
}

/// The graph of a class: its sites in cells that are not flattened, and the joins between them.
struct Skeleton {
    anchors: Vec<Anchor>,
    joins: Vec<Join>,
    /// For each site, its neighbours and the joins to them.
    neighbours: Vec<Vec<(usize, usize)>>,
}

impl Skeleton {
    fn new(grid: &Grid, members: &[Member]) -> Self {
        let plain = || members.iter().filter(|member| member.dimension == 0);
        let numbers: FxHashMap<Site, usize> = plain().map(|member| member.site).zip(0..).collect();
        let anchors = plain().map(|member| member.anchor).collect();
        let mut skeleton = Self { anchors, joins: Vec::new(), neighbours: vec![Vec::new(); numbers.len()] };

        for &Member { block, cell, point, anchor, .. } in members.iter().filter(|member| member.dimension == 1) {
            let cuboid = &grid.structure.blocks[block];
            let axis = grid.collapsed_axes(block, cell).next().expect("it is flattened along one axis");
            let [low, high] = [false, true].map(|up| {
                let end = cuboid.cells[cell].region.side(Direction::new(axis, up));
                let holds_point = |&other: &CellId| {
                    end.contains(&cuboid.cells[other].region)
                        && grid.blocks[block].regions[other].overlap(&Region::point(point)).is_some()
                };
                let sites = cuboid.cells.ids().filter(holds_point).map(|other| grid.site(block, other, point));
                sites.filter_map(|site| numbers.get(&site).copied()).collect::<Vec<usize>>()
            });
            for (&a, &b) in low.iter().flat_map(|a| high.iter().map(move |b| (a, b))) {
                skeleton.neighbours[a].push((b, skeleton.joins.len()));
                skeleton.neighbours[b].push((a, skeleton.joins.len()));
            }
            skeleton.joins.push(Join { anchor, arcs: cuboid.arcs_along(cell, axis).collect() });
        }
        skeleton
    }

    fn cuts(&self, damaged: Anchor) -> Vec<BTreeSet<ArcId>> {
        let mut cuts: Vec<BTreeSet<ArcId>> = (0..3).flat_map(|dimension| self.bridges(dimension)).collect();
        if cuts.is_empty() {
            // Nothing collides, so a loop has shrunk to a point.
            let has_joins = self.joins.iter().any(|join| join.anchor == damaged);
            let joins = self.joins.iter().filter(|join| join.anchor == damaged || !has_joins);
            cuts.push(joins.flat_map(|join| join.arcs.iter().copied()).collect());
        }
        cuts
    }

    /// The arcs of short paths between the separate parts that anchors of at most `dimension` form.
    fn bridges(&self, dimension: usize) -> Vec<BTreeSet<ArcId>> {
        let mut parts = self.parts(dimension);
        let mut queue: VecDeque<usize> = (0..parts.len()).filter(|&site| parts[site].is_some()).collect();
        let mut came_from: Vec<Option<(usize, usize)>> = vec![None; parts.len()];
        let mut shortest: FxHashMap<[Option<usize>; 2], usize> = FxHashMap::default();
        let mut bridges = Vec::new();
        while let Some(site) = queue.pop_front() {
            for &(next, join) in &self.neighbours[site] {
                if parts[next].is_none() {
                    (parts[next], came_from[next]) = (parts[site], Some((site, join)));
                    queue.push_back(next);
                } else if parts[next] != parts[site] {
                    let way_back = |end: usize| std::iter::successors(came_from[end], |&(site, _)| came_from[site]);
                    let path: Vec<usize> =
                        way_back(site).chain(way_back(next)).map(|(_, it)| it).chain([join]).collect();
                    let pair = [parts[site].min(parts[next]), parts[site].max(parts[next])];
                    if path.len() <= *shortest.entry(pair).or_insert(path.len()) {
                        bridges.push(path.iter().flat_map(|&join| self.joins[join].arcs.iter().copied()).collect());
                    }
                }
            }
        }
        bridges
    }

    /// For each site with an anchor of at most `dimension`, the first site that such anchors connect it to.
    fn parts(&self, dimension: usize) -> Vec<Option<usize>> {
        let mut parts = vec![None; self.anchors.len()];
        for first in (0..parts.len()).filter(|&site| self.anchors[site].dimension() <= dimension) {
            let mut waiting = vec![first];
            while let Some(site) = waiting.pop() {
                if parts[site].is_none() {
                    parts[site] = Some(first);
                    let within = |&&(_, join): &&(usize, usize)| self.joins[join].anchor.dimension() <= dimension;
                    waiting.extend(self.neighbours[site].iter().filter(within).map(|&(next, _)| next));
                }
            }
        }
        parts
    }
}
