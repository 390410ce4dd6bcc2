//! A model's decomposition.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use self_cell::self_cell;
use serde::Serialize;

use super::error::{Error, ErrorKind};
use super::input::Model;
use super::log::Log;
use super::options::{Density, Options};
use super::prepare::{Origin, prepare};
use super::progress::{Progress, Seconds};
use super::size::lengths_in_space;
use crate::complex::{Complex, ComplexOptions, Counts, Kind};
use crate::format::{self, Outputs};
use crate::mesh::Parametrization;
use crate::pipeline::{Mesher, QuantizeOptions};
use crate::sanitize::SeamlessMap;
use crate::warning::Warning;

self_cell!(
    pub(super) struct Traced {
        owner: Arc<SeamlessMap>,
        #[covariant]
        dependent: Complex,
    }
);

/// Each is made when it is first needed.
#[derive(Default)]
pub(super) struct Meshers<'a> {
    by_scale: OnceLock<Mesher<'a>>,
    /// With the lengths that the arcs have in space.
    by_size: OnceLock<Mesher<'a>>,
}

self_cell!(
    pub(super) struct Dial {
        owner: Traced,
        #[not_covariant]
        dependent: Meshers,
    }
);

/// The blocks of a model, from which meshes of any density follow, also on several threads at once.
///
/// Clones share their data.
#[derive(Clone)]
pub struct Blocks {
    pub(super) dial: Arc<Dial>,
    pub(super) origin: Arc<Origin>,
    pub(super) rules: QuantizeOptions,
    pub(super) kind: Kind,
    pub(super) rounding: Option<Arc<Rounding>>,
    pub(super) log: Log,
}

/// The integer-grid map that some blocks are traced in, if rounding gave one.
pub(super) struct Rounding {
    pub scale: f64,
    pub parametrization: Parametrization,
}

/// The figures of [`Blocks`], as `motohex complex --report` writes them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BlocksReport {
    /// Which decomposition this is.
    pub kind: Kind,
    /// How many blocks, walls, arcs and nodes it has.
    #[serde(flatten)]
    pub counts: Counts,
    /// The T-arcs over all arcs.
    pub t_arc_share: f64,
    /// For a solid, the route that gave its first mesh.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<&'static str>,
    /// The time of each stage, from reading on.
    pub seconds: Seconds,
}

impl Model {
    /// Finds the blocks. A solid is meshed first, and the blocks are those of that mesh.
    ///
    /// # Errors
    /// If the input is not a manifold, or a parametrization is not seamless or not aligned with its boundary.
    pub fn decompose(self, options: &Options) -> Result<Blocks, Error> {
        let (map, origin, log) = prepare(self, options, true)?;
        // The complex of a solid can be huge, and its effort is to be bounded by counts.
        let rules = QuantizeOptions { prove: options.quantize.prove && origin.fitter.is_none(), ..options.quantize };
        Blocks::trace(Arc::new(map), Arc::new(origin), options.complex, rules, log)
    }
}

impl Blocks {
    pub(super) fn trace(
        map: Arc<SeamlessMap>,
        origin: Arc<Origin>,
        options: ComplexOptions,
        rules: QuantizeOptions,
        mut log: Log,
    ) -> Result<Self, Error> {
        let trace = |_: &mut Log| Traced::try_new(map, |map| Complex::trace(map, options)).map_err(Error::failed);
        let dial = Arc::new(Dial::new(log.stage("trace", trace)?, |_| Meshers::default()));
        Ok(Self { dial, origin, rules, kind: options.kind, rounding: None, log })
    }

    /// Another decomposition of the same model, without reading and checking it again.
    ///
    /// # Errors
    /// If the walls of a base or sparse complex do not close within a limit.
    pub fn retrace(&self, options: impl Into<ComplexOptions>, progress: &Progress) -> Result<Self, Error> {
        let (map, log) = (self.dial.borrow_owner().borrow_owner().clone(), self.log.continued(progress));
        let blocks = Self::trace(map, self.origin.clone(), options.into(), self.rules, log)?;
        Ok(Self { rounding: self.rounding.clone(), ..blocks })
    }

    /// The same blocks as the stages see them.
    pub fn complex(&self) -> &Complex<'_> {
        self.dial.borrow_owner().borrow_dependent()
    }

    /// The figures.
    pub fn report(&self) -> BlocksReport {
        let counts = self.complex().counts();
        BlocksReport {
            kind: self.kind,
            counts,
            t_arc_share: counts.t_arcs as f64 / counts.arcs as f64,
            route: self.origin.fitter.as_ref().map(|fitter| fitter.route.name()),
            seconds: self.log.seconds.clone(),
        }
    }

    /// All warnings, from reading on.
    pub fn warnings(&self) -> &[Warning] {
        &self.log.warnings
    }

    /// Writes the structure as `.json`, or walls and arcs to look at as `.vtk` or `.vtu`.
    ///
    /// # Errors
    /// If the format is another, or the file cannot be written. An earlier file then stays as it is.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut outputs = Outputs::default();
        self.stage(&mut outputs, path.as_ref(), 0.0)?;
        Ok(outputs.commit()?)
    }

    /// As [`write`](Self::write), as one of several files. In a picture, each block moves outwards by `explode`
    /// times its distance from the centre.
    pub fn stage(&self, outputs: &mut Outputs, path: &Path, explode: f64) -> Result<(), Error> {
        Self::check_format(path)?;
        Ok(match format::extension(path).as_str() {
            "json" => outputs.write_file(path, |out| self.complex().write_json(out)),
            _ => outputs.write_picture(path, &self.complex().picture(explode)),
        }?)
    }

    /// Fails if [`write`](Self::write) knows no format by this name. Touches nothing.
    pub fn check_format(path: &Path) -> Result<(), Error> {
        match format::extension(path).as_str() {
            "json" | "vtk" | "vtu" => Ok(()),
            _ => Err(Error::new(ErrorKind::Output, "a complex is written as .json, .vtk or .vtu").at(path.display())),
        }
    }
}

impl Dial {
    /// Calls `work` with the mesher that serves `density`.
    pub fn with_mesher<'a, T>(
        &'a self,
        density: Density,
        rules: QuantizeOptions,
        work: impl for<'b> FnOnce(&'a Mesher<'b>) -> T,
    ) -> T {
        self.with_dependent(|traced, meshers| {
            let (complex, by_size) = (traced.borrow_dependent(), matches!(density, Density::Size(_)));
            let slot = if by_size { &meshers.by_size } else { &meshers.by_scale };
            // Built outside the lock: a thread that waits there could be the one that is to do the work.
            work(slot.get().unwrap_or_else(|| {
                let mesher = match by_size {
                    true => Mesher::with_lengths(complex, rules, lengths_in_space(complex)),
                    false => Mesher::new(complex, rules),
                };
                slot.get_or_init(|| mesher)
            }))
        })
    }
}

impl fmt::Debug for Blocks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Blocks").field(&self.report()).finish()
    }
}
