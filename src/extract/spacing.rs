//! Graded steps in the blocks of a layout.
//!
//! The layout's natural map makes every hex a unit cube. Here each of its sheets is stretched to the number of steps
//! that it needs, and unevenly if it needs more on one side. That is a seamless map with the same complex, in which
//! even steps are graded in space. Its arcs' lengths go into Eq. 10, so a scale scales all sizes alike.
//!
//! The sheets between two planes through nodes are a *band*. If every band is stretched to a whole number, so is every
//! arc: then the mesh at scale 1 needs no solver, has no shear, and gives no detail less than it asked for.

use std::array::from_fn;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lattice::Lattice;
use crate::anchored::{AnchoredMesh, Blend};
use crate::complex::{ArcId, Complex};
use crate::geometry::{IdVec, Partition, Region, Vector, verify};
use crate::mesh::{Face, sorted};
use crate::shape::{Anchor, PatchFinder, Shape};
use crate::sizes::{Demand, Profile, place_among};
use crate::trace::BlockId;

/// Stretched boxes have whole coordinates, in these shares of a step.
const GRAIN: f64 = (1 << 20) as f64;
/// A band with details may fall short by this share of a step. Without it, a hair too much would double a thin band.
const SHORT: f64 = 0.2;
/// A point is on a plane of the layout within this share of a hex.
const ON: f64 = 1e-7;

/// A coarse mesh whose complex gives the finer ones.
pub(crate) struct Layout {
    pub mesh: AnchoredMesh,
    pub shape: Arc<Shape>,
    blend: Blend,
}

impl Layout {
    /// The layers of one that `is_exact` are copies of each other, and stay so.
    pub fn new(mesh: AnchoredMesh, shape: Arc<Shape>, is_exact: bool) -> Self {
        verify(|| mesh.validate_places(&shape));
        shape.prepare_search();
        let blend = Blend::new(&mesh, &shape);
        Self { blend: if is_exact { blend } else { blend.with_bows(&mesh, &shape) }, mesh, shape }
    }

    /// Puts a mesh of this layout's natural map, whose shape is `natural`, on the layout's own shape.
    pub fn adopt(&self, mesh: &mut AnchoredMesh, natural: &Shape) {
        let finder = PatchFinder::new(natural, self.mesh.mesh.points.len());
        let mut patches = FxHashMap::default();
        for &(quad, own) in &self.mesh.quads {
            patches.extend(finder.find(&Face::Quad(quad)).map(|(patch, is_reversed)| (patch, (own, is_reversed))));
        }
        let curves: FxHashMap<_, _> = self.mesh.edges.iter().map(|&(edge, curve)| (sorted(edge), curve)).collect();
        let corners: FxHashMap<_, _> = self.mesh.corners.iter().copied().collect();
        mesh.translate(
            |patch| patches.get(&patch).copied(),
            |curve| curves.get(&sorted([0, 1].map(|end| natural.curves[curve].vertices[end]))).copied(),
            |corner| corners.get(&natural.corners[corner]).copied(),
        );
    }
}

/// Along one axis of a block.
#[derive(Default)]
struct Stretch {
    /// The steps up to each plane of the layout.
    planes: Vec<f64>,
    /// Ascending pairs of a coordinate in the layout's hexes, and the steps up to there.
    knots: Vec<[f64; 2]>,
}

pub(crate) struct Spacing {
    pub layout: Arc<Layout>,
    lattices: Arc<IdVec<BlockId, Lattice>>,
    blocks: IdVec<BlockId, [Stretch; 3]>,
}

impl Spacing {
    /// With `is_whole`, each band gets a whole number of steps, and at least one.
    pub fn new(
        layout: Arc<Layout>,
        lattices: Arc<IdVec<BlockId, Lattice>>,
        complex: &Complex,
        demand: &Demand,
        is_whole: bool,
    ) -> Self {
        let is_cut = cuts(&lattices, complex, demand);
        let stretch = |lattice: &Lattice, axis: usize| {
            let edges = Vec::from_iter((0..lattice.size[axis]).map(|from| lattice.edge(axis, from)));
            let mut stretch = Stretch { planes: vec![0.0], knots: vec![[0.0; 2]] };
            for band in edges.split_inclusive(|&edge| is_cut[demand.way(edge)]) {
                stretch.add_band(&Vec::from_iter(band.iter().map(|&edge| demand.profile(edge))), is_whole);
            }
            stretch
        };
        let blocks = lattices.iter().map(|lattice| [0, 1, 2].map(|axis| stretch(lattice, axis))).collect();
        Self { layout, lattices, blocks }
    }

    /// About the number of hexes at scale 1.
    pub fn volume(&self) -> f64 {
        self.blocks.iter().map(|axes| axes.iter().map(|it| it.planes[it.planes.len() - 1]).product::<f64>()).sum()
    }

    /// Whether the mesh at scale 1 is the layout.
    pub fn is_even(&self) -> bool {
        self.blocks.iter().flatten().flat_map(|stretch| &stretch.knots).all(|[place, steps]| place == steps)
    }

