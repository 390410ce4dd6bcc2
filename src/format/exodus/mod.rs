//! Exodus II: a block for each material, a side set and a node set for each surface, and a node set for each other label.

mod netcdf;

use std::collections::BTreeSet;
use std::io::{self, Write};

use self::netcdf::{Netcdf, refused};
use super::groups::{Namer, clipped, grouped, materials, numbers};
use super::labelled::Labelled;
use crate::mesh::{Faces, Group, Labels};

/// The number of each of `HEX_FACES`.
const SIDES: [i32; 6] = [4, 2, 1, 3, 5, 6];
/// For each node of a HEX27, its place in VTK's order.
const FROM_VTK: [usize; 27] =
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15, 26, 24, 25, 20, 21, 22, 23];
/// The bytes of a name that the Exodus library gives a reader by default.
const NAME_LENGTH: usize = 32;
/// Room for a name, its terminator, and what makes it distinct.
const NAME_FIELD: usize = 65;
/// That of the library which brought large models and the length of names.
const VERSION: f32 = 5.1;

pub(super) fn write(out: &mut dyn Write, mesh: &Labelled<'_>, warnings: &mut Vec<String>) -> io::Result<()> {
    let mut file = Netcdf::default();
    add_header(&mut file)?;
    let points = mesh.points();
    file.dimension("num_nodes", points.len())?;
    for (axis, name) in ["coordx", "coordy", "coordz"].into_iter().enumerate() {
        file.doubles(name, "num_nodes", points.iter().map(|point| point[axis]))?;
    }
    file.texts("coor_names", ["num_dim", "len_name"], &["x", "y", "z"])?;
    let elements = add_blocks(&mut file, mesh, warnings)?;
    add_sets(&mut file, mesh, &elements, warnings)?;
    file.write(out)
}

fn add_header(file: &mut Netcdf) -> io::Result<()> {
    let header = &mut file.header;
    header.add_global_attr_string("title", "Hex mesh from motohex").map_err(refused)?;
    for name in ["api_version", "version"] {
        header.add_global_attr_f32(name, vec![VERSION]).map_err(refused)?;
    }
    for (name, value) in [("floating_point_word_size", 8), ("file_size", 1), ("maximum_name_length", NAME_LENGTH)] {
        header.add_global_attr_i32(name, vec![value as i32]).map_err(refused)?;
    }
    header.set_unlimited_dim("time_step", 0).map_err(refused)?;
    header.add_var_f64("time_whole", &["time_step"]).map_err(refused)?;
    let dimensions = [("len_string", 33), ("len_line", 81), ("four", 4), ("len_name", NAME_FIELD), ("num_dim", 3)];
    dimensions.into_iter().try_for_each(|(name, size)| file.dimension(name, size))
}

fn spell(name: &str) -> String {
    clipped(name, NAME_LENGTH).replace(char::is_control, "_")
}

/// Lists the blocks, side sets or node sets. `kind` starts the names of their variables.
fn add_list(file: &mut Netcdf, kind: &str, dimension: &str, numbers: &[i32], names: &[String]) -> io::Result<()> {
    file.dimension(dimension, numbers.len())?;
    file.integers(&format!("{kind}_status"), &[dimension], numbers.iter().map(|_| 1))?;
    file.integers(&format!("{kind}_prop1"), &[dimension], numbers.iter().copied())?;
    file.attribute(&format!("{kind}_prop1"), "name", "ID")?;
    file.texts(&format!("{kind}_names"), [dimension, "len_name"], names)
}

