//! The input of a command, and how to take it.

use std::path::PathBuf;

use anyhow::Result;

use super::job::Job;
use super::options::{degrees, positive};
use super::sizes::SizeFlags;
use crate::format::Unit;
use crate::{Model, Options, ReadOptions};

#[derive(clap::Args)]
pub struct Source {
    /// A solid (.stl, .obj, .ply, .off, .step, or tets), a hex mesh (.vtk, .vtu, .mesh, .msh, .inp, .ovm) or a parametrization (.hexex)
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(clap::Args)]
pub struct Reading {
    /// Where the surface of a hex mesh or a solid turns by more, it has a sharp edge [default: 30]
    #[arg(long, value_name = "DEGREES", value_parser = degrees)]
    sharp_angle: Option<f64>,
    /// How far the mesh may stray from the input, in its units [default for a solid: 0.5% of the diagonal]
    #[arg(long, value_name = "T", value_parser = positive)]
    tolerance: Option<f64>,
    /// Try only this route for a solid
    #[arg(long, value_enum)]
    route: Option<crate::Route>,
    /// Go on as if the input marked no features and had no labels
    #[arg(long)]
    ignore_features: bool,
    /// Keep parts apart whose points coincide, and CAD solids that touch
    #[arg(long)]
    no_weld: bool,
    /// The unit of the output, and of all lengths in flags, for a CAD file [default: mm]
    #[arg(long, value_enum, hide_possible_values = true, value_name = "m|mm|in")]
    pub units: Option<Unit>,
    /// Make each CAD face without a name a surface `face`n, numbered as Gmsh does
    #[arg(long)]
    cad_faces: bool,
    /// Let singular arcs merge and cancel, for fewer blocks
    #[arg(long)]
    simplify: bool,
    #[command(flatten)]
    sizes: SizeFlags,
}

impl Source {
    pub fn read(&self, job: &mut Job) -> Result<Model> {
        job.outputs.protect(&self.input);
        let model = Model::read_with(&self.input, &self.reading.read_options(job))?;
        job.units = model.units();
        Ok(model)
    }
}

impl Reading {
    pub fn read_options(&self, job: &Job) -> ReadOptions {
        ReadOptions { weld: !self.no_weld, units: self.units, progress: job.progress() }
    }

    pub fn options(&self, job: &Job) -> Options {
        let usual = Options::default();
        Options {
            sharp_angle: self.sharp_angle.unwrap_or(usual.sharp_angle),
            tolerance: self.tolerance,
            route: self.route,
            sizes: self.sizes.sizes(),
            cad_faces: self.cad_faces,
            simplify: self.simplify,
            ignore_features: self.ignore_features,
            progress: job.progress(),
            ..usual
        }
    }

    /// For the commands that give the paper's figures: only `--sharp-angle` and `--simplify` make a hex mesh's features count.
    pub fn paper_options(&self, job: &Job) -> Options {
        Options { connectivity_only: self.sharp_angle.is_none() && !self.simplify, ..self.options(job) }
    }
}
