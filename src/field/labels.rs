//! Labels on a tet mesh of which some tets have been split.

use rustc_hash::FxHashMap;

use crate::geometry::{Vector, closest_on_triangle};
use crate::mesh::{Face, Labels, TetMesh, area_vector, sorted};

/// A new vertex is on an old face or edge if it is off by at most this share of the longest side.
const ROUNDING: f64 = 1e-9;

/// The labels of `old` on `new`, whose tets lie in those that `parents` names. Old vertices have kept their numbers.
pub(crate) fn split_labels(mut labels: Labels, old: &TetMesh, new: &TetMesh, parents: &[u32]) -> Labels {
    let point = |vertex: u32| Vector::from(new.points[vertex as usize]);
    let mut children = vec![Vec::new(); old.tets.len()];
    parents.iter().zip(0..).for_each(|(&parent, tet)| children[parent as usize].push(tet));
    let mut split_at = FxHashMap::<u32, Vec<usize>>::default();
    for (parent, vertices) in old.tets.iter().enumerate().filter(|&(parent, _)| children[parent].len() > 1) {
        vertices.iter().for_each(|&vertex| split_at.entry(vertex).or_default().push(parent));
    }
    // The parts of an old triangle, or of an edge if it repeats a vertex, each with `count` vertices.
    let parts = |whole: [u32; 3], count: usize| {
        let mut around = split_at.get(&whole[0]).into_iter().flatten();
        let parent = *around.find(|&&parent| whole.iter().all(|it| old.tets[parent].contains(it)))?;
        let corners = whole.map(point);
        let margin = ROUNDING * (corners[1] - corners[0]).norm().max((corners[2] - corners[0]).norm());
        let is_on = |&vertex: &u32| match (vertex as usize) < old.points.len() {
            true => whole.contains(&vertex),
            false => (closest_on_triangle(point(vertex), &corners) - point(vertex)).norm() <= margin,
        };
        let on = |&tet: &u32| Vec::from_iter(sorted(new.tets[tet as usize]).into_iter().filter(is_on));
        let mut parts = Vec::from_iter(children[parent].iter().map(on).filter(|part| part.len() == count));
        parts.sort_unstable();
        parts.dedup();
        Some(parts)
    };
    let faces = |&face: &Face| {
        let Face::Triangle(whole) = face else { return vec![face] };
        let is_alike = |part: [u32; 3]| area_vector(&new.points, &part).dot(&area_vector(&new.points, &whole)) > 0.0;
        let turned = |[a, b, c]: [u32; 3]| Face::Triangle(if is_alike([a, b, c]) { [a, b, c] } else { [a, c, b] });
        parts(whole, 3).map_or(vec![face], |parts| parts.iter().map(|it| turned([it[0], it[1], it[2]])).collect())
    };
    let edges = |&[a, b]: &[u32; 2]| {
        parts([a, b, b], 2).map_or(vec![[a, b]], |parts| parts.iter().map(|it| [it[0], it[1]]).collect())
    };

    for group in &mut labels.volumes {
        group.members = group.members.iter().flat_map(|&parent| &children[parent as usize]).copied().collect();
        group.members.sort_unstable();
    }
    labels.surfaces.iter_mut().for_each(|group| group.members = group.members.iter().flat_map(faces).collect());
    labels.curves.iter_mut().for_each(|group| group.members = group.members.iter().flat_map(edges).collect());
    labels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Group;

    #[test]
    fn a_split_edge_halves_the_labels_at_it_and_no_others() {
        let points = vec![[0.0; 3], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0], [1.0, 0.0, 0.0]];
        let old = TetMesh { points: points[..4].to_vec(), tets: vec![[0, 1, 2, 3]] };
        let new = TetMesh { points, tets: vec![[0, 4, 2, 3], [4, 1, 2, 3]] };
        let labels = Labels {
            volumes: vec![Group::new(Some(1), None, vec![0])],
            surfaces: vec![Group::new(Some(2), None, [[0, 2, 1], [1, 2, 3]].map(Face::Triangle).into())],
            curves: vec![Group::new(Some(3), None, vec![[1, 0], [2, 3]])],
            vertices: Vec::new(),
        };
        let labels = split_labels(labels, &old, &new, &[0, 0]);
        assert_eq!(labels.volumes[0].members, [0, 1]);
        assert_eq!(labels.surfaces[0].members, [[0, 2, 4], [1, 4, 2], [1, 2, 3]].map(Face::Triangle));
        assert_eq!(labels.curves[0].members, [[0, 4], [1, 4], [2, 3]]);
    }
}
