//! What did not go as asked.

use std::fmt;

/// Something that was lost, changed or missed, though there is a result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// A whole sentence, without a full stop.
    pub message: String,
    /// The points in space that it speaks of.
    pub places: Vec<[f64; 3]>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// The input is odd, or was mended.
    Input,
    /// The time limit or a fallback decided the steps.
    Solver,
    /// The mesh is not as fine or as coarse as was asked.
    Density,
    /// Hexes are inverted or poor.
    Quality,
    /// The mesh strays from the input's shape.
    Shape,
    /// Labels, features or periodicity were not kept.
    Labels,
    /// The format of an output cannot hold everything.
    Output,
}

impl Warning {
    pub(super) fn new(kind: WarningKind, message: impl ToString) -> Self {
        Self { kind, message: message.to_string(), places: Vec::new() }
    }

    pub(super) fn at(self, places: impl IntoIterator<Item = [f64; 3]>) -> Self {
        Self { places: places.into_iter().collect(), ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
