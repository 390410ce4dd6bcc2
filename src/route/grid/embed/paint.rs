//! Gives each quad of a grid's skin a zone, so that the edges between zones follow the solid's curves.
//!
//! A quad pays for its mismatch with its zone. An edge between two zones pays for its distance from their true
//! border, and much if they have none. A vertex pays if curves meet or turn there and the solid has no such corner.
//! The sum is lowered by annealing single quads, and by offering whole rows to a narrow zone that has none. Nothing
//! is ever refused: what the grid is too coarse for vanishes, and the judge measures that loss.

use std::collections::BTreeMap;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::image::{Image, Joint};
use crate::anchored::Skin;
use crate::geometry::Vector;
use crate::route::grid::tensor::GridMesh;
use crate::route::grid::zones::ZoneId;

const SWEEPS: u32 = 40;
const HOTTEST: f64 = 0.6;
/// The cost of a quad that has two edges on one curve, and the most that a junction costs.
const TURN: f64 = 0.5;
const JUNCTION: f64 = 3.0;
/// An edge that costs more than this probably spans a vanished zone.
const SUSPECT: f64 = 2.0;
/// A patch that is wider than the tolerance is worth two false junctions.
const LOST: f64 = 2.0 * JUNCTION;

/// The joints at one edge, for the pairs of zones that have been asked for.
type KnownJoints = SmallVec<[([ZoneId; 2], Joint); 1]>;

struct Painter<'a> {
    image: &'a Image<'a>,
    skin: Skin,
    spots: &'a [Vector],
    choices: Vec<Vec<(ZoneId, f64)>>,
    zones: Vec<ZoneId>,
    joints: Vec<KnownJoints>,
}

/// The zone of each of the mesh's faces. `None` if two materials meet in it that do not in the solid.
pub(in crate::route::grid) fn paint(image: &Image, mesh: &GridMesh) -> Option<Vec<ZoneId>> {
    let skin = Skin::new(mesh.spots.len(), mesh.faces.iter().map(|face| face.0).collect());
    let choices = skin.quads.par_iter().zip(&mesh.faces).map(|(quad, &(_, sides))| {
        let [a, b, c, d] = quad.map(|vertex| mesh.spots[vertex as usize]);
        image.zones_for((a + c) / 2.0, (b - a).cross(&(d - a)), sides)
    });
    let choices: Vec<_> = choices.collect();
    let zones = choices.iter().map(|zones| Some(zones.first()?.0)).collect::<Option<_>>()?;
    let joints = vec![SmallVec::new(); skin.edges.len()];
    let mut painter = Painter { image, skin, spots: &mesh.spots, choices, zones, joints };
    painter.anneal(HOTTEST, SWEEPS);
    painter.offer_rows();
    painter.anneal(0.2 * HOTTEST, SWEEPS / 4);
    painter.restore_lost();
    Some(painter.zones)
}

