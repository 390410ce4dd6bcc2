//! Writes the mesh and its sets alone, for `*INCLUDE`.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{HAS_BLOCKS, HEX_SIDES, is_block_name};
use crate::format::groups::{Namer, grouped, identifier};
use crate::format::labelled::{Labelled, patch_number};
use crate::format::notes;
use crate::format::text::print_rows;
use crate::mesh::{Faces, Group, Labels};

/// CalculiX reads this many characters of a number, and drops the rest without a word.
const NUMBER_WIDTH: usize = 20;
/// For the nodes at the centres of a C3D27, their places in VTK's order.
const CENTRES_FROM_VTK: [usize; 7] = [26, 24, 25, 22, 21, 23, 20];

pub fn write(out: &mut dyn Write, mesh: &Labelled<'_>, warnings: &mut Vec<String>) -> io::Result<()> {
    let Labels { volumes, curves, vertices, .. } = mesh.labels;
    let [mut element_sets, mut node_sets] = ["Eall", "Nall"].map(|all| {
        let mut namer = Namer::new(identifier);
        namer.take(all);
        namer
    });
    let of_volumes = element_sets.names(volumes, 3, warnings);
    let has_blocks = !of_volumes.iter().any(|name| is_block_name(name));
    writeln!(out, "{}", if has_blocks { HAS_BLOCKS } else { "** Labelled hex mesh from motohex" })?;
    write_elements(out, mesh, warnings)?;
    for (block, hexes) in grouped(mesh.mesh.blocks.iter().copied().zip(0..).filter(|_| has_blocks)) {
        write_set(out, "ELSET", &format!("block{block}"), hexes)?;
    }
    for (group, name) in volumes.iter().zip(&of_volumes) {
        note(out, 3, name, group)?;
        write_set(out, "ELSET", name, group.members.iter().copied())?;
    }
    for (group, name) in vertices.iter().zip(node_sets.names(vertices, 0, warnings)) {
        note(out, 0, &name, group)?;
        write_set(out, "NSET", &name, mesh.node_set(group))?;
    }
    for (group, name) in curves.iter().zip(node_sets.names(curves, 1, warnings)) {
        notes::write(out, "**", 1, &name, group)?;
        write_set(out, "NSET", &name, group.members.iter().flat_map(|edge| mesh.edge(edge)))?;
    }

    let faces = Faces::of_hexes(&mesh.mesh.hexes);
    let surfaces = mesh.surfaces_and_patches(Some(&faces));
    // A surface has a node set of its name.
    let mut namer = Namer::new(identifier);
    namer.take("Nall");
    let names = namer.names(&surfaces, 2, warnings);
    let sides = mesh.sides_of(&surfaces, &faces);
    for (i, (name, sides)) in names.iter().zip(sides).enumerate() {
        mesh.labels.surfaces.get(i).map_or(Ok(()), |group| note(out, 2, name, group))?;
        if node_sets.take(name) {
            write_set(out, "NSET", name, surfaces[i].members.iter().flat_map(|face| mesh.face(face)))?;
        }
        let suffix = if patch_number(name).is_some() && namer.take(&format!("{name}_faces")) { "_faces" } else { "" };
        writeln!(out, "*SURFACE, NAME={name}{suffix}, TYPE=ELEMENT")?;
        print_rows(out, &sides, |row, _, side| {
            row.integer(side.cell + 1).suffix(",").word(HEX_SIDES[usize::from(side.face)])
        })?;
    }
    Ok(())
}

fn write_elements(out: &mut dyn Write, mesh: &Labelled<'_>, warnings: &mut Vec<String>) -> io::Result<()> {
    writeln!(out, "*NODE, NSET=Nall")?;
    print_rows(out, &mesh.points(), |row, i, point| {
        point.iter().fold(row.integer(i + 1), |row, &x| row.suffix(",").word(&narrow(x)))
    })?;
    warnings.extend((mesh.nodes_per_hex() == 27).then(|| "Abaqus has C3D27, but CalculiX needs 8 or 20 nodes".into()));
    writeln!(out, "*ELEMENT, TYPE={}, ELSET=Eall", element_type(mesh)?)?;
    print_rows(out, &mesh.mesh.hexes, |row, i, _| {
        let nodes = mesh.hex(i);
        // A line holds sixteen numbers.
        (0..nodes.len()).fold(row.integer(i + 1), |row, place| {
            let node = nodes[if place < 20 { place } else { CENTRES_FROM_VTK[place - 20] }];
            row.suffix(if place == 15 { ",\n" } else { "," }).integer(node + 1)
        })
    })
}

fn element_type(mesh: &Labelled<'_>) -> io::Result<String> {
    let nodes = mesh.nodes_per_hex();
    match &mesh.options.element {
        None => Ok(format!("C3D{nodes}")),
        Some(element) if element.nodes() == nodes => Ok(element.to_string()),
        Some(element) => {
            Err(io::Error::other(format!("{element} has {} nodes, but the hexes have {nodes}", element.nodes())))
        }
    }
}

/// Notes a group's label if the name does not tell all of it.
fn note<T>(out: &mut dyn Write, dimension: usize, name: &str, group: &Group<T>) -> io::Result<()> {
    let is_told = group.number.is_none() && group.name.as_deref() == Some(name);
    if is_told { Ok(()) } else { notes::write(out, "**", dimension, name, group) }
}

fn write_set(out: &mut dyn Write, keyword: &str, name: &str, members: impl IntoIterator<Item = u32>) -> io::Result<()> {
    writeln!(out, "*{keyword}, {keyword}={name}")?;
    let members = Vec::from_iter(BTreeSet::from_iter(members));
    let lines: Vec<_> = members.chunks(8).collect();
    print_rows(out, &lines, |row, _, line| {
        line[1..].iter().fold(row.integer(line[0] + 1), |row, member| row.suffix(",").integer(member + 1))
    })
}

/// The number in as many digits as fit, which are at least 13.
fn narrow(x: f64) -> String {
    let exact = zmij::Buffer::new().format(x).to_owned();
    let rounded = (12..16).rev().map(|decimals| format!("{x:.decimals$e}"));
    std::iter::once(exact).chain(rounded).find(|text| text.len() <= NUMBER_WIDTH).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_any_size_fit_and_keep_thirteen_digits() {
        let mut random = fastrand::Rng::with_seed(1);
        for x in (0..5000).map(|_| f64::from_bits(random.u64(..))).filter(|x| x.is_normal()) {
            let text = narrow(x);
            assert!(text.len() <= NUMBER_WIDTH && (text.parse::<f64>().unwrap() / x - 1.0).abs() < 1e-12, "{x:e}");
        }
    }
}
