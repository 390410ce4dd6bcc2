//! Spreading: the main loop of Algorithm 2.
//!
//! A wall is a plane of the map, and burns one *piece* at a time: its section through one shard of a tet, or
//! its part of a facet. The segments on a piece's border are its *exits*. They wait in a queue, by their distance
//! from where the fire started. At each exit the fire carries the plane into the next chart, and burns whatever
//! has not burnt there. It ends at the boundary, at a singular edge, and where an earlier wall runs through.
//! So of two walls that meet, the first passes, and the second ends on it in a T.
//!
//! ```text
//!   in section          b ●                a, b   singular edges, seen end on
//!                         ┃
//!   a ●━━━━━━━━━━━━━━━━━━━┫                a's wall had further to go, and ends
//!                         ┃
//!   ──────────────────────┸───────         the boundary
//! ```
//!
//! Two walls can only meet on a line along an axis. Most exits are skew, and are crossed without that test.

use rustc_hash::FxHashSet;

use super::TraceError;
use super::bands::Bands;
use super::junction::{Junction, Ray};
use super::section::{corners_but, covers, line_through, mix, section};
use super::terrain::{Fuel, Host, Piece, PieceId, Terrain};
use crate::geometry::{Direction, IdVec, Point, Region, Transition, meets, other_axes};
use crate::sanitize::{Facet, SeamlessMap, TetEdge};

/// A fire is endless if it burns more pieces than this, and `PIECES_PER_TET` for each tet.
const PIECES: usize = 1_000_000;
const PIECES_PER_TET: usize = 8;
/// A fire is endless if it splits a tet into more shards than this.
const SHARDS: usize = 2048;

/// The paper measures distance away from the source alone. Then a wall could run sideways for
/// ever before any other moves, so that counts a little too.
const SIDEWAYS: f64 = 0.25;

/// Where the fire in a piece started, in the piece's chart.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub point: Point,
    /// The axis of the edge that it started from.
    pub along: Option<u8>,
}

impl Origin {
    #[inline]
    pub fn moved(&self, transition: &Transition) -> Self {
        let along = self.along.map(|axis| transition.rotation.axis(axis.into()) as u8);
        Self { point: transition.apply(self.point), along }
    }

    fn distance(&self, point: [f64; 3]) -> f32 {
        let weight = |axis: usize| if self.along == Some(axis as u8) { SIDEWAYS } else { 1.0 };
        (0..3).map(|axis| weight(axis) * (point[axis] - self.point[axis] as f64).abs()).sum::<f64>() as f32
    }
}

/// A segment on the border of a piece.
#[derive(Clone, Copy)]
enum Exit {
    /// Where the piece crosses a facet along no axis, as it mostly does, and its twin.
    Skew(Facet, Facet),
    /// Where it crosses a facet and may run along an axis.
    Facet(Facet),
    /// An edge in the piece's plane.
    Edge([u8; 2]),
    /// Where a piece on a facet was cut short by the shards next to it.
    Side(Facet, Direction),
    /// Where earlier walls cut a piece short inside its tet.
    Walls,
}

/// The entry of a piece that the fire reached through the walls in its tet.
const THROUGH_WALLS: u8 = 0b1111;

/// A fire while it burns: what has burnt, and the exits at which it will go on. [`Fire`](super::Fire) is its rule.
pub(super) struct Blaze<'a> {
    pub terrain: Terrain<'a>,
    /// Whether a wall ends at an earlier one.
    pub stops: bool,
    origins: IdVec<PieceId, Origin>,
    fronts: Bands<(PieceId, Exit)>,
    singular_edges: FxHashSet<[u32; 2]>,
}

impl<'a> Blaze<'a> {
    pub fn new(map: &'a SeamlessMap, stops: bool) -> Self {
        let singular = map.shape.curves.iter().filter(|curve| curve.is_singular());
        let singular_edges = singular.flat_map(|curve| curve.vertices.windows(2)).map(|e| sorted(e[0], e[1])).collect();
        Self { terrain: Terrain::new(map), stops, origins: IdVec::default(), fronts: Bands::new(), singular_edges }
    }

    /// Burns a piece at which a fire starts.
    pub fn light(&mut self, host: Host, region: Region, fuel: Fuel, origin: Origin) {
        self.burn(Piece { host, region, distance: 0.0, fuel }, origin, 0);
    }

