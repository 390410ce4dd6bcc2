//! Has Gmsh cover the faces of a part with curved triangles, and checks its work.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::CadOptions;
use super::band::{self, Edge};
use super::curved::{Curved, raised};
use super::listing::{Entity, Listing, Strip};
use super::program::Run;
use crate::format::ReadError;
use crate::format::gmsh::Entities;
use crate::geometry::Vector;
use crate::mesh::Edges;

const SCRIPT: &str = include_str!("surface.geo");
/// In radians. A triangle that spans the 15 degrees asked for turns by less than those; this lets a few span twice that.
const STRIP_TURN: f64 = 0.4;
/// The share of its area that a strip's flat triangles may miss. Chords of 15 degrees miss 1.1% of a disc.
const STRIP_AREA: f64 = 0.03;

/// A CAD file, as Gmsh gets it.
pub struct Source<'a> {
    /// Its extension tells the format.
    file: String,
    content: Vec<u8>,
    pub options: CadOptions<'a>,
    apart: OnceCell<Faces>,
}

impl<'a> Source<'a> {
    pub fn new(extension: &str, content: Vec<u8>, options: CadOptions<'a>) -> Self {
        Self { file: format!("part.{extension}"), content, options, apart: OnceCell::new() }
    }

    /// The faces of the solids as they are in the file, not fused. They are meshed once, if at all.
    pub fn apart(&self) -> Result<&Faces, ReadError> {
        if let Some(faces) = self.apart.get() {
            return Ok(faces);
        }
        Faces::new(self, false).map(|faces| self.apart.get_or_init(|| faces))
    }
}

/// The faces of a part, meshed.
pub struct Faces {
    /// The solids and faces of the file.
    pub given: Listing,
    /// Those that were meshed. Fusing cuts solids where they overlap, and faces where they touch.
    pub meshed: Listing,
    /// By their face. Those of one face are turned alike.
    pub triangles: BTreeMap<u32, Vec<Curved>>,
}

impl Faces {
    /// With `fuse`, solids that touch share their faces. Gmsh runs again if some faces have not come out well.
    pub fn new(source: &Source<'_>, fuse: bool) -> Result<Self, ReadError> {
        let mut faces = Self::attempt(source, fuse, &[], &[])?;
        let strips = faces.meshed.strips.iter().map(|strip| strip.face);
        let unstriped: Vec<u32> = strips.filter(|&face| faces.is_coarse(face)).collect();
        if !unstriped.is_empty() {
            faces = Self::attempt(source, fuse, &unstriped, &[])?;
        }
        let stubborn = faces.stubborn_faces();
        if stubborn.is_empty() {
            return Ok(faces);
        }
        match Self::attempt(source, fuse, &unstriped, &stubborn) {
            Ok(last) if last.closed_solids() > faces.closed_solids() => Ok(last),
            Ok(_) | Err(ReadError::Gmsh(_)) => Ok(faces),
            Err(error) => Err(error),
        }
    }

    fn attempt(source: &Source<'_>, fuse: bool, unstriped: &[u32], stubborn: &[u32]) -> Result<Self, ReadError> {
        let list = |faces: &[u32]| Vec::from_iter(faces.iter().map(u32::to_string)).join(", ");
        let script = format!(
            "fuse = {};\nunstriped() = {{{}}};\nstubborn() = {{{}}};\n{SCRIPT}",
            u8::from(fuse),
            list(unstriped),
            list(stubborn)
        );
        let run = Run::new(&source.file, &source.content, &script, source.options.is_cancelled)?;
        let mut saved = run.mesh()?;
        let unit = source.options.unit.unwrap_or_default().millimetres();
        saved.nodes.values_mut().flatten().for_each(|coordinate| *coordinate /= unit);
        let given = Listing::parse(&run.text("given.txt").ok_or_else(|| run.failure())?, unit);
        let meshed = run.text("fused.txt").map_or_else(|| given.clone(), |text| Listing::parse(&text, unit));

        let mut triangles = saved_triangles(&saved);
        triangles.extend(bands(&saved, &meshed.strips));
        if triangles.is_empty() { Err(run.failure()) } else { Ok(Self { given, meshed, triangles }) }
    }

    pub fn of_face(&self, face: u32) -> &[Curved] {
        self.triangles.get(&face).map_or(&[], Vec::as_slice)
    }

