//! The one path from the polygons of a file to a triangle mesh with labels.

use rustc_hash::FxHashMap;

use crate::format::elements::check_finite;
use crate::format::{Contents, Input, ReadError};
use crate::geometry::triangulate;
use crate::mesh::{Face, Group, Labels, Numbering, TriangleMesh};

/// How the names start that programs give to every solid.
const CREDITS: [&str; 7] =
    ["ascii", "created by", "exported from", "openscad_model", "stl generated", "vcg", "visualization toolkit"];

#[derive(Default)]
pub struct Polygons {
    pub points: Vec<[f64; 3]>,
    /// The corners of one polygon after those of another.
    corners: Vec<u32>,
    ends: Vec<usize>,
    /// Of polygons.
    groups: Vec<Group<usize>>,
    group_named: FxHashMap<String, usize>,
}

impl Polygons {
    /// Adds a polygon, to each of `groups` too. Its corners may be points that are yet to come.
    pub fn add(&mut self, corners: &[u32], groups: &[usize]) {
        groups.iter().for_each(|&group| self.groups[group].members.push(self.ends.len()));
        self.corners.extend(corners);
        self.ends.push(self.corners.len());
    }

    /// The group with this name.
    pub fn group(&mut self, name: String) -> usize {
        *self.group_named.entry(name).or_insert_with_key(|name| {
            self.groups.push(Group::new(None, Some(name.clone()), Vec::new()));
            self.groups.len() - 1
        })
    }

    /// The format numbers its points and faces from `first`.
    pub fn finish(self, first: u64) -> Result<Contents, ReadError> {
        let mut numbering = Numbering { cells: Vec::new(), nodes: (first..).take(self.points.len()).collect() };
        check_finite(&self.points, &numbering)?;
        let (mut triangles, mut starts, mut start) = (Vec::new(), vec![0], 0);
        for (&end, number) in self.ends.iter().zip(first..) {
            let fault = |problem: String| ReadError::content(format!("face {number}"), problem);
            let corners = &self.corners[std::mem::replace(&mut start, end)..end];
            if let Some(&corner) = corners.iter().find(|&&corner| corner as usize >= self.points.len()) {
                return Err(fault(format!("its vertex {} is not among the file's points", first + u64::from(corner))));
            }
            triangulate(corners, &self.points, &mut triangles).map_err(fault)?;
            numbering.cells.resize(triangles.len(), number);
            starts.push(triangles.len());
        }
        if triangles.is_empty() {
            return Err(ReadError::content("faces", "there are none; points or lines alone do not make a solid"));
        }
        let mut labels = Labels::default();
        for mut group in self.groups.into_iter().filter(|group| !group.members.is_empty()) {
            group.members.dedup();
            let own = group.members.iter().flat_map(|&polygon| starts[polygon]..starts[polygon + 1]);
            // A name on the whole surface, as every text STL has, is that of the solid.
            if group.members.len() == self.ends.len() {
                let name = group.title().to_lowercase();
                let is_credit = CREDITS.iter().any(|credit| name.starts_with(credit));
                labels.volumes.extend((!is_credit).then(|| group.with(own.map(|i| i as u32).collect())));
            } else {
                labels.surfaces.push(group.with(own.map(|i| Face::Triangle(triangles[i])).collect()));
            }
        }
        let input = Input::Triangles(TriangleMesh { points: self.points, triangles });
        Ok(Contents { labels, numbering, ..input.into() })
    }
}
