//! Reads `*SURFACE`: sides of elements, nodes, or other surfaces combined.

use std::collections::BTreeSet;

use super::HEX_SIDES;
use super::cards::Card;
use super::catalogue::{Catalogue, Context, Scope};
use super::sets::Sets;
use crate::format::ReadError;
use crate::format::elements::{Element, Elements};
use crate::mesh::{Face, Faces, Side};

/// Abaqus's name for each of `TET_FACES`.
const TET_SIDES: [&str; 4] = ["S3", "S4", "S2", "S1"];

impl Sets {
    pub fn add_surface(&mut self, card: &Card, scope: Scope, mesh: &Elements) -> Result<(), ReadError> {
        let name = card.required("NAME")?;
        let kind = card.parameter("TYPE").unwrap_or("ELEMENT").to_uppercase();
        if card.parameter("CROP").is_some() {
            self.context.miss(&card.head, format!("the cropped surface {name:.80}"));
        } else if card.parameter("COMBINE").is_some() {
            let first = card.data.first().and_then(|line| line.fields().next()).unwrap_or_default();
            if self.node_surfaces.get(first, scope, &self.context).is_some() {
                combine(&mut self.node_surfaces, card, scope, &mut self.context)?;
            } else {
                combine(&mut self.surfaces, card, scope, &mut self.context)?;
            }
        } else if "ELEMENT".starts_with(&kind) {
            self.add_sides(card, scope, mesh)?;
        } else if "NODE".starts_with(&kind) {
            for line in &card.data {
                let nodes =
                    self.nodes.find(line, line.fields().next().unwrap_or_default(), scope, &mut self.context)?;
                self.node_surfaces.set(card, scope, name).extend(nodes);
            }
        } else {
            self.context.miss(&card.head, format!("the surface {name:.80} of the type {kind:.20}"));
        }
        Ok(())
    }

    /// Each line has an element or a set, and a side. Without a side it means all those on the boundary.
    fn add_sides(&mut self, card: &Card, scope: Scope, mesh: &Elements) -> Result<(), ReadError> {
        let mut outer: Option<BTreeSet<Side>> = None;
        for line in &card.data {
            let mut fields = line.fields();
            let what = fields.next().unwrap_or_default();
            let side = fields.next().unwrap_or_default().to_uppercase();
            let elements = self.elements.find(line, what, scope, &mut self.context)?;
            let surface = self.surfaces.set(card, scope, card.required("NAME")?);
            for element in elements {
                let faces = faces_of(element, &side, mesh, &mut outer);
                surface.extend(faces.ok_or_else(|| line.error(format!("the element has no side {side:.20}")))?);
            }
        }
        Ok(())
    }
}

fn combine<T: Copy + Ord>(
    surfaces: &mut Catalogue<T>,
    card: &Card,
    scope: Scope,
    context: &mut Context,
) -> Result<(), ReadError> {
    let mut operands = Vec::new();
    for line in &card.data {
        for field in line.fields() {
            operands.push(BTreeSet::from_iter(surfaces.find(line, field, scope, context)?));
        }
    }
    let how = card.required("COMBINE")?.to_uppercase();
    let is = |word: &str| !how.is_empty() && word.starts_with(&how);
    let combined = match &operands[..] {
        _ if is("UNION") => operands.iter().flatten().copied().collect(),
        [first, second] if is("INTERSECTION") => first & second,
        [first, second] if is("DIFFERENCE") => first - second,
        _ => return Err(card.head.error("COMBINE takes a UNION, or the INTERSECTION or DIFFERENCE of two surfaces")),
    };
    surfaces.set(card, scope, card.required("NAME")?).extend(combined);
    Ok(())
}

/// The faces that a side of an element stands for. `outer` keeps the sides on the boundary, once they are needed.
fn faces_of(element: Element, side: &str, mesh: &Elements, outer: &mut Option<BTreeSet<Side>>) -> Option<Vec<Face>> {
    let cell = match element {
        Element::Cell(cell) => cell,
        Element::Face(face) => return Some(vec![face]),
        _ => return Some(Vec::new()),
    };
    let mut faces = Face::all_of(mesh.cell(cell));
    if !side.is_empty() {
        let names: &[&str] = if mesh.cell(cell).len() == 8 { &HEX_SIDES } else { &TET_SIDES };
        return Some(vec![faces.nth(names.iter().position(|&name| name == side)?)?]);
    }
    let outer = outer.get_or_insert_with(|| {
        Faces::of_hexes(&mesh.hexes).boundary().chain(Faces::of_tets(&mesh.tets).boundary()).collect()
    });
    Some(faces.zip(0..).filter(|&(_, face)| outer.contains(&Side { cell, face })).map(|found| found.0).collect())
}
