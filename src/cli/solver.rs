//! The arguments that say how a solver wants its mesh.

use std::path::Path;

use anyhow::{Result, bail};

use super::job::Job;
use crate::format::{self, Element, PatchType, WriteOptions};
use crate::{Nodes, Topic, Warning};

#[derive(clap::Args)]
pub struct Solver {
    /// The element of an Abaqus deck, such as C3D8I or C3D20R; it implies --nodes
    #[arg(long, value_name = "TYPE")]
    element: Option<Element>,
    /// The type of an OpenFOAM patch: patch, wall, symmetry, symmetryPlane, empty or wedge; may be repeated
    #[arg(long, value_name = "NAME=TYPE", value_parser = patch_type)]
    patch_type: Vec<(String, PatchType)>,
}

impl Solver {
    /// Fails if `output` is not for the solver that an argument is meant for.
    pub fn options(&self, output: &Path) -> Result<WriteOptions> {
        if self.element.is_some() && format::extension(output) != "inp" {
            bail!("--element needs an output that ends in .inp; for another, --nodes gives 20 or 27 nodes");
        }
        if !self.patch_type.is_empty() && !is_for_openfoam(output) {
            bail!("--patch-type needs an output that ends in .foam or /polyMesh");
        }
        Ok(WriteOptions { element: self.element.clone(), patch_types: self.patch_type.clone() })
    }

    /// The nodes of the element, which must be those that were `asked` for.
    pub fn nodes(&self, asked: Option<Nodes>) -> Result<Nodes> {
        let Some(element) = &self.element else { return Ok(asked.unwrap_or(Nodes::Eight)) };
        let implied = match element.nodes() {
            8 => Nodes::Eight,
            20 => Nodes::Twenty,
            _ => Nodes::TwentySeven,
        };
        if asked.is_some_and(|asked| asked != implied) {
            bail!("{element} has {} nodes, and --nodes asks for others", element.nodes());
        }
        Ok(implied)
    }
}

/// For a user who has chosen no unit.
pub fn warn_of_millimetres(output: &Path, job: &Job) {
    if job.units.is_some() && is_for_openfoam(output) {
        let message = "the mesh is in millimetres, but OpenFOAM takes lengths for metres; --units m gives those";
        job.warn(&[Warning::remark(Topic::Units, format_args!("{}: {message}", output.display()))]);
    }
}

fn is_for_openfoam(output: &Path) -> bool {
    format::extension(output) == "foam" || output.ends_with("polyMesh")
}

fn patch_type(text: &str) -> Result<(String, PatchType), String> {
    let (name, kind) = text.rsplit_once('=').ok_or("expected a name and a type, such as floor=wall")?;
    Ok((name.into(), kind.parse()?))
}
