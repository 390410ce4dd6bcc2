//! The natural parametrization of a hex mesh, in which every hex is a unit cube.
//!
//! In it, every wall lies on the hexes' faces, and Algorithm 2 becomes Algorithm 1.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::split::{from_least, six_tets};
use super::{Faces, Features, HEX_CORNERS, HEX_EDGES, HEX_FACES, HexMesh, Parametrization, Side, TetMesh, sorted};
use crate::geometry::Vector;

/// Why a hex mesh has no natural parametrization.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum HexError {
    #[error("there are no hexahedra")]
    Empty,
    #[error("hex {hex} names vertex {vertex}, but there are only {count}")]
    NoSuchVertex { hex: usize, vertex: u32, count: usize },
    #[error("hex {hex} repeats vertex {vertex}")]
    RepeatedVertex { hex: usize, vertex: u32 },
    #[error("the mesh is not manifold: hexes {}, {} and {} share the face {face:?}", hexes[0], hexes[1], hexes[2])]
    CrowdedFace { hexes: [usize; 3], face: [u32; 4] },
    #[error("hexes {} and {} share the vertices {face:?}, but not the edges between them", hexes[0], hexes[1])]
    TwistedFace { hexes: [usize; 2], face: [u32; 4] },
    #[error("hexes {} and {} lie on the same side of their common face {face:?}", hexes[0], hexes[1])]
    SameSide { hexes: [usize; 2], face: [u32; 4] },
    #[error("the marked quad {face:?} is not a face of any hex")]
    NoSuchFace { face: [u32; 4] },
}

/// Elements of a hex mesh that every mesh made from it must keep, by their vertex indices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HexFeatures {
    /// These stay vertices.
    pub vertices: Vec<u32>,
    /// These become paths of edges.
    pub edges: Vec<[u32; 2]>,
    /// These become surfaces of quads. The boundary is kept anyway.
    pub quads: Vec<[u32; 4]>,
}

/// Swaps the top and the bottom of a hex.
const MIRROR: [usize; 8] = [4, 5, 6, 7, 0, 1, 2, 3];

impl HexMesh {
    /// Splits each hex into tets, and maps it to the unit cube.
    ///
    /// The tets of a hex follow each other, and every hex has the same number of them: six, or 24
    /// if two faces meet in a way that diagonals cannot tell apart. Hexes may be ordered inside out.
    ///
    /// # Errors
    /// If a hex repeats a vertex, or the hexes do not meet face to face in pairs.
    pub fn parametrize(&self) -> Result<Parametrization, HexError> {
        self.parametrize_with(&HexFeatures::default())
    }

    /// As [`Self::parametrize`], with `features` marked. Vertices keep their indices.
    ///
    /// # Errors
    /// Also if a marked quad is no face.
    pub fn parametrize_with(&self, features: &HexFeatures) -> Result<Parametrization, HexError> {
        let faces = self.checked_faces()?;
        let hexes = self.oriented(&faces)?;
        let mut result = Parametrization {
            mesh: TetMesh { points: self.points.clone(), tets: Vec::new() },
            charts: Vec::new(),
            features: Features {
                vertices: features.vertices.clone(),
                edges: features.edges.clone(),
                faces: Vec::new(),
            },
        };
        let mut face_centres = Vec::new();
        if diagonals_are_distinct(&self.hexes, &faces) {
            for (hex, _) in &hexes {
                six_tets(hex).for_each(|tet| add_tet(tet.map(|it| corner(hex, it)), &mut result));
            }
        } else {
            face_centres = number_faces(&faces, &mut result.mesh.points);
            for ((hex, mirrored), centres) in hexes.iter().zip(&face_centres) {
                let order = if *mirrored { [0, 1, 2, 3, 5, 4] } else { [0, 1, 2, 3, 4, 5] };
                split_in_24(hex, order.map(|face| centres[face]), &mut result);
            }
        }

        let mut wanted: FxHashSet<_> = features.quads.iter().map(|&quad| sorted(quad)).collect();
        for side in faces.sides() {
            if wanted.is_empty() || !wanted.remove(&sorted(side.quad(&self.hexes))) {
                continue;
            }
            let (hex, face) = (&self.hexes[side.cell as usize], usize::from(side.face));
            let [a, b, c, d] = from_least(hex, HEX_FACES[face]).map(|corner| hex[corner]);
            match face_centres.get(side.cell as usize).map(|centres| centres[face]) {
                Some(m) => result.features.faces.extend([[m, a, b], [m, b, c], [m, c, d], [m, d, a]]),
                None => result.features.faces.extend([[a, b, c], [a, c, d]]),
            }
        }
        match features.quads.iter().find(|&&quad| wanted.contains(&sorted(quad))) {
            Some(&face) => Err(HexError::NoSuchFace { face }),
            None => Ok(result),
        }
    }

