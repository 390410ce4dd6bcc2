//! Mends the neighbourhood of poor hexes, and gives up the anchors that cannot be kept.
//!
//! The vertices come off the shape, and are tied to their anchors by springs that stiffen from round to round. The
//! spring to a corner or a curve has a limited strength. One that stays stretched marks an anchor which would cost a
//! hex its quality, as at the tip of a cusp. That vertex is *released*: from its corner to a curve, or from its curve
//! to a patch. Its old spring still pulls, so it strays no further than it must.
//!
//! Forces are in units of that on a hex at the wanted level, and lengths in those of the thinnest hexes at a vertex.

use nalgebra::Matrix3;
use rustc_hash::FxHashMap;

use super::springs::{Aim, Loose, Spring};
use super::state::{State, least, mean_lengths};
use crate::geometry::Vector;
use crate::mesh::{is_valid_hex, scaled_jacobian};
use crate::shape::{Anchor, Shape};

/// The springs are linear, so they are hung anew after this many steps.
const STEPS: usize = 25;
/// The softness of the barrier, and the stiffness of the springs, in each round of untangling.
const UNTANGLING: [(f32, f64); 5] = [(0.5, 10.0), (0.3, 40.0), (0.12, 160.0), (0.04, 600.0), (0.01, 2000.0)];
/// For a level above this, vertices are released while hexes are still being untangled.
const EAGER: f32 = 0.35;
const UNFOLDING_ROUNDS: usize = 3;
/// A twist takes many steps to come undone, and the last resort has few hexes to work on.
const LOOSENING_REPEATS: usize = 3;
const RELEASING_ROUNDS: usize = 6;
const SETTLING_ROUNDS: usize = 3;
/// A spring that is longer than this has gone far beyond what its stiffness allows, so it is at its strength.
const STRETCHED: f64 = 0.03;
/// The strength of a curve's spring while vertices are released: that of the four hexes at a vertex.
const STRENGTH: f64 = 4.0;
/// Inverted hexes pull much harder, and should not release what is only in a tangle.
const UNTANGLING_STRENGTH: f64 = 80.0;
/// While nothing is to be released, and at the end.
const FIRM: f64 = 300.0;
const UNBREAKABLE: f64 = 1e9;
/// The rest shape of a hex is this much smaller than the hex: under tension, a mesh does not buckle.
const TENSION: f32 = 0.85;
/// The share that a hex's own size has in its rest shape, beside the mean of its part.
const OWN: f32 = 0.6;

/// What is done to some hexes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Plan {
    /// Even them out and square them, roughly.
    Spread,
    /// Untangle them, let anchors give way where hexes would fall below about this, and raise the worst.
    Release(f32),
    /// The same from a fresh start, which is as far from any tangle as can be.
    Afresh,
    /// Let vertices go to their goals as far as the hexes allow.
    Reach,
    /// Raise the worst.
    Raise,
    /// Untangle them at any price, with springs of this strength: vertices may go adrift.
    Loosen(f64),
}

/// Hexes that are mended on their own. Only vertices with all their hexes among them move.
pub(super) struct Tied<'a> {
    shape: &'a Shape,
    loose: Loose,
    /// The length that counts as 1 in `loose`.
    unit: f64,
    /// The edge lengths that each hex should have.
    boxes: Vec<[f32; 3]>,
    /// Those that move.
    vertices: Vec<Vertex>,
    /// The strength of the springs to goals, and to the anchors that vertices have left.
    lure: f64,
}

struct Vertex {
    /// In the mesh.
    number: u32,
    anchor: Anchor,
    wanted: Anchor,
    goal: Option<Vector>,
    /// How thick its hexes should be, in `unit`s.
    scale: f64,
}

