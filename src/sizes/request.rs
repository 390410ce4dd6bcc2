//! The sizes that a user asks for.

use std::fmt;
use std::sync::Arc;

/// How long edges should be, in the input's units. Start from `default()`, and set what differs.
///
/// Where several sizes hold, the least wins. A scale or a count of hexes scales them all alike.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sizes {
    /// The size away from details that a solid is laid out for. It is that of the default density too.
    pub plain: Option<f64>,
    /// The most on the surface, curve, points or material with this name or number.
    pub on: Vec<(String, f64)>,
    /// The most in a ball: its centre, its radius, and the size.
    pub within: Vec<([f64; 3], f64, f64)>,
    /// The most at each of these points, such as a solver's error estimate gives.
    pub at_points: Vec<([f64; 3], f64)>,
    /// The most at any place.
    pub function: Option<SizeFunction>,
    /// At least so many edges round a full circle of a solid's curved faces. 0 turns that off. The default is 16, or
    /// more where a slender body needs it to keep its volume.
    pub per_circle: Option<u32>,
    /// So many hexes through each thin wall. At the default density, a solid's walls have at least two.
    pub through: Option<u32>,
    /// By which factor sizes may grow from one hex to the next. The default is 1.3.
    pub growth: f64,
    /// Whether even the default growth holds for a solid that is rich in details. Else it rises to 2.5 there.
    pub is_growth_firm: bool,
}

impl Default for Sizes {
    fn default() -> Self {
        Self {
            plain: None,
            on: Vec::new(),
            within: Vec::new(),
            at_points: Vec::new(),
            function: None,
            per_circle: None,
            through: None,
            growth: 1.3,
            is_growth_firm: false,
        }
    }
}

impl Sizes {
    /// Whether some size is asked for at a place, which an input of any kind must then follow.
    pub(crate) fn are_local(&self) -> bool {
        let has_lists = !self.on.is_empty() || !self.within.is_empty() || !self.at_points.is_empty();
        has_lists || self.function.is_some() || self.through.is_some()
    }
}

/// A size for each place, or infinity where any will do. It is called from several threads at once.
#[derive(Clone)]
pub struct SizeFunction(pub(super) Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync>);

impl SizeFunction {
    /// It is sampled about once for each edge, so it should not change faster than that.
    pub fn new(function: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(function))
    }
}

impl fmt::Debug for SizeFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SizeFunction")
    }
}
