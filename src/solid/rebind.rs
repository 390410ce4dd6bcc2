//! Binds to the solid a mesh that the motorcycle complex made of its first mesh, or of its tets.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::bound::BoundMesh;
use super::outline::Outline;
use crate::geometry::{Bounds, BoxTree, TriangleTree, Vector};
use crate::mesh::{Anchor, CornerId, CurveId, Faces, HexMesh, PatchId, Shape, area_vector, links, sorted};

/// A vertex is on a landmark within this share of the diagonal.
const ON: f64 = 1e-7;

/// The patches, curves and corners of a solid, where the input of the complex had them.
pub(crate) struct Landmarks {
    patches: (TriangleTree, Vec<PatchId>),
    curves: (TriangleTree, Vec<CurveId>),
    corners: (BoxTree, Vec<CornerId>),
}

/// A mesh with its vertices where the map puts them, and what it knows of the map's shape.
pub(crate) struct Extracted<'a> {
    pub mesh: &'a HexMesh,
    pub shape: &'a Shape,
    /// The quads on its inner patches, and the edges on its curves.
    pub quads: &'a [([u32; 4], PatchId)],
    pub edges: &'a [([u32; 2], CurveId)],
}

impl Landmarks {
    fn new(
        points: &[[f64; 3]],
        triangles: impl Iterator<Item = ([u32; 3], PatchId)>,
        edges: impl Iterator<Item = ([u32; 2], CurveId)>,
        corners: impl Iterator<Item = (u32, CornerId)>,
    ) -> Self {
        let point = |vertex: u32| Vector::from(points[vertex as usize]);
        let (triangles, patches): (Vec<_>, _) = triangles.map(|(it, patch)| (it.map(point), patch)).unzip();
        let (segments, curves): (Vec<_>, _) = edges.map(|([a, b], curve)| ([a, b, b].map(point), curve)).unzip();
        let (places, corners): (Vec<_>, _) = corners.map(|(it, corner)| (Bounds::of([point(it)]), corner)).unzip();
        Self {
            patches: (TriangleTree::new(triangles), patches),
            curves: (TriangleTree::new(segments), curves),
            corners: (BoxTree::new(places), corners),
        }
    }

    pub fn of_mesh(bound: &BoundMesh) -> Self {
        let quads = bound.faces.iter().map(|&(side, patch)| (side.quad(&bound.mesh.hexes), patch));
        let triangles =
            quads.flat_map(|([a, b, c, d], patch)| [[a, b, c], [a, c, d], [a, b, d], [b, c, d]].map(|it| (it, patch)));
        Self::new(
            &bound.mesh.points,
            triangles,
            bound.curves.iter().map(|(&edge, &curve)| (edge, curve)),
            bound.corners(),
        )
    }

    pub fn of_solid(Outline { shape, .. }: &Outline) -> Self {
        Self::new(
            &shape.points,
            shape.patches.entries().flat_map(|(id, patch)| patch.triangles.iter().map(move |&it| (it, id))),
            shape.curves.entries().flat_map(|(id, curve)| links(&curve.vertices).map(move |it| (it, id))),
            shape.corners.entries().map(|(corner, &vertex)| (vertex, corner)),
        )
    }

    /// The solid's patch for a patch of the map's `shape`.
    fn patch(&self, shape: &Shape, patch: PatchId) -> Option<PatchId> {
        let area = |triangle: &&[u32; 3]| area_vector(&shape.points, triangle).norm();
        let largest = shape.patches[patch].triangles.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
        let centre = largest.iter().map(|&vertex| Vector::from(shape.points[vertex as usize])).sum::<Vector>() / 3.0;
        Some(self.patches.1[self.patches.0.nearest(centre)?.triangle as usize])
    }

