//! Makes a solid of a surface that is open, touches or crosses itself, or has parts inside out.
//!
//! The surface is parted into sheets where it [touches](touching) itself, and their [`holes`] are capped. That gives
//! closed [`shells`], each of which is turned to be a part or a void. The solid is where they wind round a point at
//! least once. If they cross, their [`union`] is cut out of them, and its [`slivers`] are cleaned away.

mod holes;
mod shells;
mod slivers;
mod touching;
mod union;

use super::crossing::{Slack, crossing};
use super::error::{SolidError, check_manifold};
use super::soup::Soup;
use crate::geometry::spelled;
use crate::mesh::Edges;
use crate::warning::{Topic, Warning};

/// How far the union moves the shells outwards while it cuts them, in units of the rounding of their coordinates.
/// Faces that are meant to touch must then overlap.
const OFFSET: f64 = 4.0;
/// What is narrower than this many offsets was made by them.
const SLIVER: f64 = 4.0;

/// Leaves `soup` a closed manifold that faces out, and tells what it took. Fails if it bounds nothing.
pub fn repair(soup: &mut Soup, slack: Slack) -> Result<Vec<Warning>, SolidError> {
    let mut warnings = Vec::new();
    touching::turn_alike(soup);
    let contacts = touching::part(soup);
    let holes = holes::cap(soup);
    warnings.extend(shells::drop_sheets(soup, slack.depth)?);
    warnings.extend(holes::warning(soup, &holes));
    warnings.extend(shells::turn_outwards(soup));

    if crossing(&soup.corners(), &soup.points, &Edges::of(&soup.triangles), slack).is_some() {
        let offset = OFFSET * slack.rounding;
        warnings.push(union::unite(soup, offset)?);
        touching::part(soup);
        slivers::clean(soup, SLIVER * offset);
        shells::drop_films(soup, SLIVER * offset);
    } else {
        warnings.extend(shells::drop_hidden(soup));
        warnings.extend(contacts.first().map(|&first| {
            let (count, at) = (contacts.len(), spelled(first));
            let message = format!("the surface is parted where it touches itself: in {count} points, such as {at}");
            Warning::remark(Topic::Repair, message).at(contacts.iter().copied())
        }));
    }
    check_manifold(&soup.points, &soup.triangles, &Edges::of(&soup.triangles))?;
    Ok(warnings)
}
