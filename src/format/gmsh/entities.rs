//! Reads what our own scripts make Gmsh save: version 4.1, in which elements come by the entity that they cover.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::records::Records;
use super::types::kind_of;
use crate::format::ReadError;
use crate::format::text::Scanner;

/// The elements of `N` nodes in a file.
pub struct Entities<const N: usize> {
    /// By their tags.
    pub nodes: FxHashMap<u32, [f64; 3]>,
    /// By the tags of their entities. All their nodes are in `nodes`.
    pub elements: BTreeMap<u32, Vec<[u32; N]>>,
}

/// Keeps the elements of this `dimension` that have `N` nodes.
pub fn read_entities<const N: usize>(scanner: &mut Scanner<'_>, dimension: u64) -> Result<Entities<N>, ReadError> {
    let mut records = Records::new(scanner)?;
    let mut entities = Entities { nodes: FxHashMap::default(), elements: BTreeMap::new() };
    while let Some(section) = records.next_section()? {
        match section.as_str() {
            "Nodes" => entities.read_nodes(&mut records)?,
            "Elements" => entities.read_elements(&mut records, dimension)?,
            _ => {}
        }
        records.scanner.skip_past(&format!("$End{section}"))?;
    }
    Ok(entities)
}

impl<const N: usize> Entities<N> {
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

    fn read_elements(&mut self, records: &mut Records<'_, '_>, dimension: u64) -> Result<(), ReadError> {
        for _ in 0..records.sizes(4)?[0] {
            let header = records.ints(3)?;
            for _ in 0..records.size()? {
                let number = records.size()?;
                let nodes = records.sizes(kind_of(number, header[2])?.1 as u64)?;
                if header[0] != dimension || nodes.len() != N {
                    continue;
                }
                let nodes: [u32; N] = std::array::from_fn(|i| nodes[i] as u32);
                if !nodes.iter().all(|node| self.nodes.contains_key(node)) {
                    return Err(ReadError::content(format!("element {number}"), "one of its nodes is missing"));
                }
                self.elements.entry(header[1] as u32).or_default().push(nodes);
            }
        }
        Ok(())
    }
}
