//! One attempt of a grid route: from a warp and sizes to a mesh that lies on the solid.
//!
//! Topology and the painting of patches are cheap to test, so what they lose is mended before anything is fitted.

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::bends::halve_bent;
use super::embed::{Binding, Image, paint};
use super::outline::Outline;
use super::pad::pad;
use super::tensor::{Grading, GridMesh, TensorGrid};
use super::voxels::Voxels;
use super::warp::{Lattice, Warp};
use super::zones::ZoneId;
use crate::anchored::AnchoredMesh;
use crate::check::shells;
use crate::geometry::{Vector, verify};
use crate::mesh::{HEX_EDGES, HexMesh};
use crate::shape::{Anchor, PatchId};
use crate::sizes::{SizeField, Source};

/// Details give way if their planes make a grid this many times as large as a plain one.
const GRADED: f64 = 10.0;
/// After the round details, low steps and thin walls do, up to this bluntness.
const BLUNTEST: f64 = 16.0;
/// How often planes are added round the patches that got no quad.
const MENDINGS: usize = 2;

/// A solid under one warp.
pub(super) struct Warped<'a> {
    pub outline: &'a Outline<'a>,
    pub lattice: &'a Lattice,
    pub warp: &'a Warp,
}

/// A mesh whose vertices are on their anchors.
pub(super) struct Placed {
    pub mesh: AnchoredMesh,
    /// The edge lengths that each hex should get.
    pub boxes: Vec<[f32; 3]>,
}