    /// Burns all of `ray` along the edge of `junction`.
    pub fn light_ray(&mut self, junction: &Junction, (ray, ahead): &(Ray, Direction), fuel: Fuel) {
        let edge = Region::around(&junction.simplex);
        let point = std::array::from_fn(|axis| edge.low[axis].midpoint(edge.high[axis]));
        let origin = Origin { point, along: edge.axes().next().map(|axis| axis as u8) }.moved(&ray.to_host);
        for target in junction.targets(&self.terrain, ray, &edge, Some(*ahead)) {
            self.light(ray.host, target.region, fuel, origin);
        }
    }

    /// Lets all that was lit burn out, nearest first.
    pub fn spread(&mut self) -> Result<(), TraceError> {
        let most_pieces = PIECES + PIECES_PER_TET * self.terrain.map.tets.len();
        while let Some((distance, (piece, exit))) = self.fronts.pop() {
            match exit {
                Exit::Skew(facet, twin) => self.cross_skew(piece, facet, twin, distance),
                Exit::Walls => self.cross_walls(piece, distance),
                _ => self.cross(piece, exit, distance),
            }
            if self.terrain.pieces.len() > most_pieces {
                return Err(TraceError::Endless { limit: most_pieces, what: "pieces of walls" });
            }
            if self.terrain.most_shards > SHARDS {
                return Err(TraceError::Endless { limit: SHARDS, what: "parts of one tet" });
            }
        }
        Ok(())
    }

