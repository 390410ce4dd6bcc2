//! Which patches a sheet lies under.

use std::f64::consts::PI;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::anchored::AnchoredMesh;
use crate::geometry::Vector;
use crate::mesh::{Stars, angle_between, area_vector, edges_of};
use crate::shape::{PatchId, Shape};

/// The boundary is bent where it turns by more radians.
const FLAT: f64 = 0.35;

/// An edge of a mesh's boundary.
struct Hinge {
    ends: [u32; 2],
    patches: [usize; 2],
    /// Inside the mesh, in radians.
    angle: f64,
    hexes: usize,
}

/// The edges of a mesh's boundary.
pub(super) struct Hinges {
    hinges: Vec<Hinge>,
    patch_count: usize,
}

impl Hinges {
    pub fn new(anchored: &AnchoredMesh, shape: &Shape) -> Self {
        let mesh = &anchored.mesh;
        let stars = Stars::new(mesh.points.len(), &mesh.hexes);
        let (mut seen, mut hinges) = (FxHashMap::default(), Vec::new());
        for (quad, patch) in anchored.quads.iter().filter(|&&(_, patch)| shape.patches[patch].on_boundary()) {
            let normal = area_vector(&mesh.points, quad);
            for [a, b] in edges_of(quad) {
                let Some((other, other_patch)): Option<(Vector, PatchId)> = seen.remove(&[b, a]) else {
                    seen.insert([a, b], (normal, *patch));
                    continue;
                };
                let along = Vector::from(mesh.points[b as usize]) - Vector::from(mesh.points[a as usize]);
                hinges.push(Hinge {
                    ends: [a, b],
                    patches: [patch.index(), other_patch.index()],
                    angle: PI - angle_between(normal, other).copysign(normal.cross(&other).dot(&along)),
                    hexes: stars.around(a).iter().filter(|&&hex| mesh.hexes[hex as usize].contains(&b)).count(),
                });
            }
        }
        Self { hinges, patch_count: shape.patches.iter().filter(|patch| patch.on_boundary()).count() }
    }

    /// The patches at the edges whose hexes hold more than `widest` each, unless `walls` get layers on both sides.
    pub fn needy(&self, widest: f64, walls: Option<&[bool]>) -> Vec<bool> {
        let mut patches = vec![false; self.patch_count];
        for hinge in self.hinges.iter().filter(|hinge| hinge.angle > widest * hinge.hexes as f64) {
            if !walls.is_some_and(|walls| hinge.patches.iter().all(|&patch| walls[patch])) {
                hinge.patches.into_iter().for_each(|patch| patches[patch] = true);
            }
        }
        patches
    }

    /// Adds patches until the sheet can end all round. Its last hex holds the whole angle of the edge at which it
    /// ends, which must be at most `widest`. And its rim must not touch itself, nor have two bent borders leave it at one
    /// vertex, as the sheet's side could follow only one of them.
    pub fn closure(&self, mut patches: Vec<bool>, widest: f64) -> Vec<bool> {
        let borders = Vec::from_iter(self.hinges.iter().filter(|hinge| hinge.patches[0] != hinge.patches[1]));
        loop {
            let covered = |hinge: &Hinge| hinge.patches.iter().filter(|&&patch| patches[patch]).count();
            // At each vertex, the bent borders that have the sheet on neither side, and the borders that have it on one.
            let mut counts = FxHashMap::<u32, [u32; 3]>::default();
            for hinge in borders.iter().filter(|hinge| covered(hinge) > 0 || (hinge.angle - PI).abs() > FLAT) {
                hinge.ends.into_iter().for_each(|end| counts.entry(end).or_default()[covered(hinge)] += 1);
            }
            let is_crowded = |end: &u32| counts[end][1] > 2 || counts[end][0] > 1;
            let rim = borders.iter().filter(|hinge| covered(hinge) == 1);
            let unfit = rim.filter(|hinge| hinge.angle > widest || hinge.ends.iter().any(is_crowded));
            let more: FxHashSet<_> = unfit.flat_map(|hinge| hinge.patches).collect();
            if more.is_empty() {
                return patches;
            }
            more.into_iter().for_each(|patch| patches[patch] = true);
        }
    }
}
