//! A set of hexes that is optimized on its own. Only vertices with all their hexes in it move, so
//! disjoint submeshes are independent.

use rustc_hash::FxHashMap;

use super::batch::{Batch, Hex, Pull};
use super::energy::Energy;
use super::guides::{Foothold, Guides, Vertex};
use super::state::{Rest, State};
use crate::geometry::lanes::{LANES, narrowed, vectorized, widened};
use crate::geometry::{History, Vector, add_scaled, dot, multiply};

/// The steps that a descent remembers.
const MEMORY: usize = 5;

/// A step that fails is shortened by this factor, and given up after so many tries.
const SHORTENING: f32 = 0.4;
const MOST_TRIES: usize = 8;

/// How a sliding vertex's share of each step falls when it overshoots, and grows when it does not.
const DAMPING: f32 = 0.25;
const RECOVERY: f32 = 1.3;

/// Hexes, with their moving vertices numbered from 0: first those that slide, then the free ones.
pub(super) struct Submesh<'a> {
    guides: &'a Guides,
    batches: Vec<Batch>,
    /// For each moving vertex, its index in the mesh and where it started.
    origins: Vec<(u32, Vector)>,
    /// A typical edge length, in which shifts are measured.
    unit: f64,
    pose: Pose,
}

/// Where the moving vertices are.
#[derive(Clone)]
struct Pose {
    /// From the origins. One more, always zero, serves all the vertices that stay.
    shifts: Vec<[f32; 3]>,
    /// The sliding vertices in full precision.
    sliding: Vec<Vertex>,
}

/// A pose with the energy there.
#[derive(Clone)]
struct Sample {
    pose: Pose,
    value: f64,
    gradient: Vec<[f32; 3]>,
    compliance: Vec<[f32; 3]>,
}

impl<'a> Submesh<'a> {
    pub fn new(state: &'a State, hexes: &[u32], rest: Rest) -> Self {
        let mut slots = FxHashMap::with_capacity_and_hasher(2 * hexes.len(), Default::default());
        let mut seen: Vec<(u32, usize)> = Vec::new();
        let mut slot_of = |vertex: u32| {
            let slot = *slots.entry(vertex).or_insert_with(|| {
                seen.push((vertex, 0));
                seen.len() - 1
            });
            seen[slot].1 += 1;
            slot
        };
        let corners: Vec<_> = hexes.iter().map(|&hex| state.hexes()[hex as usize].map(&mut slot_of)).collect();

        let foothold = |slot: usize| state.footholds[seen[slot].0 as usize];
        let is_inside = |slot: usize| seen[slot].1 == state.stars.around(seen[slot].0).len();
        let moving = (0..seen.len()).filter(|&slot| is_inside(slot) && foothold(slot) != Foothold::Fixed);
        let (free, sliding): (Vec<_>, Vec<_>) = moving.partition(|&slot| foothold(slot) == Foothold::Free);
        let mut numbers = vec![(sliding.len() + free.len()) as u32; seen.len()];
        let mut origins = Vec::new();
        for &slot in sliding.iter().chain(&free) {
            numbers[slot] = origins.len() as u32;
            origins.push((seen[slot].0, state.mesh.point(seen[slot].0)));
        }

        let unit = hexes.iter().map(|&hex| f64::from(state.size(hex))).sum::<f64>() / hexes.len() as f64;
        let describe = |(&hex, slots): (&u32, &[usize; 8])| {
            let edges = state.edges(hex);
            let (rest, holds) = state.rest(hex, &edges, rest, unit as f32);
            let was_folded = state.were_folded[hex as usize];
            Hex { vertices: slots.map(|slot| numbers[slot]), edges, rest, holds, was_folded }
        };
        let batches = hexes.chunks(LANES).zip(corners.chunks(LANES));
        let batches = batches.map(|(hexes, slots)| Batch::new(hexes.iter().zip(slots).map(describe), unit)).collect();
        let sliding = sliding.iter().map(|&slot| state.vertex(seen[slot].0)).collect();
        let pose = Pose { shifts: vec![[0.0; 3]; origins.len() + 1], sliding };
        Self { guides: state.guides, batches, origins, unit, pose }
    }

    /// The score of each hex. Later descents take care of the folds that this finds.
    pub fn scores(&mut self) -> Vec<f32> {
        let mut scores = Vec::with_capacity(LANES * self.batches.len());
        vectorized(
            #[inline(always)]
            || {
                for batch in &mut self.batches {
                    batch.score(&self.pose.shifts, &mut scores);
                }
            },
        );
        scores
    }

    /// For each hex, whether it was ever found folded.
    pub fn were_folded(&self) -> Vec<bool> {
        self.batches.iter().flat_map(Batch::were_folded).collect()
    }

    /// The moving vertices, with their indices in the mesh.
    pub fn vertices(&self) -> Vec<(u32, Vertex)> {
        let vertex = |(number, &(index, origin)): (usize, &(u32, Vector))| {
            let point = origin + widened(self.pose.shifts[number]) * self.unit;
            (index, self.pose.sliding.get(number).copied().unwrap_or(Vertex { point, foothold: Foothold::Free }))
        };
        self.origins.iter().enumerate().map(vertex).collect()
    }

