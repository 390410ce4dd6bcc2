//! Finds the segments along which triangles in general position cross, and cuts each triangle along its own.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::exact::{Exact, height};
use super::plane::{Plane, Triangulation};
use crate::geometry::{Bounds, BoxTree, Point};
use crate::mesh::sorted;

/// A point by what makes it, so that all the triangles that it is on call it the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site {
    Vertex(u32),
    /// An edge, by its ends in ascending order, passes through a triangle.
    Piercing([u32; 2], u32),
    /// Three triangles, in ascending order, meet.
    Triple([u32; 3]),
}

/// Where a triangle is crossed by another.
#[derive(Clone, Copy)]
struct Cut {
    other: u32,
    ends: [Site; 2],
}

/// Triangles on the lattice. A method fails if it finds that they are not in general position.
pub struct Lattice<'a> {
    pub points: Vec<Point>,
    pub triangles: &'a [[u32; 3]],
    pub tree: BoxTree,
}

impl<'a> Lattice<'a> {
    pub fn new(points: Vec<Point>, triangles: &'a [[u32; 3]]) -> Self {
        let tree = BoxTree::new(triangles.iter().map(|triangle| bounds(triangle.map(|it| points[it as usize]))));
        Self { points, triangles, tree }
    }

    pub fn corners(&self, triangle: u32) -> [Point; 3] {
        self.triangles[triangle as usize].map(|vertex| self.points[vertex as usize])
    }

    pub fn exact(&self, site: Site) -> Option<Exact> {
        let at = |vertex: u32| self.points[vertex as usize];
        match site {
            Site::Vertex(vertex) => Some(Exact::of_vertex(at(vertex))),
            Site::Piercing(edge, triangle) => Some(Exact::of_edge(edge.map(at), self.corners(triangle))),
            Site::Triple(triangles) => Exact::of_planes(triangles.map(|triangle| self.corners(triangle))),
        }
    }

    /// The pieces of all triangles, each with the triangle that it is of. Fails also for over `most` cuts.
    pub fn pieces(&self, most: usize) -> Option<Vec<([Site; 3], u32)>> {
        let all = 0..self.triangles.len() as u32;
        let cuts: Vec<Vec<Cut>> = all.clone().into_par_iter().map(|it| self.cuts_of(it)).collect::<Option<_>>()?;
        if cuts.iter().map(|cuts| cuts.len().pow(2)).sum::<usize>() > most {
            return None;
        }
        let pieces: Vec<_> = all.into_par_iter().map(|it| self.cut(it, &cuts[it as usize])).collect::<Option<_>>()?;
        Some(
            pieces
                .into_iter()
                .zip(0..)
                .flat_map(|(of_one, it)| of_one.into_iter().map(move |piece| (piece, it)))
                .collect(),
        )
    }

    fn cuts_of(&self, triangle: u32) -> Option<Vec<Cut>> {
        let mut cuts = Vec::new();
        for other in self.tree.overlapping(bounds(self.corners(triangle))) {
            let [own, others] = [triangle, other].map(|it| self.triangles[it as usize]);
            let mut ends: Vec<Site> = own.into_iter().filter(|it| others.contains(it)).map(Site::Vertex).collect();
            let shared = ends.len();
            if shared > 1 {
                continue;
            }
            ends.extend(self.piercings(own, other)?);
            ends.extend(self.piercings(others, triangle)?);
            if ends.len() > shared {
                cuts.push(Cut { other, ends: ends.try_into().ok()? });
            }
        }
        Some(cuts)
    }

    /// Where the edges between these vertices pass through a triangle.
    fn piercings(&self, vertices: [u32; 3], triangle: u32) -> Option<Vec<Site>> {
        let corners @ [a, b, c] = self.corners(triangle);
        let mut found = Vec::new();
        for edge in [0, 1, 2].map(|i| sorted([vertices[i], vertices[(i + 1) % 3]])) {
            if edge.iter().any(|end| self.triangles[triangle as usize].contains(end)) {
                continue;
            }
            let [from, to] = edge.map(|end| self.points[end as usize]);
            let sides = [from, to].map(|end| height(corners, end).signum());
            if sides[0] * sides[1] == 1 {
                continue;
            }
            let turns = [[a, b], [b, c], [c, a]].map(|[p, q]| height([from, to, p], q).signum());
            if turns.contains(&1) && turns.contains(&-1) {
                continue;
            }
            if sides.contains(&0) || turns.contains(&0) {
                return None;
            }
            found.push(Site::Piercing(edge, triangle));
        }
        Some(found)
    }

    fn cut(&self, triangle: u32, cuts: &[Cut]) -> Option<Vec<[Site; 3]>> {
        let corners = self.triangles[triangle as usize].map(Site::Vertex);
        if cuts.is_empty() {
            return Some(vec![corners]);
        }
        let mut plane = Plane::of(self.corners(triangle));
        let mut sites = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number = |site: Site, plane: &mut Plane| {
            if let Entry::Vacant(entry) = numbers.entry(site) {
                entry.insert(sites.len());
                sites.push(site);
                plane.points.push(self.exact(site)?);
            }
            Some(numbers[&site])
        };
        for corner in corners {
            number(corner, &mut plane)?;
        }
        let mut segments = Vec::new();
        for cut in cuts {
            segments.push([number(cut.ends[0], &mut plane)?, number(cut.ends[1], &mut plane)?]);
        }
        // The points on each segment that has more than its ends.
        let mut paths = BTreeMap::<usize, Vec<usize>>::new();
        for (i, j) in (0..cuts.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            if plane.cross(segments[i], segments[j]) {
                let point = number(Site::Triple(sorted([triangle, cuts[i].other, cuts[j].other])), &mut plane)?;
                [i, j].into_iter().for_each(|it| paths.entry(it).or_default().push(point));
            }
        }

        let mut triangulation = Triangulation::new(&plane)?;
        for (i, ends) in segments.into_iter().enumerate() {
            let mut path = paths.remove(&i).unwrap_or_default();
            path.extend(ends);
            path.sort_by(|&a, &b| plane.points[a].compare(&plane.points[b]));
            path.windows(2).try_for_each(|pair| triangulation.fix([pair[0], pair[1]]))?;
        }
        Some(triangulation.into_triangles().into_iter().map(|piece| piece.map(|point| sites[point])).collect())
    }
}

fn bounds(corners: [Point; 3]) -> Bounds {
    Bounds::of(corners.map(|corner| corner.map(|x| x as f64)))
}