    /// Of the arcs, in steps.
    pub fn lengths(&self, complex: &Complex) -> Vec<f64> {
        let mut lengths: IdVec<ArcId, f64> = vec![0.0; complex.structure.arcs.len()].into();
        for (block, cuboid) in complex.structure.blocks.entries() {
            for (arc, cell) in cuboid.arcs() {
                lengths[arc] = self.stretched(block, cell.region).size().iter().sum::<i64>() as f64 / GRAIN;
            }
        }
        lengths.to_vec()
    }

    /// A cell of a block, in the stretched box.
    pub(super) fn stretched(&self, block: BlockId, Region { low, high }: Region) -> Region {
        let stretched = |point| {
            let planes = self.lattices[block].planes(point);
            from_fn(|axis| (self.blocks[block][axis].planes[planes[axis]] * GRAIN).round() as i64)
        };
        Region { low: stretched(low), high: stretched(high) }
    }

    /// Where a point of a stretched box is in space, and what it lies on.
    pub(super) fn place(&self, block: BlockId, point: [f64; 3]) -> (Vector, Anchor) {
        let lattice = &self.lattices[block];
        let place: [f64; 3] = from_fn(|axis| self.blocks[block][axis].coordinate(point[axis] / GRAIN));
        let low: [usize; 3] = from_fn(|axis| (place[axis] as usize).min(lattice.size[axis] - 1));
        let cell = from_fn(|corner| lattice.vertex(from_fn(|axis| low[axis] + (corner >> axis & 1))));
        let Layout { mesh, shape, blend } = &*self.layout;
        blend.at(mesh, shape, &cell, from_fn(|axis| place[axis] - low[axis] as f64))
    }
}

/// For each way, whether a node or a spared sheet lies on the plane that it leads to.
fn cuts(lattices: &IdVec<BlockId, Lattice>, complex: &Complex, demand: &Demand) -> Vec<bool> {
    let mut planes = Partition::new(demand.len());
    let mut cut = Vec::from_iter(demand.spared.iter().map(|&way| way as u32));
    for (lattice, cuboid) in lattices.iter().zip(complex.structure.blocks.iter()) {
        let ways_to = |axis: usize, plane: usize| {
            let before = plane.checked_sub(1).map(|from| lattice.edge(axis, from));
            let after = (plane < lattice.size[axis]).then(|| lattice.edge(axis, plane)).map(|[from, to]| [to, from]);
            before.into_iter().chain(after).map(|edge| demand.way(edge) as u32)
        };
        for (axis, plane) in (0..3).flat_map(|axis| (1..lattice.size[axis]).map(move |plane| (axis, plane))) {
            ways_to(axis, plane).reduce(|a, b| (planes.join(a, b), a).1);
        }
        for node in cuboid.cells.iter().filter(|cell| cell.region.dimension() == 0) {
            let at = lattice.planes(node.region.low);
            cut.extend((0..3).flat_map(|axis| ways_to(axis, at[axis])));
        }
    }
    let planes = planes.into_least();
    let mut is_cut = vec![false; planes.len()];
    cut.into_iter().for_each(|way| is_cut[planes[way as usize] as usize] = true);
    planes.iter().map(|&plane| is_cut[plane as usize]).collect()
}

impl Stretch {
    fn add_band(&mut self, sheets: &[&Profile], is_whole: bool) {
        let asked: f64 = sheets.iter().map(|sheet| sheet.steps()).sum();
        let steps = match (is_whole, sheets.iter().any(|sheet| sheet.is_detailed)) {
            (false, _) => asked,
            (true, false) => asked.round().max(1.0),
            (true, true) => (asked - SHORT).ceil().max(1.0),
        };
        // The layout's own vertices are fitted already, so they are worth a step that is a little off.
        let stays = steps == sheets.len() as f64
            && sheets.iter().all(|it| (it.steps() - 1.0).abs() <= SHORT || sheets.len() == 1);
        let start = self.planes[self.planes.len() - 1];
        let mut before = 0.0;
        for (number, sheet) in sheets.iter().enumerate() {
            let plane = (self.planes.len() - 1) as f64;
            match stays {
                true => self.knots.push([plane + 1.0, start + (number + 1) as f64]),
                false => self.knots.extend(
                    sheet.knots[1..].iter().map(|knot| [plane + knot[0], start + (before + knot[1]) / asked * steps]),
                ),
            }
            before += sheet.steps();
            self.planes.push(self.knots[self.knots.len() - 1][1]);
        }
    }

    /// The coordinate in the layout's hexes after so many steps.
    fn coordinate(&self, steps: f64) -> f64 {
        let place = place_among(&self.knots, steps);
        let is_on_plane =
            (place - place.round()).abs() < ON || (steps - self.planes[place.round() as usize]).abs() < 1.0 / GRAIN;
        if is_on_plane { place.round() } else { place }
    }
}
