//! Mends the neighbourhood of poor hexes, and gives up the anchors that cannot be kept.
//!
//! The vertices come off the solid, and are tied to their anchors by springs that stiffen from round to round. The
//! spring to a corner or a curve has a limited strength. One that stays stretched marks an anchor which would cost a
//! hex its quality, as at the tip of a cusp. That vertex is *released*: from its corner to a curve, or from its curve
//! to a patch. Its old spring still pulls, so it strays no further than it must.

use std::collections::BTreeMap;

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;

use crate::geometry::Vector;
use crate::mesh::{Anchor, HexMesh, Stars, is_valid_hex, scaled_jacobian};
use crate::optimize::{Aim, Loose, Spring};
use crate::solid::outline::Outline;

const STEPS: usize = 25;
/// The softness of the barrier, and the stiffness of the springs, in each round of untangling.
const UNTANGLING: [(f32, f64); 5] = [(0.5, 10.0), (0.3, 40.0), (0.12, 160.0), (0.04, 600.0), (0.01, 2000.0)];
/// For a level above this, vertices are released while hexes are still being untangled.
const EAGER: f32 = 0.35;
const RELEASING_ROUNDS: usize = 6;
/// A spring that is longer than this share of an edge is stretched.
const STRETCHED: f64 = 0.03;
/// The strength of a curve's spring while vertices are released, while hexes are untangled for that, while nothing is
/// to be released, and at the end. The force on a hex at the wanted level is about 1.
const STRENGTH: f64 = 4.0;
const UNTANGLING_STRENGTH: f64 = 80.0;
const FIRM: f64 = 300.0;
const UNBREAKABLE: f64 = 1e9;

/// What is done to some hexes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Plan {
    /// Even them out and square them, roughly.
    Spread,
    /// Untangle them, let anchors give way where hexes would fall below about this, and raise the worst.
    Release(f32),
    /// Let vertices go to their goals as far as the hexes allow.
    Reach,
    /// Raise the worst.
    Raise,
}

/// Hexes that are mended on their own. Only vertices with all their hexes among them move.
pub(super) struct Settling<'a> {
    outline: &'a Outline,
    loose: Loose,
    /// The length that counts as 1 in `loose`.
    unit: f64,
    /// The edge of a cube with the volume that each hex should have.
    sizes: Vec<f32>,
    /// For each vertex that moves: its number in the mesh, its anchor, and the anchor that it had at first.
    vertices: Vec<(u32, Anchor, Anchor)>,
    /// The places that some vertices of the mesh are drawn to.
    goals: &'a BTreeMap<u32, Vector>,
}

impl<'a> Settling<'a> {
    /// `anchors` gives the anchor that a vertex has, and the one that it should have.
    pub fn new(
        outline: &'a Outline,
        goals: &'a BTreeMap<u32, Vector>,
        mesh: &HexMesh,
        stars: &Stars,
        hexes: &[u32],
        anchors: impl Fn(u32) -> [Anchor; 2],
    ) -> Self {
        let hexes: Vec<_> = hexes.iter().map(|&hex| mesh.hexes[hex as usize]).collect();
        let mut uses = hexes.as_flattened().to_vec();
        uses.sort_unstable();
        let (moving, fixed): (Vec<_>, Vec<_>) =
            uses.chunk_by(|a, b| a == b).partition(|it| it.len() == stars.around(it[0]).len());
        let vertices: Vec<u32> = moving.iter().chain(&fixed).map(|uses| uses[0]).collect();
        let numbers: FxHashMap<u32, u32> = vertices.iter().copied().zip(0..).collect();
        let mut loose = Loose {
            points: vertices.iter().map(|&vertex| mesh.points[vertex as usize].into()).collect(),
            moving: moving.len(),
            hexes: hexes.iter().map(|hex| hex.map(|vertex| numbers[&vertex])).collect(),
            rests: Vec::new(),
            were_folded: vec![false; hexes.len()],
        };
        let lengths: Vec<f64> =
            (0..hexes.len()).map(|hex| loose.edges(hex).iter().map(Vector::norm).sum::<f64>() / 12.0).collect();
        let unit = lengths.iter().sum::<f64>() / lengths.len() as f64;
        loose.points.iter_mut().for_each(|point| *point /= unit);
        let sizes = lengths.iter().map(|length| (0.85 * (0.4 + 0.6 * length / unit)) as f32).collect();
        let anchored = |&vertex: &u32| (vertex, anchors(vertex)[0], anchors(vertex)[1]);
        Self { vertices: vertices[..loose.moving].iter().map(anchored).collect(), outline, goals, loose, unit, sizes }
    }

    /// Each vertex that moves: its number in the mesh, its place and its anchor.
    pub fn into_vertices(self) -> Vec<(usize, Vector, Anchor)> {
        self.vertices.iter().enumerate().map(|(vertex, it)| (it.0 as usize, self.point(vertex), it.1)).collect()
    }

    /// Where a moving vertex is, in space.
    fn point(&self, vertex: usize) -> Vector {
        self.loose.points[vertex] * self.unit
    }

