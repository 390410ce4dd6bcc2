//! Padding and boundary layers, as the options ask for them.

use rustc_hash::FxHashSet;

use super::blocks::Blocks;
use super::carry::join_patches;
use super::error::Error;
use super::log::Log;
use super::options::{Layers, MeshOptions};
use crate::extract::Sheets;
use crate::geometry::spelled;
use crate::layers::Stack;
use crate::warning::{Topic, Warning};

/// A warning tells if layers grow by more than this factor.
const STEEP: f64 = 2.0;
/// It advises as many layers as would grow by this one.
const GENTLE: f64 = 1.3;

/// Finds the patches that `layers` name: the input's surfaces, or those that a mesh without names is written with.
pub(super) fn stack(blocks: &Blocks, layers: &Layers) -> Result<Stack, Error> {
    layers.check()?;
    let (shape, origin) = (&blocks.complex().map.shape, &blocks.origin);
    let count = shape.patches.iter().filter(|patch| patch.on_boundary).count();
    let mut surfaces = origin.carrier.surface_patches(shape);
    let named = FxHashSet::from_iter(surfaces.iter().flat_map(|(_, patches)| patches).copied());
    let joined = join_patches(shape, origin.borders.as_deref(), origin.sharp_angle.to_radians());
    let unnamed = (0..count).filter(|patch| !named.contains(patch));
    surfaces.extend(unnamed.map(|patch| (format!("patch{}", joined[patch]), vec![patch])));

    let mut walls = vec![layers.on.is_empty(); count];
    for name in &layers.on {
        let patches = Vec::from_iter(surfaces.iter().filter(|(title, _)| title == name).flat_map(|(_, it)| it));
        if patches.is_empty() {
            let mut titles = Vec::from_iter(surfaces.iter().map(|(title, _)| format!("{title:.80?}")));
            titles.sort_unstable();
            titles.dedup();
            let more = if titles.len() > 20 { ", and more" } else { "" };
            let known = titles[..titles.len().min(20)].join(", ");
            return Err(Error::options(format!("no surface is called {name:?}; there are {known}{more}")));
        }
        for &patch in patches {
            let inside = || Error::options(format!("{name:?} lies inside the mesh, and only the boundary gets layers"));
            *walls.get_mut(patch).ok_or_else(inside)? = true;
        }
    }
    Ok(Stack { count: layers.count, first: layers.first, walls })
}

pub(super) fn warn_of_sheets(sheets: &Sheets, options: &MeshOptions, log: &mut Log) {
    let mut warn = |message: String, place: Option<[f64; 3]>| log.warn(Warning::loss(Topic::Size, message).at(place));
    if options.pad && sheets.thickness.len() == sheets.wall_hexes {
        warn("no hex holds a flat angle of the boundary, so no padding was added".into(), None);
    }
    let Some(layers) = &options.layers else { return };
    if sheets.wall_hexes == 0 {
        warn("the walls touch themselves, so no layers were added".into(), None);
    }
    if sheets.layers_spread {
        warn("layers can end only at a convex edge, so they go on over surfaces that were not named".into(), None);
    }
    if let Some((share, place)) = sheets.shortfall {
        let (height, at) = (share * layers.first, spelled(place));
        warn(format!("the layers lack room: the first is only {height:.3e} high at {at}"), Some(place));
    }
    if let Some(growth) = sheets.growth.filter(|&growth| growth > STEEP) {
        let enough = (f64::from(layers.count) * growth.ln() / GENTLE.ln()).ceil();
        warn(
            format!(
                "each layer is {growth:.1} times as high as the last; about {enough} layers would make that {GENTLE}"
            ),
            None,
        );
    }
}
