//! The complex as JSON, with or without a quantization. `docs/blocks.md` describes the format.

use std::io::{self, Write};

use serde::Serialize;

use crate::complex::{ArcId, Complex};
use crate::quantize::Quantization;
use crate::shape::Anchor;

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    version: u32,
    #[serde(flatten)]
    rules: Option<Rules<'a>>,
    arcs: Vec<Arc>,
    walls: Vec<Wall>,
    blocks: Vec<Block>,
}

#[derive(Serialize)]
struct Rules<'a> {
    scale: f64,
    min_arc: u32,
    minimums: Vec<Minimum<'a>>,
}

#[derive(Serialize)]
struct Minimum<'a> {
    arcs: &'a [usize],
    steps: u32,
}

#[derive(Serialize)]
struct Arc {
    nodes: [usize; 2],
    length: f64,
    singular: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u32>,
}

#[derive(Serialize)]
struct Wall {
    sides: [Vec<usize>; 4],
    blocks: [Option<usize>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    patch: Option<usize>,
}

#[derive(Serialize)]
struct Block {
    size: [f64; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<[u32; 3]>,
}

impl Complex<'_> {
    /// Writes its arcs, walls and blocks as JSON.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_quantized_json(None, out)
    }

    pub(crate) fn write_quantized_json(
        &self,
        quantization: Option<&Quantization>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let structure = &self.structure;
        let arcs = structure.arcs.entries().map(|(id, arc)| Arc {
            nodes: arc.nodes.map(usize::from),
            length: arc.length as f64 * self.map.unit,
            singular: arc.is_singular,
            steps: quantization.map(|it| it.steps[id]),
        });
        let walls = structure.walls.iter().map(|wall| Wall {
            sides: wall.sides.each_ref().map(|side| side.iter().copied().map(ArcId::index).collect()),
            blocks: [Some(wall.blocks.0), wall.blocks.1].map(|block| block.map(usize::from)),
            patch: if let Anchor::Patch(patch) = wall.anchor { Some(patch.index()) } else { None },
        });
        let blocks = structure.blocks.iter().zip(self.block_sizes()).map(|(block, size)| Block {
            size,
            steps: quantization
                .map(|it| [0, 1, 2].map(|axis| block.arcs_along(block.whole(), axis).map(|arc| it.steps[arc]).sum())),
        });
        let rules = quantization.map(|it| Rules {
            scale: it.scale,
            min_arc: u32::from(!it.zero_arcs),
            minimums: it.minimums.iter().map(|minimum| Minimum { arcs: &minimum.arcs, steps: minimum.steps }).collect(),
        });
        let (arcs, walls, blocks) = (arcs.collect(), walls.collect(), blocks.collect());
        serde_json::to_writer(
            &mut *out,
            &Document { format: "motohex-complex", version: 1, rules, arcs, walls, blocks },
        )?;
        writeln!(out)
    }
}