impl<'a> Tied<'a> {
    /// Each vertex is tied to its place in `anchors`, and weakly to that in `wanted` if that is tighter.
    pub fn new(state: &'a State, hexes: &[u32], anchors: &[Anchor], wanted: &[Anchor]) -> Self {
        let corners = Vec::from_iter(hexes.iter().map(|&hex| state.hexes()[hex as usize]));
        let mut uses = corners.as_flattened().to_vec();
        uses.sort_unstable();
        let is_inside = |uses: &&[u32]| uses.len() == state.stars.around(uses[0]).len();
        let (moving, fixed): (Vec<_>, Vec<_>) = uses.chunk_by(|a, b| a == b).partition(is_inside);
        let vertices = Vec::from_iter(moving.iter().chain(&fixed).map(|uses| uses[0]));
        let numbers: FxHashMap<u32, u32> = vertices.iter().copied().zip(0..).collect();

        let unit = hexes.iter().map(|&hex| f64::from(state.size(hex))).sum::<f64>() / hexes.len() as f64;
        let loose = Loose {
            points: vertices.iter().map(|&vertex| state.mesh.point(vertex) / unit).collect(),
            moving: moving.len(),
            hexes: corners.iter().map(|hex| hex.map(|vertex| numbers[&vertex])).collect(),
            rests: Vec::new(),
            were_folded: vec![false; hexes.len()],
        };

        let stretch = |&hex: &u32| {
            let (lengths, wanted) = (mean_lengths(&state.edges(hex)), state.lengths[hex as usize]);
            (0..3).map(|axis| lengths[axis] / wanted[axis]).sum::<f32>() / 3.0
        };
        let stretches = Vec::from_iter(hexes.iter().map(stretch));
        let mean = stretches.iter().sum::<f32>() / hexes.len() as f32;
        let rest = |(&hex, own): (&u32, f32)| {
            let factor = TENSION * ((1.0 - OWN) * mean + OWN * own) / unit as f32;
            state.lengths[hex as usize].map(|length| factor * length)
        };
        let vertex = |&number: &u32| {
            let star = state.stars.around(number);
            let thickness = |&hex: &u32| state.lengths[hex as usize].into_iter().fold(f32::INFINITY, f32::min);
            Vertex {
                number,
                anchor: anchors[number as usize],
                wanted: anchors[number as usize].min(wanted[number as usize]),
                goal: state.goals.get(&number).copied(),
                scale: f64::from(mean * star.iter().map(thickness).sum::<f32>()) / star.len() as f64 / unit,
            }
        };
        Self {
            shape: &state.guides.shape,
            boxes: hexes.iter().zip(stretches).map(rest).collect(),
            vertices: vertices[..loose.moving].iter().map(vertex).collect(),
            loose,
            unit,
            lure: 0.5 * STRENGTH,
        }
    }

    /// Each vertex that moves: its number in the mesh, its place and its anchor.
    pub fn into_vertices(self) -> Vec<(usize, Vector, Anchor)> {
        self.vertices.iter().enumerate().map(|(at, it)| (it.number as usize, self.point(at), it.anchor)).collect()
    }

    /// Where a moving vertex is, in space.
    fn point(&self, vertex: usize) -> Vector {
        self.loose.points[vertex] * self.unit
    }

    /// Returns the scores of the hexes, with every vertex on its anchor.
    pub fn run(&mut self, plan: Plan) -> Vec<f32> {
        match plan {
            Plan::Spread => {
                for &(softness, stiffness) in &UNTANGLING[..3] {
                    self.round(Aim::Shape { softness }, stiffness, FIRM);
                }
                for stiffness in [300.0, 3000.0] {
                    self.round(Aim::Angles { level: 0.5, sharpness: 5.0 }, stiffness, FIRM);
                }
            }
            Plan::Release(level) => self.mend(level),
            Plan::Afresh => {
                self.unfold(FIRM);
                self.mend(0.3);
            }
            Plan::Reach => {
                for stiffness in [100.0, 300.0, 1000.0, 1e4] {
                    self.round(Aim::Angles { level: 0.4, sharpness: 15.0 }, stiffness, UNBREAKABLE);
                }
            }
            Plan::Raise => self.raise(),
            Plan::Loosen(strength) => {
                self.lure = strength;
                self.unfold(strength);
                for (softness, stiffness) in UNTANGLING.into_iter().flat_map(|round| [round; LOOSENING_REPEATS]) {
                    self.round(Aim::Shape { softness }, stiffness, strength);
                }
                self.round(Aim::Angles { level: 0.3, sharpness: 15.0 }, 1000.0, 10.0 * strength);
                for at in Vec::from_iter((0..self.vertices.len()).filter(|&at| self.extension(at) > STRETCHED)) {
                    self.vertices[at].anchor = Anchor::Free;
                }
                self.raise();
            }
        }
        for (at, vertex) in self.vertices.iter().enumerate() {
            self.loose.points[at] = self.shape.project(vertex.anchor, self.point(at)) / self.unit;
        }
        self.scores()
    }

    /// Lets the hexes spring back, halfway to cubes, with hardly a barrier or a spring in their way.
    fn unfold(&mut self, strength: f64) {
        for wanted in &mut self.boxes {
            let mean = wanted.iter().product::<f32>().cbrt();
            *wanted = wanted.map(|length| (length * mean).sqrt());
        }
        for _ in 0..UNFOLDING_ROUNDS {
            self.round(Aim::Shape { softness: 1.0 }, UNTANGLING[0].1, strength);
        }
    }

