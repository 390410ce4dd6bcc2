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
    /// Whether singular edges on the two sides of a single sheet would cancel, as those of a stair step do.
    pub cancels: bool,
}

/// The thinnest first.
pub(super) fn bands(mesh: &AnchoredMesh) -> Vec<Band> {
    let hexes = &mesh.mesh.hexes;
    let (ways, faces) = (mesh.ways(), Faces::of_hexes(hexes));
    let defects = defects(hexes, &faces);
    let fixed = FxHashSet::from_iter(defects.keys().copied().chain(mesh.edges.iter().map(|&(edge, _)| sorted(edge))));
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
    let mut cancelling = FxHashSet::default();
    for [a, b, c, d] in faces.sides().map(|side| side.quad(hexes)).flat_map(|[a, b, c, d]| [[a, b, c, d], [b, c, d, a]])
    {
        if let Some(defect) = defects.get(&sorted([a, b]))
            && defects.get(&sorted([c, d])) == Some(&-defect)
        {
            cancelling.extend(ways.both([b, c]));
        }
    }
    for (way, edges) in sheets {
        let band = bands.entry(stacked.find(way)).or_default();
        band.cancels |= cancelling.contains(&(way as usize));
        band.thickness += mean(&edges) / unit;
        band.edges.extend(edges);
    }
    let mut bands = Vec::from_iter(bands.into_values());
    bands.sort_by(|a, b| a.thickness.total_cmp(&b.thickness));
    bands
}

/// How many more hexes than a regular edge each singular one has.
fn defects(hexes: &[[u32; 8]], faces: &Faces<6>) -> FxHashMap<[u32; 2], i32> {
    let mut defects = FxHashMap::<[u32; 2], i32>::default();
    defects.extend(faces.boundary().flat_map(|side| edges_of(&side.quad(hexes))).map(|edge| (sorted(edge), -2)));
    hexes.iter().flat_map(|hex| cell_edges(hex)).for_each(|edge| *defects.entry(edge).or_insert(-4) += 1);
    defects.retain(|_, &mut defect| defect != 0);
    defects
}
