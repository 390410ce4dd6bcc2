//! From the members of the input's groups to those of a mesh's.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::features::{Outlines, Span};
use crate::extract::Extraction;
use crate::geometry::{Vector, tet_volume};
use crate::mesh::{Anchor, CurveId, Face, Group, HEX_FACES, HexFeatures, Labels, Shape, area, enclosed_volume, sorted};
use crate::sanitize::SeamlessMap;
use crate::warning::{Topic, Warning};

/// A warning tells if a label's volume or area changes by more than this share.
const WARNING_SHARE: f64 = 0.1;

/// An input's labels, ready to be put on its meshes.
#[derive(Debug, Default)]
pub(in crate::model) struct Carrier {
    labels: Labels,
    spans: Vec<Span>,
    /// The input's own cells and points. A map may cut the cells, in order, and add points after these.
    cell_count: usize,
    point_count: usize,
}

/// A mesh's hexes, quads and edges, by the part of the input that they stand for.
struct Images<'a> {
    map: &'a SeamlessMap,
    extraction: &'a Extraction,
    tets_per_cell: usize,
    /// Each patch by three vertices of one of its faces, which turn as its triangles do.
    patches: FxHashMap<[u32; 3], ([u32; 3], usize)>,
    quads: BTreeMap<usize, Vec<[u32; 4]>>,
    /// Each curve by its first edge.
    curves: FxHashMap<[u32; 2], CurveId>,
    /// The mesh's vertex for each of the input's corners.
    corners: FxHashMap<u32, u32>,
}

impl Carrier {
    pub fn new(labels: Labels, outlines: Outlines, cell_count: usize, point_count: usize) -> Self {
        Self { labels, spans: outlines.spans, cell_count, point_count }
    }

    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// The title of each surface, and the patches of `shape` that make it up.
    pub fn surface_patches(&self, shape: &Shape) -> Vec<(String, Vec<usize>)> {
        let samples = shape.patches.iter().map(|patch| sorted(sample(&patch.triangles, self.point_count)));
        let patches: FxHashMap<_, _> = samples.zip(0..).collect();
        let of_group = |group: &Group<Face>| {
            let found = group.members.iter().flat_map(triples).filter_map(|triple| patches.get(&sorted(triple)));
            (group.title(), found.copied().collect())
        };
        self.labels.surfaces.iter().map(of_group).collect()
    }

    /// The labels on a mesh of `map`, and a warning for those that have lost or gained much.
    pub fn carry(&self, map: &SeamlessMap, extraction: &Extraction) -> (Labels, Option<Warning>) {
        if self.is_empty() {
            return Default::default();
        }
        let (images, input) = (Images::new(self, map, extraction), &self.labels);
        let mut labels = Labels {
            volumes: input.volumes.iter().map(|group| group.with(images.hexes(&group.members))).collect(),
            surfaces: input.surfaces.iter().map(|group| group.with(images.quads(&group.members))).collect(),
            curves: input.curves.iter().map(|group| group.with(images.edges(&group.members))).collect(),
            vertices: input.vertices.iter().zip(&self.spans).map(|(it, span)| it.with(images.vertices(span))).collect(),
        };
        let mut losses = Vec::new();
        keep(&mut labels.volumes, &mut losses, "volume", |at, new| {
            images.volume_ratio(&input.volumes[at].members, new)
        });
        keep(&mut labels.surfaces, &mut losses, "area", |at, new| {
            area(&extraction.mesh.points, new) / area(&map.shape.points, &input.surfaces[at].members)
        });
        keep(&mut labels.curves, &mut losses, "edges", |_, new| f64::from(!new.is_empty()));
        keep(&mut labels.vertices, &mut losses, "vertices", |_, new| f64::from(!new.is_empty()));
        let more = if losses.len() > 3 { format!(", and {} more labels changed", losses.len() - 3) } else { "".into() };
        let message =
            format!("the mesh is too coarse for its labels: {}{more}", losses[..losses.len().min(3)].join(", "));
        (labels, (!losses.is_empty()).then(|| Warning::loss(Topic::Label, message)))
    }
}

/// Drops the groups that are empty, and words what each has lost, given its new measure over its old.
fn keep<T>(groups: &mut Vec<Group<T>>, losses: &mut Vec<String>, measure: &str, ratio: impl Fn(usize, &[T]) -> f64) {
    for (at, group) in groups.iter().enumerate() {
        let ratio = ratio(at, &group.members);
        if (ratio - 1.0).abs() > WARNING_SHARE {
            losses.push(format!("{:.80?} has {:.0}% of its {measure}", group.title(), 100.0 * ratio));
        }
    }
    groups.retain(|group| !group.members.is_empty());
}

impl<'a> Images<'a> {
    fn new(carrier: &Carrier, map: &'a SeamlessMap, extraction: &'a Extraction) -> Self {
        let shape = &map.shape;
        let samples = shape.patches.iter().map(|patch| sample(&patch.triangles, carrier.point_count));
        let mut quads = BTreeMap::<_, Vec<_>>::new();
        let outer = extraction.mesh.boundary.iter().map(|&(quad, patch)| (quad, patch as usize));
        let inner = extraction.marks.quads.iter().map(|&(quad, patch)| (quad, patch.index()));
        outer.chain(inner).for_each(|(quad, patch)| quads.entry(patch).or_default().push(quad));
        Self {
            map,
            extraction,
            tets_per_cell: map.tet_count() / carrier.cell_count,
            patches: samples.zip(0..).map(|(sample, patch)| (sorted(sample), (sample, patch))).collect(),
            quads,
            curves: shape.curves.entries().map(|(id, it)| (sorted([it.vertices[0], it.vertices[1]]), id)).collect(),
            corners: corners(shape, extraction).collect(),
        }
    }