    /// Returns the scores of the hexes, with every vertex on its anchor.
    pub fn run(&mut self, plan: Plan) -> Vec<f64> {
        match plan {
            Plan::Spread => {
                UNTANGLING[..3]
                    .iter()
                    .for_each(|&(softness, stiffness)| self.round(Aim::Shape { softness }, stiffness, FIRM));
                [300.0, 3000.0]
                    .into_iter()
                    .for_each(|it| self.round(Aim::Angles { level: 0.5, sharpness: 5.0 }, it, FIRM));
            }
            Plan::Release(level) => {
                self.untangle(level > EAGER);
                for round in 0..RELEASING_ROUNDS {
                    self.round(Aim::Angles { level, sharpness: 15.0 }, 1000.0, STRENGTH);
                    if round > 0 && !self.release() {
                        break;
                    }
                }
                self.raise();
            }
            Plan::Reach => {
                for stiffness in [100.0, 300.0, 1000.0, 1e4] {
                    self.round(Aim::Angles { level: 0.4, sharpness: 15.0 }, stiffness, UNBREAKABLE);
                }
            }
            Plan::Raise => self.raise(),
        }
        for (vertex, &(_, anchor, _)) in self.vertices.iter().enumerate() {
            self.loose.points[vertex] = self.outline.project(anchor, self.point(vertex)) / self.unit;
        }
        self.scores()
    }

    fn untangle(&mut self, may_release: bool) {
        for (round, (softness, stiffness)) in UNTANGLING.into_iter().enumerate() {
            self.round(Aim::Shape { softness }, stiffness, UNTANGLING_STRENGTH);
            if may_release && round > 1 {
                self.release();
            }
        }
    }

    fn raise(&mut self) {
        for sharpness in [20.0, 40.0, 80.0] {
            let level = (self.scores().into_iter().fold(1.0, f64::min) as f32).clamp(0.0, 0.9);
            self.round(Aim::Angles { level, sharpness }, 1e4, UNBREAKABLE);
        }
    }

    /// Also marks the hexes that are folded, which score 0.
    fn scores(&mut self) -> Vec<f64> {
        let Loose { points, hexes, were_folded, .. } = &mut self.loose;
        let score = |(hex, was_folded): (&[u32; 8], &mut bool)| {
            let corners = hex.map(|vertex| points[vertex as usize].into());
            let score = scaled_jacobian(&corners);
            let is_folded = score > 0.0 && score < 0.6 && !is_valid_hex(&corners);
            *was_folded |= is_folded;
            if is_folded { 0.0 } else { score }
        };
        hexes.iter().zip(were_folded).map(score).collect()
    }

    fn round(&mut self, aim: Aim, stiffness: f64, strength: f64) {
        self.scores();
        let rest = |(hex, &size): (usize, &f32)| {
            let edges = self.loose.edges(hex);
            let length = |first: usize| edges[first..first + 4].iter().map(Vector::norm).sum::<f64>() as f32 / 4.0;
            [0, 4, 8].map(|first| (size * (length(first) + 0.05 * size)).sqrt())
        };
        self.loose.rests = self.sizes.iter().enumerate().map(rest).collect();
        let mut springs = Vec::new();
        for (vertex, &(number, anchor, first)) in self.vertices.iter().enumerate().filter(|it| it.1.1 != Anchor::Free) {
            let strength = if anchor.dimension() == 2 { 4.0 * strength } else { strength };
            springs.push(self.spring(vertex, anchor, stiffness, strength));
            springs.extend((anchor != first).then(|| self.spring(vertex, first, 50.0, 0.5 * STRENGTH)));
            springs.extend(self.goals.get(&number).map(|goal| {
                let (target, across) = (goal / self.unit, Matrix3::identity());
                Spring { vertex, target, across, stiffness: 30.0, strength: 0.5 * STRENGTH }
            }));
        }
        self.loose.descend(aim, &springs, STEPS);
    }

    fn spring(&self, vertex: usize, anchor: Anchor, stiffness: f64, strength: f64) -> Spring {
        let (target, mut across): (_, Matrix3<f64>) = self.outline.foot(anchor, self.point(vertex));
        let target = target / self.unit;
        // Beyond the end of its curve or the edge of its patch, a vertex is pulled back as well.
        let beyond = (Matrix3::identity() - across) * (self.loose.points[vertex] - target);
        across += beyond.try_normalize(1e-4).map_or(Matrix3::zeros(), |unit| unit * unit.transpose());
        Spring { vertex, target, across, stiffness, strength }
    }

    /// Releases the vertices that are stretched at least half as far as any, and tells whether there were some.
    fn release(&mut self) -> bool {
        let extension = |(vertex, &(_, anchor, _)): (usize, &(u32, Anchor, Anchor))| {
            let point = self.point(vertex);
            let extension = (self.outline.project(anchor, point) - point).norm() / self.unit;
            (extension > STRETCHED)
                .then(|| (extension, vertex, self.outline.looser(anchor, point)))
                .filter(|it| it.2 != anchor)
        };
        let stretched: Vec<_> = self.vertices.iter().enumerate().filter_map(extension).collect();
        let most = stretched.iter().map(|it| it.0).fold(0.0, f64::max).min(0.3);
        stretched
            .iter()
            .filter(|it| it.0 >= 0.5 * most)
            .for_each(|&(_, vertex, anchor)| self.vertices[vertex].1 = anchor);
        !stretched.is_empty()
    }
}
