//! Chooses which patches get a layer of hexes, and in which order.
//!
//! What the layers do at a vertex depends only on the levels of the patches there, so their cost is a sum of small
//! tables. All patches start at one level, which can always be built. Then each level in turn is offered to all, and a
//! binary program chooses the patches that take it (the expansion moves of Boykov, Veksler and Zabih 2001).

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use motohex_solver::{Table, cheapest_setting};

use super::fans::{is_outer, sectors, share, valences};
use super::predict::{Fan, ROUNDED, Wedge, penalty, predict};
use crate::anchored::AnchoredMesh;
use crate::geometry::IdVec;
use crate::route::grid::embed::Binding;
use crate::route::grid::outline::Outline;
use crate::shape::PatchId;

/// The cost of each added hex.
const HEX: f64 = 0.002;
/// With more kinds of fan than this, all patches get one layer.
const MOST_FANS: usize = 3000;
const START: u8 = 2;
const OFFERS: [u8; 4] = [0, 3, 1, 2];

/// The level of each patch.
pub(super) fn choose(outline: &Outline, draft: &AnchoredMesh, binding: &Binding) -> IdVec<PatchId, u8> {
    let (skin, valences) = (&binding.skin, valences(draft, binding));
    let patch = |quad: u32| outline.patch_of[draft.patch(quad)];
    let mut own = IdVec::<PatchId, [f64; 2]>::from(vec![[0.0; 2]; outline.shape.patches.len()]);
    (0..skin.quads.len() as u32).for_each(|quad| own[patch(quad)][1] += HEX);
    for edge in (0..skin.edges.len()).filter(|&edge| binding.joints[edge].is_none() && valences[edge] != 2) {
        let costs = &mut own[patch(skin.quads_at_edge.around(edge as u32)[0])];
        *costs = [costs[0] + 3.0 * penalty(share(PI, valences[edge])), costs[1]];
    }
    let mut fans = BTreeMap::<Fan, f64>::new();
    for vertex in 0..draft.anchors.len() as u32 {
        let rounded = |angle: f64| (angle / ROUNDED).round().max(1.0) as u8;
        let mut sectors = sectors(outline, draft, binding, vertex);
        sectors.retain(|sector| is_outer(outline, sector));
        let wedges = sectors.iter().map(|sector| Wedge {
            patch: sector.patch,
            quads: sector.quads.len() as u32,
            angle: rounded(sector.angle),
            hexes: valences[sector.edges[1] as usize],
            dihedral: rounded(binding.joints[sector.edges[1] as usize].map_or(PI, |joint| joint.dihedral)),
            has_interface: skin.quads_at_edge.around(sector.edges[1]).len() > 2,
        });
        *fans.entry(wedges.collect()).or_default() += 1.0;
    }
    fans.remove(&Fan::new());
    let costs = Costs { own, fans };
    let offers = OFFERS.into_iter().filter(|_| costs.fans.len() <= MOST_FANS);
    offers.fold(vec![START; costs.own.len()].into(), |levels, offer| costs.offer(&levels, offer).unwrap_or(levels))
}

struct Costs {
    /// Of each patch when it is bare, and when it is covered.
    own: IdVec<PatchId, [f64; 2]>,
    /// How often each fan occurs.
    fans: BTreeMap<Fan, f64>,
}

impl Costs {
    /// The levels once the patches that gain by it have moved to `offer`.
    fn offer(&self, old: &IdVec<PatchId, u8>, offer: u8) -> Option<IdVec<PatchId, u8>> {
        let level = |patch: PatchId, moves: bool| if moves { offer } else { old[patch] };
        let own = |patch: PatchId| {
            Table::new(vec![patch.index()], |on| self.own[patch][usize::from(level(patch, on[0]) > 0)])
        };
        let mut tables: Vec<_> = self.own.ids().map(own).collect();
        let mut fans_of = BTreeMap::<BTreeSet<PatchId>, Vec<_>>::new();
        for fan in &self.fans {
            let open = fan.0.iter().map(|wedge| wedge.patch).filter(|&patch| old[patch] != offer);
            fans_of.entry(open.collect()).or_default().push(fan);
        }
        let mut levels = old.clone();
        for (patches, fans) in fans_of {
            tables.push(Table::new(patches.iter().map(|patch| patch.index()).collect(), |on| {
                patches.iter().zip(on).for_each(|(&patch, &moves)| levels[patch] = level(patch, moves));
                fans.iter().map(|&(fan, count)| count * predict(fan, &levels)).sum()
            }));
        }
        let setting = cheapest_setting(old.len(), &tables)?;
        Some(old.ids().zip(setting).map(|(patch, moves)| level(patch, moves)).collect())
    }
}