    /// `cells` are in ascending order.
    fn hexes(&self, cells: &[u32]) -> Vec<u32> {
        let is_in = |tet: usize| cells.binary_search(&((tet / self.tets_per_cell) as u32)).is_ok();
        let blocks = Vec::from_iter(self.extraction.marks.tets.iter().map(|tet| is_in(tet.index())));
        let hexes = (0..).zip(&self.extraction.mesh.blocks);
        hexes.filter(|&(_, &block)| blocks[block as usize]).map(|(hex, _)| hex).collect()
    }

    /// On the boundary the quads face out, and inside they turn as `faces` do.
    fn quads(&self, faces: &[Face]) -> Vec<Face> {
        let mut found = BTreeMap::new();
        for [a, b, c] in faces.iter().flat_map(triples) {
            if let Some(&(sample, patch)) = self.patches.get(&sorted([a, b, c])) {
                let is_alike = [[a, b, c], [b, c, a], [c, a, b]].contains(&sample);
                found.insert(patch, is_alike || self.map.shape.patches[patch.into()].on_boundary);
            }
        }
        let turned = found.into_iter().flat_map(|(patch, is_alike)| {
            let quads = self.quads.get(&patch).into_iter().flatten();
            quads.map(move |&[a, b, c, d]| Face::Quad(if is_alike { [a, b, c, d] } else { [d, c, b, a] }))
        });
        turned.collect()
    }

    fn edges(&self, edges: &[[u32; 2]]) -> Vec<[u32; 2]> {
        let curves = FxHashSet::from_iter(edges.iter().filter_map(|&edge| self.curves.get(&sorted(edge))));
        self.extraction.marks.edges.iter().filter(|(_, curve)| curves.contains(curve)).map(|&(edge, _)| edge).collect()
    }

    fn vertices(&self, span: &Span) -> Vec<u32> {
        let hexes = self.hexes(&span.cells).into_iter();
        let mut vertices = Vec::from_iter(hexes.flat_map(|hex| self.extraction.mesh.hexes[hex as usize]));
        vertices.extend(self.quads(&span.faces).iter().flat_map(Face::vertices));
        vertices.extend(self.edges(&span.edges).as_flattened());
        vertices.extend(span.vertices.iter().filter_map(|vertex| self.corners.get(vertex)));
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    fn volume_ratio(&self, cells: &[u32], hexes: &[u32]) -> f64 {
        let (mesh, points) = (&self.extraction.mesh, &self.map.shape.points);
        let tets = cells
            .iter()
            .flat_map(|&cell| (0..self.tets_per_cell).map(move |it| cell as usize * self.tets_per_cell + it));
        let corners = |tet: usize| self.map.tets[tet.into()].map(|vertex| Vector::from(points[vertex as usize]));
        let faces = |&hex: &u32| HEX_FACES.map(|face| face.map(|corner| mesh.hexes[hex as usize][corner]));
        enclosed_volume(&mesh.points, hexes.iter().flat_map(faces))
            / tets.map(|tet| tet_volume(corners(tet))).sum::<f64>().abs()
    }
}

/// Each three vertices that follow each other round `face`.
fn triples(face: &Face) -> impl Iterator<Item = [u32; 3]> {
    let vertices = face.vertices();
    (0..vertices.len()).map(|first| [0, 1, 2].map(|step| vertices[(first + step) % vertices.len()]))
}

/// Three of the input's own vertices on one face of a patch, in the turn of its triangles.
fn sample(triangles: &[[u32; 3]], point_count: usize) -> [u32; 3] {
    let Some(&centre) = triangles[0].iter().find(|&&vertex| vertex as usize >= point_count) else {
        return triangles[0];
    };
    // The face was cut into a fan round a new point.
    let rim_edge = |triangle: &[u32; 3]| {
        let at = triangle.iter().position(|&vertex| vertex == centre)?;
        Some([triangle[(at + 1) % 3], triangle[(at + 2) % 3]])
    };
    let [a, b] = rim_edge(&triangles[0]).expect("it has the centre");
    let [_, c] = triangles.iter().filter_map(rim_edge).find(|edge| edge[0] == b).expect("a fan is closed");
    [a, b, c]
}

/// Each corner's vertex in the input and in the mesh.
fn corners(shape: &Shape, extraction: &Extraction) -> impl Iterator<Item = (u32, u32)> {
    let corner = |(anchor, vertex): (&Anchor, u32)| match *anchor {
        Anchor::Corner(corner) => Some((shape.corners[corner], vertex)),
        _ => None,
    };
    extraction.anchors.iter().zip(0..).filter_map(corner)
}

/// The features of `shape`, on a mesh of it.
pub(in crate::model) fn features_of(shape: &Shape, extraction: &Extraction) -> HexFeatures {
    let (marks, marked) = (&extraction.marks, FxHashSet::from_iter(&shape.feature_vertices));
    HexFeatures {
        vertices: corners(shape, extraction).filter(|(it, _)| marked.contains(it)).map(|(_, vertex)| vertex).collect(),
        edges: marks.edges.iter().filter(|&&(_, it)| shape.curves[it].is_feature).map(|&(edge, _)| edge).collect(),
        quads: marks.quads.iter().map(|&(quad, _)| quad).collect(),
    }
}
