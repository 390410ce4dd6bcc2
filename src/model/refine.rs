//! From a solid's layout to its default mesh: steps for its sizes, more where those lose something, and fewer where they
//! spoil hexes.

use std::sync::Arc;

use super::blocks::Blocks;
use super::error::Error;
use super::graded::Plan;
use super::log::Log;
use super::options::Options;
use super::target::Target;
use crate::check::{POOR_HEX, Verdict, quality};
use crate::extract::Layout;
use crate::route::{Proposal, Route};
use crate::sizes::{Base, SizeField};
use crate::warning::{Topic, Warning};

/// A larger mesh takes too long to be made again for the sake of its tolerance or its faces.
const MOST_RETRIED: usize = 120_000;
/// The shares of the tolerance that steps aim at, once they have missed it. A fit slides vertices along, which can move
/// a step onto a crease, so a miss is no sign that the next aim fails too.
const STRICTER: [f64; 2] = [0.5, 0.2];
/// How often hexes of the layout are spared from steps that have spoiled them, and at how many places each time.
const SPARING_ROUNDS: usize = 2;
const MOST_SPARED: usize = 100;

/// Blocks, and the verdict on their default mesh.
type Judged = (Blocks, Verdict);

struct Refiner<'a> {
    plan: Plan,
    /// The layout is traced once.
    traced: Option<Blocks>,
    options: &'a Options,
    log: &'a mut Log,
}

pub(super) fn refined(
    proposal: Proposal,
    target: &Arc<Target>,
    field: &SizeField,
    options: &Options,
    log: &mut Log,
) -> Result<Judged, Error> {
    let Proposal { route, layout, is_exact, verdict } = proposal;
    let layout = Arc::new(Layout::new(layout, target.shape.clone(), is_exact));
    // Split tets are as fine as the tets were. Steps would fold hexes that are nearly flat, and a huge grid has enough.
    let is_spent = |it: &Verdict| !is_exact && (it.quality.score() < POOR_HEX / 4.0 || it.hexes > MOST_RETRIED);
    let is_final = !options.sizes.are_local() && (route == Route::Split || verdict.as_ref().is_some_and(is_spent));
    let base = options.sizes.plain.map_or(if is_final { Base::Layout } else { Base::Default }, Base::Size);
    let plan = Plan { layout, target: target.clone(), field: field.clone(), route: Some(route), is_exact, base };
    let mut refiner = Refiner { plan, traced: None, options, log };
    let first = refiner.attempt(refiner.plan.clone())?;
    if matches!(base, Base::Layout) {
        if route != Route::Split {
            let message = "the layout would not bear finer steps, so the mesh may be coarser than its details ask for";
            refiner.log.warn(Warning::loss(Topic::Size, message));
        }
        return Ok(first);
    }
    let mended = refiner.mend_losses(first, verdict.as_ref())?;
    refiner.spare(mended)
}

impl Refiner<'_> {
    fn attempt(&mut self, plan: Plan) -> Result<Judged, Error> {
        let blocks = match &self.traced {
            Some(traced) => traced.replanned(plan, self.log)?,
            None => Blocks::of_plan(plan, self.options, self.log)?,
        };
        self.traced.get_or_insert_with(|| blocks.clone());
        let verdict = blocks.default_verdict(self.log)?;
        Ok((blocks, verdict))
    }

    /// Asks for more steps if the mesh misses the tolerance or some faces, though the `layout` could keep them.
    fn mend_losses(&mut self, mut best: Judged, layout: Option<&Verdict>) -> Result<Judged, Error> {
        for (round, share) in STRICTER.into_iter().enumerate() {
            let verdict = &best.1;
            let is_far = !verdict.is_near() && layout.is_none_or(Verdict::is_near);
            let loses_faces = round == 0 && verdict.faces.places.len() > layout.map_or(0, |it| it.faces.places.len());
            let finer = self.plan.field.finer_at(&verdict.faces.places).filter(|_| loses_faces);
            if !verdict.is_valid() || verdict.hexes * (round + 1) > MOST_RETRIED || !is_far && finer.is_none() {
                break;
            }
            let mut field = finer.unwrap_or_else(|| self.plan.field.clone());
            field.tolerance_share = if is_far { share } else { field.tolerance_share };
            let found = self.attempt(Plan { field: field.clone(), ..self.plan.clone() })?;
            let keeps_tolerance = is_far && found.1.is_near() && is_usable(&found.1);
            if keeps_tolerance || found.1.rank() > best.1.rank() {
                (best, self.plan.field) = (found, field);
            }
        }
        Ok(best)
    }

    /// If steps have spoiled hexes, the sheets there get none, and at last no sheet does.
    fn spare(&mut self, fine: Judged) -> Result<Judged, Error> {
        let at_best = quality(&self.plan.layout.mesh.mesh).score();
        let will_do = |verdict: &Verdict| is_usable(verdict) || verdict.quality.score() >= at_best;
        // Sizes that the user has given are worth a poor hex, which has its own warning.
        let is_asked = self.plan.field.has_given() || self.options.sizes.plain.is_some();
        if will_do(&fine.1) || is_asked && fine.1.is_valid() {
            return Ok(fine);
        }
        let mut coarser = Vec::<Judged>::new();
        while coarser.len() < SPARING_ROUNDS && !coarser.last().is_some_and(|last| will_do(&last.1)) {
            let spoiled = &coarser.last().unwrap_or(&fine).1.spoiled;
            self.plan.field.spared.extend(spoiled.iter().step_by(spoiled.len() / MOST_SPARED + 1));
            coarser.push(self.attempt(self.plan.clone())?);
        }
        if !coarser.iter().any(|it| it.1.is_valid()) {
            coarser.push(self.attempt(Plan { base: Base::Layout, ..self.plan.clone() })?);
        }
        let Some(coarser) = coarser.into_iter().reduce(Verdict::better).filter(|it| it.1.rank() > fine.1.rank()) else {
            return Ok(fine);
        };
        let message = "finer steps would spoil hexes, so the mesh is coarser there than its sizes and details ask for";
        self.log.warn(Warning::loss(Topic::Size, message).at(fine.1.quality.worst.first().map(|worst| worst.position)));
        Ok(coarser)
    }
}

fn is_usable(verdict: &Verdict) -> bool {
    verdict.is_valid() && verdict.quality.score() >= POOR_HEX
}