    /// Burns `piece`, and queues its border except for the facet or edge whose corners are the bits of `entry`.
    fn burn(&mut self, piece: Piece, origin: Origin, entry: u8) {
        let id = self.terrain.burn(piece);
        self.origins.add(origin);
        let (map, axis) = (self.terrain.map, piece.region.normal().expect("a rectangle is flat"));
        let chart = map.chart(piece.host.tet());
        let heights = chart.map(|corner| corner[axis] - piece.region.low[axis]);
        let mut queue = |exit: Exit, middle: [f64; 3]| {
            self.fronts.push(origin.distance(middle).max(piece.distance), (id, exit));
        };

        for (a, b) in [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)] {
            if heights[a] == 0 && heights[b] == 0 && entry != 1 << a | 1 << b {
                queue(Exit::Edge([a as u8, b as u8]), mix(chart[a], chart[b], 0.5));
            }
        }
        match piece.host {
            Host::Tet(tet) => {
                if !self.stops && entry != THROUGH_WALLS && !covers(&piece.region, &chart) {
                    queue(Exit::Walls, origin.point.map(|x| x as f64));
                }
                for facet in (0..4).filter(|apex| entry != corners_but(*apex)).map(|apex| Facet::new(tet, apex)) {
                    let Some((twin, [p, q])) = map.twins[facet].zip(section(&chart, heights, facet.corners())) else {
                        continue;
                    };
                    // The ends are off by far less than a lattice step.
                    let is_skew = other_axes(axis).into_iter().all(|other| (p[other] - q[other]).abs() > 1.0);
                    let exit = if is_skew { Exit::Skew(facet, twin) } else { Exit::Facet(facet) };
                    queue(exit, std::array::from_fn(|axis| (p[axis] + q[axis]) / 2.0));
                }
            }
            Host::Facet(facet) => {
                let bounds = Region::around(&map.triangle(facet));
                for side in Direction::all().filter(|side| side.axis() != axis) {
                    if let Some(line) = piece.region.side(side).overlap(&bounds) {
                        queue(Exit::Side(facet, side), mix(line.low, line.high, 0.5));
                    }
                }
            }
        }
    }

    /// What `cross` would do, for the common exit at which no other wall can stop the fire.
    fn cross_skew(&mut self, from: PieceId, facet: Facet, twin: Facet, distance: f32) {
        let (map, piece, behind) = (self.terrain.map, self.terrain.pieces[from], twin.tet());
        let onwards = map.onwards(facet, twin);
        let (window, host) = (piece.region.moved(&onwards), Host::Tet(behind));
        for region in self.terrain.unburnt(host, &window) {
            let triangle = map.triangle(twin);
            let is_covered = covers(&window, &triangle);
            let is_evident = is_covered && covers(&region, &triangle);
            if is_evident || region.touch(&window).is_some_and(|contact| meets(&triangle, &contact)) {
                let entry = if is_covered { corners_but(twin.apex()) } else { 0 };
                let origin = self.origins[from].moved(&onwards);
                self.burn(Piece { host, region, distance, fuel: piece.fuel }, origin, entry);
            }
        }
    }

    /// Burns the rest of a piece's plane in its tet.
    fn cross_walls(&mut self, from: PieceId, distance: f32) {
        let (piece, origin) = (self.terrain.pieces[from], self.origins[from]);
        let axis = piece.region.normal().expect("a rectangle is flat");
        let plane = Region::around(&self.terrain.map.chart(piece.host.tet())).flattened(axis, piece.region.low[axis]);
        for region in self.terrain.unburnt(piece.host, &plane) {
            if self.terrain.host_meets(piece.host, &region) {
                self.burn(Piece { region, distance, ..piece }, origin, THROUGH_WALLS);
            }
        }
    }

    /// Carries the fire over one segment of the border of a piece.
    fn cross(&mut self, from: PieceId, exit: Exit, distance: f32) {
        let piece = self.terrain.pieces[from];
        let Some(junction) = self.junction(piece.host, exit).filter(|junction| junction.is_interior) else { return };
        let axis = piece.region.normal().expect("a rectangle is flat");
        let line = match exit {
            Exit::Side(_, side) => Some(piece.region.side(side)),
            _ => line_through(&junction.simplex, &piece.region, axis),
        };
        let window = line.unwrap_or(piece.region);
        if !piece.region.contains(&window) || !meets(&junction.simplex, &window) {
            return;
        }
        let ahead = line.map(|line| {
            let [u, v] = other_axes(axis);
            let up = Direction::new(if line.is_flat(u) { u } else { v }, true);
            let came_down = line.stepped(up).overlap(&piece.region).is_some()
                && self.terrain.host_meets(piece.host, &line.stepped(up));
            if came_down { -up } else { up }
        });
        let ray = match ahead {
            Some(ahead) => junction.rays(&self.terrain, window.stepped(ahead)).next(),
            None => junction.rays(&self.terrain, window).find(|ray| ray.host != piece.host),
        };
        let Some(ray) = ray else { return };

        let mut targets = junction.targets(&self.terrain, &ray, &window, ahead);
        if self.stops && ahead.is_some() {
            targets.retain(|target| self.is_alive(&junction, &target.contact, axis));
        }
        let origin = self.origins[from].moved(&ray.to_host);
        let fuel = if piece.fuel == Fuel::Scaffold { Fuel::Scaffold } else { Fuel::Wall };
        let chart = self.terrain.map.chart(ray.host.tet());
        let bit = |&point: &Point| chart.iter().position(|&it| it == ray.to_host.apply(point)).map_or(0, |it| 1 << it);
        let is_covered = !matches!(exit, Exit::Side(..)) && covers(&piece.region, &junction.simplex);
        let entry = if is_covered { junction.simplex.iter().map(bit).sum() } else { 0 };
        for target in targets {
            self.burn(Piece { host: ray.host, region: target.region, distance, fuel }, origin, entry);
        }
    }

    /// The junction at an exit, unless that is a singular edge, where every fire ends.
    fn junction(&self, host: Host, exit: Exit) -> Option<Junction> {
        let (map, tet) = (self.terrain.map, host.tet());
        match exit {
            Exit::Skew(facet, _) | Exit::Facet(facet) | Exit::Side(facet, _) => Some(Junction::at_facet(map, facet)),
            Exit::Walls => None,
            Exit::Edge(corners) => {
                let [a, b] = corners.map(|corner| map.tets[tet][usize::from(corner)]);
                (!self.singular_edges.contains(&sorted(a, b))).then(|| Junction::at_edge(map, TetEdge { tet, corners }))
            }
        }
    }

    /// The paper's `alive`: somewhere along `line`, no wall with a normal other than `axis` runs through.
    fn is_alive(&self, junction: &Junction, line: &Region, axis: usize) -> bool {
        [false, true].map(|up| Direction::new(axis, up)).into_iter().any(|side| {
            let ray = junction.rays(&self.terrain, line.stepped(side)).next();
            ray.is_some_and(|ray| !junction.targets(&self.terrain, &ray, line, Some(side)).is_empty())
        })
    }
}

fn sorted(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
