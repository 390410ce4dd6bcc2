//! From the zones of a draft's quads to the curve of each edge and the anchor of each vertex.

use smallvec::SmallVec;

use super::image::{Image, Joint};
use crate::anchored::AnchoredMesh;
use crate::anchored::Skin;
use crate::mesh::chains;
use crate::route::grid::zones::ZoneId;
use crate::shape::{Anchor, CornerId};

/// A corner takes no vertex that is further than this many cells, or that many for a cusp, or whose mismatch is above this.
const REACH: f64 = 3.2;
const CUSP_REACH: f64 = 12.0;
const MOST_MISMATCH: f64 = 3.0;

pub(in crate::route::grid) struct Binding {
    pub skin: Skin,
    /// For each edge of the skin, if it is on a curve.
    pub joints: Vec<Option<Joint>>,
    pub anchors: Vec<Anchor>,
}

impl Binding {
    pub fn new(image: &Image, draft: &AnchoredMesh) -> Self {
        let skin = draft.skin();
        let joint = |(&[from, to], edge): (&[u32; 2], u32)| {
            let mut zones: SmallVec<[ZoneId; 3]> =
                skin.quads_at_edge.around(edge).iter().map(|&it| draft.patch(it)).collect();
            zones.sort_by_key(|&zone| (image.outline.sides(zone).ahead, zone));
            zones.dedup();
            let middle = (draft.point(from) + draft.point(to)) / 2.0;
            Some(image.joint([zones[0], *zones.get(1)?], middle)).filter(|joint| joint.curve.is_some())
        };
        let joints = skin.edges.iter().zip(0..).map(joint).collect();
        let mut binding = Self { skin, joints, anchors: vec![Anchor::Free; draft.anchors.len()] };
        binding.bind_corners(image, draft);
        binding.straighten(image);
        for anchor in &mut binding.anchors {
            if let Anchor::Corner(corner) = anchor {
                *corner = image.outline.shape.cusps.get(corner).map_or(*corner, |&(stand_in, _)| stand_in);
            }
        }
        for vertex in 0..draft.anchors.len() as u32 {
            let sharpest = binding
                .joints_at(vertex)
                .max_by_key(|joint| (((joint.dihedral - 3.3).abs() / 0.4) as u32, joint.curve));
            let on_curve = sharpest.and_then(|joint| joint.curve).map(Anchor::Curve);
            let quad = binding.skin.quads_at_vertex.around(vertex).first();
            let on_patch = quad.map(|&quad| Anchor::Patch(image.outline.patch_of[draft.patch(quad)]));
            let anchor = &mut binding.anchors[vertex as usize];
            *anchor = on_curve.or(on_patch).map_or(*anchor, |other| other.min(*anchor));
        }
        binding
    }

    pub fn joints_at(&self, vertex: u32) -> impl Iterator<Item = Joint> {
        self.skin.edges_at_vertex.around(vertex).iter().filter_map(|&edge| self.joints[edge as usize])
    }

    /// Pairs corners with vertices, the best matches first.
    fn bind_corners(&mut self, image: &Image, draft: &AnchoredMesh) {
        let has_lone_corners = image.outline.junctions.iter().any(|junction| junction.curves == 0);
        let mut offers: Vec<(f64, CornerId, u32)> = Vec::new();
        for vertex in 0..draft.anchors.len() as u32 {
            let (quads, curves) = (self.skin.quads_at_vertex.around(vertex), self.joints_at(vertex).count());
            let zones: SmallVec<[ZoneId; 6]> = quads.iter().map(|&quad| draft.patch(quad)).collect();
            // A kink had better be where the grid turns too.
            let is_straight =
                curves == 2 && quads.len() == 4 && zones.iter().filter(|&&it| it == zones[0]).count() == 2;
            if zones.is_empty() || curves == 0 && !has_lone_corners {
                continue;
            }
            for (corner, squared) in
                image.corners_near(draft.point(vertex), if curves > 1 { CUSP_REACH } else { REACH })
            {
                let (outline, junction) = (image.outline, &image.outline.junctions[corner]);
                // The tongue of a cusp is often pressed flat, so its two curves meet early in the grid.
                let shared =
                    outline.curves_at(corner).filter(|&it| self.joints_at(vertex).any(|joint| joint.curve == Some(it)));
                let is_tongues_end = shared.count() > 1;
                let squared = if is_tongues_end { 0.05 * squared } else { squared };
                if squared > REACH * REACH {
                    continue;
                }
                let mismatch = outline.corner_mismatch(corner, squared, curves, &zones) + 0.35 * f64::from(is_straight);
                if mismatch < MOST_MISMATCH && (curves == 0) == (junction.curves == 0) {
                    offers.push((mismatch, corner, vertex));
                }
            }
        }
        offers.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        let mut is_bound = vec![false; image.outline.junctions.len()];
        for (_, corner, vertex) in offers {
            if self.anchors[vertex as usize] == Anchor::Free && !std::mem::replace(&mut is_bound[corner.index()], true)
            {
                self.anchors[vertex as usize] = Anchor::Corner(corner);
            }
        }
    }

    /// A corner's vertex can be a cell or two from it, and the edges between have taken the wrong curve.
    fn straighten(&mut self, image: &Image) {
        let shape = &image.outline.shape;
        let edges = self.skin.edges.iter().zip(&self.joints).filter(|it| it.1.is_some()).map(|it| *it.0);
        for chain in chains(&edges.collect::<Vec<_>>(), |vertex| self.anchors[vertex as usize] != Anchor::Free) {
            let ends = [chain[0], chain[chain.len() - 1]].map(|vertex| self.anchors[vertex as usize]);
            let [Anchor::Corner(from), Anchor::Corner(to)] = ends else { continue };
            let ends = [[from, to], [to, from]].map(|ends| ends.map(|corner| shape.corners[corner]));
            let edges: Vec<_> = chain.windows(2).filter_map(|ends| self.skin.edge([ends[0], ends[1]])).collect();
            let joints = || edges.iter().filter_map(|&edge| self.joints[edge as usize]);
            let votes = |curve| joints().filter(|joint| joint.curve == Some(curve)).count();
            let joining = shape
                .curves
                .entries()
                .filter(|(_, it)| ends.contains(&[it.vertices[0], it.vertices[it.vertices.len() - 1]]));
            let best = joining.map(|(curve, _)| (votes(curve), curve)).max().filter(|best| best.0 + 5 > edges.len());
            let Some((_, curve)) = best else { continue };
            edges
                .iter()
                .for_each(|&edge| self.joints[edge as usize].iter_mut().for_each(|joint| joint.curve = Some(curve)));
        }
    }
}
