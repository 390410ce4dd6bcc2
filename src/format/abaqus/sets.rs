//! The sets and surfaces of a deck, and the labels that they make.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cards::Card;
use super::catalogue::{Catalogue, Context, Scope};
use super::is_block_name;
use crate::format::ReadError;
use crate::format::elements::{Element, Elements};
use crate::format::labelled::patch_number;
use crate::format::notes::Notes;
use crate::mesh::{Face, Group, Labels, cell_edges};

pub struct Sets {
    pub context: Context,
    pub nodes: Catalogue<u32>,
    pub elements: Catalogue<Element>,
    pub surfaces: Catalogue<Face>,
    pub node_surfaces: Catalogue<u32>,
    /// The elements of each material that a section gives to an internal set.
    materials: Catalogue<Element>,
}

impl Sets {
    /// For a deck of this many bytes.
    pub fn new(size: u64) -> Self {
        Self {
            context: Context::new(size),
            nodes: Catalogue::new("node"),
            elements: Catalogue::new("element"),
            surfaces: Catalogue::new("surface"),
            node_surfaces: Catalogue::new("surface"),
            materials: Catalogue::new("material"),
        }
    }

    pub fn add_instance(&mut self, name: &str) -> Scope {
        self.context.instances.push(name.into());
        Scope(self.context.instances.len())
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

    /// Takes in a card of elements that have no shape. Their set is defined, and their numbers may be in others.
    pub fn pass_over_elements(&mut self, card: &Card, scope: Scope) {
        self.elements.noun = None;
        if let Some(name) = card.parameter("ELSET") {
            self.elements.set(card, scope, name);
        }
    }

    /// Takes in a card if it defines a set.
    pub fn add_set(&mut self, card: &Card, scope: Scope, mesh: &Elements) -> Result<(), ReadError> {
        match (card.keyword.as_str(), card.parameter("ELSET")) {
            ("NSET", Some(name)) => {
                let within = self.context.scope_of_members(card, scope)?;
                let elements = self.elements.find(&card.head, name, within, &mut self.context)?;
                let nodes = self.nodes.set(card, scope, card.required("NSET")?);
                elements.iter().for_each(|element| nodes.extend(mesh.corners(element)));
                self.context.spend(&card.head, 32 * elements.len())
            }
            ("NSET", None) => self.nodes.add_set(card, scope, &mut self.context),
            ("ELSET", _) => self.elements.add_set(card, scope, &mut self.context),
            _ => Ok(()),
        }
    }

    /// A set of the user's stands for its material. An internal one does not count, so its material takes its place.
    pub fn add_section(&mut self, card: &Card, scope: Scope) -> Result<(), ReadError> {
        let (Some(name), Some(material)) = (card.parameter("ELSET"), card.parameter("MATERIAL")) else { return Ok(()) };
        if self.elements.get(name, scope, &self.context).is_none_or(|set| set.is_internal) {
            let members = self.elements.find(&card.head, name, scope, &mut self.context)?;
            self.materials.set(card, scope, material).extend(members);
        }
        Ok(())
    }

    pub fn into_labels(self, mesh: &Elements, notes: &Notes, has_blocks: bool) -> Labels {
        let of_sets = self.nodes.names_of_deck().chain(self.elements.names_of_deck());
        let of_deck = of_sets.chain(self.surfaces.names_of_deck()).chain(self.node_surfaces.names_of_deck()).collect();
        let mut node_sets = self.nodes.into_named(&self.context, &of_deck);
        add_apart(&mut node_sets, self.node_surfaces.into_named(&self.context, &of_deck), "surface");
        let mut element_sets = self.elements.into_named(&self.context, &of_deck);
        add_apart(&mut element_sets, self.materials.into_named(&self.context, &of_deck), "material");

        let mut labels = Labels::default();
        let named = |name: &str| Group::new(None, Some(name.into()), Vec::<()>::new());
        let mut nodes_of = FxHashMap::<String, BTreeSet<u32>>::default();
        let surfaces = self.surfaces.into_named(&self.context, &of_deck);
        let names: BTreeSet<String> = surfaces.iter().map(|(name, _)| name.clone()).collect();
        for (name, faces) in surfaces {
            let is_ours = |stem: &&str| {
                patch_number(stem).is_some() && !names.contains(*stem) && node_sets.iter().any(|set| set.0 == *stem)
            };
            let name = name.strip_suffix("_faces").filter(is_ours).unwrap_or(&name);
            nodes_of.entry(name.to_uppercase()).or_default().extend(faces.iter().flat_map(Face::vertices));
            labels.surfaces.push(named(name).with(Vec::from_iter(faces)));
        }
        let corners: BTreeSet<u32> =
            (0..mesh.numbering.cells.len() as u32).flat_map(|it| mesh.cell(it)).copied().collect();
        let only_all =
            |name: &str, nodes: &BTreeSet<u32>| name.eq_ignore_ascii_case("Nall") && nodes.len() == corners.len();
        node_sets.iter_mut().for_each(|(_, nodes)| nodes.retain(|node| corners.contains(node)));
        node_sets.retain(|(name, nodes)| !only_all(name, nodes) && nodes_of.get(&name.to_uppercase()) != Some(nodes));

        for (name, members) in element_sets {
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

/// Adds sets from another of Abaqus's name spaces. One whose name another set has gets its `kind` after that.
fn add_apart<T: PartialEq>(sets: &mut Vec<(String, T)>, more: Vec<(String, T)>, kind: &str) {
    let places: FxHashMap<String, usize> = sets.iter().zip(0..).map(|(set, i)| (set.0.to_uppercase(), i)).collect();
    for (name, members) in more {
        match places.get(&name.to_uppercase()) {
            None => sets.push((name, members)),
            Some(&twin) if sets[twin].1 == members => {}
            Some(_) => sets.push((format!("{name}_{kind}"), members)),
        }
    }
}