    /// Moves every vertex at random, by up to `reach` typical edge lengths along each axis.
    pub fn shake(&mut self, seed: u64, reach: f32) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut direction: Vec<_> = self.origins.iter().map(|_| [(); 3].map(|()| 2.0 * random.f32() - 1.0)).collect();
        direction.push([0.0; 3]);
        let mut shaken = self.pose.clone();
        self.step(&self.pose, &direction, reach, &vec![1.0; shaken.sliding.len()], &mut shaken);
        self.pose = shaken;
    }

    /// Lowers `energy`, and evaluates it about `effort` times at most.
    pub fn descend(&mut self, energy: impl Energy, effort: usize) {
        let zeros = vec![[0.0; 3]; self.pose.shifts.len()];
        let mut pulls = vec![[0.0; 4]; zeros.len()];
        let mut uphill = zeros.clone();
        let mut here = Sample { pose: self.pose.clone(), value: 0.0, gradient: zeros.clone(), compliance: zeros };
        self.evaluate(energy, &mut here, &mut pulls);
        let mut trial = here.clone();
        let mut history = History::new(MEMORY);
        let mut evaluations = 1;
        let mut freedom = vec![1.0; here.pose.sliding.len()];
        while evaluations < effort {
            let slope = vectorized(
                #[inline(always)]
                || {
                    let (gradient, uphill) = (here.gradient.as_flattened(), uphill.as_flattened_mut());
                    let solve = |values: &mut [f32]| multiply(values, here.compliance.as_flattened());
                    history.apply(gradient, solve, history.scale(solve, uphill).unwrap_or(0.5), uphill);
                    f64::from(dot(gradient, uphill))
                },
            );
            let is_promising = slope.is_finite() && slope > 1e-6 * here.value;
            let mut lengths = std::iter::successors(Some(1.0), |length| Some(SHORTENING * length)).take(MOST_TRIES);
            let is_better = |length: f32| {
                self.step(&here.pose, &uphill, -length, &freedom, &mut trial.pose);
                self.evaluate(energy, &mut trial, &mut pulls);
                evaluations += 1;
                adapt_freedom(&mut freedom, &here, &trial);
                trial.value < here.value
            };
            if is_promising && lengths.any(is_better) {
                let positions = [&here, &trial].map(|sample| sample.pose.shifts.as_flattened());
                let gradients = [&here, &trial].map(|sample| sample.gradient.as_flattened());
                vectorized(
                    #[inline(always)]
                    || history.record(positions, gradients),
                );
                std::mem::swap(&mut here, &mut trial);
            } else if !history.forget() {
                break;
            }
        }
        self.pose = here.pose;
    }

    fn step(&self, from: &Pose, direction: &[[f32; 3]], length: f32, freedom: &[f32], to: &mut Pose) {
        to.shifts.copy_from_slice(&from.shifts);
        add_scaled(to.shifts.as_flattened_mut(), direction.as_flattened(), length);
        let (reach, scale) = (f64::from(length) * self.unit, 1.0 / self.unit);
        for (number, &vertex) in from.sliding.iter().enumerate() {
            let moved = self.guides.moved(vertex, widened(direction[number]) * (reach * f64::from(freedom[number])));
            to.shifts[number] = narrowed((moved.point - self.origins[number].1) * scale);
            to.sliding[number] = moved;
        }
    }

    fn evaluate(&self, energy: impl Energy, sample: &mut Sample, pulls: &mut [Pull]) {
        pulls.fill([0.0; 4]);
        sample.value = vectorized(
            #[inline(always)]
            || {
                let mut value = 0.0;
                for batch in &self.batches {
                    value += batch.evaluate(energy, &sample.pose.shifts, pulls);
                }
                value
            },
        );
        for (number, &[x, y, z, stiffness]) in pulls[..self.origins.len()].iter().enumerate() {
            sample.gradient[number] = [x, y, z];
            sample.compliance[number] = [1.0 / (stiffness + f32::MIN_POSITIVE); 3];
        }
        for (gradient, vertex) in sample.gradient.iter_mut().zip(&sample.pose.sliding) {
            *gradient = narrowed(self.guides.tangential(vertex.foothold, widened(*gradient)));
        }
    }
}

/// On facets and segments the energy has kinks. A sliding vertex that crossed one and now pulls back would
/// spoil every later step, so its share of them shrinks.
fn adapt_freedom(freedom: &mut [f32], here: &Sample, trial: &Sample) {
    for (number, freedom) in freedom.iter_mut().enumerate() {
        let shift = widened(trial.pose.shifts[number]) - widened(here.pose.shifts[number]);
        let [before, after] = [here, trial].map(|sample| widened(sample.gradient[number]).dot(&shift));
        if trial.pose.sliding[number].foothold != here.pose.sliding[number].foothold && after > before.max(0.0) {
            *freedom *= DAMPING;
        } else if trial.value < here.value {
            *freedom = (*freedom * RECOVERY).min(1.0);
        }
    }
}
