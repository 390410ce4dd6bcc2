//! Loose triangles, and those repairs of them that do not move the surface by more than a given distance.

use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, BoxTree, Partition, Vector, closest_on_segment};
use crate::mesh::{Edges, TriangleMesh, coincident, sorted};

pub struct Soup {
    /// Those of the input come first.
    pub points: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, that of the input which it is a part of. The cap of a hole has none.
    pub origins: Vec<Option<u32>>,
    /// For each point of the input, the one that has taken its place.
    pub image: Vec<u32>,
    /// Pairs of the input's triangles: a copy that was dropped, and the one that stayed.
    pub copies: Vec<[u32; 2]>,
    /// How many triangles were dropped for lying between two parts, or for being a flap of no thickness.
    pub walls: usize,
}

impl Soup {
    pub fn new(mesh: &TriangleMesh) -> Self {
        Self {
            points: mesh.points.clone(),
            triangles: mesh.triangles.clone(),
            origins: (0..mesh.triangles.len() as u32).map(Some).collect(),
            image: (0..mesh.points.len() as u32).collect(),
            copies: Vec::new(),
            walls: 0,
        }
    }

    pub fn at(&self, vertex: u32) -> Vector {
        self.points[vertex as usize].into()
    }

    pub fn corners_of(&self, triangle: usize) -> [Vector; 3] {
        self.triangles[triangle].map(|vertex| self.at(vertex))
    }

    pub fn corners(&self) -> Vec<[Vector; 3]> {
        (0..self.triangles.len()).map(|triangle| self.corners_of(triangle)).collect()
    }

    /// The normal of a triangle, as long as its area.
    pub fn area(&self, triangle: usize) -> Vector {
        let [a, b, c] = self.corners_of(triangle);
        (b - a).cross(&(c - a)) / 2.0
    }

    pub fn total_area(&self) -> f64 {
        (0..self.triangles.len()).map(|triangle| self.area(triangle).norm()).sum()
    }

    /// An area in words, as a share of the surface's.
    pub fn share_of_area(&self, area: f64) -> String {
        match 100.0 * area / self.total_area() {
            ..0.01 => "under 0.01% of the surface".into(),
            percent => format!("{percent:.2}% of the surface"),
        }
    }

    pub fn add_point(&mut self, point: Vector) -> u32 {
        self.points.push(point.into());
        self.points.len() as u32 - 1
    }

    pub fn add(&mut self, triangle: [u32; 3], origin: Option<u32>) {
        self.triangles.push(triangle);
        self.origins.push(origin);
    }

    pub fn reverse(&mut self, is_chosen: impl Fn(usize) -> bool) {
        self.triangles.iter_mut().enumerate().filter(|&(i, _)| is_chosen(i)).for_each(|(_, it)| it.reverse());
    }

    pub fn retain(&mut self, keep: impl Fn(&Self, usize) -> bool) {
        let kept = (0..self.triangles.len()).filter(|&i| keep(self, i));
        (self.triangles, self.origins) = kept.map(|i| (self.triangles[i], self.origins[i])).unzip();
    }

    /// Makes one of those `vertices` that are within `reach`, and drops the triangles that this collapses.
    pub fn weld(&mut self, vertices: impl Iterator<Item = u32>, reach: f64) {
        let vertices = distinct(vertices, self.points.len());
        let firsts = coincident(&Vec::from_iter(vertices.iter().map(|&vertex| (self.at(vertex), reach))));
        let mut image: Vec<u32> = (0..self.points.len() as u32).collect();
        vertices.iter().zip(firsts).for_each(|(&vertex, first)| image[vertex as usize] = vertices[first as usize]);
        self.triangles.iter_mut().flatten().chain(&mut self.image).for_each(|vertex| *vertex = image[*vertex as usize]);
        self.retain(|soup, i| matches!(soup.triangles[i], [a, b, c] if a != b && b != c && c != a));
    }

