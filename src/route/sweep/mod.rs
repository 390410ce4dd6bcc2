//! The route for parts that are one quad mesh, moved along a path: turned parts, stacks, sheets and tubes.
//!
//! Each kind knows its parts by a quick look at their faces, and makes bare hexes. Those are anchored to the shape, and
//! the judge says whether they are the part.

mod anchoring;
mod caps;
mod flats;
mod frame;
mod layers;
mod polyline;
mod slice;
mod stack;
mod turned;

use layers::{Layers, Sizing};

use super::request::{Declined, Proposal, Request, Route};
use crate::anchored::AnchoredMesh;
use crate::fit::{Settings, fit};
use crate::mesh::{boundary_quads, enclosed_volume};
use crate::shape::Shape;

/// The quads of a section are as good as its corners allow. So exact copies of them need no fit, as long as their worst
/// hex keeps this share of its quality when they are drawn onto the facets of the part.
const UNHARMED: f64 = 0.8;
/// A layout's volume is within this share of the part's, however coarse it is, or else it is another part.
const VOLUME_SLACK: f64 = 0.05;
/// With a larger share of its hexes inverted, no fit will mend a layout.
const MOST_INVERTED: f64 = 0.02;

/// A layout follows the plain size down to that of so many hexes, and the user's local sizes down to a part of
/// that. More steps in its sheets give the rest, with far less work.
const MOST_PLAIN_HEXES: f64 = 5000.0;
const MOST_GIVEN: f64 = 4.0;

struct Kind {
    name: &'static str,
    layers: fn(&Shape, Sizing) -> Result<Layers, String>,
    /// Whether its layers are copies of each other.
    is_exact: bool,
}

/// A ring is also a stack, and a stack of one level also a tube, but the first kind that fits keeps most symmetry.
const KINDS: [Kind; 5] = [
    Kind { name: "a turned part", layers: turned::turned, is_exact: true },
    Kind { name: "a stack", layers: stack::exact, is_exact: true },
    Kind { name: "a sheet", layers: caps::sheet, is_exact: false },
    Kind { name: "a tube", layers: caps::tube, is_exact: false },
    Kind { name: "nearly a stack", layers: stack::nearly, is_exact: false },
];

pub(super) fn lay_out(request: &Request) -> Result<Proposal, Declined> {
    let plain = request.sizes.plain.max(request.shape.size_for(MOST_PLAIN_HEXES));
    let size = |point, direction| {
        let size = request.sizes.below(plain, point, Some(direction));
        let is_given = size >= request.sizes.given_below(plain, point);
        if is_given { size.max(plain / MOST_GIVEN) } else { size }
    };
    let (mut layout, is_exact) = sweep(request.shape, &size)?;
    if !is_exact {
        fit(&mut layout, request.guides, Settings { is_solid: true, ..Settings::default() });
    }
    Ok(Proposal { route: Route::Sweep, layout, is_exact, verdict: None })
}

/// The layout of the first kind that fits, and whether it needs no fit.
fn sweep(shape: &Shape, size: Sizing) -> Result<(AnchoredMesh, bool), Declined> {
    let least = |layout: &AnchoredMesh| layout.mesh.scaled_jacobians().into_iter().fold(1.0, f64::min);
    let try_kind = |kind: &Kind| {
        let layers = (kind.layers)(shape, size)?;
        let bare = least(&layers.0);
        let layout = plausible(shape, anchoring::anchored(shape, layers)?)?;
        let is_exact = kind.is_exact && bare > 0.0 && least(&layout) > UNHARMED * bare;
        Ok::<_, String>((layout, is_exact))
    };
    let mut reasons = Vec::new();
    for kind in &KINDS {
        match try_kind(kind) {
            Ok(found) => return Ok(found),
            Err(reason) => reasons.push(format!("not {}, since {reason}", kind.name)),
        }
    }
    Err(Declined(format!("the part is {}", reasons.join(", "))))
}

/// Spares the fit and the judge what is plainly not the part.
fn plausible(shape: &Shape, layout: AnchoredMesh) -> Result<AnchoredMesh, String> {
    let mesh = &layout.mesh;
    let volume = enclosed_volume(&mesh.points, boundary_quads(&mesh.hexes).into_iter());
    if !(1.0 - VOLUME_SLACK..1.0 + VOLUME_SLACK).contains(&(volume / shape.volume)) {
        return Err("its layers do not fill it".into());
    }
    if mesh.inverted_hexes().len() as f64 > MOST_INVERTED * mesh.hexes.len() as f64 {
        return Err("its layers fold".into());
    }
    Ok(layout)
}
