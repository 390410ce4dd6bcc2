//! Reads versions 2 and 4.1, as text or binary. Physical groups are labels; elementary entities are not.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::records::{Record, Records};
use super::types::kind_of;
use crate::format::elements::Elements;
use crate::format::text::{MAX_COUNT, Scanner, name};
use crate::format::{Contents, Periodic, ReadError};

/// An element is stored once for each of its groups.
const MAX_GROUPS_OF_AN_ENTITY: usize = 256;

pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let (elements, index_of_tag, groups_of) = Default::default();
    let mut reader = Reader { records: Records::new(scanner)?, elements, index_of_tag, groups_of, has_groups: false };
    while let Some(section) = reader.records.next_section()? {
        let end = format!("$End{section}");
        match (section.as_str(), reader.records.is_version_2) {
            // A view that is appended to a file brings a header and a copy of the mesh.
            ("MeshFormat", _) => reader.records.read_format().map(|()| reader.elements.may_repeat = true),
            ("PhysicalNames", _) => reader.physical_names(),
            ("Nodes" | "ParametricNodes", true) => reader.nodes_2(section != "Nodes"),
            ("Elements", true) => reader.elements_2(),
            ("Entities" | "PartitionedEntities", false) => reader.entities(section != "Entities"),
            ("Nodes", false) => reader.blocks(Reader::node_block),
            ("Elements", false) => reader.blocks(Reader::element_block),
            ("Periodic", _) => reader.periodic(),
            _ => {
                reader.records.scanner.skip_past(&end)?;
                continue;
            }
        }?;
        if !reader.records.scanner.skip_keyword(&end)? {
            reader.records.scanner.parse(|words| words.refuse("the end of the section (is its count too low?)"))?
        }
    }
    if reader.has_groups && !reader.elements.has_cells() {
        let advice = "the file holds no hexahedra and no tets. Gmsh saves only the elements of physical groups, so \
            add a Physical Volume or set Mesh.SaveAll = 1; a two-dimensional mesh must be extruded first";
        return Err(ReadError::Unusable(advice.into()));
    }
    reader.elements.finish()
}

struct Reader<'s, 'a> {
    records: Records<'s, 'a>,
    elements: Elements,
    index_of_tag: FxHashMap<u64, u32>,
    /// The physical tags of each entity of version 4, by its dimension and tag.
    groups_of: FxHashMap<(u64, u64), Record>,
    has_groups: bool,
}

impl Reader<'_, '_> {
    fn physical_names(&mut self) -> Result<(), ReadError> {
        for _ in 0..self.records.text_count()? {
            let (key, text) = self.records.scanner.parse(|words| {
                let key = (words.count()?, words.signed()?.unsigned_abs() as i32);
                let line = words.rest_of_line()?.rest().trim_ascii();
                Ok((key, name(line.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(line))))
            })?;
            self.elements.names.extend((!text.is_empty()).then_some((key, text)));
        }
        Ok(())
    }

    /// Reads the coordinates of a node, and passes over `more` numbers.
    fn node(&mut self, tag: u64, more: u64) -> Result<(), ReadError> {
        let numbers = self.records.doubles(3 + more)?;
        let (point, points) = ([numbers[0], numbers[1], numbers[2]], &mut self.elements.points);
        match self.index_of_tag.entry(tag) {
            Entry::Occupied(earlier) if points[*earlier.get() as usize] == point => {}
            Entry::Occupied(_) => return Err(ReadError::content(format!("node {tag}"), "two nodes have this number")),
            Entry::Vacant(_) if points.len() == MAX_COUNT => {
                return Err(ReadError::content("$Nodes", format!("there are more than {MAX_COUNT}")));
            }
            Entry::Vacant(entry) => {
                entry.insert(points.len() as u32);
                points.push(point);
                self.elements.numbering.nodes.push(tag);
            }
        }
        Ok(())
    }

    /// Reads the nodes of an element.
    fn element(&mut self, number: u64, element_type: u64, groups: &[u64]) -> Result<(), ReadError> {
        let (kind, count) = kind_of(number, element_type)?;
        let nodes = self.records.sizes(count as u64)?;
        let element = self.elements.add(kind, number, &nodes, |tag| self.index_of_tag.get(&tag).copied())?;
        for &group in groups.iter().filter(|&&group| group != 0) {
            self.elements.tag(element, Some(group as i32));
            self.has_groups = true;
        }
        Ok(())
    }

