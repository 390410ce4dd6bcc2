//! From a blueprint to a map without inverted tets.

use super::blueprint::Blueprint;
use super::chords::chords;
use super::domain::tet_edges;
use super::fit::Fit;
use super::space::Space;
use super::split::Simplex;
use super::untangle::Untangler;
use super::{CubeCoverError, Fitted};
use crate::sanitize::{SanitizeOptions, TetId, sanitize};

/// Splitting a chord can make another, but seldom more than once.
const CHORD_ROUNDS: usize = 3;
/// The tets that stay inverted are split this often at most, and only if they are no more than this many.
const SPLIT_ROUNDS: usize = 3;
const MOST_SPLIT: usize = 200;

/// If more than one tet in so many is inverted, the fault is not local.
const FEW: usize = 8;

impl Blueprint {
    /// The valid map that is nearest to the targets. `effort` counts down the evaluations of a tet's energy.
    ///
    /// If the targets `are_rough`, a fit may fold over widely, and is then untangled as a whole.
    pub fn solve(mut self, mut effort: usize, are_rough: bool) -> Result<Fitted, CubeCoverError> {
        self.split_chords()?;
        let inverted = self.fit(&mut effort, |count| are_rough && count > MOST_SPLIT)?;
        self.refine(inverted, &mut effort)?;
        self.finish()
    }

    /// The map, if sanitizing accepts it.
    pub fn finish(self) -> Result<Fitted, CubeCoverError> {
        let fitted = self.into_fitted();
        sanitize(fitted.map.clone(), SanitizeOptions::default())?;
        Ok(fitted)
    }

    /// Splits what the constraints force flat.
    pub fn split_chords(&mut self) -> Result<(), CubeCoverError> {
        for _ in 0..CHORD_ROUNDS {
            let (atlas, ties) = self.comb();
            let (space, _) = Space::around(&atlas, &ties, &self.charts);
            let chords = chords(self, &space).map_err(|tet| self.tangled(&[tet.index()]))?;
            if chords.is_empty() {
                break;
            }
            self.split(chords)?;
        }
        Ok(())
    }

    /// Makes `charts` the best fit to the targets, and untangles it. Returns the tets that stay inverted.
    ///
    /// `goes_global` tells by their number whether to move all unknowns, which costs a solve at each step.
    pub fn fit(
        &mut self,
        effort: &mut usize,
        goes_global: impl Fn(usize) -> bool,
    ) -> Result<Vec<usize>, CubeCoverError> {
        let (atlas, ties) = self.comb();
        let fit =
            Fit::new(Space::pinned(&atlas, &ties), &self.domain.points, &self.domain.topology.tets, &self.targets)?;
        let mut untangler =
            Untangler { space: &fit.space, targets: &self.targets, unknowns: fit.optimum.clone(), effort: *effort };
        if untangler.inverted().len() <= self.targets.len() / FEW
            && !untangler.locally(1)
            && untangler.inverted().len() > MOST_SPLIT
        {
            untangler.locally(2);
        }
        if goes_global(untangler.inverted().len()) && !untangler.globally(&|forces| fit.solve(forces)) {
            untangler.locally(2);
        }
        (self.charts, *effort) = (fit.space.charts(&untangler.unknowns), untangler.effort);
        Ok(untangler.inverted())
    }

    /// Splits the edges of the `inverted` tets and untangles round them, until none is left.
    pub fn refine(&mut self, mut inverted: Vec<usize>, effort: &mut usize) -> Result<(), CubeCoverError> {
        let failure = self.tangled(&inverted);
        for _ in 0..SPLIT_ROUNDS {
            if inverted.is_empty() || inverted.len() > MOST_SPLIT || *effort == 0 {
                break;
            }
            let edges = inverted.iter().flat_map(|&tet| tet_edges(tet.into()));
            self.split(edges.map(|edge| Simplex::from_iter(self.domain.ends(edge))).collect())?;
            inverted = self.untangle(effort);
        }
        if inverted.is_empty() { Ok(()) } else { Err(failure) }
    }

    /// Untangles `charts` with all shifts and planes held. Returns the tets that stay inverted.
    pub fn untangle(&mut self, effort: &mut usize) -> Vec<usize> {
        let (atlas, ties) = self.comb();
        let (space, unknowns) = Space::around(&atlas, &ties, &self.charts);
        let mut untangler = Untangler { space: &space, targets: &self.targets, unknowns, effort: *effort };
        let _ = [0, 1, 3].into_iter().any(|rings| untangler.locally(rings));
        (self.charts, *effort) = (space.charts(&untangler.unknowns), untangler.effort);
        untangler.inverted()
    }

    /// The error for these `inverted` tets.
    pub fn tangled(&self, inverted: &[usize]) -> CubeCoverError {
        let first = inverted.first().copied().unwrap_or_default();
        let (tet, centre) = (self.domain.parents[first] as usize, self.domain.centre(TetId::from(first)));
        CubeCoverError::Tangled { count: inverted.len(), tet, centre }
    }
}
