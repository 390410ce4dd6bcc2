//! Puts the names of a CAD file on its bodies and faces, and tells what of the file is not there.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::bodies::Body;
use super::faces::{Faces, Source};
use super::names;
use super::overlap::{Sheet, are_same, owners};
use super::step::Names;
use crate::format::ReadError;
use crate::format::groups::grouped;
use crate::geometry::spelled;
use crate::mesh::{CadSurface, Face, Group, Labels, TriangleMesh};
use crate::warning::{Topic, Warning};

pub struct Labelled {
    /// Those of one material follow each other, so that the lesser body at an interface has the lesser material.
    pub bodies: Vec<Body>,
    /// Of bodies.
    volumes: Vec<Group<u32>>,
    /// Of CAD faces.
    surfaces: Vec<Group<u32>>,
    warnings: Vec<Warning>,
}

impl Labelled {
    /// Fusing loses the names of what it cuts. Then the file is meshed again without it, to see what lies where.
    pub fn new(source: &Source<'_>, faces: &Faces, bodies: Vec<Body>, names: &Names) -> Result<Self, ReadError> {
        let titles = names::of_solids(&faces.given, names);
        let named_faces = names::of_faces(&faces.given, names);
        let has_cut_solids = !are_same(faces.given.solids.iter(), faces.meshed.solids.iter());
        let has_cut_names =
            !named_faces.is_empty() && !are_same(faces.given.faces.values(), faces.meshed.faces.values());
        let apart = (has_cut_solids || has_cut_names).then(|| source.apart()).transpose()?;

        let owners: Vec<Vec<usize>> = match apart.filter(|_| has_cut_solids).map(Body::all_of) {
            Some(apart) => bodies.par_iter().map(|body| owners(body, &apart, &faces.given)).collect(),
            None => bodies.iter().map(|body| vec![body.solid]).collect(),
        };
        let title = |solid: usize| titles[solid].clone().unwrap_or_else(|| format!("body{}", solid + 1));
        let mut warnings = Vec::from_iter(overlaps(&bodies, &owners, title));
        warnings.extend(lost_solids(faces, &bodies, &owners, title));
        warnings.extend(sheets(faces));
        warnings.extend(names.missing(&faces.given));

        let surface = |(name, tags): (&str, Vec<u32>)| {
            let tags = apart.map_or_else(|| tags.clone(), |apart| pieces(&tags, apart, faces));
            Group::new(None, Some(name.into()), tags)
        };
        let surfaces = named_faces.into_iter().map(surface).collect();
        let title_of = |owners: &Vec<usize>| titles[*owners.first()?].as_deref();
        let (bodies, volumes) = by_material(owners.iter().map(title_of).zip(bodies).collect());
        Ok(Self { bodies, volumes, surfaces, warnings })
    }

    /// The labels on the surface of the bodies, and the warnings.
    pub fn on(mut self, mesh: &TriangleMesh, surface: &CadSurface) -> (Labels, Vec<Warning>) {
        let mut labels = Labels { volumes: self.volumes, ..Labels::default() };
        let faces = grouped(surface.faces.iter().copied().zip(mesh.triangles.iter().copied().map(Face::Triangle)));
        for group in &self.surfaces {
            let members: Vec<Face> =
                group.members.iter().filter_map(|face| faces.get(face)).flatten().copied().collect();
            if members.is_empty() {
                let message = format!("the face {:.80?} is lost: it bounds no solid", group.title());
                self.warnings.push(Warning::loss(Topic::Label, message));
            } else {
                labels.surfaces.push(group.with(members));
            }
        }
        (labels, self.warnings)
    }
}

/// The bodies in the order of their titles, and a group for each title.
fn by_material(mut titled: Vec<(Option<&str>, Body)>) -> (Vec<Body>, Vec<Group<u32>>) {
    titled.sort_by_key(|&(title, _)| title);
    let mut groups = Vec::new();
    let mut start = 0;
    for run in titled.chunk_by(|a, b| a.0 == b.0) {
        let end = start + run.len() as u32;
        groups.extend(run[0].0.map(|title| Group::new(None, Some(title.into()), (start..end).collect())));
        start = end;
    }
    (titled.into_iter().map(|(_, body)| body).collect(), groups)
}

/// The faces of `fused` that lie on these faces of `apart`.
fn pieces(tags: &[u32], apart: &Faces, fused: &Faces) -> Vec<u32> {
    let sheet = Sheet::new(tags.iter().flat_map(|&tag| apart.of_face(tag)));
    fused.triangles.iter().filter(|(_, triangles)| sheet.holds(triangles)).map(|(&tag, _)| tag).collect()
}

fn overlaps(bodies: &[Body], owners: &[Vec<usize>], title: impl Fn(usize) -> String) -> Option<Warning> {
    let shared: Vec<_> = bodies.iter().zip(owners).filter(|(_, owners)| owners.len() > 1).collect();
    let (largest, owners) = shared.iter().max_by(|a, b| a.0.volume.total_cmp(&b.0.volume))?;
    let others = if shared.len() > 1 { format!(", and so at {} more places", shared.len() - 1) } else { String::new() };
    let place = largest.triangles[0].1.inner_point();
    let message = format!(
        "the solids {:.80?} and {:.80?} overlap by a volume of {} at {}; the smaller one gets it{others}",
        title(owners[0]),
        title(owners[1]),
        largest.volume as f32,
        spelled(place),
    );
    Some(Warning::loss(Topic::Body, message).at([place]))
}

fn lost_solids(
    faces: &Faces,
    bodies: &[Body],
    owners: &[Vec<usize>],
    title: impl Fn(usize) -> String,
) -> Option<Warning> {
    let kept: BTreeSet<usize> = owners.iter().flatten().copied().collect();
    let first = (0..faces.given.solids.len()).find(|solid| !kept.contains(solid));
    let open = faces.meshed.solids.len() - bodies.len();
    let count = open.max(faces.given.solids.len() - kept.len());
    let example = first.map_or(String::new(), |solid| format!(", such as {:.80?}", title(solid)));
    let message = format!("solids that are not closed, or that Gmsh cannot mesh, are left out: {count}{example}");
    (count > 0).then(|| Warning::loss(Topic::Body, message))
}

fn sheets(faces: &Faces) -> Option<Warning> {
    let of_solids: BTreeSet<u32> = faces.meshed.solids.iter().flat_map(|solid| &solid.faces).copied().collect();
    let mut loose: Vec<_> = faces.meshed.faces.values().filter(|face| !of_solids.contains(&face.tag)).collect();
    if !loose.is_empty() {
        // Some programs save the faces of a solid once more beside it.
        let skin = Sheet::new(of_solids.iter().flat_map(|&face| faces.of_face(face)));
        loose.retain(|face| faces.of_face(face.tag).is_empty() || !skin.holds(faces.of_face(face.tag)));
    }
    let area: f64 = loose.iter().map(|face| face.size).sum();
    let place = faces.of_face(loose.first()?.tag).first().map(|triangle| triangle.inner_point());
    let message = format!(
        "faces that bound no solid, as a sheet or an open shell does, are left out: {}, with an area of {}{}",
        loose.len(),
        area as f32,
        place.map_or(String::new(), |place| format!(", the first at {}", spelled(place))),
    );
    Some(Warning::loss(Topic::Body, message).at(place))
}