impl Warped<'_> {
    /// The `grading` gives way if it has over [`GRADED`] times as many cells as the `plain` number.
    ///
    /// `None` if there are no cells or too many, or if they do not have the `topology` that is asked for, as
    /// [`shells`] gives it.
    pub fn lay_grid(&self, plain: f64, mut grading: Grading, topology: Option<&[i64]>) -> Option<Placed> {
        let size = grading.size;
        let budget = GRADED * self.outline.shape.volume / size.powi(3);
        let mut found = None;
        for mending in 0..=MENDINGS {
            let (grid, voxels) = loop {
                let grid = TensorGrid::new(self.outline, self.lattice, self.warp, &grading);
                let Grading { sources, bluntness, .. } = &mut grading;
                let most = if sources.is_empty() { GRADED * plain } else { budget } as usize;
                let voxels = grid.voxels(self.outline, self.lattice).filter(|voxels| voxels.filled().count() <= most);
                if voxels.is_some() || *bluntness >= BLUNTEST || mending > 0 {
                    break (grid, voxels);
                }
                *bluntness *= if sources.is_empty() { 2.0 } else { 1.0 };
                *sources =
                    sources.iter().map(|source| source.scaled(2.0)).filter(|source| source.least < size).collect();
            };
            let Some(cells) = voxels.and_then(|voxels| cells(&voxels, topology)) else { break };
            let Some(zones) = paint(&Image::new(self.outline, self.lattice, &grid), &cells) else { break };
            let more = self.round_lost_patches(&zones, size / f64::from(2 << mending));
            let is_whole = more.is_empty();

            found = Some((grid, cells, zones, grading.sources.clone()));
            if is_whole {
                break;
            }
            grading.sources.extend(more);
        }
        let (grid, cells, zones, sources) = found?;
        Some(self.place(&grid, cells, zones, &SizeField::of_details(size, super::tensor::SLOPE, sources)))
    }

    /// Sources along the rims of the patches that are wider than the tolerance, and have none of the quads' `zones`.
    /// They ask for cells as wide as the patch, or `size` if that is less, but only across the rim.
    fn round_lost_patches(&self, zones: &[ZoneId], size: f64) -> Vec<Source> {
        let Outline { shape, patch_of, borders, widths, .. } = self.outline;
        let is_lost = self.outline.lost_patches(zones);
        let rims = borders.iter().flat_map(|border| border.zones.map(|zone| (border.ends, patch_of[zone])));
        let source = |(ends, patch): ([u32; 2], PatchId)| {
            let ([a, b], least) = (ends.map(|end| shape.point(end)), size.min(2.0 * widths[patch]));
            let along = (b - a).try_normalize(0.0).unwrap_or_default();
            let metric = (Matrix3::identity() - 0.99 * along * along.transpose()) / least.powi(2);
            Source { corners: [a, b, b], radius: 0.0, metric, least }
        };
        rims.filter(|&(_, patch)| is_lost[patch]).map(source).collect()
    }

    /// Pads the cells, and takes them from the grid into space.
    fn place(&self, grid: &TensorGrid, cells: GridMesh, zones: Vec<ZoneId>, sizes: &SizeField) -> Placed {
        let Self { outline, lattice, warp } = self;
        // Until then, the mesh is on the image: its points are spots, and its patches zones.
        let image = Image::new(outline, lattice, grid);
        let (cells, zones) = halve_bent(&image, cells, zones);
        let mut mesh = AnchoredMesh {
            quads: cells.faces.iter().map(|face| face.0).zip(zones).collect(),
            anchors: vec![Anchor::Free; cells.spots.len()],
            mesh: HexMesh {
                points: cells.spots.into_iter().map(Into::into).collect(),
                hexes: cells.hexes,
                ..HexMesh::default()
            },
            materials: cells.materials,
            ..AnchoredMesh::default()
        };
        pad(&image, &mut mesh);

        let Binding { skin, joints, anchors } = Binding::new(&image, &mesh);
        let warped = Vec::from_iter(mesh.mesh.points.iter().map(|&spot| grid.warped(&spot.into())));
        let place = |(vertex, inside): (usize, Vector)| -> [f64; 3] {
            let quad = skin.quads_at_vertex.around(vertex as u32).first();
            let lifted = quad.and_then(|&quad| image.lift(mesh.patch(quad), mesh.point(vertex as u32)));
            outline.shape.project(anchors[vertex], lifted.unwrap_or(inside)).into()
        };
        mesh.mesh.points = lattice.pull_back(warp, &warped).into_par_iter().enumerate().map(place).collect();
        mesh.quads.iter_mut().for_each(|(_, zone)| *zone = outline.patch_of[*zone]);
        mesh.edges = skin.edges.iter().zip(joints).filter_map(|(&edge, joint)| Some((edge, joint?.curve?))).collect();
        for (vertex, &anchor) in (0..).zip(&anchors) {
            if let Anchor::Corner(corner) = anchor {
                mesh.corners.push((vertex, corner));
            }
        }
        mesh.anchors = anchors;
        verify(|| mesh.validate_places(outline.shape));

        // A slab that is thin for a detail's sake should widen away from it, so a hex's box lies between its cell and the
        // size there. A sheet of padding has no thickness yet.
        let wanted = |hex: &[u32; 8]| {
            let centre = hex.iter().map(|&vertex| mesh.point(vertex)).sum::<Vector>() / 8.0;
            [0, 4, 8].map(|edge| {
                let [from, to] = HEX_EDGES[edge].map(|corner| warped[hex[corner] as usize]);
                let length = (to - from).norm() * lattice.spacing;
                match (to - from).try_normalize(0.0) {
                    Some(axis) => (length * sizes.along(centre, lattice.direction_in_space(axis))).sqrt() as f32,
                    None => sizes.at(centre) as f32,
                }
            })
        };
        Placed { boxes: mesh.mesh.hexes.par_iter().map(wanted).collect(), mesh }
    }
}

/// The voxels as a manifold with this `topology`, by filling cells or else by emptying some.
fn cells(voxels: &Voxels, topology: Option<&[i64]>) -> Option<GridMesh> {
    [true, false].into_iter().find_map(|fill| {
        let mut voxels = voxels.clone();
        voxels.mend(fill);
        let cells = GridMesh::new(&voxels);
        let outer = cells.faces.iter().filter(|face| face.1.ahead.is_none()).map(|face| face.0);
        let found = shells(cells.spots.len(), &Vec::from_iter(outer));
        topology.map_or(!found.is_empty(), |wanted| found == wanted).then_some(cells)
    })
}
