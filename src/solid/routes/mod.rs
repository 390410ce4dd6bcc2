//! The ways from a solid to a first hex mesh, which are tried in turn until the judge is content.

mod attempt;
mod field;
mod gridded;
mod split;

use rayon::prelude::*;

use self::attempt::Attempt;
pub use self::attempt::Route;
use super::fit::{fit, polish};
use super::target::Target;
use super::verdict::{Grade, Verdict};
use super::warp::{Bend, Lattice, Warp};

/// Grids that are tried side by side, and the meshes that need none finer.
struct Rung {
    /// The warp and the number of cells, for each grid.
    grids: [(Bend, f64); 2],
    enough: fn(&Verdict) -> bool,
}

const LADDER: [Rung; 6] = [
    Rung { grids: [(Bend::Broad, 3_000.0), (Bend::Full, 3_500.0)], enough: |it| it.is_fine(0.6) },
    Rung { grids: [(Bend::Broad, 8_000.0), (Bend::Full, 7_000.0)], enough: |it| it.is_fine(0.5) },
    Rung { grids: [(Bend::Mild, 10_000.0), (Bend::Slight, 12_000.0)], enough: |it| it.is_fine(0.45) },
    Rung { grids: [(Bend::Broad, 18_000.0), (Bend::Mild, 21_000.0)], enough: |it| it.grade() == Grade::Good },
    Rung { grids: [(Bend::Full, 40_000.0), (Bend::Slight, 40_000.0)], enough: |it| it.grade() >= Grade::Valid },
    Rung { grids: [(Bend::None, 50_000.0), (Bend::Mild, 100_000.0)], enough: |_| true },
];

/// The chosen mesh is polished, and then anchors may give way for a worst hex that is so much better each time.
const GAINS: [f32; 5] = [0.2, 0.2, 0.14, 0.14, 0.1];
/// No anchor gives way for hexes that are this good.
const GOOD_ENOUGH: f32 = 0.5;

impl Target {
    /// The best mesh that the routes find, or that `only` does. `announce` hears of each step, and can end the search.
    pub fn first_mesh<E>(
        &self,
        only: Option<Route>,
        announce: impl Fn(&str) -> Result<(), E>,
    ) -> Result<Option<Attempt>, E> {
        let allows = |route: Route| only.is_none_or(|only| only == route);
        announce("field and warp")?;
        let grids = || {
            let grids = (allows(Route::Warp) || allows(Route::Grid)).then(|| Grids::new(self, only))?;
            Some((grids.attempt(&LADDER[0], Some(self.shells())), grids))
        };
        let (grids, field) = rayon::join(grids, || allows(Route::Field).then(|| field::field(self))?);
        let (first, grids) = grids.unzip();
        let mut best = Attempt::best(first.flatten().into_iter().chain(field));
        for (rungs, grids) in LADDER.windows(2).zip(grids.iter().cycle()) {
            if best.as_ref().is_some_and(|best| (rungs[0].enough)(&best.verdict)) {
                break;
            }
            announce(&format!("grids of {} cells", rungs[1].grids[1].1))?;
            best = Attempt::best(best.into_iter().chain(grids.attempt(&rungs[1], Some(self.shells()))));
        }
        // A mesh without some tiny hole is of more use than none.
        best = best.or_else(|| grids?.attempt(&LADDER[3], None));
        announce("polish")?;
        best = best.map(|best| self.polished(best));
        if allows(Route::Split) && best.as_ref().is_none_or(|best| best.verdict.grade() < Grade::Valid) {
            announce("split")?;
            let split = split::split(self).map(|bound| Attempt::judged(self, Route::Split, bound));
            best = Attempt::best(best.into_iter().chain(split));
        }
        Ok(best)
    }

    /// A step is taken only if it loses next to nothing of the shape.
    fn polished(&self, mut best: Attempt) -> Attempt {
        let (most_strays, least_kept) = ((1.25 * best.verdict.strays()).max(1.0), best.verdict.sharp_kept - 0.01);
        let mut refused = None;
        for gain in [None].into_iter().chain(GAINS.map(Some)) {
            let worst = best.verdict.quality.score() as f32;
            if gain.is_some() && (worst > GOOD_ENOUGH || gain == refused) {
                continue;
            }
            let mut bound = best.bound.clone();
            polish(&self.outline, &mut bound, gain.map(|gain| worst + gain));
            let next = Attempt::judged(self, best.route, bound);
            let keeps_shape = next.verdict.strays() <= most_strays && next.verdict.sharp_kept >= least_kept;
            if keeps_shape && next.verdict.rank() > best.verdict.rank() {
                best = next;
            } else {
                refused = gain;
            }
        }
        best
    }
}

/// A solid with its warps, ready for grids of any size.
struct Grids<'a> {
    target: &'a Target,
    lattice: Lattice,
    /// For each bend, or for none alone.
    warps: Vec<Warp>,
    only: Option<Route>,
}

impl<'a> Grids<'a> {
    fn new(target: &'a Target, only: Option<Route>) -> Self {
        let lattice = Lattice::new(&target.outline);
        let warps =
            if only == Some(Route::Grid) || lattice.is_polycube() { vec![lattice.unwarped()] } else { lattice.warps() };
        Self { target, lattice, warps, only }
    }

    fn attempt(&self, rung: &Rung, topology: Option<&[i64]>) -> Option<Attempt> {
        let (outline, must_warp) = (&self.target.outline, self.only == Some(Route::Warp));
        let attempt = |(bend, cells): (Bend, f64)| {
            let warp = (bend as usize).max(usize::from(must_warp)).min(self.warps.len() - 1);
            let mut bound =
                gridded::gridded(outline, topology, &self.lattice, &self.warps[warp], outline.size_for(cells))?;
            fit(outline, &mut bound);
            let route = if warp == 0 && !must_warp { Route::Grid } else { Route::Warp };
            Some(Attempt::judged(self.target, route, bound))
        };
        Attempt::best(rung.grids.into_par_iter().filter_map(attempt).collect::<Vec<_>>())
    }
}