    /// Turns the hexes that are ordered inside out, and returns how many there were.
    ///
    /// A hex is inside out if its connected part has negative volume when all hexes are ordered as it is.
    /// So a tangled hex among sound ones stays inverted.
    ///
    /// # Errors
    /// As for [`Self::parametrize`].
    pub fn orient(&mut self) -> Result<usize, HexError> {
        let (hexes, mirrored): (_, Vec<bool>) = self.oriented(&self.checked_faces()?)?.into_iter().unzip();
        self.hexes = hexes;
        Ok(mirrored.into_iter().filter(|&it| it).count())
    }

    fn checked_faces(&self) -> Result<Faces<6>, HexError> {
        for (hex, vertices) in self.hexes.iter().enumerate() {
            for (corner, &vertex) in vertices.iter().enumerate() {
                if vertex as usize >= self.points.len() {
                    return Err(HexError::NoSuchVertex { hex, vertex, count: self.points.len() });
                } else if vertices[..corner].contains(&vertex) {
                    return Err(HexError::RepeatedVertex { hex, vertex });
                }
            }
        }
        let faces = Faces::of_hexes(&self.hexes);
        if let Some(sides) = faces.crowded() {
            let hexes = sides.map(|side| side.cell as usize);
            return Err(HexError::CrowdedFace { hexes, face: sides[0].quad(&self.hexes) });
        }
        if self.hexes.is_empty() { Err(HexError::Empty) } else { Ok(faces) }
    }

    /// The hexes turned alike, so that each connected part has positive volume, and which were mirrored.
    pub(super) fn oriented(&self, faces: &Faces<6>) -> Result<Vec<([u32; 8], bool)>, HexError> {
        let mut mirrored: Vec<Option<bool>> = vec![None; self.hexes.len()];
        for root in 0..self.hexes.len() {
            if mirrored[root].is_some() {
                continue;
            }
            mirrored[root] = Some(false);
            let (mut part, mut done, mut volume) = (vec![root], 0, 0.0);
            while let Some(&hex) = part.get(done) {
                done += 1;
                let is_mirrored = mirrored[hex] == Some(true);
                volume += if is_mirrored { -self.central_volume(hex) } else { self.central_volume(hex) };
                for side in (0..6).map(|face| Side { cell: hex as u32, face }) {
                    let Some(twin) = faces.twin(side) else { continue };
                    let (wanted, other) = (is_mirrored != self.turns_alike(side, twin)?, twin.cell as usize);
                    match mirrored[other].replace(wanted) {
                        None => part.push(other),
                        Some(known) if known == wanted => {}
                        Some(_) => {
                            return Err(HexError::SameSide { hexes: [hex, other], face: side.quad(&self.hexes) });
                        }
                    }
                }
            }
            if volume < 0.0 {
                part.iter().for_each(|&hex| mirrored[hex] = mirrored[hex].map(|it| !it));
            }
        }
        let turned = |(hex, mirrored): (&[u32; 8], Option<bool>)| match mirrored {
            Some(true) => (MIRROR.map(|corner| hex[corner]), true),
            _ => (*hex, false),
        };
        Ok(self.hexes.iter().zip(mirrored).map(turned).collect())
    }

    /// Whether two sides list their face with the same turn, which hexes that are ordered alike do not.
    pub(crate) fn turns_alike(&self, side: Side, twin: Side) -> Result<bool, HexError> {
        let (face, other) = (side.quad(&self.hexes), twin.quad(&self.hexes));
        let start = other.iter().position(|&vertex| vertex == face[0]).unwrap_or(0);
        if other[(start + 2) % 4] != face[2] {
            return Err(HexError::TwistedFace { hexes: [side.cell as usize, twin.cell as usize], face });
        }
        Ok(other[(start + 1) % 4] == face[1])
    }

