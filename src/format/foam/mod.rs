//! OpenFOAM's `polyMesh`, which lists faces and the cells on their two sides.

mod patch_types;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use self::patch_types::{Patch, patch_types};
use super::groups::{Namer, identifier, smallest};
use super::labelled::Labelled;
use super::text::{Printer, print_rows};
use super::{Outputs, WriteError};
use crate::mesh::{Faces, Labels, Side};

/// The least that OpenFOAM's mesh tools need before they start.
const SYSTEM: [(&str, &str); 3] = [
    ("controlDict", "startFrom startTime;\nstartTime 0;\nstopAt endTime;\nendTime 1;\ndeltaT 1;\nwriteInterval 1;"),
    (
        "fvSchemes",
        "ddtSchemes {}\ngradSchemes {}\ndivSchemes {}\nlaplacianSchemes {}\ninterpolationSchemes {}\nsnGradSchemes {}",
    ),
    ("fvSolution", "solvers {}"),
];

/// Writes the case that the empty file `marker` stands for in ParaView. Settings that it has already are kept.
pub(super) fn write_case(
    outputs: &mut Outputs,
    marker: &Path,
    mesh: &Labelled<'_>,
    warnings: &mut Vec<String>,
) -> Result<(), WriteError> {
    write_poly_mesh(outputs, &marker.with_file_name("constant").join("polyMesh"), mesh, warnings)?;
    let system = marker.with_file_name("system");
    for (name, settings) in SYSTEM.into_iter().filter(|(name, _)| !system.join(name).exists()) {
        write_object(outputs, &system, name, "dictionary", |out| writeln!(out, "{settings}"))?;
    }
    outputs.write_in_new_folder(marker, |_| Ok(()))
}

/// Inner faces come first, sorted by their cells and facing the higher one. The patches follow, each in one run.
///
/// A surface's outer faces are a patch. It is a face zone too if it has inner faces, or has lost some to another patch.
pub(super) fn write_poly_mesh(
    outputs: &mut Outputs,
    folder: &Path,
    labelled: &Labelled<'_>,
    warnings: &mut Vec<String>,
) -> Result<(), WriteError> {
    warnings
        .extend(labelled.mid_nodes.map(|_| "OpenFOAM's cells have corners only, so no other nodes are written".into()));
    let (mesh, faces) = (labelled.mesh, Faces::of_hexes(&labelled.mesh.hexes));
    let surfaces = labelled.surfaces_and_patches(Some(&faces));
    let (names, sides_of) =
        (Namer::new(identifier).names(&surfaces, 2, warnings), labelled.sides_of(&surfaces, &faces));
    let slot = |side: &Side| 6 * side.cell + u32::from(side.face);
    let outer = |sides: &Vec<Side>| sides.iter().filter(|&&side| faces.twin(side).is_none()).map(slot).collect();
    let outer: Vec<Vec<u32>> = sides_of.iter().map(outer).collect();
    let (patch_of, has_lost) = smallest(6 * mesh.hexes.len(), &Vec::from_iter(outer.iter().map(Vec::as_slice)));

    let mut inner: Vec<[Side; 2]> = faces.inner().collect();
    inner.sort_unstable_by_key(|&[low, high]| (low.cell, high.cell, low.face));
    let mut boundary: Vec<_> =
        faces.boundary().filter_map(|side| Some((patch_of[slot(&side) as usize]?, side))).collect();
    boundary.sort_unstable();
    let sides: Vec<Side> = inner.iter().map(|face| face[0]).chain(boundary.iter().map(|face| face.1)).collect();

    write_object(outputs, folder, "points", "vectorField", |out| {
        write_list(out, &mesh.points, |row, point| row.word("(").numbers(point).word(")"))
    })?;
    write_object(outputs, folder, "faces", "faceList", |out| {
        write_list(out, &sides, |row, side| row.word("4(").integers(side.quad(&mesh.hexes)).word(")"))
    })?;
    write_object(outputs, folder, "owner", "labelList", |out| write_list(out, &sides, |row, s| row.integer(s.cell)))?;
    write_object(outputs, folder, "neighbour", "labelList", |out| {
        write_list(out, &inner, |row, f| row.integer(f[1].cell))
    })?;
    write_object(outputs, folder, "boundary", "polyBoundaryMesh", |out| {
        let patch = |run: &[(usize, Side)]| {
            let name = names[run[0].0].as_str();
            let own = surfaces[run[0].0].name.as_deref().unwrap_or(name);
            Patch { names: [name, own], sides: run.iter().map(|&(_, side)| side).collect() }
        };
        let patches: Vec<Patch<'_>> = boundary.chunk_by(|a, b| a.0 == b.0).map(patch).collect();
        let types = patch_types(mesh, &faces, &patches, &labelled.options.patch_types)?;
        writeln!(out, "{}\n(", patches.len())?;
        let mut start = inner.len();
        for (Patch { names: [name, _], sides }, kind) in patches.iter().zip(types) {
            let count = sides.len();
            writeln!(out, "{name}\n{{\n    type {kind};\n    nFaces {count};\n    startFace {start};\n}}")?;
            start += count;
        }
        writeln!(out, ")")
    })?;

    let mut face_of = vec![None; 6 * mesh.hexes.len()];
    sides.iter().zip(0..).for_each(|(side, face)| face_of[slot(side) as usize] = Some(face));
    let mut zones = Vec::new();
    for (i, name) in names.into_iter().enumerate().filter(|&(i, _)| has_lost[i] || outer[i].len() < sides_of[i].len()) {
        warnings.extend(
            has_lost[i].then(|| format!("a face is in one patch only, so all of {name:?} is only in a face zone")),
        );
        let own = |side: &Side| face_of[slot(side) as usize];
        let face = |side: &Side| own(side).map(|face| (face, 0)).or_else(|| Some((own(&faces.twin(*side)?)?, 1)));
        let (members, flips) = BTreeSet::from_iter(sides_of[i].iter().filter_map(face)).into_iter().unzip();
        zones.push(Zone { name, members, flips: Some(flips) });
    }
    write_zones(outputs, folder, "face", &zones)?;
    write_cell_and_point_zones(outputs, folder, labelled.labels, warnings)
}

