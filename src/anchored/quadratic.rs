//! The middle nodes of 20-node and 27-node hexes.
//!
//! A node on the surface moves from the middle of its edge or face onto the input. That can fold a thin hex behind it,
//! whose parallel edges then bend along, layer after layer. What stays folded is straightened again, by halves.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::AnchoredMesh;
use crate::geometry::{Vector, spelled};
use crate::mesh::{HEX_FACES, HexMesh, MID_EDGES, MidNodes, edges_of, is_valid_quadratic_hex, sorted};
use crate::shape::{Anchor, Shape};
use crate::warning::{Topic, Warning};

/// The places in `MID_EDGES` of the edges along each axis, in order round the hex.
const PARALLEL: [[usize; 4]; 3] = [[0, 2, 6, 4], [1, 3, 7, 5], [8, 9, 10, 11]];
/// A bend is passed on through at most this many layers.
const MOST_LAYERS: usize = 100;
/// A hex passes its bends on if they would fold it at this many times their size, so that none is left nearly flat.
const MARGIN: f64 = 1.5;
/// An edge takes the bend of its neighbour if that is this many times its own.
const CLEARLY: f64 = 1.02;
/// A node that has less than this share of its bend left loses all of it.
const LEAST_SHARE: f64 = 0.1;
/// A corner is on a curve or a patch if it is off by at most this share of its distance from the node.
const ON: f64 = 1e-3;

/// A node between corners.
#[derive(Clone, Copy)]
struct Node {
    /// The mean of the corners.
    middle: Vector,
    /// What it is to lie on, if that is a part of the surface.
    anchor: Option<Anchor>,
    /// On an edge, from the middle to its place.
    bend: Vector,
    /// How much of its bend it has.
    share: f64,
}

struct Curved<'a> {
    mesh: &'a HexMesh,
    shape: &'a Shape,
    nodes: Vec<Node>,
    edges: Vec<[u32; 12]>,
    /// Empty for 20 nodes.
    faces: Vec<[u32; 6]>,
}

/// The middle nodes of `mesh`. There is a warning if some had to leave the surface.
pub(crate) fn mid_nodes(mesh: &AnchoredMesh, shape: &Shape, with_centres: bool) -> (MidNodes, Option<Warning>) {
    shape.prepare_search();
    let mut curved = Curved::new(mesh, shape, with_centres);
    let mesh = &mesh.mesh;
    // A hex that is inverted with straight edges is not ours to mend.
    let hopeless = mesh.inverted_hexes();
    let folded = |curved: &Curved, gain: f64| {
        let is_bent = |hex: usize| curved.nodes_of(hex).any(|it| curved.nodes[it].may_bend());
        let is_folded = |&hex: &usize| is_bent(hex) && !is_valid_quadratic_hex(&curved.points_of(hex, gain));
        let sound = (0..mesh.hexes.len()).into_par_iter().filter(|hex| hopeless.binary_search(hex).is_err());
        sound.filter(is_folded).collect::<Vec<usize>>()
    };
    for _ in 0..MOST_LAYERS {
        if folded(&curved, MARGIN).into_iter().filter(|&hex| curved.pass_on(hex)).count() == 0 {
            break;
        }
    }
    let mut faults = folded(&curved, 1.0);
    while !faults.is_empty() {
        let mut nodes = Vec::from_iter(faults.iter().flat_map(|&hex| curved.nodes_of(hex)));
        nodes.sort_unstable();
        nodes.dedup();
        for node in nodes {
            let share = &mut curved.nodes[node].share;
            *share = if *share / 2.0 < LEAST_SHARE { 0.0 } else { *share / 2.0 };
        }
        faults = folded(&curved, 1.0);
    }
    let nodes = curved.mid_nodes();
    let warning = curved.warning(&nodes.points);
    (nodes, warning)
}

/// The nearest point of a curve or a patch, or for a free anchor that of any patch.
fn project(shape: &Shape, anchor: Anchor, point: Vector) -> Vector {
    match anchor {
        Anchor::Free => shape.nearest(point).map_or(point, |(_, foot)| foot),
        _ => shape.project(anchor, point),
    }
}

impl Node {
    fn offset(&self) -> Vector {
        self.share * self.bend
    }

    fn may_bend(&self) -> bool {
        self.share > 0.0 && (self.anchor.is_some() || self.bend != Vector::zeros())
    }

    /// The bend that is nearest to `wanted`, of those that keep it on its anchor.
    fn allowed(&self, wanted: Vector, shape: &Shape) -> Vector {
        self.anchor.map_or(wanted, |anchor| project(shape, anchor, self.middle + wanted) - self.middle)
    }
}

