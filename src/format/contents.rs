//! What comes out of a file.

use std::sync::Arc;

use super::{CadPart, ReadError, Unit};
use crate::mesh::{Faces, HexMesh, Labels, MendError, Numbering, Parametrization, TetMesh, TriangleMesh};
use crate::mesh::{split_pinches, weld_parts};
use crate::warning::Warning;

/// The mesh that a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// A tet mesh with parameters, from a `.hexex` file.
    Parametrization(Parametrization),
    /// Hexes as they are stored, perhaps inside out, without blocks or patches.
    Hexes(HexMesh),
    /// A tet mesh without parameters.
    Tets(TetMesh),
    /// The surface of a solid.
    Triangles(TriangleMesh),
}

impl Input {
    /// The points of a hex mesh or a tet mesh, and the corners of all its cells.
    fn cells_mut(&mut self) -> Option<(&mut Vec<[f64; 3]>, &mut [u32])> {
        match self {
            Self::Hexes(mesh) => Some((&mut mesh.points, mesh.hexes.as_flattened_mut())),
            Self::Tets(mesh) => Some((&mut mesh.points, mesh.tets.as_flattened_mut())),
            _ => None,
        }
    }
}

/// A mesh, and all else that its file says about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contents {
    /// The mesh.
    pub input: Input,
    /// Its groups. Each face in them is a face of a cell, and each edge an edge of one.
    pub labels: Labels,
    /// The file's numbers for the cells and points.
    pub numbering: Numbering,
    /// The parts of the boundary that the file declares to be copies of others.
    pub periodic: Vec<Periodic>,
    /// What was passed over, or taken otherwise than the file says. They do not name the file.
    pub warnings: Vec<String>,
    /// More warnings, whose topics are known. The public readers add their messages to `warnings`.
    pub(crate) findings: Vec<Warning>,
    /// The unit of the coordinates, for a CAD file.
    pub(crate) unit: Option<Unit>,
    /// For a CAD file. `input` is then its triangles, and the members of `labels.volumes` are its bodies.
    pub(crate) cad: Option<Arc<CadPart>>,
}

impl Contents {
    /// Makes the cells of a hex mesh meet as those of a manifold do, and adds a warning for each change.
    ///
    /// With `weld`, parts that have faces in the same place are joined there; that is done for tets too. Hexes that
    /// touch at just an edge or a corner are parted. Labels and numbers follow.
    ///
    /// # Errors
    /// If the mesh has hanging nodes.
    ///
    /// # Panics
    /// If a cell or a label has an index beyond the points, which no reader lets pass.
    pub fn mend(&mut self, weld: bool) -> Result<(), MendError> {
        let mut faces = None;
        let found = match &self.input {
            Input::Hexes(mesh) if weld => {
                weld_parts(&mesh.points, &mesh.hexes, faces.insert(Faces::of_hexes(&mesh.hexes)))
            }
            Input::Tets(mesh) if weld => weld_parts(&mesh.points, &mesh.tets, &Faces::of_tets(&mesh.tets)),
            _ => None,
        };
        let mismatch = found.as_ref().and_then(|found| Some(self.numbering.node(found.mismatch?)));
        if found.is_some_and(|found| self.join(&found.image)) {
            faces = None;
        }
        if let Input::Hexes(mesh) = &mut self.input {
            let faces = faces.unwrap_or_else(|| Faces::of_hexes(&mesh.hexes));
            self.warnings.extend(split_pinches(mesh, &mut self.labels, &mut self.numbering, faces)?);
        }
        self.warnings.extend(mismatch.map(|node| {
            format!(
                "parts touch at node {node} with faces that do not match, as at a hanging node; they stay apart there"
            )
        }));
        Ok(())
    }

    /// For a CAD file, the same part as a tet mesh, which is how the public interface shows it. Others stay as they are.
    pub(crate) fn filled(mut self) -> Result<Self, ReadError> {
        let Some(part) = self.cad.take() else { return Ok(self) };
        let (points, tets) = part.tets()?;
        for group in &mut self.labels.volumes {
            let members = tets.iter().zip(0..).filter(|((_, body), _)| group.members.contains(body));
            group.members = members.map(|(_, tet)| tet).collect();
        }
        self.input = Input::Tets(TetMesh { points, tets: tets.into_iter().map(|(tet, _)| tet).collect() });
        Ok(self)
    }

    /// Replaces each point by its image, and tells whether any has another.
    fn join(&mut self, image: &[u32]) -> bool {
        let is_gone = |vertex: u32| image[vertex as usize] != vertex;
        let gone: Vec<u32> = (0..image.len() as u32).filter(|&vertex| is_gone(vertex)).collect();
        let Some(&first) = gone.first() else { return false };
        let [copy, original] = [first, image[first as usize]].map(|vertex| self.numbering.node(vertex));
        self.warnings.push(format!(
            "separate parts have faces in the same place, and are welded: {} points, such as {copy} to {original}; \
             --no-weld keeps them apart",
            gone.len()
        ));
        self.map_vertices(|vertex| Some(image[vertex as usize]));
        match &self.input {
            Input::Hexes(mesh) => self.labels.keep_on(&mesh.hexes, image.len()),
            Input::Tets(mesh) => self.labels.keep_on(&mesh.tets, image.len()),
            _ => Vec::new(),
        };
        self.drop_points(is_gone);
        true
    }

    /// Drops those of the `candidates` that are no corner of a hex or a tet.
    pub(super) fn drop_points(&mut self, candidates: impl Fn(u32) -> bool) {
        let Some((points, corners)) = self.input.cells_mut() else { return };
        let mut image: Vec<_> = (0..points.len() as u32).map(|vertex| (!candidates(vertex)).then_some(0)).collect();
        corners.iter().for_each(|&vertex| image[vertex as usize] = Some(0));
        let kept: Vec<u32> = (0..points.len() as u32).filter(|&vertex| image[vertex as usize].is_some()).collect();
        kept.iter().zip(0..).for_each(|(&old, new)| image[old as usize] = Some(new));
        *points = kept.iter().map(|&old| points[old as usize]).collect();
        self.numbering.nodes = kept.iter().map(|&old| self.numbering.node(old)).collect();
        self.map_vertices(|vertex| image[vertex as usize]);
    }

    /// Each corner of a cell must have an image.
    fn map_vertices(&mut self, image: impl Fn(u32) -> Option<u32>) {
        let follow = |vertex: &mut u32| image(*vertex).map(|new| *vertex = new).is_some();
        self.input.cells_mut().into_iter().flat_map(|cells| cells.1).for_each(|vertex| _ = follow(vertex));
        self.periodic.iter_mut().for_each(|link| link.pairs.retain_mut(|pair| pair.iter_mut().all(follow)));
        self.labels.map_vertices(&image);
    }
}

impl From<Input> for Contents {
    fn from(input: Input) -> Self {
        let (labels, numbering, periodic, warnings) = Default::default();
        Self { input, labels, numbering, periodic, warnings, findings: Vec::new(), unit: None, cad: None }
    }
}

/// One link of a `$Periodic` section of Gmsh.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Periodic {
    /// 2 for a pair of surfaces, 1 for curves and 0 for points.
    pub dimension: u8,
    /// Indices of points: each copy, and then its original. Those on a surface's rim may be in other links.
    pub pairs: Vec<[u32; 2]>,
    /// The first three rows of the affine map from originals to copies, if the file gives it.
    pub transform: Option<[[f64; 4]; 3]>,
}