    /// What each patch and each curve of the map's `shape` stands for.
    pub fn anchors_of(&self, shape: &Shape) -> FxHashMap<Anchor, Vec<Anchor>> {
        let patches =
            shape.patches.ids().map(|it| (Anchor::Patch(it), Vec::from_iter(self.patch(shape, it).map(Anchor::Patch))));
        let curves = shape.curves.entries().filter(|(_, curve)| curve.is_feature).map(|(id, curve)| {
            let middle =
                |edge: [u32; 2]| edge.map(|it| Vector::from(shape.points[it as usize])).iter().sum::<Vector>() / 2.0;
            let reach = ON * Bounds::of(curve.vertices.iter().map(|&it| shape.points[it as usize])).diagonal();
            let segments = links(&curve.vertices).flat_map(|edge| self.curves.0.within(middle(edge), reach));
            let curves = BTreeSet::from_iter(segments.map(|it| Anchor::Curve(self.curves.1[it as usize])));
            (Anchor::Curve(id), Vec::from_iter(curves))
        });
        patches.chain(curves).collect()
    }

    /// The corner or the curve at `point`.
    fn line_at(&self, point: Vector, reach: f64) -> Option<Anchor> {
        let corner = self.corners.0.overlapping(Bounds::of([point]).grown(reach)).min();
        let corner = corner.map(|it| Anchor::Corner(self.corners.1[it as usize]));
        corner.or_else(|| self.curves.0.within(point, reach).min().map(|it| Anchor::Curve(self.curves.1[it as usize])))
    }

    /// The same hexes, each vertex moved onto its anchor. They have no materials.
    pub fn bind(&self, outline: &Outline, extracted: &Extracted) -> BoundMesh {
        let Extracted { mesh, shape, quads, edges } = extracted;
        let patches: Vec<_> = shape.patches.ids().map(|patch| self.patch(shape, patch)).collect();
        let outer = mesh.boundary.iter().map(|&(quad, patch)| (quad, patch as usize));
        let quads = outer.chain(quads.iter().map(|&(quad, patch)| (quad, patch.index())));
        let mut quads: FxHashMap<_, _> =
            quads.filter_map(|(quad, patch)| Some((sorted(quad), patches[patch]?))).collect();

        let mut bound = BoundMesh { anchors: vec![Anchor::Free; mesh.points.len()], ..BoundMesh::default() };
        for (quad, &patch) in &quads {
            quad.iter()
                .for_each(|&it| bound.anchors[it as usize] = bound.anchors[it as usize].min(Anchor::Patch(patch)));
        }
        for side in Faces::of_hexes(&mesh.hexes).sides() {
            let quad = side.quad(&mesh.hexes);
            let is_on_skin = quad.iter().all(|&vertex| bound.anchors[vertex as usize] != Anchor::Free);
            bound.faces.extend(is_on_skin.then(|| quads.remove(&sorted(quad))).flatten().map(|patch| (side, patch)));
        }
        for &(edge, _) in edges.iter().filter(|&&(_, curve)| shape.curves[curve].is_feature) {
            let lines = edge.map(|vertex| self.line_at(mesh.points[vertex as usize].into(), ON * outline.diagonal));
            for (vertex, line) in edge.into_iter().zip(lines) {
                bound.anchors[vertex as usize] = line.unwrap_or(bound.anchors[vertex as usize]);
            }
            let middle = edge.map(|vertex| Vector::from(mesh.points[vertex as usize])).iter().sum::<Vector>() / 2.0;
            let nearest = self.curves.0.nearest(middle).filter(|_| !lines.contains(&None));
            bound.curves.extend(nearest.map(|it| (sorted(edge), self.curves.1[it.triangle as usize])));
        }
        let project = |(&point, &anchor): (&[f64; 3], &Anchor)| outline.project(anchor, point.into()).into();
        let points = mesh.points.iter().zip(&bound.anchors).map(project).collect();
        BoundMesh {
            mesh: HexMesh { points, hexes: mesh.hexes.clone(), ..HexMesh::default() },
            wanted: bound.anchors.clone(),
            ..bound
        }
    }
}