    /// A multiple of the Jacobian determinant at the centre of a hex.
    fn central_volume(&self, hex: usize) -> f64 {
        let point = |corner: usize| Vector::from(self.points[self.hexes[hex][corner] as usize]);
        let axis = |edges: &[[usize; 2]]| edges.iter().map(|&[a, b]| point(b) - point(a)).sum::<Vector>();
        axis(&HEX_EDGES[..4]).cross(&axis(&HEX_EDGES[4..8])).dot(&axis(&HEX_EDGES[8..]))
    }
}

/// Adds a point for each face, and returns those of each hex.
fn number_faces(faces: &Faces<6>, points: &mut Vec<[f64; 3]>) -> Vec<[u32; 6]> {
    let mut numbers = Vec::new();
    for side in faces.sides() {
        numbers.push(match faces.twin(side).filter(|&twin| twin < side) {
            Some(twin) => numbers[6 * twin.cell as usize + usize::from(twin.face)],
            None => {
                points.push([0.0; 3]);
                points.len() as u32 - 1
            }
        });
    }
    numbers.as_chunks().0.to_vec()
}

/// Whether each diagonal that `six_tets` would add joins two vertices that nothing else joins.
fn diagonals_are_distinct(hexes: &[[u32; 8]], faces: &Faces<6>) -> bool {
    let mut links: Vec<([u32; 2], bool)> = Vec::with_capacity(16 * hexes.len());
    for (cell, hex) in (0..).zip(hexes) {
        let mut link =
            |a: usize, b: usize, is_new: bool| links.push(([hex[a].min(hex[b]), hex[a].max(hex[b])], is_new));
        HEX_EDGES.iter().for_each(|&[a, b]| link(a, b, false));
        for side in (0..6).map(|face| Side { cell, face }).filter(|&side| faces.twin(side).is_none_or(|it| it > side)) {
            let [a, _, b, _] = from_least(hex, HEX_FACES[usize::from(side.face)]);
            link(a, b, true);
        }
        let apex = (0..8).min_by_key(|&corner| hex[corner]).unwrap_or(0);
        link(apex, [6, 7, 4, 5, 2, 3, 0, 1][apex], true);
    }
    links.par_sort_unstable();
    links.windows(2).all(|pair| pair[0].0 != pair[1].0 || !pair[1].1)
}

/// A vertex, and its place in the unit cube.
type Corner = (u32, [f64; 3]);

fn corner(hex: &[u32; 8], corner: usize) -> Corner {
    (hex[corner], HEX_CORNERS[corner].map(|x| x as f64))
}

fn add_tet(corners: [Corner; 4], result: &mut Parametrization) {
    result.mesh.tets.push(corners.map(|(vertex, _)| vertex));
    result.charts.push(corners.map(|(_, place)| place));
}

/// Cones from the centre of the hex over fans around the centres of its faces.
fn split_in_24(hex: &[u32; 8], face_centres: [u32; 6], result: &mut Parametrization) {
    let points = &mut result.mesh.points;
    let centre_of = |points: &mut [[f64; 3]], vertex: u32, corners: &[usize]| -> Corner {
        let mean = |of: &dyn Fn(usize) -> [f64; 3]| {
            std::array::from_fn(|axis| corners.iter().map(|&it| of(it)[axis]).sum::<f64>() / corners.len() as f64)
        };
        points[vertex as usize] = mean(&|it| points[hex[it] as usize]);
        (vertex, mean(&|it| corner(hex, it).1))
    };
    points.push([0.0; 3]);
    let last = points.len() as u32 - 1;
    let centre = centre_of(points, last, &[0, 1, 2, 3, 4, 5, 6, 7]);
    for (face, vertex) in HEX_FACES.into_iter().zip(face_centres) {
        let middle = centre_of(&mut result.mesh.points, vertex, &face);
        for side in 0..4 {
            add_tet([centre, middle, corner(hex, face[side]), corner(hex, face[(side + 1) % 4])], result);
        }
    }
}
