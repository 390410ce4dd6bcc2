//! A hex mesh with all that is written beside it.

use std::io;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::WriteOptions;
use crate::mesh::{Face, Faces, Group, HEX_FACES, HexMesh, Labels, MID_EDGES, MidNodes, Side, sorted};

/// The nodes of an element: its corners, and then any others in VTK's order.
pub(super) type Nodes = SmallVec<[u32; 8]>;

pub(super) struct Labelled<'a> {
    pub mesh: &'a HexMesh,
    pub labels: &'a Labels,
    pub mid_nodes: Option<&'a MidNodes>,
    pub options: &'a WriteOptions,
    on_edge: FxHashMap<[u32; 2], u32>,
    on_quad: FxHashMap<[u32; 4], u32>,
}

impl<'a> Labelled<'a> {
    pub fn new(
        mesh: &'a HexMesh,
        labels: &'a Labels,
        mid_nodes: Option<&'a MidNodes>,
        options: &'a WriteOptions,
    ) -> io::Result<Self> {
        let mut labelled =
            Self { mesh, labels, mid_nodes, options, on_edge: FxHashMap::default(), on_quad: FxHashMap::default() };
        labelled.check().map_err(io::Error::other)?;
        let Some(MidNodes { edges, centres, .. }) = mid_nodes else { return Ok(labelled) };
        for (hex, nodes) in mesh.hexes.iter().zip(edges) {
            labelled.on_edge.extend(MID_EDGES.iter().map(|edge| sorted(edge.map(|end| hex[end]))).zip(*nodes));
        }
        for (hex, nodes) in mesh.hexes.iter().zip(centres) {
            labelled.on_quad.extend(HEX_FACES.iter().map(|face| sorted(face.map(|corner| hex[corner]))).zip(*nodes));
        }
        Ok(labelled)
    }

    fn check(&self) -> Result<(), String> {
        let Self { mesh, labels, .. } = self;
        let (hexes, none) = (mesh.hexes.len(), MidNodes::default());
        let mid = self.mid_nodes.unwrap_or(&none);
        let corners = (mesh.hexes.iter().flatten())
            .chain(mesh.boundary.iter().flat_map(|(quad, _)| quad))
            .chain(labels.surfaces.iter().flat_map(|group| &group.members).flat_map(Face::vertices))
            .chain(labels.curves.iter().flat_map(|group| group.members.as_flattened()))
            .chain(labels.vertices.iter().flat_map(|group| &group.members));
        let others = mid.edges.iter().flatten().chain(mid.centres.iter().flatten());
        let mut faces = labels.surfaces.iter().flat_map(|group| &group.members);
        if let Some(vertex) = corners.copied().find(|&vertex| vertex as usize >= mesh.points.len()) {
            Err(format!("the mesh uses vertex {vertex}, but has {} points", mesh.points.len()))
        } else if ![0, hexes].contains(&mesh.blocks.len()) {
            Err(format!("{hexes} hexes have {} block numbers", mesh.blocks.len()))
        } else if labels.volumes.iter().flat_map(|group| &group.members).any(|&hex| hex as usize >= hexes)
            || faces.any(|face| !matches!(face, Face::Quad(_)))
        {
            Err("the labels are those of another mesh".into())
        } else if self.mid_nodes.is_some() && (mid.edges.len() != hexes || ![0, hexes].contains(&mid.centres.len()))
            || others.copied().any(|node| node as usize >= mesh.points.len() + mid.points.len())
        {
            Err("the middle nodes are those of another mesh".into())
        } else {
            Ok(())
        }
    }

    /// 8, 20 or 27.
    pub fn nodes_per_hex(&self) -> usize {
        self.mid_nodes.map_or(8, |mid| if mid.centres.is_empty() { 20 } else { 27 })
    }

    /// The corners, and then the middle nodes.
    pub fn points(&self) -> Vec<[f64; 3]> {
        [&self.mesh.points[..], self.mid_nodes.map_or(&[], |mid| &mid.points)].concat()
    }

    pub fn hex(&self, hex: usize) -> Nodes {
        let edges = self.mid_nodes.iter().flat_map(|mid| mid.edges[hex]);
        let centres = self.mid_nodes.and_then(|mid| mid.centres.get(hex)).into_iter().flatten().copied();
        self.mesh.hexes[hex].into_iter().chain(edges).chain(centres).collect()
    }

