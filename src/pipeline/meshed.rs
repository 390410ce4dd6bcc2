//! A hex mesh, with the complex and the quantization that it came from.

use std::io::{self, Write};
use std::time::Duration;

use crate::complex::Complex;
use crate::extract::{Bijection, Extraction};
use crate::fit::{Guides, Settings, fit};
use crate::format::StructuredBlock;
use crate::geometry::Region;
use crate::layers::Sheets;
use crate::mesh::{HEX_CORNERS, HexMesh, SHARP_ANGLE, enclosed_volume};
use crate::quantize::Quantization;

/// How to optimize a mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// Leave boundary vertices where the map puts them, so that periodic faces still match.
    pub fix_boundary: bool,
    /// No vertex leaves or crosses an edge where the input's surface turns by more degrees than this.
    pub sharp_angle: f64,
}

impl Default for OptimizeOptions {
    fn default() -> Self {
        Self { fix_boundary: false, sharp_angle: SHARP_ANGLE }
    }
}

/// A hex mesh that knows where it came from.
#[derive(Clone, Debug)]
pub struct Meshed<'a> {
    pub(super) complex: &'a Complex<'a>,
    pub(super) quantization: Quantization,
    pub(crate) extraction: Extraction,
    pub(crate) sheets: Sheets,
    /// Whether its steps are the hexes of a layout, at scale 1.
    pub(crate) is_layout: bool,
    pub(super) fell_back: bool,
    pub(super) is_optimized: bool,
    pub(super) quantize_time: Duration,
}

impl<'a> Meshed<'a> {
    /// The hexes.
    pub fn mesh(&self) -> &HexMesh {
        &self.extraction.mesh.mesh
    }

    /// The hexes, without the rest.
    pub fn into_mesh(self) -> HexMesh {
        self.extraction.mesh.mesh
    }

    /// Untangles and smooths the mesh, then raises its least scaled Jacobian.
    ///
    /// Only positions change. Vertices stay on the input's surface, and on its features and sharp edges, and hexes
    /// keep the sizes that the input asks for. A second call does nothing.
    pub fn optimize(&mut self) {
        self.optimize_with(OptimizeOptions::default());
    }

    /// As [`Self::optimize`], with options.
    pub fn optimize_with(&mut self, options: OptimizeOptions) {
        // Vertices may since have slid off their anchors, across a singular curve on a smooth surface.
        if std::mem::replace(&mut self.is_optimized, true) {
            return;
        }
        let guides = Guides::new(self.complex.map.shape.clone(), Some(options.sharp_angle.to_radians()));
        self.fit(&guides, Settings { fix_boundary: options.fix_boundary, ..Settings::default() }, true);
    }

    /// Fits the mesh with its sheets. If it has the sizes `of_map`, the slivers of thin blocks may grow.
    pub(crate) fn fit(&mut self, guides: &Guides, settings: Settings, of_map: bool) {
        let growth = if of_map { self.size_factors() } else { Vec::new() };
        fit(&mut self.extraction.mesh, guides, Settings { growth: &growth, sheet: &self.sheets.thickness, ..settings });
    }

    /// A copy for another borrow of the same complex.
    pub(crate) fn with_complex<'b>(&self, complex: &'b Complex<'b>) -> Meshed<'b> {
        let Self { quantization, extraction, sheets, is_layout, fell_back, is_optimized, quantize_time, .. } =
            self.clone();
        Meshed { complex, quantization, extraction, sheets, is_layout, fell_back, is_optimized, quantize_time }
    }

    /// How much each block's hexes should grow along each axis. A block much thinner than a step that still got one
    /// has slivers which the input did not ask for. In a very coarse mesh, all blocks are like that.
    fn size_factors(&self) -> Vec<[f64; 3]> {
        let (hexes, steps) = (self.quantization.hexes as usize, &self.extraction.block_steps);
        if hexes < 16 * steps.len() {
            return Vec::new();
        }
        let half_step = 0.5 * (self.complex.volume() / hexes as f64).cbrt();
        let factor = |size: f64, steps: usize| (steps as f64 * half_step / size).clamp(1.0, 10.0);
        self.complex
            .block_sizes()
            .zip(steps)
            .map(|(size, steps)| [0, 1, 2].map(|k| factor(size[k], steps[k])))
            .collect()
    }

    /// The mesh's volume over the input's. A coarse mesh cuts corners, and can lose much of it.
    pub fn volume_ratio(&self) -> f64 {
        let mesh = self.mesh();
        enclosed_volume(&mesh.points, mesh.boundary.iter().map(|&(quad, _)| quad)) / self.complex.map.shape.volume
    }

    /// The steps that gave this mesh.
    pub fn quantization(&self) -> &Quantization {
        &self.quantization
    }

    /// How much of the time to make it went into choosing the steps.
    pub fn quantize_time(&self) -> Duration {
        self.quantize_time
    }

    /// Whether zero arcs were allowed, but had to be given up to keep the input's topology.
    pub fn fell_back(&self) -> bool {
        self.fell_back
    }

    /// The map between the input and this mesh, or `None` if some arc has no steps.
    pub fn bijection(&self) -> Option<Bijection<'a>> {
        Bijection::new(self.complex, &self.quantization)
    }

    /// The vertices of each block that has hexes, as a structured grid.
    pub fn structured_blocks(&self) -> Vec<StructuredBlock> {
        let HexMesh { points, hexes, .. } = self.mesh();
        let mut rest = &hexes[..];
        let with_hexes = self.extraction.block_steps.iter().filter(|steps| !steps.contains(&0));
        let blocks = with_hexes.map(|&steps| {
            let own = rest.split_off(..steps.iter().product()).expect("the hexes come block by block");
            let grid = Region { low: [0; 3], high: steps.map(|it| it as i64) }.grown(1);
            let positions = grid.inner_points().map(|point| {
                let [x, y, z] = [0, 1, 2].map(|axis| (point[axis] as usize).min(steps[axis] - 1));
                let offset = [point[0] - x as i64, point[1] - y as i64, point[2] - z as i64];
                let corner = HEX_CORNERS.iter().position(|&it| it == offset).expect("it is a corner");
                points[own[x + steps[0] * (y + steps[1] * z)][corner] as usize]
            });
            StructuredBlock { dims: steps.map(|it| it + 1), points: positions.collect() }
        });
        blocks.collect()
    }

    /// Writes the complex as JSON, with its steps and minimums.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_complex_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.complex.write_quantized_json(Some(&self.quantization), out)
    }
}
