//! The types of OpenFOAM's patches: from the user, or else from their names, or else from the shape of the mesh.

use std::io;

use crate::format::PatchType;
use crate::geometry::{Bounds, Vector};
use crate::mesh::{Faces, HexMesh, Side, area_vector};

/// As a share of the diagonal: how far off a plane a vertex may be that came from a file in single precision.
const FLAT: f64 = 1e-6;
/// In degrees. OpenFOAM asks for wedges of about 5; a wider one is a sector that merely has few cells.
const WIDEST_WEDGE: f64 = 10.5;

pub struct Patch<'a> {
    /// As it is written, and as the user has it.
    pub names: [&'a str; 2],
    pub sides: Vec<Side>,
}

/// Fails if `chosen` has a name that is not that of a patch.
pub fn patch_types(
    mesh: &HexMesh,
    faces: &Faces<6>,
    patches: &[Patch<'_>],
    chosen: &[(String, PatchType)],
) -> io::Result<Vec<PatchType>> {
    if let Some((name, _)) = chosen.iter().find(|(name, _)| patches.iter().all(|it| !it.names.contains(&&name[..]))) {
        let known = Vec::from_iter(patches.iter().map(|patch| patch.names[0])).join(", ");
        return Err(io::Error::other(format!(
            "there is no patch {name:?} to give a type; the patches are {known:.300}"
        )));
    }
    let chosen_for = |patch: &Patch<'_>| Some(chosen.iter().rfind(|(name, _)| patch.names.contains(&&name[..]))?.1);
    let mut types: Vec<Option<PatchType>> =
        patches.iter().map(|patch| chosen_for(patch).or_else(|| of_name(patch.names[1]))).collect();
    if let Some(slab) = Slab::of(mesh, faces)
        && let Some(kind) = slab.kind()
        && let Some(on_planes) = slab.patches(patches, kind)
        // OpenFOAM has no use for one such side without the other.
        && on_planes.iter().all(|&patch| types[patch].is_none_or(|own| own == kind))
    {
        on_planes.into_iter().for_each(|patch| types[patch] = Some(kind));
    }
    Ok(types.into_iter().map(|kind| kind.unwrap_or(PatchType::Patch)).collect())
}

fn of_name(name: &str) -> Option<PatchType> {
    let name = name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.starts_with(word) || name.ends_with(word));
    if has(&["wall", "walls"]) {
        Some(PatchType::Wall)
    } else {
        has(&["symm", "symmetry"]).then_some(PatchType::Symmetry)
    }
}

/// A mesh in which each hex reaches from one plane to another.
struct Slab<'a> {
    mesh: &'a HexMesh,
    /// A point of each plane, and its outward normal.
    planes: [(Vector, Vector); 2],
    diagonal: f64,
}

impl<'a> Slab<'a> {
    /// `None` also if the mesh is one hex thick in a second direction, as a single row is.
    fn of(mesh: &'a HexMesh, faces: &Faces<6>) -> Option<Self> {
        let ends = |cell: u32| {
            let opposite = [0, 2, 4].map(|face| [face, face + 1].map(|face| Side { cell, face }));
            opposite.into_iter().filter(|sides| sides.iter().all(|&side| faces.twin(side).is_none()))
        };
        let cells = 0..mesh.hexes.len() as u32;
        let telling = cells.clone().find(|&cell| ends(cell).count() == 1)?;
        let plane = |side: Side| {
            let quad = side.quad(&mesh.hexes);
            (Vector::from(mesh.points[quad[0] as usize]), area_vector(&mesh.points, &quad).normalize())
        };
        let diagonal = Bounds::of(mesh.points.iter().copied()).diagonal();
        let mut slab = Self { mesh, planes: ends(telling).next()?.map(plane), diagonal };
        slab.level(faces);
        let is_across = |[a, b]: [Side; 2]| matches!([a, b].map(|it| slab.plane_of(it)), [Some(a), Some(b)] if a != b);
        cells.clone().all(|cell| ends(cell).any(is_across)).then_some(slab)
    }

    /// Takes each plane's normal from all the quads that face its way, since rounding tilts a single one.
    fn level(&mut self, faces: &Faces<6>) {
        let areas = || faces.boundary().map(|side| area_vector(&self.mesh.points, &side.quad(&self.mesh.hexes)));
        for (_, normal) in &mut self.planes {
            *normal = areas().filter(|area| area.angle(normal) < FLAT.sqrt()).sum::<Vector>().normalize();
        }
    }

    fn plane_of(&self, side: Side) -> Option<usize> {
        let corners = side.quad(&self.mesh.hexes).map(|vertex| Vector::from(self.mesh.points[vertex as usize]));
        let holds = |(origin, normal): &(Vector, Vector)| {
            corners.iter().all(|corner| (corner - origin).dot(normal).abs() <= FLAT * self.diagonal)
        };
        self.planes.iter().position(holds)
    }

    fn kind(&self) -> Option<PatchType> {
        let angle = self.planes[0].1.angle(&-self.planes[1].1);
        // Rounding tilts the planes too, but no wedge is as thin as a hundredth of a degree.
        if angle.to_degrees() < 0.01 {
            Some(PatchType::Empty)
        } else {
            (angle.to_degrees() < WIDEST_WEDGE).then_some(PatchType::Wedge)
        }
    }

    /// The patches on the planes. `None` if one of them goes beyond, or is both sides of a wedge.
    fn patches(&self, patches: &[Patch<'_>], kind: PatchType) -> Option<Vec<usize>> {
        let mut found = Vec::new();
        for (i, patch) in patches.iter().enumerate() {
            let planes: Vec<Option<usize>> = patch.sides.iter().map(|&side| self.plane_of(side)).collect();
            if planes.iter().all(Option::is_none) {
                continue;
            }
            if planes.contains(&None) || kind == PatchType::Wedge && planes.iter().any(|plane| *plane != planes[0]) {
                return None;
            }
            found.push(i);
        }
        Some(found)
    }
}
