//! A part from a CAD file, and the tets that Gmsh fills it with on demand.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::Run;
use crate::format::ReadError;
use crate::geometry::Bounds;
use crate::mesh::{CadSurface, Face, TriangleMesh};

const SCRIPT: &str = include_str!("tets.geo");
/// The longest edge inside, as a share of the diagonal. It is that of the triangles on flat faces.
const SIZE: f64 = 1.0 / 15.0;

/// Points, and tets with their bodies.
type Filling = (Vec<[f64; 3]>, Vec<([u32; 4], u32)>);

/// The true surface of the bodies in a CAD file.
#[derive(Debug, PartialEq)]
pub(crate) struct CadPart {
    pub surface: CadSurface,
    /// The triangles that `surface` goes with.
    pub(super) mesh: TriangleMesh,
}

impl CadPart {
    /// Runs Gmsh for tets, each with its body. Their points start with those of the surface, and the triangles of that
    /// are their boundary and their interfaces.
    pub fn tets(&self) -> Result<Filling, ReadError> {
        let run = Run::new("part.msh", self.saved().as_bytes(), &self.script(), &|| false)?;
        let saved = run.mesh()?;
        let mut points = self.mesh.points.clone();
        let mut inner = FxHashMap::default();
        let mut vertex = |tag: u32| {
            if (1..=self.mesh.points.len()).contains(&(tag as usize)) {
                return tag - 1;
            }
            *inner.entry(tag).or_insert_with(|| {
                points.push(saved.nodes[&tag]);
                points.len() as u32 - 1
            })
        };
        let mut tets = Vec::new();
        for (volume, elements) in saved.elements::<4>(3) {
            tets.extend(elements.iter().map(|tet| (tet.map(&mut vertex), volume - 1)));
        }
        if self.is_filled_by(&tets) { Ok((points, tets)) } else { Err(run.failure()) }
    }

    /// Gmsh's surface for each triangle: one for each CAD face and its bodies, numbered from 1.
    fn entities(&self) -> impl Iterator<Item = usize> {
        let mut numbers = FxHashMap::default();
        self.surface.faces.iter().zip(&self.surface.bodies).map(move |key| {
            let next = numbers.len() + 1;
            *numbers.entry(key).or_insert(next)
        })
    }

    /// The triangles in Gmsh's format.
    fn saved(&self) -> String {
        let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", self.mesh.points.len());
        for ([x, y, z], tag) in self.mesh.points.iter().zip(1..) {
            _ = writeln!(text, "{tag} {x:e} {y:e} {z:e}");
        }
        _ = writeln!(text, "$EndNodes\n$Elements\n{}", self.mesh.triangles.len());
        for ((triangle, entity), tag) in self.mesh.triangles.iter().zip(self.entities()).zip(1..) {
            let [a, b, c] = triangle.map(|vertex| vertex + 1);
            _ = writeln!(text, "{tag} 2 2 0 {entity} {a} {b} {c}");
        }
        text + "$EndElements\n"
    }

    fn script(&self) -> String {
        let mut shells = BTreeMap::<u32, BTreeSet<usize>>::new();
        for (entity, &(behind, ahead)) in self.entities().zip(&self.surface.bodies) {
            for body in ahead.into_iter().chain([behind]) {
                shells.entry(body + 1).or_default().insert(entity);
            }
        }
        let mut script = format!("size = {:e};\n", SIZE * Bounds::of(self.mesh.points.iter().copied()).diagonal());
        for (volume, shell) in shells {
            let list = Vec::from_iter(shell.iter().map(usize::to_string)).join(", ");
            _ = writeln!(script, "Surface Loop({volume}) = {{{list}}};\nVolume({volume}) = {{{volume}}};");
        }
        script + SCRIPT
    }

    /// Whether the tets of each body have just that body's triangles for their boundary.
    fn is_filled_by(&self, tets: &[([u32; 4], u32)]) -> bool {
        let of_tets = tets.iter().flat_map(|(tet, body)| Face::all_of(tet).map(move |face| (face, *body)));
        let given = self.mesh.triangles.iter().zip(&self.surface.bodies).flat_map(|(&triangle, &(behind, ahead))| {
            ahead.into_iter().chain([behind]).map(move |body| (Face::Triangle(triangle), body))
        });
        let mut unmatched = FxHashSet::default();
        for (face, body) in of_tets.chain(given) {
            if !unmatched.remove(&(face.sorted(), body)) {
                unmatched.insert((face.sorted(), body));
            }
        }
        unmatched.is_empty()
    }
}