impl<'a> Curved<'a> {
    fn new(anchored: &'a AnchoredMesh, shape: &'a Shape, with_centres: bool) -> Self {
        let mesh = &anchored.mesh;
        let mut nodes = Vec::new();
        let (mut of_edges, mut of_faces) = (FxHashMap::default(), FxHashMap::default());
        let mut add = |corners: &[u32]| {
            let sum: Vector = corners.iter().map(|&vertex| Vector::from(mesh.points[vertex as usize])).sum();
            nodes.push(Node { middle: sum / corners.len() as f64, anchor: None, bend: Vector::zeros(), share: 1.0 });
            nodes.len() as u32 - 1
        };
        let mut edge = |ends: [u32; 2]| *of_edges.entry(sorted(ends)).or_insert_with(|| add(&ends));
        let edges = mesh.hexes.iter().map(|hex| MID_EDGES.map(|ends| edge(ends.map(|it| hex[it])))).collect();
        let mut face = |quad: [u32; 4]| *of_faces.entry(sorted(quad)).or_insert_with(|| add(&quad));
        let with_faces = mesh.hexes.iter().filter(|_| with_centres);
        let faces = with_faces.map(|hex| HEX_FACES.map(|quad| face(quad.map(|it| hex[it])))).collect();

        let mut curved = Self { mesh, shape, nodes, edges, faces };

        let mut bend = |node: u32, corners: &[u32], anchors: &[Anchor]| {
            let node = &mut curved.nodes[node as usize];
            let corners = || corners.iter().map(|&vertex| Vector::from(mesh.points[vertex as usize]));
            let is_on =
                |anchor: Anchor, at: Vector| (project(shape, anchor, at) - at).norm() <= ON * (at - node.middle).norm();
            // The fit lets vertices leave the curves that are not sharp, and so the patches between those.
            let mut own = anchors.iter().copied().filter(|_| node.anchor.is_none());
            if let Some(anchor) = own.find(|&anchor| corners().all(|corner| is_on(anchor, corner))) {
                node.anchor = Some(anchor);
                node.bend = node.allowed(Vector::zeros(), shape);
            }
        };
        for &(edge, curve) in &anchored.edges {
            of_edges.get(&sorted(edge)).inspect(|&&node| bend(node, &edge, &[Anchor::Curve(curve)]));
        }
        for &(quad, patch) in &anchored.quads {
            let anchors = [Anchor::Patch(patch), Anchor::Free];
            for edge in edges_of(&quad) {
                of_edges.get(&sorted(edge)).inspect(|&&node| bend(node, &edge, &anchors));
            }
            of_faces.get(&sorted(quad)).inspect(|&&node| bend(node, &quad, &anchors));
        }
        curved
    }

    fn nodes_of(&self, hex: usize) -> impl Iterator<Item = usize> {
        self.edges[hex].iter().chain(self.faces.get(hex).into_iter().flatten()).map(|&node| node as usize)
    }

    /// Gives each edge of a hex the bend of the nearest parallel one, where that is clearly more. Tells whether any was.
    fn pass_on(&mut self, hex: usize) -> bool {
        let mut has_changed = false;
        for parallel in PARALLEL.map(|places| places.map(|place| self.edges[hex][place] as usize)) {
            let before = parallel.map(|node| self.nodes[node]);
            for (place, own) in before.iter().enumerate() {
                let [left, right] = [before[(place + 1) % 4], before[(place + 3) % 4]];
                let nearest =
                    if (left.middle - own.middle).norm() < (right.middle - own.middle).norm() { left } else { right };
                let bend = own.allowed(nearest.bend, self.shape);
                if bend.norm() > CLEARLY * own.bend.norm() {
                    (self.nodes[parallel[place]].bend, has_changed) = (bend, true);
                }
            }
        }
        has_changed
    }

    /// All nodes of a hex, in VTK's order, with `gain` times their bends. Centres follow the edges, as in a Coons patch.
    fn points_of(&self, hex: usize, gain: f64) -> Vec<[f64; 3]> {
        let corners = self.mesh.hexes[hex].map(|vertex| Vector::from(self.mesh.points[vertex as usize]));
        let edges = self.edges[hex].map(|node| self.nodes[node as usize]);
        let mut points = Vec::from_iter(corners.into_iter().chain(edges.map(|it| it.middle + gain * it.offset())));
        if let Some(faces) = self.faces.get(hex) {
            let mut centre = -edges.iter().map(Node::offset).sum::<Vector>() / 4.0;
            for (&node, face) in faces.iter().zip(HEX_FACES) {
                let sides = MID_EDGES.iter().zip(&edges).filter(|(ends, _)| ends.iter().all(|it| face.contains(it)));
                let (node, blend) = (self.nodes[node as usize], sides.map(|(_, it)| it.offset()).sum::<Vector>() / 2.0);
                let offset = blend.lerp(&node.allowed(blend, self.shape), node.share);
                points.push(node.middle + gain * offset);
                centre += offset / 2.0;
            }
            points.push(corners.iter().sum::<Vector>() / 8.0 + gain * centre);
        }
        points.into_iter().map(Into::into).collect()
    }

    fn mid_nodes(&self) -> MidNodes {
        let first = self.mesh.points.len() as u32;
        let mut points = vec![[0.0; 3]; self.nodes.len() + self.faces.len()];
        for hex in 0..self.edges.len() {
            let nodes = self.nodes_of(hex).chain([self.nodes.len() + hex]);
            nodes.zip(&self.points_of(hex, 1.0)[8..]).for_each(|(node, &point)| points[node] = point);
        }
        let centres = self.faces.iter().zip(self.nodes.len() as u32..);
        MidNodes {
            points,
            edges: self.edges.iter().map(|nodes| nodes.map(|node| first + node)).collect(),
            centres: centres.map(|(&[a, b, c, d, e, f], g)| [a, b, c, d, e, f, g].map(|node| first + node)).collect(),
        }
    }

    fn warning(&self, points: &[[f64; 3]]) -> Option<Warning> {
        let noise = 1e-9 * self.shape.diagonal;
        let miss = |(node, &point): (&Node, &[f64; 3])| {
            let anchor = node.anchor.filter(|_| node.share < 1.0)?;
            let miss = (project(self.shape, anchor, point.into()) - Vector::from(point)).norm();
            (miss > noise).then_some((miss, point))
        };
        let mut strays = Vec::from_iter(self.nodes.iter().zip(points).filter_map(miss));
        strays.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (farthest, at) = strays.first().map(|&(miss, point)| (miss, spelled(point)))?;
        let message = format!(
            "{} middle nodes are kept off the surface, as they would fold a hex; the farthest is off by \
             {farthest:.3e}, at {at}",
            strays.len()
        );
        Some(Warning::loss(Topic::Distance, message).at(strays.iter().map(|&(_, point)| point)))
    }
}
