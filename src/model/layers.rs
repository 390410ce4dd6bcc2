//! Padding and boundary layers, as the options ask for them.

use super::error::Error;
use super::log::Log;
use super::options::{Layers, MeshOptions};
use super::target::Target;
use crate::geometry::spelled;
use crate::layers::Sheets;
use crate::layers::Stack;
use crate::shape::called;
use crate::warning::{Topic, Warning};

/// A warning tells if layers grow by more than this factor.
const STEEP: f64 = 2.0;
/// It advises as many layers as would grow by this one.
const GENTLE: f64 = 1.3;

/// Finds the patches that `layers` name: the input's surfaces, or those that a mesh without names is written with.
pub(super) fn stack(target: &Target, layers: &Layers) -> Result<Stack, Error> {
    layers.check()?;
    let surfaces = target.judge.names.surface_titles(&target.numbers);
    let mut walls = vec![layers.on.is_empty(); target.numbers.len()];
    for name in &layers.on {
        for patch in called(name, "surface", &surfaces).map_err(Error::options)? {
            let inside = || Error::options(format!("{name:?} lies inside the mesh, and only the boundary gets layers"));
            *walls.get_mut(patch.index()).ok_or_else(inside)? = true;
        }
    }
    Ok(Stack { count: layers.count, first: layers.first, walls })
}

pub(super) fn warn_of_sheets(sheets: &Sheets, options: &MeshOptions, log: &mut Log) {
    let mut warn = |message: String, is_loss: bool, place: Option<[f64; 3]>| {
        log.warn(Warning { is_loss, ..Warning::loss(Topic::Size, message) }.at(place))
    };
    if options.pad && sheets.thickness.len() == sheets.wall_hexes {
        warn("no hex holds a flat angle of the boundary, so no padding was added".into(), false, None);
    }
    let Some(layers) = &options.layers else { return };
    if sheets.wall_hexes == 0 {
        warn("the walls touch themselves, so no layers were added".into(), true, None);
    }
    if sheets.layers_spread {
        warn(
            "layers can end only at a convex edge, so they go on over surfaces that were not named".into(),
            true,
            None,
        );
    }
    if let Some((share, place)) = sheets.shortfall {
        let (height, at) = (share * layers.first, spelled(place));
        warn(format!("the layers lack room: the first is only {height:.3e} high at {at}"), true, Some(place));
    }
    if let Some(growth) = sheets.growth.filter(|&growth| growth > STEEP) {
        let enough = (f64::from(layers.count) * growth.ln() / GENTLE.ln()).ceil();
        warn(
            format!(
                "each layer is {growth:.1} times as high as the last; about {enough} layers would make that {GENTLE}"
            ),
            false,
            None,
        );
    }
}
