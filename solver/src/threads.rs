//! HiGHS fixes its number of workers once for each thread that calls it, and refuses a model that asks for another.
//!
//! So our models ask for none. Instead, each thread first solves an empty model with one worker. If the host
//! program was there before us, that fails, and we make do with the host's workers.

use highs::{ColProblem, Model, Sense};

/// Makes `model` run serially, on whatever workers this thread has.
pub(crate) fn run_serially(model: &mut Model) {
    thread_local!(static CLAIM: () = {
        let mut empty = ColProblem::new().optimise(Sense::Minimise);
        empty.set_option("threads", 1);
        drop(empty.try_solve());
    });
    CLAIM.with(|()| ());
    model.set_option("threads", 0);
    model.set_option("parallel", "off");
}
