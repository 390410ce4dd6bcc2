//! Reads what our own scripts make Gmsh save: version 4.1, in which elements come by the entity that they cover.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::records::Records;
use super::types::kind_of;
use crate::format::ReadError;
use crate::format::text::Scanner;

/// The nodes and the elements of a file.
#[derive(Default)]
pub struct Entities {
    /// By their tags.
    pub nodes: FxHashMap<u32, [f64; 3]>,
    /// The nodes of the elements, by the dimension and the number of nodes of each, and then by the tag of their entity.
    elements: BTreeMap<(u64, usize), BTreeMap<u32, Vec<u32>>>,
}

pub fn read_entities(scanner: &mut Scanner<'_>) -> Result<Entities, ReadError> {
    let mut records = Records::new(scanner)?;
    let mut entities = Entities::default();
    while let Some(section) = records.next_section()? {
        match section.as_str() {
            "Nodes" => entities.read_nodes(&mut records)?,
            "Elements" => entities.read_elements(&mut records)?,
            _ => {}
        }
        records.scanner.skip_past(&format!("$End{section}"))?;
    }
    Ok(entities)
}

impl Entities {
    /// The elements of this `dimension` that have `N` nodes, by the tags of their entities.
    pub fn elements<const N: usize>(&self, dimension: u64) -> BTreeMap<u32, &[[u32; N]]> {
        let of_kind = self.elements.get(&(dimension, N)).into_iter().flatten();
        of_kind.map(|(&entity, nodes)| (entity, nodes.as_chunks().0)).collect()
    }

    fn read_nodes(&mut self, records: &mut Records<'_, '_>) -> Result<(), ReadError> {
        for _ in 0..records.sizes(4)?[0] {
            records.ints(3)?;
            for tag in records.size().and_then(|count| records.sizes(count))? {
                let point = records.doubles(3)?;
                self.nodes.insert(tag as u32, [point[0], point[1], point[2]]);
            }
        }
        Ok(())
    }

    fn read_elements(&mut self, records: &mut Records<'_, '_>) -> Result<(), ReadError> {
        for _ in 0..records.sizes(4)?[0] {
            let header = records.ints(3)?;
            for _ in 0..records.size()? {
                let number = records.size()?;
                let nodes = records.sizes(kind_of(number, header[2])?.1 as u64)?;
                if !nodes.iter().all(|&node| self.nodes.contains_key(&(node as u32))) {
                    return Err(ReadError::content(format!("element {number}"), "one of its nodes is missing"));
                }
                let of_kind = self.elements.entry((header[0], nodes.len())).or_default();
                of_kind.entry(header[1] as u32).or_default().extend(nodes.iter().map(|&node| node as u32));
            }
        }
        Ok(())
    }
}
