//! Writes text of version 2.2, which more solvers read than any other. That would have to repeat an element for each
//! of its groups, so a mesh whose groups overlap is written as version 4.1.

use std::hash::Hash;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::types::type_of;
use crate::format::elements::Kind;
use crate::format::groups::{clipped, grouped, numbers, renamed};
use crate::format::labelled::{Labelled, Nodes};
use crate::format::text::print_rows;
use crate::geometry::Bounds;
use crate::mesh::{Face, Group, classes, sorted};

/// For each node of Gmsh's hexes, its place in VTK's order.
const FROM_VTK: [usize; 27] =
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14, 24, 22, 20, 21, 23, 25, 26];

/// Elements of one kind that are all in the same physical groups.
struct Entity {
    kind: Kind,
    tag: u32,
    /// The smallest first, as many programs read only that.
    groups: Vec<i32>,
    elements: Vec<Nodes>,
}

#[derive(Default)]
struct Model {
    /// The lines of `$PhysicalNames`.
    names: Vec<String>,
    /// By ascending dimension.
    entities: Vec<Entity>,
}

/// Every hex and every quad of the boundary is in a physical group, since Gmsh would not save it otherwise.
pub fn write(out: &mut dyn Write, mesh: &Labelled<'_>, warnings: &mut Vec<String>) -> io::Result<()> {
    let mut model = Model::default();
    model.add(Kind::Vertex, &mesh.labels.vertices, |&vertex| vertex, |&vertex| Nodes::from_slice(&[vertex]), warnings);
    model.add(Kind::Edge, &mesh.labels.curves, |&edge| sorted(edge), |edge| mesh.edge(edge), warnings);
    model.add(
        Kind::Quad,
        &mesh.surfaces_and_patches(None),
        |&face| Face::sorted(face),
        |face| mesh.face(face),
        warnings,
    );
    model.add_hexes(mesh, warnings);

    let has_overlap = model.entities.iter().any(|entity| entity.groups.len() > 1);
    writeln!(out, "$MeshFormat\n{} 0 8\n$EndMeshFormat", if has_overlap { "4.1" } else { "2.2" })?;
    writeln!(out, "$PhysicalNames\n{}\n{}$EndPhysicalNames", model.names.len(), model.names.concat())?;
    if has_overlap { model.write_4(out, &mesh.points()) } else { model.write_2(out, &mesh.points()) }
}

impl Model {
    /// Lists the names of the groups, and returns their physical tags.
    fn name<T>(&mut self, kind: Kind, groups: &[Group<T>], warnings: &mut Vec<String>) -> Vec<i32> {
        let tags = numbers(groups, |number| number > 0, warnings);
        for (own, tag) in groups.iter().zip(&tags).filter_map(|(group, tag)| Some((group.name.as_ref()?, tag))) {
            // Nothing escapes a quote, and some readers take a backslash for an escape.
            let name = clipped(own, 127).replace('"', "'").replace('\\', "/").replace(char::is_control, " ");
            warnings.extend(renamed(own, &name));
            self.names.push(format!("{} {tag} \"{name}\"\n", kind.dimension()));
        }
        tags
    }

    /// `key` is the same for the two turns of a member.
    fn add<T, K: Hash + Eq>(
        &mut self,
        kind: Kind,
        groups: &[Group<T>],
        key: impl Fn(&T) -> K,
        nodes: impl Fn(&T) -> Nodes,
        warnings: &mut Vec<String>,
    ) {
        let tags = self.name(kind, groups, warnings);
        let (mut index_of, mut elements) = (FxHashMap::default(), Vec::new());
        let mut index = |member: &T| {
            *index_of.entry(key(member)).or_insert_with(|| {
                elements.push(nodes(member));
                elements.len() as u32 - 1
            })
        };
        let members: Vec<Vec<u32>> =
            groups.iter().map(|group| group.members.iter().map(&mut index).collect()).collect();
        let (class_of, groups_of) = classes(elements.len(), members.iter().map(Vec::as_slice));
        // An entity of dimension 0 is a single point.
        let entity_of = |i: usize| if kind == Kind::Vertex { i as u32 } else { class_of[i] };
        for (entity, own) in grouped((0..elements.len()).map(|i| (entity_of(i), i))) {
            let groups = by_size(&groups_of[class_of[own[0]] as usize], groups, &tags);
            self.entities.push(Entity {
                kind,
                tag: entity + 1,
                groups,
                elements: own.iter().map(|&i| elements[i].clone()).collect(),
            });
        }
        let own = self.entities.iter_mut().filter(|entity| entity.kind == kind);
        let own: Vec<&mut Entity> = own.collect();
        if own.len() == groups.len() && kind != Kind::Vertex && own.iter().all(|entity| entity.groups.len() == 1) {
            own.into_iter().for_each(|entity| entity.tag = entity.groups[0] as u32);
        }
    }