    /// A parametric node goes on with its entity's dimension and tag, and its place on that curve or surface.
    fn nodes_2(&mut self, is_parametric: bool) -> Result<(), ReadError> {
        for _ in 0..self.records.text_count()? {
            self.records.size().and_then(|tag| self.node(tag, 0))?;
            if is_parametric && let dimension @ (1 | 2) = self.records.ints(2)?[0] {
                self.records.doubles(dimension)?;
            }
        }
        Ok(())
    }

    /// A text row gives its own type and number of tags. Binary rows come in runs that share them. The first tag is
    /// the physical group, and an element of several groups is repeated for each.
    fn elements_2(&mut self) -> Result<(), ReadError> {
        self.elements.may_repeat = true;
        let (mut element_type, mut tags, mut left_in_run) = (0, 0, 0);
        for _ in 0..self.records.text_count()? {
            while self.records.endian.is_some() && left_in_run == 0 {
                let header = self.records.ints(3)?;
                (element_type, left_in_run, tags) = (header[0], header[1], header[2]);
            }
            let number = self.records.size()?;
            if self.records.endian.is_some() {
                left_in_run -= 1;
            } else {
                let header = self.records.ints(2)?;
                (element_type, tags) = (header[0], header[1]);
            }
            let tags = self.records.ints(tags)?;
            self.element(number, element_type, &tags[..tags.len().min(1)])?;
        }
        Ok(())
    }

    fn entities(&mut self, is_partitioned: bool) -> Result<(), ReadError> {
        if is_partitioned {
            let ghosts = self.records.sizes(2)?[1];
            self.records.ints(ghosts.saturating_mul(2))?;
        }
        for (count, dimension) in self.records.sizes(4)?.into_iter().zip(0..) {
            for _ in 0..count {
                let tag = self.records.ints(1)?[0];
                // The border between two partitions inherits the groups of the entity that it cuts.
                let is_border = is_partitioned && self.records.ints(2)?[0] != dimension;
                if is_partitioned {
                    self.records.list()?;
                }
                self.records.skip_bounds(if dimension == 0 { 3 } else { 6 })?;
                let groups = self.records.list()?;
                if groups.len() > MAX_GROUPS_OF_AN_ENTITY {
                    let problem = format!("it is in more than {MAX_GROUPS_OF_AN_ENTITY} physical groups");
                    return Err(ReadError::content(format!("entity {tag}"), problem));
                }
                self.groups_of.extend((!is_border).then_some(((dimension, tag), groups)));
                if dimension > 0 {
                    self.records.list()?;
                }
            }
        }
        Ok(())
    }

    /// In version 4 a section is a list of blocks, each with three numbers and a count at its head.
    fn blocks(&mut self, block: fn(&mut Self, &[u64], u64) -> Result<(), ReadError>) -> Result<(), ReadError> {
        for _ in 0..self.records.sizes(4)?[0] {
            let (header, count) = (self.records.ints(3)?, self.records.size()?);
            block(self, &header, count)?;
        }
        Ok(())
    }

    fn node_block(&mut self, header: &[u64], count: u64) -> Result<(), ReadError> {
        let parameters = if header[2] != 0 { header[0].min(3) } else { 0 };
        let tags = (0..count).map(|_| self.records.size()).collect::<Result<Vec<_>, _>>()?;
        tags.into_iter().try_for_each(|tag| self.node(tag, parameters))
    }

    fn element_block(&mut self, header: &[u64], count: u64) -> Result<(), ReadError> {
        let groups = self.groups_of.get(&(header[0], header[1])).cloned().unwrap_or_default();
        (0..count).try_for_each(|_| self.records.size().and_then(|number| self.element(number, header[2], &groups)))
    }

    /// In version 2 this section is text also in a binary file, and a word announces a link's transform.
    fn periodic(&mut self) -> Result<(), ReadError> {
        let (records, index_of_tag) = (&mut self.records, &self.index_of_tag);
        let endian = records.endian;
        records.endian = endian.filter(|_| !records.is_version_2);
        for _ in 0..records.size()? {
            let dimension = records.ints(3)?[0] as u8;
            let entries = match records.is_version_2 {
                true => 16 * u64::from(records.scanner.skip_keyword("Affine")?),
                false => records.size()?,
            };
            let transform = records.doubles(entries)?.as_chunks().0.first_chunk().copied();
            let mut pairs = Vec::new();
            for _ in 0..records.size()? {
                let tags = records.sizes(2)?;
                pairs.extend(index_of_tag.get(&tags[0]).zip(index_of_tag.get(&tags[1])).map(|(&a, &b)| [a, b]));
            }
            self.elements.periodic.push(Periodic { dimension, pairs, transform });
        }
        records.endian = endian;
        Ok(())
    }
}
