//! Chooses which patches get a layer of hexes, and in which order.
//!
//! Patches of one *level* are covered together, the lowest level first; level 0 stays bare. A layer that runs over a
//! curve leaves two hexes at it, which suits a flat or a hollow edge. A layer that ends at a curve leaves one, which
//! suits a sharp edge, and its side adds a clean row of quads to the patch beyond. What the levels do at a vertex
//! depends only on the patches there, so each vertex foretells its hexes' angles, and the levels are annealed to make
//! those good.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use smallvec::SmallVec;

use super::fans::{is_outer, sectors, share, valences};
use crate::geometry::IdVec;
use crate::mesh::PatchId;
use crate::solid::draft::Draft;
use crate::solid::embed::Binding;
use crate::solid::outline::Outline;

pub(super) const LEVELS: u8 = 3;
/// The cost of each added hex, and of each added singular edge.
const HEX: f64 = 0.002;
const SINGULAR: f64 = 0.03;
/// The cost of levels that cannot be built.
const IMPOSSIBLE: f64 = 1e6;
/// A ring can mend a flat quad, to about this scaled Jacobian.
const RINGED: f64 = 0.4;
/// Angles are rounded to this many radians, so that most vertices of a curve are alike.
const ROUNDED: f64 = PI / 18.0;
const SWEEPS: u32 = 150;

/// A sector, and the curve at which it ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wedge {
    patch: PatchId,
    quads: u32,
    angle: u8,
    hexes: u32,
    dihedral: u8,
    has_interface: bool,
}

type Fan = SmallVec<[Wedge; 4]>;

/// Grows steeply as the scaled Jacobian falls.
fn penalty(quality: f64) -> f64 {
    0.3 * ((1.0 - quality) / 0.3).powi(4)
}

/// The level of each patch.
pub(super) fn choose(outline: &Outline, draft: &Draft, binding: &Binding) -> IdVec<PatchId, u8> {
    let (skin, valences) = (&binding.skin, valences(draft, binding));
    let patch = |quad: u32| outline.patch_of[draft.zone(quad)];
    let mut own = IdVec::<PatchId, [f64; 2]>::from(vec![[0.0; 2]; outline.sides.len()]);
    (0..skin.quads.len() as u32).for_each(|quad| own[patch(quad)][1] += HEX);
    for edge in (0..skin.edges.len()).filter(|&edge| binding.seams[edge].is_none() && valences[edge] != 2) {
        let costs = &mut own[patch(skin.quads_at_edge.around(edge as u32)[0])];
        *costs = [costs[0] + 3.0 * penalty(share(PI, valences[edge])), costs[1]];
    }
    let mut fans = BTreeMap::<Fan, f64>::new();
    for vertex in 0..draft.spots.len() as u32 {
        let rounded = |angle: f64| (angle / ROUNDED).round().max(1.0) as u8;
        let mut sectors = sectors(outline, draft, binding, vertex);
        sectors.retain(|sector| is_outer(outline, sector));
        let wedges = sectors.iter().map(|sector| Wedge {
            patch: sector.patch,
            quads: sector.quads.len() as u32,
            angle: rounded(sector.angle),
            hexes: valences[sector.edges[1] as usize],
            dihedral: rounded(binding.seams[sector.edges[1] as usize].map_or(PI, |seam| seam.dihedral)),
            has_interface: skin.quads_at_edge.around(sector.edges[1]).len() > 2,
        });
        *fans.entry(wedges.collect()).or_default() += 1.0;
    }
    let fans = fans.into_iter().filter(|(fan, _)| !fan.is_empty()).collect();
    Problem::new(own, fans).anneal()
}

struct Problem {
    /// The cost of each patch when it is bare, and when it is covered.
    own: IdVec<PatchId, [f64; 2]>,
    /// Each with how often it occurs.
    fans: Vec<(Fan, f64)>,
    fans_at: IdVec<PatchId, Vec<usize>>,
}

impl Problem {
    fn new(own: IdVec<PatchId, [f64; 2]>, fans: Vec<(Fan, f64)>) -> Self {
        let mut fans_at = IdVec::<PatchId, Vec<usize>>::from(vec![Vec::new(); own.len()]);
        fans.iter().enumerate().for_each(|(it, (fan, _))| fan.iter().for_each(|wedge| fans_at[wedge.patch].push(it)));
        fans_at.iter_mut().for_each(Vec::dedup);
        Self { own, fans, fans_at }
    }

    fn cost(&self, patches: &[PatchId], levels: &IdVec<PatchId, u8>) -> f64 {
        let mut fans: Vec<usize> = patches.iter().flat_map(|&patch| &self.fans_at[patch]).copied().collect();
        fans.sort_unstable();
        fans.dedup();
        patches.iter().map(|&patch| self.own[patch][usize::from(levels[patch] > 0)]).sum::<f64>()
            + fans.into_iter().map(|fan| self.fans[fan].1 * foretell(&self.fans[fan].0, levels)).sum::<f64>()
    }

