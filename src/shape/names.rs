//! An input's labels, as sets of its shape's materials, patches, curves and corners.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::outlines::Labelling;
use super::{Anchor, CurveId, MaterialId, PatchId, Shape};
use crate::format::first_patch_number;
use crate::mesh::{Face, Group, area, sorted};

/// With these, a mesh needs only its anchors to know its labels.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub volumes: Vec<Named<MaterialId>>,
    /// Each patch, and whether the label means its back.
    pub surfaces: Vec<Named<(PatchId, bool)>>,
    pub curves: Vec<Named<CurveId>>,
    pub vertices: Vec<Named<Part>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Named<T> {
    pub group: Group<T>,
    /// Its volume, area or length in the input. For a set of vertices, the number of those that stand alone.
    pub measure: f64,
}

/// What a set of vertices covers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    Material(MaterialId),
    Anchor(Anchor),
}

impl Names {
    /// The members of the labelling's volumes are materials, of which `volume` gives the size. The shape may have
    /// points after the input's `point_count`, at the centres of its faces.
    pub fn new(labelling: &Labelling, shape: &Shape, point_count: usize, volume: impl Fn(MaterialId) -> f64) -> Self {
        let Labelling { labels, spans } = labelling;
        if labels.is_empty() {
            return Self::default();
        }
        let patches = PatchFinder::new(shape, point_count);
        let first_edges = shape.curves.entries().map(|(id, it)| (sorted([it.vertices[0], it.vertices[1]]), id));
        let curves: FxHashMap<_, _> = first_edges.collect();
        let corners: FxHashMap<_, _> = shape.corners.entries().map(|(id, &vertex)| (vertex, id)).collect();

        let of_volume = |group: &Group<u32>| {
            let materials = Vec::from_iter(group.members.iter().map(|&it| MaterialId::from(it as usize)));
            Named { measure: materials.iter().map(|&it| volume(it)).sum(), group: group.with(materials) }
        };
        let of_surface = |group: &Group<Face>| {
            let found: BTreeMap<_, _> = group.members.iter().filter_map(|face| patches.find(face)).collect();
            Named { measure: area(&shape.points, &group.members), group: group.with(Vec::from_iter(found)) }
        };
        let of_curve = |group: &Group<[u32; 2]>| {
            let found = group.members.iter().filter_map(|&edge| curves.get(&sorted(edge)).copied());
            let measure = group.members.iter().map(|&[a, b]| (shape.point(a) - shape.point(b)).norm()).sum();
            Named { measure, group: group.with(found.collect()) }
        };
        let mut names = Self {
            volumes: labels.volumes.iter().map(of_volume).collect(),
            surfaces: labels.surfaces.iter().map(of_surface).collect(),
            curves: labels.curves.iter().map(of_curve).collect(),
            vertices: Vec::new(),
        };
        for group in &labels.vertices {
            let found = group.members.iter().filter_map(|vertex| corners.get(vertex));
            let parts = found.map(|&corner| Part::Anchor(Anchor::Corner(corner))).collect();
            names.vertices.push(Named { measure: group.members.len() as f64, group: group.with(parts) });
        }
        for set in names.vertices[..*spans].iter_mut().rev() {
            let parts = &mut set.group.members;
            parts.extend(last(&mut names.volumes).map(Part::Material));
            parts.extend(last(&mut names.surfaces).map(|(patch, _)| Part::Anchor(Anchor::Patch(patch))));
            parts.extend(last(&mut names.curves).map(|curve| Part::Anchor(Anchor::Curve(curve))));
        }
        names
    }

    pub fn is_empty(&self) -> bool {
        self.volumes.is_empty() && self.surfaces.is_empty() && self.curves.is_empty() && self.vertices.is_empty()
    }

    /// The title of each surface with its patches, and then the names under which the other patches are written.
    /// `numbers` has the number of each boundary patch.
    pub fn surface_titles(&self, numbers: &[u32]) -> Vec<(String, Vec<PatchId>)> {
        let patches = |named: &Named<(PatchId, bool)>| Vec::from_iter(named.group.members.iter().map(|it| it.0));
        let mut titles = Vec::from_iter(self.surfaces.iter().map(|named| (named.group.title(), patches(named))));
        let mut is_named = vec![false; numbers.len()];
        for patch in titles.iter().flat_map(|title| &title.1).filter(|patch| patch.index() < numbers.len()) {
            is_named[patch.index()] = true;
        }
        let first = first_patch_number(self.surfaces.iter().map(|named| named.group.title()));
        let unnamed = (0..numbers.len()).filter(|&patch| !is_named[patch]);
        titles.extend(unnamed.map(|patch| (format!("patch{}", first + u64::from(numbers[patch])), vec![patch.into()])));
        titles
    }
}

/// The members of all `known` things with this title. The error lists the titles; `what` is what they are.
pub(crate) fn called<T: Copy>(name: &str, what: &str, known: &[(String, Vec<T>)]) -> Result<Vec<T>, String> {
    /// More would not be read.
    const MOST_LISTED: usize = 20;
    let found = Vec::from_iter(known.iter().filter(|(title, _)| title == name));
    if !found.is_empty() {
        return Ok(found.into_iter().flat_map(|(_, members)| members.iter().copied()).collect());
    }
    let mut titles = Vec::from_iter(known.iter().map(|(title, _)| format!("{title:.80?}")));
    let mut seen = rustc_hash::FxHashSet::default();
    titles.retain(|title| seen.insert(title.clone()));
    let more = if titles.len() > MOST_LISTED { ", and more" } else { "" };
    titles.truncate(MOST_LISTED);
    Err(format!("no {what} is called {name:?}; there are {}{more}", titles.join(", ")))
}

/// Takes the last group away, and returns its members.
fn last<T>(groups: &mut Vec<Named<T>>) -> impl Iterator<Item = T> + use<T> {
    groups.pop().into_iter().flat_map(|named| named.group.members)
}

/// Knows each patch by three of the input's own vertices on one of its faces, which turn as its triangles do.
pub(crate) struct PatchFinder(FxHashMap<[u32; 3], ([u32; 3], PatchId, bool)>);

impl PatchFinder {
    /// The shape's points after `point_count` are the centres of the input's faces.
    pub fn new(shape: &Shape, point_count: usize) -> Self {
        let entries = shape.patches.entries().map(|(id, patch)| {
            let sample = sample(&patch.triangles, point_count);
            (sorted(sample), (sample, id, patch.on_boundary()))
        });
        Self(entries.collect())
    }

    /// The patch that is known by this face, if any is, and whether it is an inner one that is turned the other way.
    pub fn find(&self, face: &Face) -> Option<(PatchId, bool)> {
        let vertices = face.vertices();
        (0..vertices.len()).find_map(|first| {
            let [a, b, c] = [0, 1, 2].map(|step| vertices[(first + step) % vertices.len()]);
            let &(sample, patch, on_boundary) = self.0.get(&sorted([a, b, c]))?;
            Some((patch, !on_boundary && ![[a, b, c], [b, c, a], [c, a, b]].contains(&sample)))
        })
    }
}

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
