//! The mesh while it is optimized.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::guides::{Foothold, Guides, Vertex};
use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{HEX_EDGES, Stars, is_valid_hex, scaled_jacobian};
use crate::shape::Anchor;

/// A hex that is this many times as long as it is thick belongs to a layer.
const LAYER: f32 = 8.0;
/// The sizes of a hex below this are an accident.
const CRUSHED: f32 = 0.3;
/// How firmly a cube's edges keep their lengths, and the thinnest hex its thickness.
const HOLD: f32 = 0.3;
const MOST_HOLD: f32 = 30.0;

/// The places that some vertices are drawn to.
pub(crate) type Goals = BTreeMap<u32, Vector>;

/// Which results are taken, by the least score of a part before and after.
pub(super) type Rule = fn(f32, f32) -> bool;

/// What to fit for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings<'a> {
    /// The hexes of each block should grow by these factors along their axes, if there are any.
    pub growth: &'a [[f64; 3]],
    /// The thickness that each of the last hexes should have, along its third axis.
    pub sheet: &'a [f64],
    /// Leave the vertices on the boundary where they are.
    pub fix_boundary: bool,
    /// A solid has a tolerance, within which anchors may give way.
    pub is_solid: bool,
    /// Whether it has its points from a layout that was fitted before.
    pub is_refined: bool,
}

/// The box that each hex should be in one descent.
#[derive(Clone, Copy)]
pub(super) enum Rest {
    /// With the proportions that it has, unless sizes are kept.
    AsIs,
    /// Halfway from there to a cube, unless sizes are kept.
    Evened,
    /// A cube, as large as its neighbours are on the whole, unless it belongs to a layer that is kept.
    Cube,
}

pub(super) struct State<'a> {
    pub mesh: &'a mut AnchoredMesh,
    pub stars: Stars,
    pub guides: &'a Guides,
    pub settings: Settings<'a>,
    /// Of each vertex, while vertices walk.
    pub footholds: Vec<Foothold>,
    pub goals: Goals,
    /// The edge lengths that each hex should have. If sizes are evened, only their product counts.
    pub lengths: Vec<[f32; 3]>,
    /// The scaled Jacobian of each hex, but at most 0 if it is folded.
    pub scores: Vec<f32>,
    pub were_folded: Vec<bool>,
    /// How often parts were improved so far, which seeds the next division into parts.
    pub round: u64,
    /// The hexes in which anchors were let give way so far, each as often as that was tried.
    pub released: usize,
    /// Whether each hex keeps its proportions.
    is_kept: Vec<bool>,
}

impl<'a> State<'a> {
    pub fn new(mesh: &'a mut AnchoredMesh, guides: &'a Guides, settings: Settings<'a>) -> Self {
        let count = mesh.mesh.hexes.len();
        let mut state = Self {
            stars: Stars::new(mesh.mesh.points.len(), &mesh.mesh.hexes),
            footholds: Vec::new(),
            goals: Goals::new(),
            lengths: Vec::new(),
            scores: Vec::new(),
            were_folded: Vec::new(),
            round: 0,
            released: 0,
            is_kept: vec![true; count],
            mesh,
            guides,
            settings,
        };
        state.rescore();
        state.lengths = state.kept_lengths();
        for (hex, &thickness) in (0..count).rev().zip(settings.sheet.iter().rev()) {
            let [length, width, _] = mean_lengths(&state.edges(hex as u32)).map(|it| it.max(1e-6 * thickness as f32));
            state.lengths[hex] = [length, width, thickness as f32];
        }
        state
    }

    pub fn hexes(&self) -> &[[u32; 8]] {
        &self.mesh.mesh.hexes
    }

    pub fn vertex(&self, vertex: u32) -> Vertex {
        Vertex { point: self.mesh.point(vertex), foothold: self.footholds[vertex as usize] }
    }

    /// Scores all hexes anew.
    pub fn rescore(&mut self) {
        let mesh = &self.mesh.mesh;
        let score = |hex: &[u32; 8]| {
            let corners = hex.map(|vertex| mesh.points[vertex as usize]);
            let score = scaled_jacobian(&corners) as f32;
            if score > 0.0 && !is_valid_hex(&corners) { (0.0, true) } else { (score, false) }
        };
        (self.scores, self.were_folded) = mesh.hexes.par_iter().map(score).unzip();
    }

    /// Puts the vertices on the guides. Released ones stay, since they are as near to their anchors as they could get.
    pub fn find_footholds(&mut self) {
        let mesh = &*self.mesh;
        let locate = |(&point, &anchor): (&[f64; 3], &Anchor)| self.guides.locate(point.into(), anchor);
        self.footholds = mesh.mesh.points.par_iter().zip(&mesh.anchors).map(locate).collect();
        if self.settings.is_solid {
            let released = mesh.wanted_anchors().into_iter().enumerate().filter(|&(at, it)| it != mesh.anchors[at]);
            released.for_each(|(vertex, _)| self.footholds[vertex] = Foothold::Fixed);
        }
        if self.settings.fix_boundary {
            let boundary = mesh.quads_where(&self.guides.shape, true).into_iter().flatten();
            boundary.for_each(|vertex| self.footholds[vertex as usize] = Foothold::Fixed);
        }
    }