impl Painter<'_> {
    fn anneal(&mut self, hottest: f64, sweeps: u32) {
        let mut random = fastrand::Rng::with_seed(0);
        let open: Vec<_> = (0..self.zones.len() as u32).filter(|&quad| self.choices[quad as usize].len() > 1).collect();
        for sweep in 0..sweeps + 3 {
            let heat = hottest * f64::from(sweeps.saturating_sub(sweep)) / f64::from(sweeps);
            for &quad in &open {
                let beside = self.skin.edges_of[quad as usize].map(|edge| self.skin.across(quad, edge));
                let beside = beside.map(|other| Some(self.zones[other? as usize]));
                let own = self.zones[quad as usize];
                let others: SmallVec<[_; 4]> = beside.into_iter().flatten().filter(|&zone| zone != own).collect();
                if let Some(zone) = random.choice(others) {
                    self.offer(&[quad], zone, -heat * (1.0 - random.f64()).ln());
                }
            }
        }
    }

    /// A row of quads cannot change one by one, since the first of them adds two junctions.
    fn offer_rows(&mut self) {
        let mut rows = BTreeMap::<[ZoneId; 3], Vec<u32>>::new();
        for edge in 0..self.skin.edges.len() as u32 {
            let &[a, b] = self.skin.quads_at_edge.around(edge) else { continue };
            for [quad, other] in [[a, b], [b, a]]
                .into_iter()
                .filter(|_| self.joint(edge).is_some_and(|it| it.cost > SUSPECT))
                .collect::<Vec<_>>()
            {
                let [own, other] = [quad, other].map(|it| self.zones[it as usize]);
                for &(zone, _) in self.choices[quad as usize].iter().filter(|it| it.0 != own && it.0 != other) {
                    rows.entry([zone, own, other]).or_default().push(quad);
                }
            }
        }
        for ([zone, own, _], mut quads) in rows {
            quads.sort_unstable();
            quads.dedup();
            quads.retain(|&quad| self.zones[quad as usize] == own);
            self.offer(&quads, zone, 0.0);
        }
    }

    /// The rim of a small patch, such as the floor of a blind hole, can cost more than its few quads gain.
    fn restore_lost(&mut self) {
        let outline = self.image.outline;
        let is_lost = outline.lost_patches(&self.zones);
        let mut claims = BTreeMap::<ZoneId, Vec<u32>>::new();
        for (quad, choices) in (0..).zip(&self.choices).filter(|(_, choices)| is_lost[outline.patch_of[choices[0].0]]) {
            claims.entry(choices[0].0).or_default().push(quad);
        }
        claims.into_iter().for_each(|(zone, quads)| self.offer(&quads, zone, LOST));
    }

    /// Gives `quads` to `zone`, unless that costs `allowance` or more.
    fn offer(&mut self, quads: &[u32], zone: ZoneId, allowance: f64) {
        if quads.iter().any(|&quad| self.mismatch(quad, zone).is_none()) {
            return;
        }
        let before = self.cost_around(quads);
        let old: SmallVec<[_; 1]> =
            quads.iter().map(|&it| std::mem::replace(&mut self.zones[it as usize], zone)).collect();
        if self.cost_around(quads) - before >= allowance {
            quads.iter().zip(old).for_each(|(&quad, zone)| self.zones[quad as usize] = zone);
        }
    }

    fn mismatch(&self, quad: u32, zone: ZoneId) -> Option<f64> {
        self.choices[quad as usize].iter().find(|choice| choice.0 == zone).map(|choice| choice.1)
    }

    fn cost_around(&mut self, quads: &[u32]) -> f64 {
        let distinct = |table: &[[u32; 4]]| {
            let mut items: SmallVec<[u32; 4]> = quads.iter().flat_map(|&quad| table[quad as usize]).collect();
            items.sort_unstable();
            items.dedup();
            items
        };
        let (edges, vertices) = (distinct(&self.skin.edges_of), distinct(&self.skin.quads));
        quads.iter().filter_map(|&quad| self.mismatch(quad, self.zones[quad as usize])).sum::<f64>()
            + edges.into_iter().filter_map(|edge| self.joint(edge)).map(|joint| joint.cost).sum::<f64>()
            + vertices.into_iter().map(|vertex| self.vertex_cost(vertex)).sum::<f64>()
    }

    /// `None` inside a zone.
    fn joint(&mut self, edge: u32) -> Option<Joint> {
        let &[a, b, ..] = self.skin.quads_at_edge.around(edge) else { return None };
        let [a, b] = [a, b].map(|quad| self.zones[quad as usize]);
        let (pair, known) = (Some([a.min(b), a.max(b)]).filter(|_| a != b)?, &mut self.joints[edge as usize]);
        known.iter().find(|joint| joint.0 == pair).map(|joint| joint.1).or_else(|| {
            let [from, to] = self.skin.edges[edge as usize].map(|vertex| self.spots[vertex as usize]);
            known.push((pair, self.image.joint(pair, (from + to) / 2.0)));
            known.last().map(|joint| joint.1)
        })
    }

    fn vertex_cost(&mut self, vertex: u32) -> f64 {
        let mut curves = SmallVec::<[u32; 6]>::from_slice(self.skin.edges_at_vertex.around(vertex));
        curves.retain(|&mut edge| self.joint(edge).is_some_and(|joint| joint.curve.is_some()));
        let quads = self.skin.quads_at_vertex.around(vertex);
        let is_folded = |&quad: &u32| curves.iter().all(|edge| self.skin.edges_of[quad as usize].contains(edge));
        let most = match curves.len() {
            0 => return 0.0,
            2 if !quads.iter().any(is_folded) => return 0.0,
            1 | 2 => TURN,
            _ => JUNCTION,
        };
        let zones: SmallVec<[ZoneId; 6]> = quads.iter().map(|&quad| self.zones[quad as usize]).collect();
        let corners = self.image.corners_near(self.spots[vertex as usize], 2.0);
        let outline = self.image.outline;
        corners
            .map(|(corner, squared)| outline.corner_mismatch(corner, squared, curves.len(), &zones))
            .fold(most, f64::min)
    }
}