struct Zone {
    name: String,
    members: Vec<u32>,
    /// For each face, 1 if the zone turns it the other way.
    flips: Option<Vec<u32>>,
}

fn write_cell_and_point_zones(
    outputs: &mut Outputs,
    folder: &Path,
    Labels { volumes, curves, vertices, .. }: &Labels,
    warnings: &mut Vec<String>,
) -> Result<(), WriteError> {
    let zone = |(name, members): (String, &[u32])| Zone {
        name,
        members: Vec::from_iter(BTreeSet::from_iter(members.iter().copied())),
        flips: None,
    };
    let cells =
        Namer::new(identifier).names(volumes, 3, warnings).into_iter().zip(volumes.iter().map(|it| &it.members[..]));
    write_zones(outputs, folder, "cell", &Vec::from_iter(cells.map(zone)))?;
    let mut namer = Namer::new(identifier);
    let names = [namer.names(vertices, 0, warnings), namer.names(curves, 1, warnings)].concat();
    let points = vertices.iter().map(|it| &it.members[..]).chain(curves.iter().map(|it| it.members.as_flattened()));
    write_zones(outputs, folder, "point", &Vec::from_iter(names.into_iter().zip(points).map(zone)))
}

/// Without zones the file is not needed, but that of an earlier mesh must be emptied.
fn write_zones(outputs: &mut Outputs, folder: &Path, thing: &str, zones: &[Zone]) -> Result<(), WriteError> {
    let file = format!("{thing}Zones");
    if zones.is_empty() && !folder.join(&file).exists() {
        return Ok(());
    }
    write_object(outputs, folder, &file, "regIOobject", |out| {
        writeln!(out, "{}\n(", zones.len())?;
        for Zone { name, members, flips } in zones {
            writeln!(out, "{name}\n{{\n    type {thing}Zone;\n    {thing}Labels List<label>")?;
            write_list(out, members, |row, &member| row.integer(member))?;
            if let Some(flips) = flips {
                writeln!(out, ";\n    flipMap List<bool>")?;
                write_list(out, flips, |row, &flip| row.integer(flip))?;
            }
            writeln!(out, ";\n}}")?;
        }
        writeln!(out, ")")
    })
}

fn write_object(
    outputs: &mut Outputs,
    folder: &Path,
    name: &str,
    class: &str,
    body: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    outputs.write_in_new_folder(&folder.join(name), |out| {
        writeln!(
            out,
            "FoamFile\n{{\n    version 2.0;\n    format ascii;\n    class {class};\n    object {name};\n}}\n"
        )?;
        body(out)
    })
}

fn write_list<T: Sync>(
    out: &mut dyn Write,
    items: &[T],
    row: impl for<'p> Fn(&'p mut Printer, &T) -> &'p mut Printer + Sync,
) -> io::Result<()> {
    writeln!(out, "{}\n(", items.len())?;
    print_rows(out, items, |printer, _, item| row(printer, item))?;
    writeln!(out, ")")
}
