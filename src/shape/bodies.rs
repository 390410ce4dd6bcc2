//! The separate bodies of a solid, each as a shape of its own.

use super::{CornerId, CurveId, PatchId, Shape};
use crate::geometry::{Bounds, IdVec, Partition};

/// A shape on the same points as the whole, and what its patches, curves and corners are there.
pub(crate) struct Body {
    pub shape: Shape,
    pub patches: IdVec<PatchId, PatchId>,
    pub curves: IdVec<CurveId, CurveId>,
    pub corners: IdVec<CornerId, CornerId>,
}

impl Shape {
    /// Bonded solids are one body. A void or an inclusion belongs to the smallest body whose box it is in.
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        let mut shells = Partition::new(self.points.len());
        for [a, b, c] in self.triangles() {
            shells.join(a, b);
            shells.join(a, c);
        }
        let mut measures = std::collections::BTreeMap::<u32, (f64, Bounds)>::new();
        for patch in self.patches.iter() {
            let own = Bounds::of(patch.triangles.iter().flatten().map(|&vertex| self.point(vertex)));
            let (volume, bounds) = measures.entry(shells.find(patch.triangles[0][0])).or_insert((0.0, own));
            *volume += self.cone_volume(patch.triangles.iter().copied().filter(|_| patch.on_boundary()));
            *bounds = Bounds::of([bounds.low, bounds.high, own.low, own.high]);
        }
        let (mut outer, inner): (Vec<_>, Vec<_>) = measures.into_iter().partition(|(_, (volume, _))| *volume > 0.0);
        outer.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        for (shell, (_, own)) in inner {
            let around = outer.iter().find(|(_, (_, bounds))| bounds.low <= own.low && own.high <= bounds.high);
            around.or(outer.last()).map(|&(body, _)| shells.join(shell, body));
        }
        let shells = shells.into_least();
        outer.into_iter().map(move |(body, _)| self.body(|vertex| shells[vertex as usize] == shells[body as usize]))
    }

    fn body(&self, has: impl Fn(u32) -> bool) -> Body {
        let patches = Vec::from_iter(self.patches.ids().filter(|&it| has(self.patches[it].triangles[0][0])));
        let curves = Vec::from_iter(self.curves.ids().filter(|&it| has(self.curves[it].vertices[0])));
        let tips = Vec::from_iter(self.corners.ids().filter(|&it| has(self.corners[it])));
        let mut shape = Self {
            patches: patches.iter().map(|&it| self.patches[it].clone()).collect(),
            curves: curves.iter().map(|&it| self.curves[it].clone()).collect(),
            corners: tips.iter().map(|&it| self.corners[it]).collect(),
            sharp: self.sharp.iter().filter(|chain| has(chain[0])).cloned().collect(),
            is_cad: self.is_cad,
            curved: self.curved.iter().filter(|(edge, _)| has(edge[0])).map(|(&edge, it)| (edge, it.clone())).collect(),
            ..Self::new(self.points.clone())
        };
        let mut corners = tips.clone();
        for (tip, &(stand_in, curve)) in
            tips.iter().enumerate().filter_map(|(own, tip)| Some((own, self.cusps.get(tip)?)))
        {
            let curve = curves.partition_point(|&it| it < curve);
            shape.cusps.insert(tip.into(), (shape.corners.add(self.corners[stand_in]), curve.into()));
            corners.push(stand_in);
        }
        shape.feature_vertices = shape.corners.to_vec();
        shape.measure(Some(self.tolerance));
        Body { shape, patches: patches.into(), curves: curves.into(), corners: corners.into() }
    }
}
