//! The planes of a grid across one axis: through the flats, the largest first, and evenly between those.

use super::flats::Flat;
use crate::geometry::other_axes;

/// A flat joins a plane that is this many cells away, unless that would lose a step, a wall or a gap.
const MERGED: f64 = 0.5;
/// No two planes are nearer than this many cells.
const NEAREST: f64 = 0.08;
/// A flat of fewer square cells gets a plane only to keep it apart from another.
const LEAST_AREA: f64 = 0.3;
/// A flat is kept apart from this many of the largest.
const MOST_HEEDED: usize = 2000;

pub(super) struct Planes {
    /// Ascending.
    levels: Vec<f64>,
    /// The plane of each flat, if it has one.
    pub of_flat: Vec<Option<usize>>,
}

impl Planes {
    /// The planes cover `span`. Steps lower than `detail` may be lost.
    pub fn new(flats: &[Flat], axis: usize, span: [f64; 2], detail: f64) -> Self {
        let (mut levels, mut chosen) = (Vec::<f64>::new(), Vec::<Option<f64>>::new());
        for flat in flats {
            let (mut floor, mut ceiling) = (f64::NEG_INFINITY, f64::INFINITY);
            for (other, level) in
                flats.iter().zip(&chosen).take(MOST_HEEDED).filter_map(|(other, &level)| Some((other, level?)))
            {
                match (must_part(flat, other, axis, detail), other.level < flat.level) {
                    (true, true) => floor = floor.max(level + NEAREST),
                    (true, false) => ceiling = ceiling.min(level - NEAREST),
                    _ => {}
                }
            }
            let wanted = flat.level.max(floor).min(ceiling);
            let nearest = |reach: f64, low: f64, high: f64| {
                let within =
                    levels.iter().copied().filter(|it| (low..=high).contains(it) && (it - wanted).abs() < reach);
                within.min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
            };
            let shared = nearest(MERGED, floor, ceiling).or(nearest(0.99 * NEAREST, f64::MIN, f64::MAX));
            let is_squeezed = flat.level - floor < 1.0 || ceiling - flat.level < 1.0;
            let is_worth = flat.area > LEAST_AREA || is_squeezed && flat.area > detail * detail;
            let own = (shared.is_none() && is_worth && floor <= ceiling).then_some(wanted);
            levels.extend(own);
            chosen.push(shared.or(own));
        }
        let levels = divided(levels, span);
        let number = |level: Option<f64>| level.map(|level| levels.partition_point(|&other| other < level));
        Self { of_flat: chosen.into_iter().map(number).collect(), levels }
    }

    pub fn cells(&self) -> i64 {
        self.levels.len() as i64 - 1
    }

    pub fn level(&self, plane: usize) -> f64 {
        self.levels[plane]
    }

    /// A level, counted in planes.
    pub fn place(&self, level: f64) -> f64 {
        let above = self.levels.partition_point(|&other| other < level).clamp(1, self.levels.len() - 1);
        let [low, high] = [self.levels[above - 1], self.levels[above]];
        (above - 1) as f64 + (level - low) / (high - low)
    }
}

/// Whether two flats are the sides of a wall or a gap, or have a step or a ledge between them.
fn must_part(a: &Flat, b: &Flat, axis: usize, detail: f64) -> bool {
    let overlap =
        |axis: usize| a.bounds.high[axis].min(b.bounds.high[axis]) - a.bounds.low[axis].max(b.bounds.low[axis]);
    let ([u, v], apart) = (other_axes(axis).map(overlap), (a.level - b.level).abs());
    let is_step = u.min(v) > -detail && apart > detail.max(3.0 * (a.spread + b.spread));
    is_step || a.faces_up != b.faces_up && u.min(v) > 0.05 && apart > 0.02
}

/// Sorts `levels`, continues them over `span`, and fills each gap with whole cells.
fn divided(mut levels: Vec<f64>, [low, high]: [f64; 2]) -> Vec<f64> {
    levels.sort_by(f64::total_cmp);
    if levels.first().is_none_or(|&first| first - low > MERGED) {
        levels.insert(0, low);
    }
    if levels.len() < 2 || high - levels[levels.len() - 1] > MERGED {
        levels.push(high.max(levels[0] + NEAREST));
    }
    let gaps = levels.windows(2).flat_map(|gap| {
        let cells = (gap[1] - gap[0]).round().max(1.0);
        (0..cells as u32).map(move |cell| gap[0] + (gap[1] - gap[0]) * f64::from(cell) / cells)
    });
    gaps.chain(levels.last().copied()).collect()
}