    /// Gives up the sizes that `hexes` were to keep.
    pub fn even_out(&mut self, hexes: &[u32]) {
        let even = self.even_lengths();
        for &hex in hexes {
            self.is_kept[hex as usize] = false;
            self.lengths[hex as usize] = even[hex as usize];
        }
    }

    /// Lets those of `hexes` that are crushed want some thickness.
    pub fn thicken(&mut self, hexes: &[u32]) {
        for &hex in hexes.iter().filter(|&&hex| self.scores[hex as usize] < CRUSHED) {
            let lengths = &mut self.lengths[hex as usize];
            let longest = lengths.iter().copied().fold(0.0, f32::max);
            *lengths = lengths.map(|length| length.max(longest / LAYER));
        }
    }

    /// Spreads the volume of each hex over its neighbourhood, so that slivers grow.
    fn even_lengths(&self) -> Vec<[f32; 3]> {
        let hexes = 0..self.hexes().len() as u32;
        let volume = |hex| {
            let edges = self.edges(hex);
            let [u, v, w] = [0, 4, 8].map(|first| edges[first..first + 4].iter().sum::<Vector>() / 4.0);
            u.cross(&v).dot(&w).abs()
        };
        let mut volumes: Vec<f64> = hexes.into_par_iter().map(volume).collect();
        for _ in 0..2 {
            let vertices = (0..self.mesh.anchors.len() as u32).into_par_iter();
            let at_vertices: Vec<_> = vertices.map(|vertex| mean(&volumes, self.stars.around(vertex))).collect();
            volumes = self.hexes().par_iter().map(|hex| mean(&at_vertices, hex)).collect();
        }
        let floor = 1e-9 * volumes.iter().sum::<f64>() / volumes.len() as f64;
        volumes.into_par_iter().map(|volume| [volume.max(floor).cbrt() as f32; 3]).collect()
    }

    fn kept_lengths(&self) -> Vec<[f32; 3]> {
        let of_hex = |hex: u32| {
            let block = self.mesh.mesh.blocks.get(hex as usize);
            let factors = block.and_then(|&block| self.settings.growth.get(block as usize)).unwrap_or(&[1.0; 3]);
            let lengths = mean_lengths(&self.edges(hex));
            let floor = 1e-6 * lengths.into_iter().fold(f32::MIN_POSITIVE, f32::max);
            [0, 1, 2].map(|axis| (lengths[axis] * factors[axis] as f32).max(floor))
        };
        (0..self.hexes().len() as u32).into_par_iter().map(of_hex).collect()
    }

    /// The edge length of a cube with the volume that `hex` should have.
    pub fn size(&self, hex: u32) -> f32 {
        geometric_mean(self.lengths[hex as usize])
    }

    /// The rest lengths of a hex, and how firmly each is held. `mean_size` is that of its submesh.
    pub fn rest(&self, hex: u32, edges: &[Vector; 12], rest: Rest, mean_size: f32) -> ([f32; 3], [f32; 3]) {
        let wanted = self.lengths[hex as usize];
        // A collapsed hex needs a shape too.
        let lengths = || mean_lengths(edges).map(|length| length + 0.05 * wanted[0]);
        let mut slenderness = wanted.map(|length| wanted.into_iter().fold(0.0, f32::max) / length);
        if hex as usize + self.settings.sheet.len() >= self.hexes().len() {
            // A sheet has to push the other hexes aside.
            slenderness[2] = slenderness[2].max(LAYER / 2.0);
        }
        let proportions = match (rest, self.is_kept[hex as usize]) {
            (Rest::Cube, _) if slenderness.iter().all(|&it| it < LAYER) => return ([mean_size; 3], [1.0; 3]),
            // The thinner a layer, the more its angles would gain from thickening it.
            (Rest::Cube, _) | (_, true) => return (wanted, slenderness.map(|it| (HOLD * it).min(MOST_HOLD))),
            (Rest::AsIs, false) => lengths(),
            (Rest::Evened, false) => lengths().map(f32::sqrt),
        };
        let scale = wanted[0] / geometric_mean(proportions);
        (proportions.map(|proportion| proportion * scale), [1.0; 3])
    }

    pub fn edges(&self, hex: u32) -> [Vector; 12] {
        let points = self.hexes()[hex as usize].map(|vertex| self.mesh.point(vertex));
        HEX_EDGES.map(|[from, to]| points[to] - points[from])
    }

    pub fn least_score(&self) -> f32 {
        least(&self.scores)
    }

    pub fn inverted(&self) -> usize {
        self.scores.iter().filter(|&&score| score <= 0.0).count()
    }

    pub fn least_of(&self, hexes: &[u32]) -> f32 {
        hexes.iter().map(|&hex| self.scores[hex as usize]).fold(1.0, f32::min)
    }
}

pub(super) fn least(scores: &[f32]) -> f32 {
    scores.iter().copied().fold(1.0, f32::min)
}

pub(super) fn mean_lengths(edges: &[Vector; 12]) -> [f32; 3] {
    [0, 4, 8].map(|first| (edges[first..first + 4].iter().map(Vector::norm).sum::<f64>() / 4.0) as f32)
}

fn geometric_mean(lengths: [f32; 3]) -> f32 {
    lengths.into_iter().map(f64::from).product::<f64>().cbrt() as f32
}

fn mean(values: &[f64], indices: &[u32]) -> f64 {
    indices.iter().map(|&index| values[index as usize]).sum::<f64>() / indices.len() as f64
}
