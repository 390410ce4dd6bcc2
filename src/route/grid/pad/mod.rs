//! Adds sheets of hexes where a grid's cells cannot take the angles of the solid.

mod fans;
mod levels;
mod predict;

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use self::fans::sectors;
use super::embed::{Binding, Image};
use crate::anchored::AnchoredMesh;
use crate::mesh::Faces;
use crate::route::grid::zones::ZoneId;
use crate::shape::{Anchor, PatchId};

/// A quad whose corner would have more than this many radians gets a ring.
const FLAT: f64 = 0.84 * PI;
const MOST_RING_ROUNDS: usize = 6;

pub(super) fn pad(image: &Image, draft: &mut AnchoredMesh) {
    line_interfaces(image, draft);
    cover(image, draft);
    let mut ringed = BTreeSet::new();
    for _ in 0..MOST_RING_ROUNDS {
        if !ring(image, draft, &mut ringed) {
            break;
        }
    }
}

/// Wraps each material that has a hex with two faces on one smooth interface.
fn line_interfaces(image: &Image, draft: &mut AnchoredMesh) {
    let outline = image.outline;
    if outline.shape.patches.iter().all(|patch| patch.on_boundary()) {
        return;
    }
    let Binding { skin, joints, .. } = Binding::new(image, draft);
    let behind = draft.sides(&Faces::of_hexes(&draft.mesh.hexes));
    let mut folded = BTreeSet::new();
    for edge in (0..skin.edges.len() as u32).filter(|&edge| joints[edge as usize].is_none()) {
        let &[a, b] = skin.quads_at_edge.around(edge) else { continue };
        let sides = outline.sides(draft.patch(a));
        let [a, b] = [a, b].map(|quad| behind[quad as usize]);
        let folds = if a.cell == b.cell { Some(sides.behind) } else { sides.ahead };
        folded.extend(folds.filter(|_| sides.ahead.is_some() && a.face != b.face));
    }
    for material in folded {
        draft.wrap(draft.materials.iter().map(|&it| it == material).collect());
    }
}

/// Lays layers on the patches that gain from one.
fn cover(image: &Image, draft: &mut AnchoredMesh) {
    let outline = image.outline;
    let cover = |draft: &mut AnchoredMesh, wanted: &dyn Fn(PatchId) -> bool| {
        let is_covered = |zone: ZoneId| outline.sides(zone).ahead.is_none() && wanted(outline.patch_of[zone]);
        !draft.quads.iter().any(|&(_, zone)| is_covered(zone))
            || draft.pillow(|_| true, &draft.sides_on(is_covered)).is_ok()
    };
    let levels = levels::choose(outline, draft, &Binding::new(image, draft));
    let bare = draft.clone();
    if !(1..=predict::LEVELS).all(|level| cover(draft, &|patch| levels[patch] == level)) {
        *draft = bare;
        cover(draft, &|_| true);
    }
}

/// Wraps the hexes round quads that have two edges on one curve, which splits their corner. Tells if there were any.
fn ring(image: &Image, draft: &mut AnchoredMesh, ringed: &mut BTreeSet<(u32, [u32; 2])>) -> bool {
    let binding = Binding::new(image, draft);
    let mut flat = BTreeMap::<ZoneId, Vec<((u32, [u32; 2]), Vec<u32>)>>::new();
    for vertex in (0..draft.anchors.len() as u32).filter(|&vertex| binding.joints_at(vertex).count() > 1) {
        for sector in sectors(image.outline, draft, &binding, vertex) {
            let key = (vertex, binding.skin.edges[sector.edges[0] as usize]);
            if sector.angle > FLAT * sector.quads.len() as f64 && !ringed.contains(&key) {
                flat.entry(draft.patch(sector.quads[0]))
                    .or_default()
                    .push((key, surroundings(&binding, &sector.quads)));
            }
        }
    }
    if flat.is_empty() {
        return false;
    }
    let behind = draft.sides(&Faces::of_hexes(&draft.mesh.hexes));
    // Rings on two sides of a curve would merge, so one of them waits.
    let (mut shrinks, mut is_taken) = (vec![false; draft.mesh.hexes.len()], vec![false; draft.anchors.len()]);
    for places in flat.values() {
        let hexes_of = |quads: &[u32]| Vec::from_iter(quads.iter().map(|&quad| behind[quad as usize].cell as usize));
        let is_free = |hex: &usize| draft.mesh.hexes[*hex].iter().all(|&vertex| !is_taken[vertex as usize]);
        let free: Vec<_> =
            places.iter().map(|(key, quads)| (*key, hexes_of(quads))).filter(|it| it.1.iter().all(is_free)).collect();
        for (key, hexes) in free {
            ringed.insert(key);
            hexes.iter().flat_map(|&hex| draft.mesh.hexes[hex]).for_each(|vertex| is_taken[vertex as usize] = true);
            hexes.iter().for_each(|&hex| shrinks[hex] = true);
        }
    }
    draft.wrap(shrinks);
    true
}

/// `quads` and those that touch them on the same side of the curves, but for those in a corner.
fn surroundings(binding: &Binding, quads: &[u32]) -> Vec<u32> {
    let skin = &binding.skin;
    let touches = |quad: u32| {
        quads.iter().any(|&it| skin.quads[it as usize].iter().any(|v| skin.quads[quad as usize].contains(v)))
    };
    let is_cornered = |quad: u32| {
        let is_tip =
            |&vertex: &u32| skin.edges_at(quad, vertex).iter().all(|&it| binding.joints[it as usize].is_some());
        skin.quads[quad as usize]
            .iter()
            .any(|it| matches!(binding.anchors[*it as usize], Anchor::Corner(_)) && is_tip(it))
    };
    let (mut found, mut done) = (quads.to_vec(), 0);
    while let Some(&quad) = found.get(done) {
        done += 1;
        for edge in skin.edges_of[quad as usize].into_iter().filter(|&edge| binding.joints[edge as usize].is_none()) {
            found.extend(skin.across(quad, edge).filter(|&it| touches(it) && !is_cornered(it) && !found.contains(&it)));
        }
    }
    found
}
