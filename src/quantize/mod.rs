//! Integer lengths for the arcs (Eq. 9 and 10), with the minimums that make the result a valid mesh.

mod conform;
mod draft;
mod grid;
mod search;
mod separate;
mod validate;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use draft::Draft;
pub(crate) use grid::{Grid, Site};
use motohex_solver::{Equation, Minimum, Program, SolveError};

use crate::complex::{ArcId, Complex};
use crate::geometry::IdVec;

/// No limit above this can be met, since vertices are numbered in 32 bits, also at half steps.
const MOST_HEXES: u64 = 200_000_000;

/// The rules of a quantization.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct QuantizeOptions {
    /// Whether arcs may have no length. The paper's rule, ℓ ≥ 1, is `false`.
    pub zero_arcs: bool,
    /// When to settle for the best valid solution so far. It covers a whole search or sweep.
    pub time_limit: Option<Duration>,
    /// Whether to go on until the optimum is proved. If not, the search for it is short and bounded by counts.
    pub prove: bool,
    /// More hexes than this are refused.
    pub max_hexes: u64,
}

impl Default for QuantizeOptions {
    fn default() -> Self {
        Self { zero_arcs: true, time_limit: Some(Duration::from_secs(60)), prove: true, max_hexes: 50_000_000 }
    }
}

/// Why there is no quantization.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum QuantizeError {
    #[error("the scale must be a finite number of at least 0, not {0}")]
    Scale(f64),
    #[error("scale {scale} would give about {hexes:.3e} hexes, more than the limit of {limit}")]
    TooManyHexes { scale: f64, hexes: f64, limit: u64 },
    #[error("at any density some hex would repeat a vertex, as around an interior arc of valence 1")]
    NeverConforming,
    #[error("the integer program failed: {0}")]
    Solver(String),
}

impl From<SolveError> for QuantizeError {
    fn from(error: SolveError) -> Self {
        Self::Solver(error.to_string())
    }
}

/// A whole number of steps for each arc of a complex.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quantization {
    /// `s` in Eq. 10.
    pub scale: f64,
    /// The value of Eq. 10.
    pub objective: f64,
    /// Whether that value is proved to be the least, under the minimums that were added.
    pub optimal: bool,
    /// If it is not, the relative gap to the solver's lower bound.
    pub gap: f64,
    /// Whether the time limit cut the solver or a search short. Only then can two runs differ.
    pub timed_out: bool,
    /// The number of zero arcs that were given a step because hexes stayed inverted.
    pub given_back: usize,
    /// The number of hexes in the mesh.
    pub hexes: u64,
    pub(crate) zero_arcs: bool,
    pub(crate) steps: IdVec<ArcId, u32>,
    pub(crate) minimums: Vec<Minimum>,
}

impl Quantization {
    fn without_steps(scale: f64, request: &Request) -> Self {
        Self {
            scale,
            objective: 0.0,
            optimal: true,
            gap: 0.0,
            timed_out: false,
            given_back: 0,
            hexes: 0,
            zero_arcs: request.zero_arcs,
            steps: IdVec::default(),
            minimums: Vec::new(),
        }
    }
}

/// What one call asks for, over all the scales that it tries.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub zero_arcs: bool,
    /// Arcs that must have a step, though others need not.
    pub lengthened: Vec<ArcId>,
    deadline: Option<Instant>,
}

impl Request {
    /// The time limit runs from now.
    pub fn new(options: &QuantizeOptions) -> Self {
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { zero_arcs: options.zero_arcs, lengthened: Vec::new(), deadline }
    }

    pub fn is_overdue(&self) -> bool {
        self.time_left() == Some(Duration::ZERO)
    }

    fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

/// Quantizes one complex at any number of scales, also from several threads at once.
pub(crate) struct Quantizer<'a> {
    complex: &'a Complex<'a>,
    options: QuantizeOptions,
    /// Those of Eq. 10.
    lengths: IdVec<ArcId, f64>,
    program: OnceLock<Program>,
    /// For each block and axis, arcs that add up to its extent.
    extents: Vec<[Vec<ArcId>; 3]>,
}

impl<'a> Quantizer<'a> {
    /// States Eq. 9 for `complex`.
    pub fn new(complex: &'a Complex, options: QuantizeOptions) -> Self {
        let lengths = complex.structure.arcs.iter().map(|arc| arc.length as f64 * complex.map.unit);
        Self::with_lengths(complex, options, lengths.collect())
    }