    pub fn face(&self, face: &Face) -> Nodes {
        let corners = face.vertices();
        let edges = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| sorted([a, b]));
        let centre = corners.try_into().ok().and_then(|quad| self.on_quad.get(&sorted(quad)));
        corners.iter().chain(edges.filter_map(|edge| self.on_edge.get(&edge))).chain(centre).copied().collect()
    }

    pub fn edge(&self, &edge: &[u32; 2]) -> Nodes {
        edge.into_iter().chain(self.on_edge.get(&sorted(edge)).copied()).collect()
    }

    /// A group that has a name alone is a node set from a deck, and stands for all that lies between its vertices.
    pub fn node_set(&self, group: &Group<u32>) -> Vec<u32> {
        let is_from_deck = group.number.is_none() && group.name.is_some();
        let between = if is_from_deck { self.nodes_among(&group.members) } else { Vec::new() };
        [&group.members[..], &between].concat()
    }

    /// The middle nodes that lie between these vertices only.
    fn nodes_among(&self, vertices: &[u32]) -> Vec<u32> {
        let vertices: FxHashSet<u32> = vertices.iter().copied().collect();
        let has = |corners: &[u32]| corners.iter().all(|corner| vertices.contains(corner));
        let on_edges = self.on_edge.iter().filter(|(edge, _)| has(&edge[..])).map(|found| *found.1);
        let on_quads = self.on_quad.iter().filter(|(quad, _)| has(&quad[..])).map(|found| *found.1);
        let centres = self.mid_nodes.iter().flat_map(|mid| self.mesh.hexes.iter().zip(&mid.centres));
        on_edges.chain(on_quads).chain(centres.filter(|(hex, _)| has(&hex[..])).map(|found| found.1[6])).collect()
    }

    /// The labelled surfaces, and then a group for each patch of the boundary that they leave. With `faces`, the
    /// outer quads that the mesh gives no patch make up one more.
    pub fn surfaces_and_patches(&self, faces: Option<&Faces<6>>) -> Vec<Group<Face>> {
        let Self { mesh, labels, .. } = self;
        let spare = mesh.boundary.iter().map(|(_, patch)| patch + 1).max().unwrap_or(0);
        let outer = faces.iter().flat_map(|faces| faces.boundary()).map(|side| (side.quad(&mesh.hexes), spare));
        let mut taken: FxHashSet<Face> =
            labels.surfaces.iter().flat_map(|it| &it.members).map(|it| it.sorted()).collect();
        let quads = mesh.boundary.iter().copied().chain(outer).map(|(quad, patch)| (patch, Face::Quad(quad)));
        let patches = super::groups::grouped(quads.filter(|(_, face)| taken.insert(face.sorted())));

        let names = labels.surfaces.iter().map(Group::title).chain(labels.vertices.iter().map(Group::title));
        let first = first_patch_number(names.chain(labels.curves.iter().map(Group::title)));
        let patches = patches.into_iter().map(|(patch, members)| {
            let number = labels.surfaces.is_empty().then_some((patch as i32).saturating_add(1));
            Group::new(number, Some(format!("patch{}", first + u64::from(patch))), members)
        });
        labels.surfaces.iter().cloned().chain(patches).collect()
    }

    /// The side of a hex for each face of each group. Of two, it is the one that the face turns away from.
    pub fn sides_of(&self, groups: &[Group<Face>], faces: &Faces<6>) -> Vec<Vec<Side>> {
        let all = groups.iter().flat_map(|group| &group.members);
        let mut found: FxHashMap<Face, Option<Side>> = all.map(|face| (face.sorted(), None)).collect();
        for side in faces.sides() {
            found.entry(Face::of(&self.mesh.hexes, side).sorted()).and_modify(|known| *known = Some(side));
        }
        let side_of = |face: &Face| {
            let side = found[&face.sorted()]?;
            let (own, wanted) = (side.quad(&self.mesh.hexes), face.vertices());
            let is_alike = (0..4).any(|i| [own[i], own[(i + 1) % 4]] == wanted[..2]);
            Some(faces.twin(side).filter(|_| !is_alike).unwrap_or(side))
        };
        let sides = |group: &Group<Face>| {
            let mut sides: Vec<Side> = group.members.iter().filter_map(side_of).collect();
            sides.sort_unstable();
            sides
        };
        groups.iter().map(sides).collect()
    }
}

/// The number in one of our own names for patches.
pub(super) fn patch_number(name: &str) -> Option<u64> {
    name.strip_prefix("patch")?.parse::<u32>().ok().map(u64::from)
}

/// Patches are numbered from here on. Labels with these `names` may be the patches of an earlier mesh.
pub(crate) fn first_patch_number(names: impl IntoIterator<Item = String>) -> u64 {
    let earlier = names.into_iter().filter_map(|name| patch_number(name.to_lowercase().trim_end_matches("_faces")));
    earlier.max().map_or(0, |last| last + 1)
}
