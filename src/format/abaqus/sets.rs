//! The sets and surfaces of a deck, and the labels that they make.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cards::{Card, Line};
use super::catalogue::{Budget, Catalogue, Scope};
use super::{HEX_SIDES, is_block_name};
use crate::format::ReadError;
use crate::format::elements::{Element, Elements};
use crate::format::labelled::patch_number;
use crate::format::notes::Notes;
use crate::mesh::{Face, Faces, Group, Labels, Side, cell_edges};

/// Abaqus's name for each of `TET_FACES`.
const TET_SIDES: [&str; 4] = ["S3", "S4", "S2", "S1"];

pub struct Sets {
    instances: Vec<String>,
    nodes: Catalogue<u32>,
    elements: Catalogue<Element>,
    surfaces: Catalogue<Face>,
    budget: Budget,
}

impl Sets {
    /// For a deck of this many bytes.
    pub fn new(size: u64) -> Self {
        let (nodes, elements, surfaces) = (Catalogue::new(), Catalogue::new(), Catalogue::new());
        Self { instances: Vec::new(), nodes, elements, surfaces, budget: Budget { size, spent: 0 } }
    }

    pub fn spend(&mut self, line: &Line, bytes: usize) -> Result<(), ReadError> {
        self.budget.spend(line, bytes)
    }

    pub fn add_instance(&mut self, name: &str) -> Scope {
        self.instances.push(name.into());
        Scope(self.instances.len())
    }

    /// Tells whether the number was taken.
    pub fn add_node(&mut self, card: &Card, scope: Scope, number: u64, index: u32) -> bool {
        self.nodes.add(card, "NSET", scope, number, index)
    }

    /// Tells whether the number was taken.
    pub fn add_element(&mut self, card: &Card, scope: Scope, number: u64, element: Element) -> bool {
        self.elements.add(card, "ELSET", scope, number, element)
    }

    pub fn node(&self, scope: Scope, number: u64) -> Option<u32> {
        self.nodes.numbered.get(&(scope, number)).copied()
    }

    /// Takes in a card if it defines a set, or gives one a material.
    pub fn add_card(&mut self, card: &Card, scope: Scope, mesh: &Elements) -> Result<(), ReadError> {
        match (card.keyword.as_str(), card.parameter("ELSET"), card.parameter("MATERIAL")) {
            ("NSET", Some(name), _) => {
                let elements = self.elements.find(name, scope, &self.instances);
                let nodes = self.nodes.set(card, scope, card.required("NSET")?);
                elements.iter().for_each(|element| nodes.extend(mesh.corners(element)));
                self.budget.spend(&card.head, 32 * elements.len())
            }
            ("NSET", ..) => self.nodes.add_set(card, scope, &self.instances, &mut self.budget),
            ("ELSET", ..) => self.elements.add_set(card, scope, &self.instances, &mut self.budget),
            ("SOLIDSECTION", Some(name), Some(material))
                if self.elements.sets.get(&(scope, name.to_uppercase())).is_some_and(|set| set.is_internal) =>
            {
                let members = self.elements.find(name, scope, &self.instances);
                self.elements.set(card, scope, material).extend(&members);
                self.budget.spend(&card.head, 8 * members.len())
            }
            _ => Ok(()),
        }
    }

