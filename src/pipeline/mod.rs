//! The stages put together: from a complex to finished meshes.

mod baseline;
mod lengthen;
mod meshed;
mod mesher;
mod usable;

pub use baseline::{Baseline, Comparison, GridMap, RoundError};
pub use meshed::{Meshed, OptimizeOptions};
pub use mesher::{Density, Mesher};

pub use crate::extract::{Bijection, HexPoint};
pub use crate::quantize::{Quantization, QuantizeError, QuantizeOptions};
