//! How groups lie on the cells of a mesh.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tets::TET_FACES;
use super::{Face, Group, HEX_EDGES, HEX_FACES, Labels, Side, area_vector, sorted};

const TET_EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

impl Face {
    /// A face of one of these hexes or tets, facing out.
    pub(crate) fn of<const N: usize>(cells: &[[u32; N]], side: Side) -> Self {
        Self::nth_of(&cells[side.cell as usize], side.face.into())
    }

    /// The faces of a hex or a tet, in the order of `HEX_FACES` or `TET_FACES`.
    pub(crate) fn all_of(cell: &[u32]) -> impl Iterator<Item = Self> {
        (0..if cell.len() == 8 { 6 } else { 4 }).map(|face| Self::nth_of(cell, face))
    }

    fn nth_of(cell: &[u32], face: usize) -> Self {
        match cell.len() {
            8 => Self::Quad(HEX_FACES[face].map(|corner| cell[corner])),
            _ => Self::Triangle(TET_FACES[face].map(|corner| cell[corner])),
        }
    }
}

pub(crate) fn area(points: &[[f64; 3]], faces: &[Face]) -> f64 {
    let doubled = |face: &Face| match face {
        Face::Triangle(triangle) => area_vector(points, triangle).norm(),
        Face::Quad(quad) => area_vector(points, quad).norm(),
    };
    faces.iter().map(doubled).sum::<f64>() / 2.0
}

/// The edges of a hex or a tet, each from its lower vertex.
pub(crate) fn cell_edges(cell: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    let edges: &[_] = if cell.len() == 8 { &HEX_EDGES } else { &TET_EDGES };
    edges.iter().map(|edge| sorted(edge.map(|corner| cell[corner])))
}

/// Sorts `count` things into classes by the groups that they are in. Returns the class of each thing, and the groups
/// of each class. Classes are numbered in the order of their first things.
pub(crate) fn classes<'a>(count: usize, groups: impl Iterator<Item = &'a [u32]>) -> (Vec<u32>, Vec<Vec<usize>>) {
    let (mut class_of, mut groups_of) = (vec![0; count], vec![Vec::new()]);
    for (group, members) in groups.enumerate() {
        let (mut split, first_new) = (FxHashMap::default(), groups_of.len());
        for &member in members {
            let class = &mut class_of[member as usize];
            if *class < first_new {
                *class = *split.entry(*class).or_insert_with_key(|&old| {
                    groups_of.push([&groups_of[old][..], &[group]].concat());
                    groups_of.len() - 1
                });
            }
        }
    }
    let (mut numbers, mut used) = (vec![None; groups_of.len()], Vec::new());
    let number = |class: usize| {
        *numbers[class].get_or_insert_with(|| {
            used.push(std::mem::take(&mut groups_of[class]));
            used.len() as u32 - 1
        })
    };
    (class_of.into_iter().map(number).collect(), used)
}

impl Labels {
    /// Drops repeated members, members that are no face, edge or vertex of these hexes or tets, and empty groups.
    /// Returns a warning for each group that had strays.
    pub(crate) fn keep_on<const N: usize>(&mut self, cells: &[[u32; N]], point_count: usize) -> Vec<String> {
        for group in &mut self.volumes {
            group.members.sort_unstable();
            group.members.dedup();
        }
        self.volumes.retain(|group| !group.members.is_empty());

        let mut is_labelled = vec![false; point_count];
        let of_faces = self.surfaces.iter().flat_map(|group| &group.members).flat_map(Face::vertices);
        let of_edges = self.curves.iter().flat_map(|group| group.members.as_flattened());
        let of_vertices = self.vertices.iter().flat_map(|group| &group.members);
        of_faces.chain(of_edges).chain(of_vertices).for_each(|&vertex| is_labelled[vertex as usize] = true);
        let all_labelled = |vertices: &[u32]| vertices.iter().all(|&vertex| is_labelled[vertex as usize]);
        let near = || cells.iter().filter(|cell| cell.iter().any(|&vertex| is_labelled[vertex as usize]));

        let faces = near().flat_map(|cell| Face::all_of(cell)).filter(|face| all_labelled(face.vertices()));
        let edges = near().flat_map(|cell| cell_edges(cell)).filter(|edge| all_labelled(edge));
        let mut warnings = keep(&mut self.surfaces, faces.map(Face::sorted), Face::sorted, "faces");
        warnings.extend(keep(&mut self.curves, edges, sorted, "edges"));
        warnings.extend(keep(&mut self.vertices, near().flatten().copied(), |vertex| vertex, "vertices"));
        warnings
    }
}

fn keep<T: Copy + Eq + std::hash::Hash>(
    groups: &mut Vec<Group<T>>,
    real: impl Iterator<Item = T>,
    key: impl Fn(T) -> T,
    things: &str,
) -> Vec<String> {
    groups.retain(|group| !group.members.is_empty());
    if groups.is_empty() {
        return Vec::new();
    }
    let real: FxHashSet<T> = real.collect();
    let mut strays = Vec::new();
    for group in groups.iter_mut() {
        let mut seen = FxHashSet::default();
        group.members.retain(|&member| seen.insert(key(member)));
        group.members.retain(|&member| real.contains(&key(member)));
        if group.members.len() < seen.len() {
            strays.push(format!(
                "{} of the {} in {:.80?}",
                seen.len() - group.members.len(),
                seen.len(),
                group.title()
            ));
        }
    }
    groups.retain(|group| !group.members.is_empty());
    let more = if strays.len() > 3 { format!(", and some in {} more groups", strays.len() - 3) } else { String::new() };
    strays.truncate(3);
    let warning = format!("labelled {things} that belong to no cell are passed over: {}{more}", strays.join(", "));
    Vec::from_iter((!strays.is_empty()).then_some(warning))
}
