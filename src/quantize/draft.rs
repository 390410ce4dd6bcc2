//! Valid steps at one scale, which may not be the best yet.

use motohex_solver::{Minimum, Session, Solution, SolveError};

use super::{Quantization, QuantizeError, Quantizer, Request};
use crate::complex::ArcId;
use crate::geometry::{IdVec, verify};

/// A proof is wasted on steps that turn out to need more minimums, or on a scale that a search drops.
pub(super) struct Draft<'a> {
    quantizer: &'a Quantizer<'a>,
    request: &'a Request,
    session: Session<'a>,
    pub result: Quantization,
}

impl<'a> Draft<'a> {
    pub fn new(quantizer: &'a Quantizer<'a>, scale: f64, request: &'a Request) -> Result<Self, QuantizeError> {
        quantizer.check_scale(scale)?;
        let session = quantizer.program().session(scale, u32::from(!request.zero_arcs), request.time_left());
        let result = Quantization::without_steps(scale, request);
        let mut draft = Self { quantizer, request, session, result };
        draft.require(request.lengthened.iter().map(|arc| Minimum { arcs: vec![arc.index()], steps: 1 }).collect());
        while !draft.solve(Session::draft)? {}
        Ok(draft)
    }

    /// Goes on to the optimum, if the options ask for it.
    pub fn finish(mut self) -> Result<Quantization, QuantizeError> {
        while self.quantizer.options.prove && !self.result.optimal && !self.request.is_overdue() {
            if self.solve(Session::solve)? {
                break;
            }
            while !self.solve(Session::draft)? {}
        }
        self.result.timed_out = !self.result.optimal && self.request.is_overdue();
        verify(|| self.quantizer.validate(&self.result));
        Ok(self.result)
    }

    /// Solves once, and tells whether the steps give a valid mesh. If not, it adds minimums against them.
    fn solve(&mut self, how: fn(&mut Session<'a>) -> Result<Solution, SolveError>) -> Result<bool, QuantizeError> {
        let Solution { steps, objective, optimal, gap } = how(&mut self.session)?;
        let steps: IdVec<ArcId, u32> = steps.into();
        let hexes = self.quantizer.count(&steps);
        self.quantizer.check_size(self.result.scale, hexes)?;
        let missing = self.quantizer.missing_minimums(&steps)?;
        let minimums = std::mem::take(&mut self.result.minimums);
        self.result = Quantization { objective, optimal, gap, hexes: hexes as u64, steps, minimums, ..self.result };
        let is_valid = missing.is_empty();
        self.require(missing);
        Ok(is_valid)
    }

    fn require(&mut self, minimums: Vec<Minimum>) {
        minimums.iter().for_each(|minimum| self.session.require(minimum));
        self.result.minimums.extend(minimums);
    }
}
