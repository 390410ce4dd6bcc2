//! What did not go as asked.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

/// A warning has at most this many places: more would only crowd the viewer.
pub(crate) const MOST_PLACES: usize = 20;

/// Something that was lost, changed or missed, though there is a result.
///
/// It serializes as in a report, where its `kind` is its [`topic`](Self::topic).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about, broadly.
    pub kind: WarningKind,
    /// Which promise it is about.
    pub topic: Topic,
    /// Whether the result lacks something that the user gave or asked for. If not, it is only a note.
    pub is_loss: bool,
    /// A whole sentence, without a full stop.
    pub message: String,
    /// The points in space that it speaks of, the worst first.
    pub places: Vec<[f64; 3]>,
}

/// What a [`Warning`] is about, broadly.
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

/// The promise that a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Topic {
    /// The Jacobian of some hex is not positive everywhere.
    Inverted,
    /// A hole, a void or a gap is missing, or is new.
    Topology,
    /// The mesh is beyond the tolerance, or has the wrong volume.
    Distance,
    /// No edge of the mesh follows a sharp edge.
    SharpEdge,
    /// No quads follow a face.
    Face,
    /// A named surface, curve or point is missing or has changed.
    Label,
    /// A material has lost or gained volume.
    Material,
    /// A size or a count is not as was asked.
    Size,
    /// The input was mended.
    Repair,
    /// A body of the input is not in the mesh.
    Body,
    /// The input's unit of length is not the output's.
    Units,
    /// Anything else.
    Other,
}

impl Warning {
    /// A broken promise.
    pub(crate) fn loss(topic: Topic, message: impl ToString) -> Self {
        let kind = match topic {
            Topic::Inverted | Topic::Other => WarningKind::Quality,
            Topic::Topology | Topic::Distance | Topic::SharpEdge | Topic::Face => WarningKind::Shape,
            Topic::Label | Topic::Material => WarningKind::Labels,
            Topic::Size => WarningKind::Density,
            Topic::Repair | Topic::Body | Topic::Units => WarningKind::Input,
        };
        Self { topic, is_loss: true, ..Self::note(kind, message) }
    }

    /// Something that a user should know, though nothing is lost.
    pub(crate) fn note(kind: WarningKind, message: impl ToString) -> Self {
        Self { kind, topic: Topic::Other, is_loss: false, message: message.to_string(), places: Vec::new() }
    }

    /// A note on one of the promises.
    pub(crate) fn remark(topic: Topic, message: impl ToString) -> Self {
        Self { is_loss: false, ..Self::loss(topic, message) }
    }

    /// What the format of an output cannot hold.
    pub(crate) fn unwritten(message: impl ToString) -> Self {
        Self { is_loss: true, ..Self::note(WarningKind::Output, message) }
    }

    pub(crate) fn at(self, places: impl IntoIterator<Item = impl Into<[f64; 3]>>) -> Self {
        Self { places: places.into_iter().take(MOST_PLACES).map(Into::into).collect(), ..self }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("kind", &self.topic)?;
        map.serialize_entry("message", &self.message)?;
        map.serialize_entry("loss", &self.is_loss)?;
        if let Some(place) = self.places.first() {
            map.serialize_entry("place", place)?;
        }
        map.end()
    }
}