/// Returns the number of each hex in the file, where they come block by block.
fn add_blocks(file: &mut Netcdf, mesh: &Labelled<'_>, warnings: &mut Vec<String>) -> io::Result<Vec<i32>> {
    let count = mesh.mesh.hexes.len();
    let mut groups = mesh.labels.volumes.clone();
    let rest = groups.len() as i32;
    let owners = materials(count, &groups, &Vec::from_iter(0..rest), rest, warnings);
    groups.push(Group::new(None, None, Vec::new()));
    let blocks = grouped(owners.into_iter().map(|owner| owner as u32).zip(0..count));
    let used: Vec<Group<()>> = blocks.keys().map(|&group| groups[group as usize].with(Vec::new())).collect();
    let numbers = numbers(&used, |number| number > 0, warnings);
    file.dimension("num_elem", count)?;
    add_list(file, "eb", "num_el_blk", &numbers, &Namer::new(spell).names(&used, 3, warnings))?;

    let nodes = mesh.nodes_per_hex();
    let row = |&hex: &usize| {
        let in_vtk = mesh.hex(hex);
        FROM_VTK[..nodes].iter().map(move |&place| in_vtk[place] as i32 + 1)
    };
    for (hexes, block) in blocks.values().zip(1..) {
        let [rows, columns, table] = ["num_el_in_blk", "num_nod_per_el", "connect"].map(|it| format!("{it}{block}"));
        file.dimension(&rows, hexes.len())?;
        file.dimension(&columns, nodes)?;
        file.integers(&table, &[&rows, &columns], hexes.iter().flat_map(row))?;
        file.attribute(&table, "elem_type", &format!("HEX{nodes}"))?;
    }
    let mut elements = vec![0; count];
    blocks.values().flatten().zip(1..).for_each(|(&hex, number)| elements[hex] = number);
    Ok(elements)
}

/// Solvers make a node set of a side set, under its number and its name. So no other node set gets those.
fn add_sets(file: &mut Netcdf, mesh: &Labelled<'_>, elements: &[i32], warnings: &mut Vec<String>) -> io::Result<()> {
    let Labels { curves, vertices, .. } = mesh.labels;
    let faces = Faces::of_hexes(&mesh.mesh.hexes);
    let mut surfaces = mesh.surfaces_and_patches(Some(&faces));
    surfaces.retain(|group| !group.members.is_empty());
    let of_surfaces = surfaces.iter().map(|it| it.with(it.members.iter().flat_map(|face| mesh.face(face)).collect()));
    let of_curves = curves.iter().map(|it| it.with(it.members.iter().flat_map(|edge| mesh.edge(edge)).collect()));
    let of_vertices = vertices.iter().map(|group| group.with(mesh.node_set(group)));
    let mut node_sets: Vec<Group<u32>> = Vec::new();
    let mut namer = Namer::new(spell);
    let mut names = Vec::new();
    for (mut groups, dimension) in
        [(Vec::from_iter(of_surfaces), 2), (of_curves.collect(), 1), (of_vertices.collect(), 0)]
    {
        groups.retain(|group| !group.members.is_empty());
        names.extend(namer.names(&groups, dimension, warnings));
        node_sets.extend(groups);
    }
    let numbers = numbers(&node_sets, |number| number > 0, warnings);

    add_list(file, "ss", "num_side_sets", &numbers[..surfaces.len()], &names[..surfaces.len()])?;
    for (sides, set) in mesh.sides_of(&surfaces, &faces).iter().zip(1..) {
        let rows = format!("num_side_ss{set}");
        file.dimension(&rows, sides.len())?;
        file.integers(&format!("elem_ss{set}"), &[&rows], sides.iter().map(|side| elements[side.cell as usize]))?;
        file.integers(&format!("side_ss{set}"), &[&rows], sides.iter().map(|side| SIDES[usize::from(side.face)]))?;
    }
    add_list(file, "ns", "num_node_sets", &numbers, &names)?;
    for (group, set) in node_sets.iter().zip(1..) {
        let nodes = BTreeSet::from_iter(&group.members);
        let rows = format!("num_nod_ns{set}");
        file.dimension(&rows, nodes.len())?;
        file.integers(&format!("node_ns{set}"), &[&rows], nodes.into_iter().map(|&node| node as i32 + 1))?;
    }
    Ok(())
}
