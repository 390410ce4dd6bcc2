//! A finished hex mesh, and how it is written.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::blocks::{Blocks, OwnedMeshed};
use super::error::Error;
use super::input::Model;
use super::log::Log;
use super::progress::{Progress, Seconds};
use crate::check::{Quality, Verdict};
use crate::format::{self, Input, Outputs};
use crate::mesh::{HexMesh, Labels, MidNodes};
use crate::pipeline::Bijection;
use crate::shape::names_are_lost;
use crate::warning::{Warning, WarningKind};

/// A hex mesh with its labels, its quality and its history.
pub struct Mesh {
    pub(super) meshed: OwnedMeshed,
    pub(super) blocks: Blocks,
    pub(super) labels: Labels,
    pub(super) mid_nodes: Option<MidNodes>,
    pub(super) verdict: Verdict,
    pub(super) log: Log,
}

/// The figures of a [`Mesh`], as `motohex mesh --report` writes them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The blocks of the complex, also those that got no hexes.
    pub blocks: usize,
    /// The arcs of the complex.
    pub arcs: usize,
    /// `s` in Eq. 10, or the scale that was rounded at.
    pub scale: f64,
    /// The value of Eq. 10.
    pub objective: f64,
    /// Whether that value is proved to be the least, and no time limit cut the search short.
    pub optimal: bool,
    /// If the time limit cut the solver short, the share that a better solution might save.
    pub gap: f64,
    /// Whether zero arcs had to be given up.
    pub fell_back: bool,
    /// The zero arcs that got a step after all, as hexes by them were inverted.
    pub given_back: usize,
    /// The number of hexes.
    pub hexes: usize,
    /// The number of their corners.
    pub vertices: usize,
    /// The mesh's volume over the input's.
    pub volume_ratio: f64,
    /// The hexes whose Jacobian is not positive everywhere.
    pub inverted: usize,
    /// The scaled Jacobian of the worst hex.
    pub min_scaled_jacobian: f64,
    /// The mean over all hexes.
    pub mean_scaled_jacobian: f64,
    /// For a solid, the route that gave its layout.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<&'static str>,
    /// If singular arcs were allowed to merge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simplified: Option<crate::Simplified>,
    /// For a mesh with a tolerance, the farthest that it is from the input's surfaces, or they from it, in the input's units.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<f64>,
    /// For a CAD file, the unit of all lengths.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<format::Unit>,
    /// As [`Mesh::warnings`] gives them.
    pub warnings: Vec<Warning>,
    /// The time of each stage, from reading on.
    pub seconds: Seconds,
}

impl Mesh {
    /// The points, the hexes, the block of each, and the boundary with its patches.
    pub fn hex_mesh(&self) -> &HexMesh {
        self.meshed.borrow_dependent().mesh()
    }

    /// The input's materials, named surfaces and marked edges, on this mesh.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The other nodes of 20-node or 27-node hexes.
    pub fn mid_nodes(&self) -> Option<&MidNodes> {
        self.mid_nodes.as_ref()
    }

    /// How good the hexes are.
    pub fn quality(&self) -> &Quality {
        &self.verdict.quality
    }

    /// All warnings, from reading on.
    pub fn warnings(&self) -> &[Warning] {
        &self.log.warnings
    }

    /// The decomposition that it came from.
    pub fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    /// The number of edges along each of [`Blocks::arcs`].
    pub fn steps(&self) -> &[u32] {
        &self.meshed.borrow_dependent().quantization().steps
    }