    /// Each line has an element or a set, and a side. Without a side it means all those on the boundary.
    pub fn add_surface(&mut self, card: &Card, scope: Scope, mesh: &Elements) -> Result<(), ReadError> {
        let (name, kind) = (card.required("NAME")?, card.parameter("TYPE").unwrap_or("ELEMENT").to_uppercase());
        let mut outer: Option<BTreeSet<Side>> = None;
        for line in &card.data {
            let mut fields = line.fields();
            let (what, side) = (fields.next().unwrap_or_default(), fields.next().unwrap_or_default().to_uppercase());
            if kind == "NODE" {
                let nodes = self.nodes.find(what, scope, &self.instances);
                self.budget.spend(line, 8 * nodes.len())?;
                self.nodes.set(card, scope, name).extend(nodes);
            } else if kind == "ELEMENT" && card.parameter("COMBINE").is_none() {
                for element in self.elements.find(what, scope, &self.instances) {
                    self.budget.spend(line, 16)?;
                    let faces = faces_of(element, &side, mesh, &mut outer);
                    let faces = faces.ok_or_else(|| line.error(format!("the element has no side {side:.20}")))?;
                    self.surfaces.set(card, scope, name).extend(faces);
                }
            } else if kind == "ELEMENT"
                && card.parameter("COMBINE").is_some_and(|how| how.eq_ignore_ascii_case("UNION"))
            {
                for faces in
                    Vec::from_iter(line.fields().map(|field| self.surfaces.find(field, scope, &self.instances)))
                {
                    self.budget.spend(line, 16 * faces.len())?;
                    self.surfaces.set(card, scope, name).extend(faces);
                }
            }
        }
        Ok(())
    }

    pub fn into_labels(self, mesh: &Elements, notes: &Notes, has_blocks: bool) -> Labels {
        let mut labels = Labels::default();
        let named = |name: &str| Group::new(None, Some(name.into()), Vec::<()>::new());
        let mut nodes_of = FxHashMap::<String, BTreeSet<u32>>::default();
        for (name, faces) in self.surfaces.into_named(&self.instances) {
            let name = name.strip_suffix("_faces").filter(|it| patch_number(it).is_some()).unwrap_or(&name);
            nodes_of.entry(name.to_uppercase()).or_default().extend(faces.iter().flat_map(Face::vertices));
            labels.surfaces.push(named(name).with(Vec::from_iter(faces)));
        }
        let corners: BTreeSet<u32> =
            (0..mesh.numbering.cells.len() as u32).flat_map(|it| mesh.cell(it)).copied().collect();
        let mut node_sets = self.nodes.into_named(&self.instances);
        let only_all =
            |name: &str, nodes: &BTreeSet<u32>| name.eq_ignore_ascii_case("Nall") && nodes.len() == corners.len();
        node_sets.iter_mut().for_each(|(_, nodes)| nodes.retain(|node| corners.contains(node)));
        node_sets.retain(|(name, nodes)| !only_all(name, nodes) && nodes_of.get(&name.to_uppercase()) != Some(nodes));

        for (name, members) in self.elements.into_named(&self.instances) {
            let (mut cells, mut faces, mut edges) = (Vec::new(), Vec::new(), Vec::new());
            members.into_iter().for_each(|member| match member {
                Element::Cell(cell) => cells.push(cell),
                Element::Face(face) => faces.push(face),
                Element::Edge(edge) => edges.push(edge),
                Element::Vertex(_) | Element::Stray => {}
            });
            // For a face of the geometry, Abaqus/CAE writes its nodes and, by the same name, the elements at them.
            let is_beside = |nodes: &BTreeSet<u32>| {
                cells.iter().all(|&cell| {
                    (1..mesh.cell(cell).len()).contains(&mesh.cell(cell).iter().filter(|it| nodes.contains(it)).count())
                })
            };
            let is_all = name.eq_ignore_ascii_case("Eall") && cells.len() == mesh.numbering.cells.len();
            let twin = node_sets.iter().find(|set| set.0.eq_ignore_ascii_case(&name));
            if !(is_all || has_blocks && is_block_name(&name) || twin.is_some_and(|set| is_beside(&set.1))) {
                labels.volumes.push(named(&name).with(cells));
            }
            labels.surfaces.push(named(&name).with(faces));
            labels.curves.push(named(&name).with(edges));
        }
        for (name, nodes) in node_sets {
            if notes.has(1, &name) {
                let edges = (0..mesh.numbering.cells.len() as u32).flat_map(|cell| cell_edges(mesh.cell(cell)));
                labels
                    .curves
                    .push(named(&name).with(edges.filter(|edge| edge.iter().all(|it| nodes.contains(it))).collect()));
            } else {
                labels.vertices.push(named(&name).with(Vec::from_iter(nodes)));
            }
        }
        labels
    }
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
