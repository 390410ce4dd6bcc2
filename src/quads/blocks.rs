//! The blocks between the cuts, and the arcs along their sides.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::plane::{Size, Vector2, total_turn};
use super::ruler::Ruler;

/// A piece of the outline, in the direction of its segments, or a piece of a cut, from one node to the next.
pub(super) struct Arc {
    pub nodes: [u32; 2],
    pub segment: Option<u32>,
    pub turn: f64,
    pub ruler: Ruler,
}

/// An arc on the way round a block.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub arc: usize,
    pub is_reversed: bool,
}

pub(super) struct Blocks {
    pub arcs: Vec<Arc>,
    /// The sides of each block, counter-clockwise.
    pub sides: Vec<Vec<Vec<Piece>>>,
}

impl Blocks {
    /// `None` if a face is no block. `runs_along` tells whether a direction is that of a segment.
    pub fn new(graph: &Graph, size: Size, runs_along: impl Fn(u32, Vector2) -> bool) -> Option<Self> {
        let mut blocks = Self { arcs: Vec::new(), sides: Vec::new() };
        let mut known = FxHashMap::default();
        for mut sectors in graph.loops() {
            let first = sectors.iter().position(|&id| graph.sector(id).quads == 1)?;
            sectors.rotate_left(first);
            let mut sides: Vec<Vec<Piece>> = Vec::new();
            for run in sectors.chunk_by(|_, id| !graph.vertex(id.0).is_node) {
                let start = graph.sector(run[0]);
                match start.quads {
                    1 => sides.push(Vec::new()),
                    2 => {}
                    _ => return None,
                }
                let back = graph.twin(run[run.len() - 1]);
                let piece = known.get(&run[0]).copied().unwrap_or_else(|| {
                    let is_reversed = start.segment.is_some_and(|it| !runs_along(it, graph.edge(run[0])));
                    let mut nodes = [run[0].0, back.0];
                    let mut points = graph.polyline(run);
                    if is_reversed {
                        nodes.reverse();
                        points.reverse();
                    }
                    let turn = total_turn(&points);
                    blocks.arcs.push(Arc { nodes, segment: start.segment, turn, ruler: Ruler::new(&points, size) });
                    Piece { arc: blocks.arcs.len() - 1, is_reversed }
                });
                known.insert(back, Piece { is_reversed: !piece.is_reversed, ..piece });
                sides.last_mut()?.push(piece);
            }
            blocks.sides.push(sides);
        }
        Some(blocks)
    }
}