    /// `patch`, with those of its level that it reaches across curves which one hex cannot hold.
    fn bound_to(&self, patch: PatchId, levels: &IdVec<PatchId, u8>) -> Vec<PatchId> {
        let (mut patches, mut done) = (vec![patch], 0);
        while let Some(&patch) = patches.get(done) {
            done += 1;
            for (fan, _) in self.fans_at[patch].iter().map(|&fan| &self.fans[fan]) {
                for (wedge, next) in fan.iter().zip(fan.iter().cycle().skip(1)) {
                    let is_open = wedge.has_interface || f64::from(wedge.dihedral) * ROUNDED > 0.8 * PI;
                    let other =
                        [(wedge, next), (next, wedge)].into_iter().find(|it| it.0.patch == patch).map(|it| it.1.patch);
                    patches
                        .extend(other.filter(|&it| is_open && levels[it] == levels[patch] && !patches.contains(&it)));
                }
            }
        }
        patches
    }

    fn anneal(&self) -> IdVec<PatchId, u8> {
        let (all, mut random) = (Vec::from_iter(self.own.ids()), fastrand::Rng::with_seed(0));
        let mut run = |start: u8| {
            let mut levels = IdVec::<PatchId, u8>::from(vec![start; all.len()]);
            for sweep in 0..SWEEPS {
                let heat = 10.0 * (1e-4f64).powf(f64::from(sweep) / f64::from(SWEEPS));
                for &patch in &all {
                    let moved = if random.u8(..3) == 0 { self.bound_to(patch, &levels) } else { vec![patch] };
                    let (old, before) = (levels[patch], self.cost(&moved, &levels));
                    let new = (old + random.u8(1..=LEVELS)) % (LEVELS + 1);
                    moved.iter().for_each(|&patch| levels[patch] = new);
                    if self.cost(&moved, &levels) - before > -heat * (1.0 - random.f64()).ln() {
                        moved.iter().for_each(|&patch| levels[patch] = old);
                    }
                }
            }
            levels
        };
        let tried = [vec![0; all.len()].into(), vec![1; all.len()].into(), run(0), run(2)];
        let priced = tried.map(|levels| (self.cost(&all, &levels), levels));
        priced.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
    }
}

/// The cost of the hexes at a vertex, and of half of those along its curves, once the layers are on.
fn foretell(fan: &Fan, levels: &IdVec<PatchId, u8>) -> f64 {
    let (mut fan, count, mut cost) = (fan.clone(), fan.len(), 0.0);
    let (next, last) = (|it: usize| (it + 1) % count, |it: usize| (it + count - 1) % count);
    for level in 1..=LEVELS {
        let covered: SmallVec<[bool; 4]> = fan.iter().map(|wedge| levels[wedge.patch] == level).collect();
        let bare = covered.iter().filter(|&&it| !it).count();
        let rim: SmallVec<[usize; 4]> = (0..count).filter(|&it| covered[it] != covered[next(it)]).collect();
        if bare == count {
            continue;
        } else if rim.len() > 2 || bare > 2 || rim.iter().any(|&it| fan[it].has_interface) {
            return IMPOSSIBLE;
        }
        // An edge that a layer leaves behind in a patch is flat, unless that patch is covered later.
        let left_behind = |wedge: &Wedge, hexes: u32| match levels[wedge.patch] > level {
            _ if hexes == 2 => 0.0,
            true => SINGULAR,
            false => 3.0 * penalty(share(PI, hexes)),
        };
        let under: u32 = (0..count).filter(|&it| covered[it]).map(|it| fan[it].quads).sum();
        for it in 0..count {
            let hexes = fan[it].hexes;
            (fan[it].hexes, cost) = match (covered[it], covered[next(it)]) {
                (true, true) => (2, cost + if hexes == 2 { 0.0 } else { SINGULAR }),
                (true, false) => (1, cost + 0.5 * left_behind(&fan[next(it)], hexes + 1)),
                (false, true) => (1, cost + 0.5 * left_behind(&fan[it], hexes + 1)),
                (false, false) => (under, cost),
            };
        }
        for it in (0..count).filter(|&it| !covered[it]) {
            fan[it].quads = if bare == 1 { 2 } else { 1 };
            cost += if bare == 1 { left_behind(&fan[it], under) } else { 0.0 };
        }
    }
    let fold = |it: usize| share(f64::from(fan[it].dihedral) * ROUNDED, fan[it].hexes);
    let hexes = fan.iter().enumerate().map(|(it, wedge)| {
        let (angle, [a, b]) = (f64::from(wedge.angle) * ROUNDED, [fold(last(it)), fold(it)]);
        let is_flat = angle > 0.85 * PI * f64::from(wedge.quads);
        let in_plane = if is_flat { RINGED } else { share(angle, wedge.quads) };
        let quality = in_plane * if wedge.quads == 1 && !is_flat { (a * b).powf(0.8).min(a).min(b) } else { a.min(b) };
        penalty(quality) * if a.min(b) < 0.3 { 3.0 } else { 1.0 }
    });
    cost + hexes.sum::<f64>()
}
