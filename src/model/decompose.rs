//! Chooses the way to its blocks for each kind of input.

use std::sync::Arc;

use super::blocks::Blocks;
use super::error::Error;
use super::input::Model;
use super::options::Options;
use super::prepare::prepare;
use super::solid;
use crate::format::Input;

impl Model {
    /// Finds the blocks. Those of a solid are the blocks of its layout, and so are those of any input with local sizes.
    ///
    /// # Errors
    /// If the input is not a manifold, or a parametrization is not seamless or not aligned with its boundary.
    pub fn decompose(self, options: &Options) -> Result<Blocks, Error> {
        options.check()?;
        if matches!(self.contents.input, Input::Tets(_) | Input::Triangles(_)) {
            return solid::decompose(&self.contents, options, self.log.continued(&options.progress));
        }
        if options.cad_faces {
            return Err(self.log.named(Error::options("--cad-faces needs a STEP, IGES or BREP file")));
        }
        let (map, origin, mut log) = prepare(self, options, true)?;
        let blocks = Blocks::trace(Arc::new(map), Arc::new(origin), None, options.complex, options.quantize, &mut log)?;
        match (options.simplify, options.sizes.are_local()) {
            (true, _) => blocks.simplified(options),
            (false, true) => blocks.with_sizes(options),
            (false, false) => Ok(blocks),
        }
    }
}
