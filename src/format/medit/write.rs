//! Writes `.mesh`. A face or an edge is repeated for each of its groups.

use std::io::{self, Write};

use super::{ARE_BLOCKS, ARE_LABELS, HEADER};
use crate::format::groups::{materials, numbers};
use crate::format::labelled::Labelled;
use crate::format::notes;
use crate::format::text::print_rows;
use crate::mesh::{Face, Group, Labels};

/// Where there are no labels, references are the patch or the block plus 1.
pub fn write(out: &mut dyn Write, mesh: &Labelled<'_>, warnings: &mut Vec<String>) -> io::Result<()> {
    warnings.extend(mesh.mid_nodes.map(|_| "only the hexes' corners are written in Medit's format".into()));
    let Labels { volumes, curves, vertices, .. } = mesh.labels;
    let points = &mesh.mesh.points;
    writeln!(out, "{HEADER}{}", points.len())?;
    print_rows(out, points, |row, _, point| row.numbers(point).integer(0))?;

    let corners: Vec<u32> = vertices.iter().flat_map(|group| &group.members).copied().collect();
    write_marks(out, "Corners", &corners)?;
    // Marks without a label are ridges and nothing else.
    let mut of_curves = references(curves, warnings);
    curves.iter().zip(&mut of_curves).filter(|(group, _)| is_mark(group)).for_each(|(_, number)| *number = 0);
    let rows = rows_of(curves, &of_curves, |edge| edge);
    write_table(out, "Edges", &rows)?;
    write_marks(out, "Ridges", &Vec::from_iter(rows.iter().zip(0..).filter(|(row, _)| row.1 == 0).map(|row| row.1)))?;

    let surfaces = mesh.surfaces_and_patches(None);
    let of_surfaces = references(&surfaces, warnings);
    write_table(out, "Quadrilaterals", &rows_of(&surfaces, &of_surfaces, Face::vertices))?;

    let (count, of_volumes) = (mesh.mesh.hexes.len(), references(volumes, warnings));
    let of_hexes = match volumes.is_empty() {
        true => (0..count).map(|hex| mesh.mesh.blocks.get(hex).map_or(0, |&block| block as i32 + 1)).collect(),
        false => materials(count, volumes, &of_volumes, 0, warnings),
    };
    write_table(out, "Hexahedra", &Vec::from_iter(mesh.mesh.hexes.iter().map(|hex| &hex[..]).zip(of_hexes)))?;
    writeln!(out, "End\n{}", if volumes.is_empty() { ARE_BLOCKS } else { ARE_LABELS })?;

    let mut named = write_notes(out, 1, curves, &of_curves)?;
    named.extend(write_notes(out, 2, &mesh.labels.surfaces, &of_surfaces)?);
    named.extend(write_notes(out, 3, volumes, &of_volumes)?);
    if !named.is_empty() {
        let more = if named.len() > 8 { ", and more in comments at the file's end" } else { "" };
        named.truncate(8);
        warnings.push(format!("Medit has references but no names: {}{more}", named.join(", ")));
    }
    for group in vertices.iter().filter(|group| !is_mark(group)) {
        warnings.push(format!("the vertices of {:?} are written as corners, without their label", group.title()));
    }
    Ok(())
}

fn is_mark<T>(group: &Group<T>) -> bool {
    group.number.is_none() && group.name.is_none()
}

fn references<T>(groups: &[Group<T>], warnings: &mut Vec<String>) -> Vec<i32> {
    numbers(groups, |number| number != 0, warnings)
}

fn rows_of<'a, T>(groups: &'a [Group<T>], references: &[i32], nodes: fn(&T) -> &[u32]) -> Vec<(&'a [u32], i32)> {
    let members =
        groups.iter().zip(references).flat_map(|(group, &it)| group.members.iter().map(move |member| (member, it)));
    members.map(|(member, reference)| (nodes(member), reference)).collect()
}

fn write_table(out: &mut dyn Write, keyword: &str, rows: &[(&[u32], i32)]) -> io::Result<()> {
    if !rows.is_empty() {
        writeln!(out, "{keyword}\n{}", rows.len())?;
    }
    print_rows(out, rows, |row, _, (nodes, reference)| {
        row.integers(nodes.iter().map(|node| node + 1)).integer(*reference)
    })
}

fn write_marks(out: &mut dyn Write, keyword: &str, indices: &[u32]) -> io::Result<()> {
    if !indices.is_empty() {
        writeln!(out, "{keyword}\n{}", indices.len())?;
    }
    print_rows(out, indices, |row, _, index| row.integer(index + 1))
}

/// Notes the groups that have a name, and tells what each has become.
fn write_notes<T>(
    out: &mut dyn Write,
    dimension: usize,
    groups: &[Group<T>],
    references: &[i32],
) -> io::Result<Vec<String>> {
    let named = groups.iter().zip(references).filter(|(group, _)| group.name.is_some());
    let note = |(group, reference): (&Group<T>, &i32)| {
        notes::write(out, "#", dimension, &reference.to_string(), group)?;
        Ok(format!("{:?} is {reference}", group.title()))
    };
    named.map(note).collect()
}
