//! How many edges each arc gets.
//!
//! A block of four sides is a grid. One of three or five has a spoke from its middle to each side, and a grid between
//! each two spokes. Either way the quads form strips that enter by one side and leave by the next but one, and any sum
//! of whole strips, each closed or from rim to rim, fits together. So strips are added one at a time: through the arc
//! that lacks most, and on the way that crowds the other arcs least. That way is a shortest cycle, if all of the
//! outside counts as one place.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::FRAC_PI_4;

use super::blocks::Blocks;
use super::plane::Vector2;

const OUTSIDE: usize = 0;

pub(super) struct Steps {
    pub arcs: Vec<usize>,
    /// For each block, along the spoke to each side. A block of four sides has no use for them.
    pub spokes: Vec<Vec<usize>>,
}

/// An arc or a spoke.
struct Gate {
    /// The sides of blocks that it joins, or the outside.
    sides: [usize; 2],
    is_arc: bool,
    /// How many strips should cross it. With `None`, none need to.
    demand: Option<f64>,
    strips: usize,
}

impl Gate {
    /// Where a strip is before it crosses, and after. Each side has a place for strips that enter, and one for those
    /// that leave.
    fn way(&self, from: usize) -> [usize; 2] {
        let place = |side: usize, leaves: bool| if side == OUTSIDE { OUTSIDE } else { 2 * side + usize::from(leaves) };
        [place(self.sides[from], self.is_arc), place(self.sides[1 - from], !self.is_arc)]
    }

    /// Under 1 while one more strip brings it nearer to its demand.
    fn fill(&self) -> f64 {
        match self.demand {
            None => f64::INFINITY,
            Some(_) if self.strips == 0 => 0.0,
            Some(demand) => (self.strips as f64 + 0.5) / demand,
        }
    }

    /// The power is high, so that a long way through arcs that lack strips beats a short one through a full arc.
    fn toll(&self) -> f64 {
        if self.is_arc { self.fill().min(1e3).powi(4) + 1e-6 } else { 1e-6 * self.strips as f64 }
    }
}

/// The error is a place where a strip could only spiral for ever.
pub(super) fn steps(blocks: &Blocks) -> Result<Steps, Vector2> {
    let mut gates = gates(blocks);
    let places = 2 * (1 + blocks.sides.iter().map(Vec::len).sum::<usize>());
    let mut exits = vec![Vec::new(); places];
    for (number, gate) in gates.iter().enumerate() {
        for [from, to] in [gate.way(0), gate.way(1)] {
            exits[from].push((number, to));
        }
    }
    while let Some(gate) = (0..gates.len()).min_by(|&a, &b| gates[a].fill().total_cmp(&gates[b].fill())) {
        if gates[gate].fill() >= 1.0 {
            break;
        }
        let [before, after] = gates[gate].way(0);
        let place = blocks.arcs[gate.min(blocks.arcs.len() - 1)].ruler.at(0.5);
        for crossed in cheapest_way(&gates, &exits, after, before).ok_or(place)?.into_iter().chain([gate]) {
            gates[crossed].strips += 1;
        }
    }
    let mut strips = gates.iter().map(|gate| gate.strips);
    let arcs = strips.by_ref().take(blocks.arcs.len()).collect();
    Ok(Steps { arcs, spokes: blocks.sides.iter().map(|sides| strips.by_ref().take(sides.len()).collect()).collect() })
}

/// The arcs, and then the spokes.
fn gates(blocks: &Blocks) -> Vec<Gate> {
    let arc = |demand| Gate { sides: [OUTSIDE; 2], is_arc: true, demand: Some(demand), strips: 0 };
    let mut gates: Vec<_> = blocks.arcs.iter().map(|it| arc(it.ruler.demand())).collect();
    let mut first = OUTSIDE + 1;
    for sides in &blocks.sides {
        // The spoke of a round side should meet its middle.
        let half_if_round = |side: usize| {
            let arcs = sides[side].iter().map(|piece| &blocks.arcs[piece.arc]);
            let is_round = arcs.clone().map(|arc| arc.turn).sum::<f64>() > FRAC_PI_4;
            if is_round { 0.49 * arcs.map(|arc| arc.ruler.demand()).sum::<f64>() } else { 1.0 }
        };
        for (side, pieces) in sides.iter().enumerate() {
            for piece in pieces {
                gates[piece.arc].sides[usize::from(piece.is_reversed)] = first + side;
            }
            let beside = [(side + sides.len() - 1) % sides.len(), (side + 1) % sides.len()];
            let demand = (sides.len() != 4).then(|| half_if_round(beside[0]).max(half_if_round(beside[1])));
            gates.push(Gate { sides: beside.map(|it| first + it), is_arc: false, demand, strips: 0 });
        }
        first += sides.len();
    }
    gates
}

/// The gates on the way, by Dijkstra's search.
fn cheapest_way(gates: &[Gate], exits: &[Vec<(usize, usize)>], from: usize, to: usize) -> Option<Vec<usize>> {
    let mut reached_by = vec![None; exits.len()];
    let mut queue = BinaryHeap::from([Reverse((0, from, (usize::MAX, from)))]);
    while reached_by[to].is_none() {
        let Reverse((bits, place, way)) = queue.pop()?;
        if reached_by[place].is_none() {
            reached_by[place] = Some(way);
            for &(gate, next) in exits[place].iter().filter(|exit| reached_by[exit.1].is_none()) {
                queue.push(Reverse(((f64::from_bits(bits) + gates[gate].toll()).to_bits(), next, (gate, place))));
            }
        }
    }
    let back = std::iter::successors(reached_by[to], |&(_, place)| reached_by[place]);
    Some(back.map(|(gate, _)| gate).take_while(|&gate| gate != usize::MAX).collect())
}