    /// The same with other `lengths` than those in the map. They need not agree across a wall.
    pub fn with_lengths(complex: &'a Complex, options: QuantizeOptions, lengths: IdVec<ArcId, f64>) -> Self {
        let blocks = complex.structure.blocks.iter();
        let extents = blocks.map(|it| [0, 1, 2].map(|axis| it.arcs_along(it.whole(), axis).collect())).collect();
        Self { complex, options, lengths, program: OnceLock::new(), extents }
    }

    /// The steps nearest to `scale` times the arcs' lengths. Scale 0 gives the coarsest mesh.
    ///
    /// # Errors
    /// If the mesh would be larger than the options allow.
    pub fn at_scale(&self, scale: f64, request: &Request) -> Result<Quantization, QuantizeError> {
        self.check_scale(scale)?;
        // Whole lengths, as a hex mesh has them, need no solver.
        let steps: IdVec<ArcId, u32> = self.lengths.iter().map(|length| (scale * length) as u32).collect();
        let is_whole =
            steps.iter().zip(self.lengths.iter()).all(|(&n, length)| n > 0 && f64::from(n) == scale * length);
        let sum = |side: &[ArcId]| side.iter().map(|&arc| u64::from(steps[arc])).sum::<u64>();
        if is_whole && self.equations().all(|[left, right]| sum(left) == sum(right)) {
            let hexes = self.count(&steps);
            self.check_size(scale, hexes)?;
            if self.missing_minimums(&steps)?.is_empty() {
                return Ok(Quantization { hexes: hexes as u64, steps, ..Quantization::without_steps(scale, request) });
            }
        }
        Draft::new(self, scale, request)?.finish()
    }

    /// The number of hexes at scale 1, if no length had to be rounded.
    pub fn volume(&self) -> f64 {
        self.sizes(|arc| self.lengths[arc]).map(|[u, v, w]| u * v * w).sum()
    }

    /// Eq. 9: the opposite sides of each wall.
    fn equations(&self) -> impl Iterator<Item = [&[ArcId]; 2]> {
        let walls = self.complex.structure.walls.iter();
        walls.flat_map(|wall| [0, 1].map(|side| [&wall.sides[side][..], &wall.sides[side + 2][..]]))
    }

    fn program(&self) -> &Program {
        self.program.get_or_init(|| {
            let numbers = |side: &[ArcId]| side.iter().map(|arc| arc.index()).collect();
            let equations =
                self.equations().map(|sides| Equation { left: numbers(sides[0]), right: numbers(sides[1]) });
            Program::new(&self.lengths, &equations.collect::<Vec<Equation>>())
        })
    }

    fn missing_minimums(&self, steps: &IdVec<ArcId, u32>) -> Result<Vec<Minimum>, QuantizeError> {
        let half_steps = Grid::new(&self.complex.structure, |arc| 2 * i64::from(steps[arc]));
        let separations = separate::separations(&half_steps);
        if separations.is_empty() {
            conform::ring_minimums(&half_steps, steps).ok_or(QuantizeError::NeverConforming)
        } else {
            Ok(separations)
        }
    }

    /// The extents of each block, if its arcs had this `length`.
    fn sizes(&self, length: impl Fn(ArcId) -> f64) -> impl Iterator<Item = [f64; 3]> {
        self.extents.iter().map(move |block| block.each_ref().map(|arcs| arcs.iter().map(|&arc| length(arc)).sum()))
    }

    fn count(&self, steps: &IdVec<ArcId, u32>) -> f64 {
        self.sizes(|arc| steps[arc].into()).map(|[u, v, w]| u * v * w).sum()
    }

    /// Only what is far past the limit is refused unsolved.
    fn check_scale(&self, scale: f64) -> Result<(), QuantizeError> {
        if !(scale.is_finite() && scale >= 0.0) {
            return Err(QuantizeError::Scale(scale));
        }
        let estimate = self.sizes(|arc| self.lengths[arc]).map(|size| size.map(|it| (scale * it - 1.0).max(1.0)));
        self.check_size(scale, estimate.map(|[u, v, w]| u * v * w).sum::<f64>() / 4.0)
    }

    fn check_size(&self, scale: f64, hexes: f64) -> Result<(), QuantizeError> {
        let limit = self.options.max_hexes.min(MOST_HEXES);
        if hexes <= limit as f64 {
            return Ok(());
        }
        Err(QuantizeError::TooManyHexes { scale, hexes: hexes.max(scale.powi(3) * self.volume()), limit })
    }
}
