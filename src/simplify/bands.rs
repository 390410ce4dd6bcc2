//! The *bands* of a mesh: the stacks of sheets between two planes that hold a singular edge or a feature.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::anchored::AnchoredMesh;
use crate::geometry::Partition;
use crate::mesh::{Faces, HEX_EDGES, Side, cell_edges, edges_of, sorted};

#[derive(Default)]
pub(super) struct Band {
    /// All those across its sheets.
    pub edges: Vec<[u32; 2]>,
    /// In mean edges of the mesh.
    pub thickness: f64,
}

/// The thinnest first.
pub(super) fn bands(mesh: &AnchoredMesh) -> Vec<Band> {
    let hexes = &mesh.mesh.hexes;
    let (ways, faces) = (mesh.ways(), Faces::of_hexes(hexes));
    let fixed = singular_and_marked(mesh, &faces);
    // A way also stands for the plane that it leads to.
    let way_to = |side: Side| {
        let [low, high] = HEX_EDGES[4 * usize::from(side.face / 2)].map(|corner| hexes[side.cell as usize][corner]);
        ways.of(if side.face % 2 == 1 { [low, high] } else { [high, low] }) as u32
    };
    let mut planes = Partition::new(ways.count);
    faces.inner().for_each(|[side, twin]| _ = planes.join(way_to(side), way_to(twin)));
    let planes = planes.into_least();
    let is_wall = |&side: &Side| {
        faces.twin(side).is_none() || edges_of(&side.quad(hexes)).into_iter().any(|it| fixed.contains(&sorted(it)))
    };
    let walls = FxHashSet::from_iter(faces.sides().filter(is_wall).map(|side| planes[way_to(side) as usize]));

    let mut stacked = Partition::new(ways.count);
    for (way, &plane) in (0..).zip(&planes).filter(|(_, plane)| !walls.contains(plane)) {
        stacked.join(way, plane);
    }
    let mut sheets = BTreeMap::<u32, Vec<[u32; 2]>>::new();
    for &edge in &ways.edges {
        let [forth, back] = ways.both(edge).map(|way| way as u32);
        stacked.join(forth, back);
        sheets.entry(forth.min(back)).or_default().push(edge);
    }
    let mean = |edges: &[[u32; 2]]| {
        edges.iter().map(|&[a, b]| (mesh.point(a) - mesh.point(b)).norm()).sum::<f64>() / edges.len() as f64
    };
    let unit = mean(&ways.edges);
    let mut bands = BTreeMap::<u32, Band>::new();
    for (way, edges) in sheets {
        let band = bands.entry(stacked.find(way)).or_default();
        band.thickness += mean(&edges) / unit;
        band.edges.extend(edges);
    }
    let mut bands = Vec::from_iter(bands.into_values());
    bands.sort_by(|a, b| a.thickness.total_cmp(&b.thickness));
    bands
}

fn singular_and_marked(mesh: &AnchoredMesh, faces: &Faces<6>) -> FxHashSet<[u32; 2]> {
    let hexes = &mesh.mesh.hexes;
    let outer = FxHashSet::from_iter(faces.boundary().flat_map(|side| edges_of(&side.quad(hexes))).map(sorted));
    let mut valences = FxHashMap::<[u32; 2], u32>::default();
    hexes.iter().flat_map(|hex| cell_edges(hex)).for_each(|edge| *valences.entry(edge).or_default() += 1);
    valences.retain(|edge, &mut valence| valence != if outer.contains(edge) { 2 } else { 4 });
    valences.into_keys().chain(mesh.edges.iter().map(|&(edge, _)| sorted(edge))).collect()
}
