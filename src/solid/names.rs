//! Carries a solid's labels to its first mesh.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::BoundMesh;
use super::target::Target;
use crate::mesh::{Anchor, Face, Group, Labels, area, edges_of, links, sorted};

/// A warning tells if a surface's area changes by more than this share.
const AREA_CHANGE: f64 = 0.05;

impl Target {
    /// The labels on `bound`, and what there is to say of those that it does not keep.
    pub fn labels_on(&self, bound: &BoundMesh) -> (Labels, Vec<String>) {
        let (given, shape, mut losses) = (&self.solid.labels, &self.outline.shape, Vec::new());
        let volumes = carry(&given.volumes, "volume", &mut losses, |materials| {
            let has = |hex: &u32| materials.contains(&(bound.materials[*hex as usize].index() as u32));
            (0..bound.materials.len() as u32).filter(has).collect()
        });
        let surfaces = carry(&given.surfaces, "surface", &mut losses, |faces| self.quads_on(faces, bound));
        let curves = carry(&given.curves, "curve", &mut losses, |edges| {
            let edges: FxHashSet<_> = edges.iter().map(|&edge| sorted(edge)).collect();
            let has = shape.curves.entries().filter(|(_, curve)| links(&curve.vertices).all(|it| edges.contains(&it)));
            let curves: BTreeSet<_> = has.map(|(id, _)| id).collect();
            bound.curves.iter().filter(|(_, curve)| curves.contains(curve)).map(|(&edge, _)| edge).collect()
        });
        let vertices = carry(&given.vertices, "point", &mut losses, |vertices| {
            let is_kept = |&(vertex, corner): &(u32, _)| bound.anchors[vertex as usize] == Anchor::Corner(corner);
            bound
                .corners()
                .filter(is_kept)
                .filter(|it| vertices.contains(&shape.corners[it.1]))
                .map(|it| it.0)
                .collect()
        });
        for (old, new) in
            given.vertices.iter().filter_map(|old| Some((old, vertices.iter().find(|it| is_same(old, it))?)))
        {
            let lost = old.members.len().saturating_sub(new.members.len());
            losses.extend(
                (lost > 0).then(|| format!("{lost} of the points '{}' are not vertices of the mesh", old.title())),
            );
        }
        for (old, new) in
            given.surfaces.iter().filter_map(|old| Some((old, surfaces.iter().find(|it| is_same(old, it))?)))
        {
            let ratio = area(&bound.mesh.points, &new.members) / area(&shape.points, &old.members);
            if (ratio - 1.0).abs() > AREA_CHANGE {
                losses.push(format!("the surface '{}' has {:.0}% of its area", old.title(), 100.0 * ratio));
            }
        }
        (Labels { volumes, surfaces, curves, vertices }, losses)
    }

    /// The quads on the patches that `triangles` make up, turned as those are.
    fn quads_on(&self, triangles: &[Face], bound: &BoundMesh) -> Vec<Face> {
        let triangles: FxHashMap<_, _> = triangles.iter().map(|face| (face.sorted(), face.vertices())).collect();
        let quad = |&(side, patch): &(crate::mesh::Side, _)| {
            let first = self.outline.shape.patches[patch].triangles[0];
            let (given, [a, b, c, d]) = (triangles.get(&Face::Triangle(first).sorted())?, side.quad(&bound.mesh.hexes));
            let is_alike =
                self.outline.sides[patch].ahead.is_none() || edges_of(&first).contains(&[given[0], given[1]]);
            Some(Face::Quad(if is_alike { [a, b, c, d] } else { [d, c, b, a] }))
        };
        bound.faces.iter().filter_map(quad).collect()
    }
}

fn is_same<T>(a: &Group<T>, b: &Group<T>) -> bool {
    (a.number, &a.name) == (b.number, &b.name)
}

fn carry<T>(
    groups: &[Group<T>],
    kind: &str,
    losses: &mut Vec<String>,
    image: impl Fn(&[T]) -> Vec<T>,
) -> Vec<Group<T>> {
    let (kept, lost): (Vec<_>, Vec<_>) =
        groups.iter().map(|it| it.with(image(&it.members))).partition(|it| !it.members.is_empty());
    losses.extend(lost.iter().map(|group| format!("the mesh has nothing of the {kind} '{}'", group.title())));
    kept
}
