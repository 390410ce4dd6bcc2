//! Sheets of hexes along the boundary: padding where a hex would have to hold a flat angle, and boundary layers.
//!
//! Both begin as one [`sheet`] under some boundary patches, inserted before the mesh is optimized. The optimizer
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

use crate::extract::Extraction;
use crate::mesh::{Projector, Shape};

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

/// Inserts padding, and the sheet for `stack`, in a mesh whose vertices lie on their anchors in `shape`.
pub(crate) fn insert(mesh: &mut Extraction, shape: &Shape, project: &Projector, pad: bool, stack: Option<&Stack>) {
    let hinges = Hinges::new(mesh, shape);
    let walls = stack.map(|stack| hinges.closure(stack.walls.clone(), WIDEST_END.to_radians()));
    if pad {
        let patches = hinges.closure(hinges.needy(WIDEST.to_radians(), walls.as_deref()), WIDEST.to_radians());
        sheet::insert(mesh, shape, project, &patches, |depth| PADDING * depth);
    }
    if let Some(stack) = stack {
        let walls = Hinges::new(mesh, shape).closure(stack.walls.clone(), WIDEST_END.to_radians());
        mesh.sheets.layers_spread = walls != stack.walls;
        mesh.sheets.wall_hexes = sheet::insert(mesh, shape, project, &walls, |depth| {
            let growth = (BEHIND * depth / stack.first).powf(1.0 / f64::from(stack.count)).max(1.0);
            stack.first * split::height(growth, stack.count).max(SLACK * f64::from(stack.count))
        });
    }
}
