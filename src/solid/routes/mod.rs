//! The ways from a solid to a first hex mesh, which are tried in turn until the judge is content.

mod attempt;
mod field;
mod gridded;
mod split;

use rayon::prelude::*;

use self::attempt::Attempt;
pub use self::attempt::Route;
use super::fit::fit;
use super::target::Target;
use super::verdict::{Grade, Verdict};
use super::warp::Lattice;

/// Grids that are tried side by side, and the meshes that need none finer.
struct Rung {
    /// The rounds of the warp and the number of cells, for each grid.
    grids: [(usize, f64); 2],
    enough: fn(&Verdict) -> bool,
}

/// A full warp gives the fewest blocks, but can crush a small face that a milder one keeps.
const LADDER: [Rung; 5] = [
    Rung { grids: [(5, 3_000.0), (5, 7_000.0)], enough: |it| it.is_fine(0.6) },
    Rung { grids: [(2, 9_000.0), (0, 9_000.0)], enough: |it| it.is_fine(0.45) },
    Rung { grids: [(5, 20_000.0), (1, 20_000.0)], enough: |it| it.grade() == Grade::Good },
    Rung { grids: [(4, 45_000.0), (0, 45_000.0)], enough: |it| it.grade() >= Grade::Valid && it.strays() < 3.0 },
    Rung { grids: [(3, 100_000.0), (0, 100_000.0)], enough: |it| it.grade() >= Grade::Valid },
];

/// A mesh from a field is taken at once if its worst hex is this good.
const FINE_FIELD: f64 = 0.6;

impl Target {
    /// The best mesh that the routes find, or that `only` does. `announce` hears of each step, and can end the search.
    pub fn first_mesh<E>(
        &self,
        only: Option<Route>,
        announce: impl Fn(&str) -> Result<(), E>,
    ) -> Result<Option<Attempt>, E> {
        let allows = |route: Route| only.is_none_or(|only| only == route);
        announce("field and warp")?;
        let warped = || {
            let lattice = (allows(Route::Warp) || allows(Route::Grid)).then(|| Lattice::new(&self.outline))?;
            Some((if allows(Route::Warp) { lattice.warps() } else { vec![lattice.unwarped()] }, lattice))
        };
        let (mut best, warped) = rayon::join(|| allows(Route::Field).then(|| field::field(self))?, warped);
        // A polycube needs no field: its grid has the same blocks, and more even hexes.
        let is_polycube = warped.as_ref().is_some_and(|(warps, _)| warps.len() == 1);
        if best.as_ref().is_some_and(|best| best.verdict.is_fine(FINE_FIELD)) && !is_polycube {
            return Ok(best);
        }
        for (Rung { grids, enough }, (warps, lattice)) in LADDER.into_iter().zip(warped.iter().cycle()) {
            announce(&format!("grids of {} cells", grids[1].1))?;
            let possible = |rounds: usize| rounds.max(usize::from(!allows(Route::Grid))).min(warps.len() - 1);
            let mut grids = grids.map(|(rounds, cells)| (possible(rounds), cells)).to_vec();
            grids.dedup();
            let attempt = |(rounds, cells): (usize, f64)| {
                let mut bound = gridded::gridded(self, lattice, &warps[rounds], self.outline.size_for(cells))?;
                fit(&self.outline, &mut bound);
                let route = if rounds == 0 && allows(Route::Grid) { Route::Grid } else { Route::Warp };
                Some(Attempt::judged(self, route, bound))
            };
            let attempts: Vec<_> = grids.into_par_iter().filter_map(attempt).collect();
            best = Attempt::best(attempts.into_iter().chain(best));
            if best.as_ref().is_some_and(|best| enough(&best.verdict)) {
                return Ok(best);
            }
        }
        if allows(Route::Split) && best.as_ref().is_none_or(|best| best.verdict.grade() < Grade::Valid) {
            announce("split")?;
            let split = split::split(self).map(|bound| Attempt::judged(self, Route::Split, bound));
            best = Attempt::best(best.into_iter().chain(split));
        }
        Ok(best)
    }
}
