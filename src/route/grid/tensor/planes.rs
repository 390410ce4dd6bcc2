//! The planes of a grid across one axis: through the flats, the largest first, and between those as sizes ask.

use super::flats::Flat;
use crate::geometry::other_axes;
use crate::sizes::Profile;

/// A flat joins a plane that is this many cells away, unless that would lose a step, a wall or a gap.
const MERGED: f64 = 0.5;
/// No two planes are nearer than this many cells, which keeps the fit within its single precision.
const NEAREST: f64 = 0.004;
/// So a wall or a gap can be kept if it is this thick.
pub(super) const THINNEST: f64 = 2.0 * NEAREST;
/// A flat of fewer square cells gets a plane only to keep it apart from another.
const LEAST_AREA: f64 = 0.3;
/// A flat is kept apart from this many of the largest, which bounds the work on a noisy surface.
const MOST_HEEDED: usize = 2000;
/// Cells may double from one to the next. The steps in them are graded later, and more gently.
pub(in crate::route::grid) const SLOPE: f64 = std::f64::consts::LN_2;

/// A stretch of an axis, and the longest that cells may be there. All are in plain cells.
pub(super) type Wish = ([f64; 2], f64);

/// The lowest step and the thinnest wall or gap that must be kept, in plain cells.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub step: f64,
    pub wall: f64,
}

pub(super) struct Planes {
    /// Ascending.
    levels: Vec<f64>,
    /// The plane of each flat, if it has one.
    pub of_flat: Vec<Option<usize>>,
}

impl Planes {
    /// The planes cover `span`.
    pub fn new(flats: &[Flat], axis: usize, span: [f64; 2], detail: Detail, wishes: &[Wish]) -> Self {
        let mut levels = Vec::<f64>::new();
        let mut chosen = Vec::<Option<f64>>::new();
        for flat in flats {
            let mut floor = f64::NEG_INFINITY;
            let mut ceiling = f64::INFINITY;
            // The nearest flat that it must stay apart from.
            let mut room = f64::INFINITY;
            for (number, other) in flats.iter().enumerate().take(MOST_HEEDED) {
                if !must_part(flat, other, axis, detail) {
                    continue;
                }
                room = room.min((other.level - flat.level).abs());
                match chosen.get(number) {
                    Some(Some(level)) if other.level < flat.level => floor = floor.max(level + NEAREST),
                    Some(Some(level)) => ceiling = ceiling.min(level - NEAREST),
                    _ => {}
                }
            }
            let wanted = flat.level.max(floor).min(ceiling);
            let nearest = |reach: f64, low: f64, high: f64| {
                let within =
                    levels.iter().copied().filter(|it| (low..=high).contains(it) && (it - wanted).abs() < reach);
                within.min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
            };
            // A narrow hole or wall must not be made much wider.
            let reach = MERGED.min(room);
            let shared = nearest(reach, floor, ceiling).or(nearest(0.99 * NEAREST, f64::MIN, f64::MAX));
            let is_worth = flat.area > LEAST_AREA || room < 1.0;
            let own = (shared.is_none() && is_worth && floor <= ceiling).then_some(wanted);
            levels.extend(own);
            chosen.push(shared.or(own));
        }
        let levels = divided(levels, span, wishes);
        let number = |level: Option<f64>| level.map(|level| levels.partition_point(|&other| other < level));
        Self { of_flat: chosen.into_iter().map(number).collect(), levels }
    }

    pub fn cells(&self) -> i64 {
        self.levels.len() as i64 - 1
    }

    /// The inverse of [`Self::place`].
    pub fn level(&self, place: f64) -> f64 {
        let below = (place as usize).min(self.levels.len() - 2);
        self.levels[below] + (place - below as f64) * (self.levels[below + 1] - self.levels[below])
    }

    /// A level, counted in planes.
    pub fn place(&self, level: f64) -> f64 {
        let above = self.levels.partition_point(|&other| other < level).clamp(1, self.levels.len() - 1);
        let [low, high] = [self.levels[above - 1], self.levels[above]];
        (above - 1) as f64 + (level - low) / (high - low)
    }
}

/// Whether two flats are the sides of a wall or a gap, or have a step or a ledge between them.
fn must_part(a: &Flat, b: &Flat, axis: usize, Detail { step, wall }: Detail) -> bool {
    let overlap =
        |axis: usize| a.bounds.high[axis].min(b.bounds.high[axis]) - a.bounds.low[axis].max(b.bounds.low[axis]);
    let [u, v] = other_axes(axis).map(overlap);
    let apart = (a.level - b.level).abs();
    // Flats that are uneven by about as much as they are apart are one bumpy face.
    let stands_out = apart > step.max(3.0 * (a.spread + b.spread));
    let is_step = u.min(v) > -step && stands_out && a.area.min(b.area) > step * step;
    is_step || a.faces_up != b.faces_up && u.min(v) > 0.05 * apart.min(1.0) && apart > wall
}

/// Sorts `levels`, continues them over `span`, and fills each gap with whole cells.
fn divided(mut levels: Vec<f64>, [low, high]: [f64; 2], wishes: &[Wish]) -> Vec<f64> {
    levels.sort_by(f64::total_cmp);
    if levels.first().is_none_or(|&first| first - low > MERGED) {
        levels.insert(0, low);
    }
    if levels.len() < 2 || high - levels[levels.len() - 1] > MERGED {
        levels.push(high.max(levels[0] + NEAREST));
    }
    let mut all = Vec::new();
    for gap in levels.windows(2) {
        let (start, width) = (gap[0], gap[1] - gap[0]);
        let mut own = Vec::new();
        for &([from, to], size) in wishes.iter().filter(|([from, to], _)| from - 2.0 < gap[1] && to + 2.0 > gap[0]) {
            // What lies beyond the gap acts from its nearest point.
            let [from, to] = [from.max(gap[0]).min(to), to.min(gap[1]).max(from)];
            let count = ((to - from) / size).ceil().max(1.0) as u32;
            let places = (0..=count).map(|at| from + (to - from) * f64::from(at) / f64::from(count));
            own.extend(places.map(|place| [(place - start) / width, size / width]));
        }
        let profile = Profile::new(width, own, SLOPE);
        let cells = profile.steps().round().max(1.0);
        all.extend(
            (0..cells as u32).map(|cell| start + width * profile.place(profile.steps() * f64::from(cell) / cells)),
        );
    }
    all.extend(levels.last());
    all
}
