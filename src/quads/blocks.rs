//! The blocks between the cuts, and the arcs along their sides.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::outline::Outline;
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
    /// The error is a place on a face that is no block.
    pub fn new(outline: &Outline, graph: &Graph, size: Size) -> Result<Self, Vector2> {
        let mut blocks = Self { arcs: Vec::new(), sides: Vec::new() };
        let mut known = FxHashMap::default();
        for mut sectors in graph.loops() {
            let first = sectors.iter().position(|&id| graph.sector(id).quads == 1).ok_or(graph.point(sectors[0].0))?;
            sectors.rotate_left(first);
            let mut sides: Vec<Vec<Piece>> = Vec::new();
            for run in sectors.chunk_by(|_, id| !graph.vertex(id.0).is_node) {
                let start = graph.sector(run[0]);
                match start.quads {
                    1 => sides.push(Vec::new()),
                    2 => {}
                    _ => return Err(graph.point(run[0].0)),
                }
                let back = graph.twin(run[run.len() - 1]);
                let piece = known.get(&run[0]).copied().unwrap_or_else(|| {
                    let ends = start.segment.map(|segment| outline.ends(segment));
                    let is_reversed = ends.is_some_and(|[from, to]| (to - from).dot(&graph.edge(run[0])) < 0.0);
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
                sides.last_mut().expect("a loop starts at a corner").push(piece);
            }
            blocks.sides.push(sides);
        }
        Ok(blocks)
    }
}