    fn mend(&mut self, level: f32) {
        self.untangle(level > EAGER);
        for round in 0..RELEASING_ROUNDS {
            self.round(Aim::Angles { level, sharpness: 15.0 }, 1000.0, STRENGTH);
            if round > 0 && !self.release() {
                break;
            }
        }
        self.raise();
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
            let level = least(&self.scores()).clamp(0.0, 0.9);
            self.round(Aim::Angles { level, sharpness }, 1e4, UNBREAKABLE);
        }
        // A spring does not hold a vertex back from the rim of its patch until it has been hung beyond that.
        for _ in 0..SETTLING_ROUNDS {
            if (0..self.vertices.len()).all(|at| self.extension(at) < STRETCHED) {
                break;
            }
            let level = least(&self.scores()).clamp(0.0, 0.9);
            self.round(Aim::Angles { level, sharpness: 20.0 }, 1e4, UNBREAKABLE);
        }
    }

    /// Also marks the hexes that are folded, which score 0.
    fn scores(&mut self) -> Vec<f32> {
        let Loose { points, hexes, were_folded, .. } = &mut self.loose;
        let score = |(hex, was_folded): (&[u32; 8], &mut bool)| {
            let corners = hex.map(|vertex| points[vertex as usize].into());
            let score = scaled_jacobian(&corners);
            // The test is slow, and a hex with fair corners is not twisted enough to fold.
            let is_folded = score > 0.0 && score < 0.6 && !is_valid_hex(&corners);
            *was_folded |= is_folded;
            if is_folded { 0.0 } else { score as f32 }
        };
        hexes.iter().zip(were_folded).map(score).collect()
    }

    /// One descent, towards rest shapes halfway between the hexes and their boxes.
    fn round(&mut self, aim: Aim, stiffness: f64, strength: f64) {
        self.scores();
        let rest = |(hex, wanted): (usize, &[f32; 3])| {
            let lengths = mean_lengths(&self.loose.edges(hex));
            // A collapsed hex needs a shape too.
            [0, 1, 2].map(|axis| (wanted[axis] * (lengths[axis] + 0.05 * wanted[axis])).sqrt())
        };
        self.loose.rests = self.boxes.iter().enumerate().map(rest).collect();
        let mut springs = Vec::new();
        for (at, vertex) in self.vertices.iter().enumerate().filter(|(_, vertex)| vertex.wanted != Anchor::Free) {
            // No vertex may leave the surface, so its patch holds longer than its curve.
            let strength = if vertex.anchor.dimension() == 2 { 4.0 * strength } else { strength };
            springs.push(self.spring(at, self.pull(at, vertex.anchor), stiffness, strength));
            if vertex.anchor != vertex.wanted {
                springs.push(self.spring(at, self.pull(at, vertex.wanted), 50.0, self.lure));
            }
            if let Some(goal) = vertex.goal {
                springs.push(self.spring(at, (goal, Matrix3::identity()), 30.0, self.lure));
            }
        }
        self.loose.descend(aim, &springs, STEPS);
    }

    /// Where an anchor pulls a vertex to, and the projection onto the directions in which it does.
    fn pull(&self, vertex: usize, anchor: Anchor) -> (Vector, Matrix3<f64>) {
        let (target, across) = self.shape.foot(anchor, self.point(vertex));
        // Beyond the end of its curve or the edge of its patch, a vertex is pulled back as well.
        let beyond = (Matrix3::identity() - across) * (self.point(vertex) - target);
        let back = beyond.try_normalize(1e-3 * self.unit * self.vertices[vertex].scale).unwrap_or_default();
        (target, across + back * back.transpose())
    }

    fn spring(&self, vertex: usize, (target, across): (Vector, Matrix3<f64>), stiffness: f64, strength: f64) -> Spring {
        let scale = self.vertices[vertex].scale;
        Spring {
            vertex,
            target: target / self.unit,
            across,
            stiffness: stiffness / scale.powi(2),
            strength: strength / scale,
        }
    }

    /// How far a vertex is from its anchor.
    fn extension(&self, at: usize) -> f64 {
        let (vertex, point) = (&self.vertices[at], self.point(at));
        (self.shape.project(vertex.anchor, point) - point).norm() / (self.unit * vertex.scale)
    }

    /// Releases the vertices that are stretched at least half as far as any, and tells whether there were some.
    fn release(&mut self) -> bool {
        let mut stretched = Vec::new();
        for (at, vertex) in self.vertices.iter().enumerate() {
            let extension = self.extension(at);
            if extension > STRETCHED {
                let looser = self.shape.looser(vertex.anchor, self.point(at));
                stretched.extend((looser != vertex.anchor).then_some((at, extension, looser)));
            }
        }
        let most = stretched.iter().map(|it| it.1).fold(0.0, f64::max).min(10.0 * STRETCHED);
        for &(at, _, looser) in stretched.iter().filter(|it| it.1 >= 0.5 * most) {
            self.vertices[at].anchor = looser;
        }
        !stretched.is_empty()
    }
}
