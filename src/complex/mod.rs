//! Block decompositions: the motorcycle complex, the base complex, and their reductions.

mod assemble;
mod editor;
mod refine;
mod retract;
mod smallest;
mod structure;
mod validate;

use serde::Serialize;
pub(crate) use structure::{ArcId, CellId, Cuboid, Entity, Structure};

use crate::geometry::verify;
use crate::sanitize::SeamlessMap;
pub use crate::trace::TraceError;
use crate::trace::{Cover, Fire, Layout, trace};
use editor::Editor;
use retract::{Keep, retract};

/// The decompositions that can be built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// What the brush fire leaves, with tori split.
    Raw,
    /// Reduced, but with all walls at singular arcs: the paper's MC⁺.
    Regular,
    /// With no removable wall left: the paper's MC.
    #[default]
    Reduced,
    /// The conforming base complex, in which walls cross.
    Base,
    /// The base complex, reduced.
    BaseReduced,
    /// From one fire after the other, and only the necessary ones.
    Sparse,
    /// The sparse complex, reduced.
    SparseReduced,
    /// The fewest blocks found over several fires and orders of retraction.
    Smallest,
}

/// Which complex to build.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ComplexOptions {
    /// The decomposition.
    pub kind: Kind,
    /// Split blocks until none touches itself.
    pub split_self_adjacent: bool,
    /// Refine around singular arcs, for a solid T-spline. Meant for `Regular` and `Base`.
    pub t_mesh: bool,
}

impl From<Kind> for ComplexOptions {
    fn from(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }
}

/// The size of a complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// Blocks.
    pub blocks: usize,
    /// Walls, those on the boundary included.
    pub walls: usize,
    /// Arcs.
    pub arcs: usize,
    /// Nodes.
    pub nodes: usize,
    /// Arcs at which some block has a flat angle.
    pub t_arcs: usize,
    /// Those of the blocks that a T-mesh or the splitting of self-adjacent blocks added.
    pub added_blocks: usize,
}

/// A decomposition of a parametrized volume into blocks that are boxes in the map.
#[derive(Clone, Debug)]
pub struct Complex<'a> {
    pub(crate) map: &'a SeamlessMap,
    pub(crate) structure: Structure,
    pub(crate) cover: Cover,
    added_blocks: usize,
}

impl<'a> Complex<'a> {
    /// Traces a complex through `map`.
    ///
    /// # Errors
    /// If the walls of a base or sparse complex do not close within a limit.
    pub fn trace(map: &'a SeamlessMap, options: impl Into<ComplexOptions>) -> Result<Self, TraceError> {
        let options = options.into();
        let (mut layout, cover) = decompose(map, options.kind)?;
        let unrefined = layout.len();
        if options.split_self_adjacent {
            layout = refine::split_self_adjacent(layout);
        }
        if options.t_mesh {
            layout = refine::line_singular_arcs(layout);
        }
        verify(|| validate::validate_layout(&layout));
        let structure = Structure::assemble(&layout);
        verify(|| structure.validate(map.parametric_volume() / map.unit.powi(3)));
        Ok(Self { structure, cover, map, added_blocks: layout.len() - unrefined })
    }

    /// How many blocks, walls, arcs and nodes it has.
    pub fn counts(&self) -> Counts {
        let Structure { nodes, arcs, walls, blocks } = &self.structure;
        Counts {
            blocks: blocks.len(),
            walls: walls.len(),
            arcs: arcs.len(),
            nodes: nodes.len(),
            t_arcs: arcs.iter().filter(|arc| arc.is_t).count(),
            added_blocks: self.added_blocks,
        }
    }

    /// The extents of each block, in the input's parameter units.
    pub fn block_sizes(&self) -> impl Iterator<Item = [f64; 3]> {
        self.structure.blocks.iter().map(|block| block.region().size().map(|extent| extent as f64 * self.map.unit))
    }

    /// The volume of the blocks, in the input's parameter units.
    pub fn volume(&self) -> f64 {
        self.block_sizes().map(|[u, v, w]| u * v * w).sum()
    }
}

fn decompose(map: &SeamlessMap, kind: Kind) -> Result<(Layout, Cover), TraceError> {
    let (fire, keep) = match kind {
        Kind::Raw => (Fire::Simultaneous, None),
        Kind::Regular => (Fire::Simultaneous, Some(Keep::WallsAtSingularArcs)),
        Kind::Reduced => (Fire::Simultaneous, Some(Keep::Nothing)),
        Kind::Base => (Fire::Unstoppable, None),
        Kind::BaseReduced => (Fire::Unstoppable, Some(Keep::Nothing)),
        Kind::Sparse => (Fire::Sparse, None),
        Kind::SparseReduced => (Fire::Sparse, Some(Keep::Nothing)),
        Kind::Smallest => return smallest::smallest(map).map(|(editor, cover)| (editor.into_layout(), cover)),
    };
    let (layout, cover) = trace(map, fire)?;
    verify(|| validate::validate_layout(&layout));
    let mut editor = Editor::new(layout);
    editor.remove_scaffold();
    if let Some(keep) = keep {
        // Going by way of the regular complex spares the walls at singular arcs for the end.
        retract(&mut editor, Keep::WallsAtSingularArcs);
        retract(&mut editor, keep);
    }
    Ok((editor.into_layout(), cover))
}