    /// Drops the triangles that are no wider than `reach`. Where one held the surface together, `stitch` does so.
    pub fn drop_null(&mut self, reach: f64) {
        self.retain(|soup, i| {
            let [a, b, c] = soup.triangles[i].map(|vertex| soup.at(vertex));
            (b - a).cross(&(c - a)).norm() > reach * (b - a).norm().max((c - b).norm()).max((a - c).norm())
        });
    }

    /// Keeps one of the triangles on the same vertices. But a patch of such triangles that leaves an edge with an odd
    /// number is a wall between two parts, or a flap, and goes altogether.
    pub fn drop_repeats(&mut self) {
        let mut firsts = FxHashMap::default();
        let first_of: Vec<usize> =
            self.triangles.iter().zip(0..).map(|(&it, i)| *firsts.entry(sorted(it)).or_insert(i)).collect();
        if firsts.len() == first_of.len() {
            return;
        }
        let mut has_copy = vec![false; first_of.len()];
        for (copy, &first) in first_of.iter().enumerate().filter(|&(copy, &first)| copy != first) {
            self.copies.extend(self.origins[copy].zip(self.origins[first]).map(<[u32; 2]>::from));
            has_copy[first] = true;
        }
        let has_copy: Vec<bool> = (0..first_of.len()).filter(|&i| first_of[i] == i).map(|i| has_copy[i]).collect();
        self.retain(|_, i| first_of[i] == i);

        // One more member stands for the patches that go.
        let odd = self.triangles.len() as u32;
        let mut patches = Partition::new(self.triangles.len() + 1);
        for halves in Edges::of(&self.triangles).all() {
            let doubled = halves.iter().map(|half| half.triangle).filter(|&triangle| has_copy[triangle as usize]);
            doubled.chain((halves.len() % 2 == 1).then_some(odd)).reduce(|a, b| (patches.join(a, b), a).1);
        }
        let patches = patches.into_least();
        self.retain(|_, i| patches[i] != patches[odd as usize]);
        self.walls += odd as usize - self.triangles.len();
    }

    /// Splits each open edge at the ends of other open edges that lie within `reach` of it.
    pub fn stitch(&mut self, edges: &Edges, reach: f64) {
        let ends = distinct(edges.open().flat_map(|half| half.ends), self.points.len());
        let tree = BoxTree::new(ends.iter().map(|&end| Bounds::of([self.at(end)])));
        // The parts of each triangle that has been split, for it may have further open edges.
        let mut parts = FxHashMap::<u32, Vec<usize>>::default();
        for half in edges.open() {
            let [from, to] = half.directed();
            let segment = [self.at(from), self.at(to)];
            let along = |vertex: u32| (self.at(vertex) - segment[0]).dot(&(segment[1] - segment[0]));
            let own = parts.entry(half.triangle).or_insert_with(|| vec![half.triangle as usize]);
            let apex_of = |&part: &usize| {
                let corners = self.triangles[part];
                (0..3).find(|&i| [corners[i], corners[(i + 1) % 3]] == [from, to]).map(|i| (part, corners[(i + 2) % 3]))
            };
            let Some((part, apex)) = own.iter().find_map(apex_of) else { continue };
            let is_on_edge = |&vertex: &u32| {
                let distance = (closest_on_segment(self.at(vertex), segment) - self.at(vertex)).norm();
                vertex != apex && distance <= reach && 0.0 < along(vertex) && along(vertex) < along(to)
            };
            let near = tree.overlapping(Bounds::of(segment).grown(reach)).map(|i| ends[i as usize]);
            let mut path: Vec<u32> = near.filter(is_on_edge).chain([to]).collect();
            path.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
            self.triangles[part] = [from, path[0], apex];
            for pair in path.windows(2) {
                own.push(self.triangles.len());
                self.add([pair[0], pair[1], apex], self.origins[part]);
            }
        }
    }
}

/// Each of these vertices once, in ascending order.
pub fn distinct(vertices: impl Iterator<Item = u32>, point_count: usize) -> Vec<u32> {
    let mut is_listed = vec![false; point_count];
    vertices.for_each(|vertex| is_listed[vertex as usize] = true);
    (0..point_count as u32).filter(|&vertex| is_listed[vertex as usize]).collect()
}