    /// The hexes keep their order. Block `b` is the entity `b + 1`, unless groups divide it.
    fn add_hexes(&mut self, mesh: &Labelled<'_>, warnings: &mut Vec<String>) {
        let (count, mut groups) = (mesh.mesh.hexes.len(), mesh.labels.volumes.clone());
        let (class_of, mut groups_of) = classes(count, groups.iter().map(|group| &group.members[..]));
        if let Some(rest) = groups_of.iter_mut().find(|groups| groups.is_empty()) {
            rest.push(groups.len());
            let is_taken = |name: &str| groups.iter().any(|group| group.name.as_deref() == Some(name));
            let name = (0..).map(|i| "volume".to_owned() + &"_".repeat(i)).find(|name| !is_taken(name));
            groups.push(Group::new(None, name, Vec::new()));
        }
        let tags = self.name(Kind::Hex, &groups, warnings);
        let block = |hex: usize| mesh.mesh.blocks.get(hex).copied().unwrap_or(0);
        let mut spare = mesh.mesh.blocks.iter().max().map_or(0, |&last| last) + 1;
        let (mut class_of_block, mut extra) = (FxHashMap::default(), FxHashMap::default());
        let key_of = |hex: usize| (block(hex), class_of[hex]);
        for run in Vec::from_iter(0..count).chunk_by(|&a, &b| key_of(a) == key_of(b)) {
            let (block, class) = key_of(run[0]);
            let tag = match *class_of_block.entry(block).or_insert(class) == class {
                true => block + 1,
                false => *extra.entry((block, class)).or_insert_with(|| (spare += 1, spare).1),
            };
            let reorder = |nodes: Nodes| FROM_VTK[..nodes.len()].iter().map(|&place| nodes[place]).collect();
            let elements = run.iter().map(|&hex| reorder(mesh.hex(hex))).collect();
            let groups = by_size(&groups_of[class as usize], &groups, &tags);
            self.entities.push(Entity { kind: Kind::Hex, tag, groups, elements });
        }
    }

    fn element_count(&self) -> usize {
        self.entities.iter().map(|entity| entity.elements.len()).sum()
    }

    fn write_2(&self, out: &mut dyn Write, points: &[[f64; 3]]) -> io::Result<()> {
        writeln!(out, "$Nodes\n{}", points.len())?;
        print_rows(out, points, |row, i, point| row.integer(i + 1).numbers(point))?;
        writeln!(out, "$EndNodes\n$Elements\n{}", self.element_count())?;
        let all = self.entities.iter().flat_map(|entity| entity.elements.iter().map(move |nodes| (entity, nodes)));
        print_rows(out, &Vec::from_iter(all), |row, i, (entity, nodes)| {
            row.integer(i + 1).integer(type_of(entity.kind, nodes.len())).integer(2).integer(entity.groups[0]);
            row.integer(entity.tag).integers(nodes.iter().map(|node| node + 1))
        })?;
        writeln!(out, "$EndElements")
    }

    /// All nodes are given to one volume.
    fn write_4(&self, out: &mut dyn Write, points: &[[f64; 3]]) -> io::Result<()> {
        let runs = |dimension| self.entities.iter().filter(move |entity| entity.kind.dimension() == dimension);
        let entities = [0, 1, 2, 3].map(|dimension| grouped(runs(dimension).map(|run| (run.tag, run))));
        let [vertices, curves, surfaces, volumes] = entities.each_ref().map(|entities| entities.len());
        writeln!(out, "$Entities\n{vertices} {curves} {surfaces} {volumes}")?;
        for (&tag, runs) in entities.iter().flatten() {
            let nodes = runs.iter().flat_map(|run| &run.elements).flatten();
            let Bounds { low, high } = Bounds::of(nodes.map(|&node| points[node as usize]));
            print_rows(out, &runs[..1], |row, _, Entity { kind, groups, .. }| {
                let is_point = *kind == Kind::Vertex;
                row.integer(tag).numbers(low.as_slice()).numbers(if is_point { &[] } else { high.as_slice() });
                row.integer(groups.len()).integers(groups.iter().map(|&group| group as u32));
                row.integers((!is_point).then_some(0))
            })?;
        }
        let (count, volume) = (points.len(), entities[3].keys().next().unwrap_or(&1));
        writeln!(out, "$EndEntities\n$Nodes\n1 {count} 1 {count}\n3 {volume} 0 {count}")?;
        print_rows(out, points, |row, i, _| row.integer(i + 1))?;
        print_rows(out, points, |row, _, point| row.numbers(point))?;

        let (count, mut first) = (self.element_count(), 1);
        writeln!(out, "$EndNodes\n$Elements\n{} {count} 1 {count}", self.entities.len())?;
        for Entity { kind, tag, elements, .. } in &self.entities {
            writeln!(out, "{} {tag} {} {}", kind.dimension(), type_of(*kind, elements[0].len()), elements.len())?;
            print_rows(out, elements, |row, i, nodes| {
                row.integer(first + i).integers(nodes.iter().map(|node| node + 1))
            })?;
            first += elements.len();
        }
        writeln!(out, "$EndElements")
    }
}

/// The tags of the `chosen` groups, from the smallest group to the largest.
fn by_size<T>(chosen: &[usize], groups: &[Group<T>], tags: &[i32]) -> Vec<i32> {
    let mut chosen = chosen.to_vec();
    chosen.sort_by_key(|&group| groups[group].members.len());
    chosen.into_iter().map(|group| tags[group]).collect()
}