    /// The triangles of a solid, each with its face.
    pub fn of_solid<'a>(&'a self, solid: &'a Entity) -> impl Iterator<Item = (u32, &'a Curved)> {
        solid.faces.iter().flat_map(|&face| self.of_face(face).iter().map(move |triangle| (face, triangle)))
    }

    /// The script knows a strip by its outline, which says little of what lies between.
    fn is_coarse(&self, face: u32) -> bool {
        let triangles = self.of_face(face);
        let area: f64 = triangles.iter().map(|triangle| triangle.area().norm()).sum();
        let true_area = self.meshed.faces.get(&face).map_or(area, |entity| entity.size);
        (area - true_area).abs() > STRIP_AREA * true_area || triangles.iter().any(|it| it.turn() > STRIP_TURN)
    }

    /// The faces of a solid that have no triangles, or have some along a gap. None if it is closed.
    fn faces_at_gaps(&self, solid: &Entity) -> Vec<u32> {
        let (faces, triangles): (Vec<u32>, Vec<[u32; 3]>) =
            self.of_solid(solid).map(|(face, triangle)| (face, triangle.vertices)).unzip();
        let edges = Edges::of(&triangles);
        let gaps = edges.all().filter(|halves| halves.len() % 2 == 1);
        let mut found: Vec<u32> = gaps.flatten().map(|half| faces[half.triangle as usize]).collect();
        // A sliver whose two sides have become one edge leaves no gap.
        if !found.is_empty() || triangles.is_empty() {
            found.extend(solid.faces.iter().filter(|&&face| self.of_face(face).is_empty()));
        }
        found
    }

    pub fn is_closed(&self, solid: &Entity) -> bool {
        !solid.faces.is_empty() && self.faces_at_gaps(solid).is_empty()
    }

    fn closed_solids(&self) -> usize {
        self.meshed.solids.iter().filter(|solid| self.is_closed(solid)).count()
    }

    fn stubborn_faces(&self) -> Vec<u32> {
        let mut faces: Vec<u32> = self.meshed.solids.iter().flat_map(|solid| self.faces_at_gaps(solid)).collect();
        faces.sort_unstable();
        faces.dedup();
        faces
    }
}

fn saved_triangles(saved: &Entities) -> BTreeMap<u32, Vec<Curved>> {
    let mut triangles = of_order(saved, |nodes: [Vector; 15]| nodes);
    triangles.extend(of_order(saved, raised));
    triangles
}

fn of_order<const N: usize>(saved: &Entities, raise: fn([Vector; N]) -> [Vector; 15]) -> BTreeMap<u32, Vec<Curved>> {
    let curved = |tags: &[u32; N]| Curved {
        vertices: [tags[0], tags[1], tags[2]],
        nodes: raise(tags.map(|tag| saved.nodes[&tag].into())),
    };
    // At the pole of a sphere, two corners may be one.
    let is_proper = |tags: &&[u32; N]| tags[0] != tags[1] && tags[1] != tags[2] && tags[2] != tags[0];
    let of_face = |elements: &[[u32; N]]| elements.iter().filter(is_proper).map(curved).collect();
    saved.elements(2).into_iter().map(|(face, elements)| (face, of_face(elements))).collect()
}

fn saved_edges(saved: &Entities) -> BTreeMap<u32, Vec<Edge>> {
    let node = |tag: u32| Vector::from(saved.nodes[&tag]);
    let quartic = |&[from, to, a, b, c]: &[u32; 5]| Edge { ends: [from, to], nodes: [from, a, b, c, to].map(node) };
    let quadratic = |&[from, to, middle]: &[u32; 3]| {
        let [a, b, _, first, middle, last, ..] = raised([from, to, from, middle, middle, from].map(node));
        Edge { ends: [from, to], nodes: [a, first, middle, last, b] }
    };
    let high = saved.elements(1).into_iter().map(|(curve, edges)| (curve, edges.iter().map(quartic).collect()));
    let low = saved.elements(1).into_iter().map(|(curve, edges)| (curve, edges.iter().map(quadratic).collect()));
    high.chain(low).collect()
}

fn bands(saved: &Entities, strips: &[Strip]) -> Vec<(u32, Vec<Curved>)> {
    let curves = saved_edges(saved);
    let cover = |strip: &Strip| {
        let (line, rims) = strip.curves.split_first()?;
        let [line] = &curves.get(line)?[..] else { return None };
        let rims: Vec<Edge> = rims
            .iter()
            .filter_map(|rim| curves.get(rim))
            .flatten()
            .filter(|edge| edge.ends[0] != edge.ends[1])
            .copied()
            .collect();
        Some((strip.face, band::cover(line, &rims)?))
    };
    strips.iter().filter_map(cover).collect()
}