    /// The map between the input and this mesh, or `None` if some arc has no steps, or it has padding, layers or graded steps.
    pub fn bijection(&self) -> Option<Bijection<'_>> {
        self.meshed.borrow_dependent().bijection().filter(|_| !self.has_sheets() && self.blocks.graded.is_none())
    }

    fn has_sheets(&self) -> bool {
        !self.meshed.borrow_dependent().sheets.thickness.is_empty()
    }

    /// The figures.
    pub fn report(&self) -> Report {
        let (meshed, blocks) = (self.meshed.borrow_dependent(), self.blocks.report());
        let (quantization, rounding) = (meshed.quantization(), self.blocks.rounding.as_ref());
        Report {
            blocks: blocks.counts.blocks,
            arcs: blocks.counts.arcs,
            scale: quantization.scale * rounding.map_or(1.0, |rounding| rounding.scale),
            objective: quantization.objective,
            optimal: quantization.optimal && !quantization.timed_out && rounding.is_none(),
            gap: quantization.gap,
            fell_back: meshed.fell_back(),
            given_back: quantization.given_back,
            hexes: meshed.mesh().hexes.len(),
            vertices: meshed.mesh().points.len(),
            volume_ratio: self.verdict.volume_ratio,
            inverted: self.verdict.quality.inverted,
            min_scaled_jacobian: self.verdict.quality.min_scaled_jacobian,
            mean_scaled_jacobian: self.verdict.quality.mean_scaled_jacobian,
            route: blocks.route,
            simplified: blocks.simplified,
            distance: self.verdict.tolerance.map(|_| self.verdict.gap().distance),
            units: self.log.unit,
            warnings: self.log.warnings.clone(),
            seconds: self.log.seconds.clone(),
        }
    }

    /// Writes the mesh, and returns a warning for whatever its format cannot hold.
    ///
    /// The formats are those of [`format::write_hexes`], `.vtm` with a structured grid for each block, and `.hexex`
    /// with the integer-grid map.
    ///
    /// # Errors
    /// If the format is another, or the file cannot be written. An earlier file then stays as it is.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        let mut outputs = Outputs::default();
        let warnings = self.stage(&mut outputs, path.as_ref())?;
        outputs.commit()?;
        Ok(warnings)
    }

    /// As [`write`](Self::write), as one of several files.
    pub fn stage(&self, outputs: &mut Outputs, path: &Path) -> Result<Vec<Warning>, Error> {
        self.log.protect_input(outputs);
        let loss = |what: &str| Warning::unwritten(format_args!("{}: {what}", path.display()));
        let mut losses = match format::extension(path).as_str() {
            "hexex" => {
                let model = self.parametrize(&Progress::default())?;
                model.stage(outputs, path)?;
                model.warnings()[self.warnings().len()..].to_vec()
            }
            "vtm" if self.has_sheets() => {
                return Err(Error::options(format!(
                    "{}: structured blocks cannot hold padding or layers",
                    path.display()
                )));
            }
            "vtm" => {
                outputs.write_blocks(path, &self.meshed.borrow_dependent().structured_blocks())?;
                Vec::from_iter((!self.labels.is_empty()).then(|| loss("structured blocks are written without labels")))
            }
            _ => {
                let losses = outputs.write_labelled(path, self.hex_mesh(), &self.labels, self.mid_nodes())?;
                return Ok(losses.iter().map(|it| loss(it)).collect());
            }
        };
        losses.extend(self.mid_nodes().map(|_| loss("this format holds only the corners of each hex")));
        Ok(losses)
    }

    /// The integer-grid map of this mesh, with its features.
    ///
    /// # Errors
    /// If the hexes do not meet face to face, which those of a valid input do.
    pub fn parametrize(&self, progress: &Progress) -> Result<Model, Error> {
        let mut log = self.log.continued(progress);
        let meshed = self.meshed.borrow_dependent();
        let map =
            match self.blocks.rounding.as_ref().filter(|_| meshed.quantization().scale == 1.0 && !self.has_sheets()) {
                Some(rounding) => rounding.parametrization.clone(),
                None => {
                    let message =
                        "the quantized map is not exact on the input's tets, so it is on tets cut from the hexes";
                    if self.blocks.plan.is_none() {
                        log.warn(Warning::note(WarningKind::Output, message));
                    }
                    let features = meshed.extraction.mesh.marked_features(&self.blocks.target().shape);
                    self.hex_mesh().parametrize_with(&features).map_err(Error::failed)?
                }
            };
        if !self.labels.is_empty() {
            log.warn(names_are_lost());
        }
        Ok(Model::of(Input::Parametrization(map).into(), log))
    }

    /// Stages the complex as JSON, with its steps and minimums.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn stage_complex(&self, outputs: &mut Outputs, path: &Path) -> Result<(), Error> {
        Ok(outputs.write_file(path, |out| self.meshed.borrow_dependent().write_complex_json(out))?)
    }

    /// Fails if [`write`](Self::write) knows no format by this name, or its folder is missing. Touches nothing.
    pub fn check_format(path: &Path) -> Result<(), Error> {
        match format::extension(path).as_str() {
            "vtm" | "hexex" => Ok(()),
            _ => Ok(format::check_hex_format(path)?),
        }
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Mesh").field(&self.report()).finish()
    }
}
