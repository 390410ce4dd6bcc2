//! Dividing the work into disjoint sets of hexes.

use super::state::State;
use crate::geometry::Vector;

/// A part fits the cache of one core. Its size must not depend on the number of threads.
const LARGEST_PART: usize = 3000;
/// A round works on at most so many hexes, or on this share of the mesh if that is more. Only inverted hexes and
/// their neighbours are exempt. A fine mesh follows its map closely, and is poor in few places.
const MOST_HEXES: usize = 80_000;
const MOST_SHARE: f64 = 0.05;

impl State<'_> {
    pub fn budget(&self) -> usize {
        // A new sheet needs room all over.
        let share = if self.settings.sheet.is_empty() { MOST_SHARE } else { 1.0 };
        MOST_HEXES.max((share * self.hexes().len() as f64) as usize)
    }

    /// All hexes, or the poorest of a large mesh, in compact parts. The cuts differ from one round to the next, as
    /// vertices on them stay.
    pub fn everywhere(&self) -> Vec<Vec<u32>> {
        if self.hexes().len() > self.budget() {
            return self.around_worst(1.0, 2);
        }
        self.cut((0..self.hexes().len() as u32).collect())
    }

    /// The hexes within `rings` layers of those that score at most `limit`, in compact parts.
    pub fn around_worst(&self, limit: f32, rings: usize) -> Vec<Vec<u32>> {
        let mut parts =
            Vec::from_iter(self.around(&self.worst_first(limit), rings).into_iter().flat_map(|it| self.cut(it)));
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        parts
    }

    /// The hexes that score at most `limit`. Those of a large mesh are the worst, in order.
    pub fn worst_first(&self, limit: f32) -> Vec<u32> {
        let score = |hex: &u32| self.scores[*hex as usize];
        let mut seeds = Vec::from_iter((0..self.hexes().len() as u32).filter(|hex| score(hex) <= limit));
        if self.hexes().len() > self.budget() {
            let order = |a: &u32, b: &u32| score(a).total_cmp(&score(b)).then(a.cmp(b));
            let most = self.budget().max(self.inverted());
            if seeds.len() > most {
                seeds.select_nth_unstable_by(most, order);
                seeds.truncate(most);
            }
            seeds.sort_unstable_by(order);
        }
        seeds
    }

    /// The hexes within `rings` layers of the `seeds`, in connected parts. Seeds come in waves, while the budget lasts.
    pub fn around(&self, seeds: &[u32], rings: usize) -> Vec<Vec<u32>> {
        if seeds.is_empty() {
            return Vec::new();
        }
        let is_large = self.hexes().len() > self.budget();
        let wave = if is_large { self.inverted().max(self.budget() / 200) } else { seeds.len() };
        let mut is_chosen = vec![false; self.hexes().len()];
        let mut is_moving = vec![false; self.mesh.anchors.len()];
        let mut chosen = Vec::new();
        for wave in seeds.chunks(wave) {
            let mut done = chosen.len();
            for &seed in wave {
                self.spread(seed, &mut is_moving, true, &mut is_chosen, &mut chosen);
            }
            for _ in 1..rings {
                for index in std::mem::replace(&mut done, chosen.len())..done {
                    self.spread(chosen[index], &mut is_moving, true, &mut is_chosen, &mut chosen);
                }
            }
            if chosen.len() >= self.budget() {
                break;
            }
        }

        let mut parts = Vec::new();
        let mut is_placed = vec![false; self.hexes().len()];
        for seed in chosen {
            if std::mem::replace(&mut is_placed[seed as usize], true) {
                continue;
            }
            let (mut part, mut index) = (vec![seed], 0);
            while let Some(&hex) = part.get(index) {
                self.spread(hex, &mut is_moving, false, &mut is_placed, &mut part);
                index += 1;
            }
            parts.push(part);
        }
        parts
    }

    /// Sets the marks of the vertices of `hex`, and appends the new hexes around those that changed.
    fn spread(&self, hex: u32, marks: &mut [bool], mark: bool, is_listed: &mut [bool], list: &mut Vec<u32>) {
        for vertex in self.hexes()[hex as usize] {
            if std::mem::replace(&mut marks[vertex as usize], mark) != mark {
                let around = self.stars.around(vertex).iter();
                list.extend(around.filter(|&&other| !std::mem::replace(&mut is_listed[other as usize], true)));
            }
        }
    }

    fn cut(&self, hexes: Vec<u32>) -> Vec<Vec<u32>> {
        if hexes.len() <= LARGEST_PART {
            return vec![hexes];
        }
        let place = |hex: u32| self.mesh.point(self.hexes()[hex as usize][0]);
        let mut places: Vec<_> = hexes.into_iter().map(|hex| (place(hex), hex)).collect();
        halve(&mut places, self.round)
    }
}

/// Cuts at the median along a pseudo-random direction, again and again.
fn halve(places: &mut [(Vector, u32)], seed: u64) -> Vec<Vec<u32>> {
    if places.len() <= LARGEST_PART {
        let mut hexes: Vec<_> = places.iter().map(|&(_, hex)| hex).collect();
        hexes.sort_unstable();
        return vec![hexes];
    }
    // The longest of a few random chords tends to run along the part, which keeps the cut small.
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pick = || places[random.u32(..places.len() as u32) as usize].0;
    let chords = (0..3).map(|_| pick() - pick());
    let direction = chords.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).unwrap_or_default();
    let half = places.len() / 2;
    places.select_nth_unstable_by(half, |a, b| a.0.dot(&direction).total_cmp(&b.0.dot(&direction)));
    let (low, high) = places.split_at_mut(half);
    let seeds = [random.u64(..), random.u64(..)];
    let (mut parts, more) = rayon::join(|| halve(low, seeds[0]), || halve(high, seeds[1]));
    parts.extend(more);
    parts
}
