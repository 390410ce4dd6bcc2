//! Sheets of hexes along the boundary: padding where a hex would have to hold a flat angle, and boundary layers.
//!
//! Both begin as one [`sheet`] under some boundary patches, inserted before the mesh is fitted. The fit
//! gives it its thickness and room. A boundary layer's sheet is then [`split`] into thin layers.
//!
//! ```text
//!   wall ───┬───┬───      ───┬───┬───      ═══╤═══╤═══
//!           │   │         ───┼───┼───      ═══╪═══╪═══
//!        ───┼───┼───   →     │   │      →     │   │
//!           │   │         ───┼───┼───      ───┼───┼───
//! ```

mod hinges;
mod sheet;
mod split;

use hinges::Hinges;
pub(crate) use split::split;

use crate::anchored::AnchoredMesh;
use crate::shape::Shape;

/// A hex needs padding if it must hold a wider angle than this, in degrees.
const WIDEST: f64 = 135.0;
/// Boundary layers can end at an edge of the boundary whose inner angle is at most this.
const WIDEST_END: f64 = 155.0;
/// Padding is this share as thick as the hexes behind it were.
const PADDING: f64 = 0.5;
/// The share of their thickness that the hexes behind boundary layers are expected to keep.
const BEHIND: f64 = 0.8;
/// The sheet for layers is at least this many times as thick as they would be without growth, as it may come out thinner.
const SLACK: f64 = 1.4;

/// Boundary layers.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    pub count: u32,
    /// The height of the layer at the wall.
    pub first: f64,
    /// For each boundary patch, whether it gets layers.
    pub walls: Vec<bool>,
}

/// The padding and the boundary layers of a mesh, whose hexes follow those of the blocks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sheets {
    /// What each hex of a sheet should have, along its third axis.
    pub thickness: Vec<f64>,
    /// How many of those, at the end, become layers.
    pub wall_hexes: usize,
    /// Whether the layers cover more patches than were asked for.
    pub layers_spread: bool,
    /// The median factor from one layer's height to the next.
    pub growth: Option<f64>,
    /// The least share of its height that the first layer got, and where, if it is much short.
    pub shortfall: Option<(f64, [f64; 3])>,
}

/// Inserts padding, and the sheet for `stack`, in a mesh whose vertices lie on their anchors in `shape`.
pub(crate) fn insert(mesh: &mut AnchoredMesh, shape: &Shape, pad: bool, stack: Option<&Stack>) -> Sheets {
    let mut sheets = Sheets::default();
    let hinges = Hinges::new(mesh, shape);
    let walls = stack.map(|stack| hinges.closure(stack.walls.clone(), WIDEST_END.to_radians()));
    if pad {
        let patches = hinges.closure(hinges.needy(WIDEST.to_radians(), walls.as_deref()), WIDEST.to_radians());
        sheet::insert(mesh, &mut sheets, shape, &patches, |depth| PADDING * depth);
    }
    if let Some(stack) = stack {
        let walls = Hinges::new(mesh, shape).closure(stack.walls.clone(), WIDEST_END.to_radians());
        sheets.layers_spread = walls != stack.walls;
        sheets.wall_hexes = sheet::insert(mesh, &mut sheets, shape, &walls, |depth| {
            let growth = (BEHIND * depth / stack.first).powf(1.0 / f64::from(stack.count)).max(1.0);
            stack.first * split::height(growth, stack.count).max(SLACK * f64::from(stack.count))
        });
    }
    sheets
}
