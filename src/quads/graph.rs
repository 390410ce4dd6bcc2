//! The outline and the cuts through it, as a graph drawn in the plane.

use super::outline::Outline;
use super::plane::{Vector2, opening};

/// An edge as one of its ends sees it, and the sector on its left, up to that end's next edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sector {
    pub to: u32,
    /// The outline's segment that the edge is a part of. A cut has none.
    pub segment: Option<u32>,
    /// How many quads will meet in the sector: none outside, one at a block's corner, two on its side.
    pub quads: u8,
    pub wants_cut: bool,
}

/// A vertex, and the place of a sector in its fan.
pub(super) type SectorId = (u32, usize);

#[derive(Clone, Debug)]
pub(super) struct Vertex {
    pub point: Vector2,
    /// Counter-clockwise.
    pub fan: Vec<Sector>,
    /// Whether it will be a vertex of the mesh. The others only give a curve its shape.
    pub is_node: bool,
}

/// Its first vertices are the outline's points.
#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
}

/// The angles, in degrees, from which on one more quad makes the worst of them squarer. At 120 it is a tie, and a
/// hexagon's corners should all fall on one side of it.
const ONE_MORE_QUAD: [f64; 3] = [122.0, 218.0, 309.0];

impl Graph {
    pub fn new(outline: &Outline) -> Self {
        let lone = |&point| Vertex { point, fan: Vec::new(), is_node: false };
        let mut graph = Self { vertices: outline.points.iter().map(lone).collect() };
        for (number, segment) in (0..).zip(&outline.segments) {
            for side in 0..2 {
                let quads = u8::from(segment.is_filled[side]);
                let sector = Sector { to: segment.ends[1 - side], segment: Some(number), quads, wants_cut: false };
                graph.vertices[segment.ends[side] as usize].fan.push(sector);
            }
        }
        for vertex in &mut graph.vertices {
            let bearing = |it: &Sector| opening(Vector2::x(), outline.points[it.to as usize] - vertex.point);
            vertex.fan.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
            vertex.is_node = !matches!(vertex.fan.len(), 0 | 2);
        }
        for &corner in &outline.corners {
            graph.vertices[corner as usize].is_node = true;
        }
        for id in graph.filled_sectors() {
            let degrees = graph.angle(id).to_degrees();
            let at_node = 1 + ONE_MORE_QUAD.iter().filter(|&&limit| degrees > limit).count() as u8;
            graph.sector_mut(id).quads = if graph.vertex(id.0).is_node { at_node } else { 2 };
        }
        for &corner in &outline.square_corners {
            graph.vertices[corner as usize].fan.iter_mut().for_each(|sector| sector.quads = sector.quads.min(1));
        }
        graph
    }

    pub fn vertex(&self, vertex: u32) -> &Vertex {
        &self.vertices[vertex as usize]
    }

    pub fn point(&self, vertex: u32) -> Vector2 {
        self.vertex(vertex).point
    }

    pub fn sector(&self, (vertex, place): SectorId) -> Sector {
        self.vertex(vertex).fan[place]
    }

    pub fn sector_mut(&mut self, (vertex, place): SectorId) -> &mut Sector {
        &mut self.vertices[vertex as usize].fan[place]
    }

    pub fn sectors_at(&self, vertex: u32) -> impl Iterator<Item = SectorId> + use<> {
        (0..self.vertex(vertex).fan.len()).map(move |place| (vertex, place))
    }

    pub fn filled_sectors(&self) -> Vec<SectorId> {
        let sectors = (0..self.vertices.len() as u32).flat_map(|vertex| self.sectors_at(vertex));
        sectors.filter(|&id| self.sector(id).quads > 0).collect()
    }

    /// The edge at which a sector starts.
    pub fn edge(&self, id: SectorId) -> Vector2 {
        self.point(self.sector(id).to) - self.point(id.0)
    }

    pub fn angle(&self, (vertex, place): SectorId) -> f64 {
        let next = (place + 1) % self.vertex(vertex).fan.len();
        opening(self.edge((vertex, place)), self.edge((vertex, next)))
    }

    /// The same edge, seen from its other end.
    pub fn twin(&self, id: SectorId) -> SectorId {
        let to = self.sector(id).to;
        self.sectors_at(to).find(|&back| self.sector(back).to == id.0).expect("both ends know an edge")
    }

    /// The next sector on the way round the face on the left.
    pub fn next(&self, id: SectorId) -> SectorId {
        let (vertex, place) = self.twin(id);
        let count = self.vertex(vertex).fan.len();
        (vertex, (place + count - 1) % count)
    }

    /// The sector that a direction points into.
    pub fn sector_towards(&self, vertex: u32, direction: Vector2) -> Option<SectorId> {
        let behind = |&id: &SectorId| opening(self.edge(id), direction);
        self.sectors_at(vertex).min_by(|a, b| behind(a).total_cmp(&behind(b)))
    }

    /// Puts a node into an edge, and returns its sector on the same side.
    pub fn split(&mut self, id: SectorId, point: Vector2) -> SectorId {
        let vertex = self.vertices.len() as u32;
        let halves = [id, self.twin(id)];
        let flat = |it: Sector| Sector { quads: if it.quads > 0 { 2 } else { 0 }, wants_cut: false, ..it };
        self.vertices.push(Vertex { point, fan: halves.map(|half| flat(self.sector(half))).into(), is_node: true });
        for half in halves {
            self.sector_mut(half).to = vertex;
        }
        (vertex, 0)
    }

    /// Adds a cut between two sectors of at least two quads each, which it shares out by their angles.
    pub fn connect(&mut self, ends: [SectorId; 2]) {
        for (id, to) in [(ends[0], ends[1].0), (ends[1], ends[0].0)] {
            let whole = self.sector(id);
            let share = opening(self.edge(id), self.point(to) - self.point(id.0)) / self.angle(id);
            let before = ((share * f64::from(whole.quads)).round() as u8).clamp(1, whole.quads - 1);
            let part = |quads| Sector { quads, wants_cut: whole.wants_cut && quads > 1, ..whole };
            let vertex = &mut self.vertices[id.0 as usize];
            vertex.fan[id.1] = part(before);
            vertex.fan.insert(id.1 + 1, Sector { to, segment: None, ..part(whole.quads - before) });
            vertex.is_node = true;
        }
    }

    /// The sectors round each face that is to be meshed. A face with holes has a loop for each.
    pub fn loops(&self) -> Vec<Vec<SectorId>> {
        let mut is_seen: Vec<_> = self.vertices.iter().map(|vertex| vec![false; vertex.fan.len()]).collect();
        let mut loops = Vec::new();
        for mut id in self.filled_sectors() {
            let mut sectors = Vec::new();
            while !std::mem::replace(&mut is_seen[id.0 as usize][id.1], true) {
                sectors.push(id);
                id = self.next(id);
            }
            if !sectors.is_empty() {
                loops.push(sectors);
            }
        }
        loops
    }

    /// The sectors from this one on, up to the next node.
    pub fn arc(&self, start: SectorId) -> Vec<SectorId> {
        let is_inside = |id: &SectorId| *id != start && !self.vertex(id.0).is_node;
        std::iter::successors(Some(start), |&id| Some(self.next(id)).filter(is_inside)).collect()
    }

    /// The points along a run of sectors, with both ends.
    pub fn polyline(&self, sectors: &[SectorId]) -> Vec<Vector2> {
        let end = sectors.last().map(|&last| self.sector(last).to);
        sectors.iter().map(|id| id.0).chain(end).map(|vertex| self.point(vertex)).collect()
    }
}
