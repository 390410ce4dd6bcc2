//! Turns the groups that the script makes, one for each face and each volume, into those that the user has named.

use std::collections::BTreeMap;

use super::step::{Painted, is_generic, number_of};
use crate::format::{Contents, Input};
use crate::geometry::{TriangleTree, Vector};
use crate::mesh::{Face, Group};

/// `unfused` is the mesh from before the solids were made to share their faces, if there are several.
pub fn assign(contents: &mut Contents, unfused: Option<Contents>, painted: &[Painted]) {
    // A face without a label of its own shows that of its solid.
    let of_solids: Vec<String> =
        contents.labels.volumes.iter().filter_map(|group| Some(parts(group)?.1.into())).collect();
    let faces = |groups: &[Group<Face>]| named(groups, 2, painted, &of_solids);
    contents.labels.surfaces = match &unfused {
        None => faces(&contents.labels.surfaces),
        Some(unfused) => faces(&unfused.labels.surfaces).iter().map(|it| pieces_of(it, unfused, contents)).collect(),
    };
    contents.labels.surfaces.retain(|group| !group.members.is_empty());

    let solids = contents.labels.volumes.len();
    contents.labels.volumes = named(&contents.labels.volumes, 3, painted, &[]);
    contents.labels.volumes.iter_mut().for_each(|group| group.members.sort_unstable());
    if solids > 1 && contents.labels.volumes.is_empty() {
        contents.warnings.push(format!("the file's {solids} solids have no names, and are taken for one material"));
    }
    let surfaces = contents.labels.surfaces.iter().map(|group| (2, group.title()));
    let kept: Vec<Painted> = surfaces.chain(contents.labels.volumes.iter().map(|group| (3, group.title()))).collect();
    let lost: Vec<_> = painted.iter().filter(|name| !kept.contains(name)).collect();
    if let Some((_, first)) = lost.first() {
        contents.warnings.push(format!("{} names are not found on Gmsh's mesh, such as {first:.80?}", lost.len()));
    }
}

/// The colour and the label in the name of one of the script's groups.
fn parts<T>(group: &Group<T>) -> Option<([usize; 3], &str)> {
    let mut words = group.name.as_deref()?.splitn(5, ' ').skip(1);
    let mut level = || words.next()?.parse().ok();
    Some(([level()?, level()?, level()?], words.next().unwrap_or_default()))
}

/// The members under each name, which a colour gives or else a label that is not among `foreign`.
fn named<T: Clone>(groups: &[Group<T>], dimension: usize, painted: &[Painted], foreign: &[String]) -> Vec<Group<T>> {
    let mut named = BTreeMap::<&str, Vec<T>>::new();
    for (group, (colour, label)) in groups.iter().filter_map(|group| Some((group, parts(group)?))) {
        let own = number_of(colour).and_then(|number| painted.get(number)).filter(|name| name.0 == dimension);
        let label = Some(label).filter(|&label| !is_generic(label) && foreign.iter().all(|other| other != label));
        if let Some(name) = own.map(|name| name.1.as_str()).or(label) {
            named.entry(name).or_default().extend_from_slice(&group.members);
        }
    }
    named.into_iter().map(|(name, members)| Group::new(None, Some(name.into()), members)).collect()
}

/// The faces of `fused` that lie on a surface of `unfused`: those whose triangles are all near it for their size.
fn pieces_of(surface: &Group<Face>, unfused: &Contents, fused: &Contents) -> Group<Face> {
    let corners = |contents: &Contents, face: &Face| match &contents.input {
        Input::Tets(mesh) => [0, 1, 2].map(|i| Vector::from(mesh.points[face.vertices()[i] as usize])),
        _ => [Vector::zeros(); 3],
    };
    let tree = TriangleTree::new(surface.members.iter().map(|face| corners(unfused, face)));
    let is_on = |face: &Face| {
        let [a, b, c] = corners(fused, face);
        let size = (b - a).cross(&(c - a)).norm().sqrt();
        tree.nearest((a + b + c) / 3.0).is_some_and(|nearest| nearest.distance < 0.1 * size)
    };
    let pieces = fused.labels.surfaces.iter().filter(|piece| piece.members.iter().all(is_on));
    surface.with(pieces.flat_map(|piece| piece.members.clone()).collect())
}
