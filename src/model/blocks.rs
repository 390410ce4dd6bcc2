//! A model's decomposition.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use self_cell::self_cell;
use serde::Serialize;

use super::error::{Error, ErrorKind};
use super::graded::{Graded, Plan};
use super::log::Log;
use super::options::{Density, Options};
use super::prepare::Origin;
use super::progress::{Progress, Seconds};
use super::target::Target;
use crate::check::Verdict;
use crate::complex::{Complex, ComplexOptions, Counts, Kind};
use crate::extract::{Spacing, lengths_in_space};
use crate::format::{self, Outputs};
use crate::geometry::lazily;
use crate::mesh::Parametrization;
use crate::pipeline::{Meshed, Mesher, QuantizeOptions};
use crate::sanitize::{SanitizeOptions, SeamlessMap, sanitize};
use crate::simplify::Simplified;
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

self_cell!(
    pub(super) struct OwnedMeshed {
        owner: Arc<Dial>,
        #[covariant]
        dependent: Meshed,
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
    /// If the map is that of a layout.
    pub(super) plan: Option<Arc<Plan>>,
    /// If it has not been rounded since.
    pub(super) graded: Option<Arc<Graded>>,
    pub(super) simplified: Option<Simplified>,
    /// That of a map without a plan, once a mesh needs it.
    target: Arc<OnceLock<Target>>,
    /// A solid's default mesh, which chose its route.
    pub(super) default: Arc<OnceLock<(OwnedMeshed, Verdict)>>,
    /// What every mesh of the blocks goes on from.
    pub(super) log: Log,
    /// Those of the log, and what the default mesh of a solid has lost.
    warnings: Vec<Warning>,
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
    /// For a solid, the route that gave its layout.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<&'static str>,
    /// If singular arcs were allowed to merge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub simplified: Option<Simplified>,
    /// The time of each stage, from reading on.
    pub seconds: Seconds,
    /// As [`Blocks::warnings`] gives them.
    pub warnings: Vec<Warning>,
}

impl Blocks {
    pub(super) fn trace(
        map: Arc<SeamlessMap>,
        origin: Arc<Origin>,
        plan: Option<Arc<Plan>>,
        options: ComplexOptions,
        rules: QuantizeOptions,
        log: &mut Log,
    ) -> Result<Self, Error> {
        let trace = |_: &mut Log| Traced::try_new(map, |map| Complex::trace(map, options)).map_err(Error::failed);
        Ok(Self {
            dial: Arc::new(Dial::new(log.stage("trace", trace)?, |_| Meshers::default())),
            kind: options.kind,
            rounding: None,
            graded: None,
            simplified: None,
            target: Arc::default(),
            default: Arc::default(),
            warnings: log.warnings.clone(),
            log: log.clone(),
            origin,
            plan,
            rules,
        })
    }

    /// The blocks of a layout.
    pub(super) fn of_plan(plan: Plan, options: &Options, log: &mut Log) -> Result<Self, Error> {
        let layout = &plan.layout.mesh;
        let map = log.stage("sanitize", |_| {
            let natural = layout.mesh.parametrize_with(&layout.features(&plan.target.shape)).map_err(Error::failed)?;
            sanitize(natural, SanitizeOptions::default()).map_err(Error::failed)
        })?;
        let origin = Arc::new(Origin::of_layout(layout.materials.clone()));
        // The complex of a layout can be huge, and its effort is to be bounded by counts.
        let rules = QuantizeOptions { prove: false, ..options.quantize };
        Self::trace(Arc::new(map), origin, Some(Arc::new(plan)), options.complex, rules, log)?.with_grading(log)
    }

    /// The same blocks, with another plan for their layout.
    pub(super) fn replanned(&self, plan: Plan, log: &mut Log) -> Result<Self, Error> {
        Self { plan: Some(Arc::new(plan)), default: Arc::default(), ..self.clone() }.with_grading(log)
    }

    fn with_grading(self, log: &mut Log) -> Result<Self, Error> {
        let Some(plan) = self.plan.clone().filter(|_| self.rounding.is_none()) else { return Ok(self) };
        let graded = log.stage("sizes", |_| Graded::new(plan, self.complex()))?;
        Ok(Self { graded: Some(Arc::new(graded)), log: log.clone(), ..self })
    }

    /// The same blocks after more has happened, with the `losses` of their default mesh.
    pub(super) fn with_history(self, log: Log, losses: Vec<Warning>) -> Self {
        Self { warnings: [log.warnings.clone(), losses].concat(), log, ..self }
    }

    pub(super) fn target(&self) -> &Target {
        match &self.plan {
            Some(plan) => &plan.target,
            None => lazily(&self.target, || self.origin.target(self.complex().map)),
        }
    }

    /// How the sheets of a layout are stretched at this density.
    pub(super) fn spacing(&self, density: Density, log: &mut Log) -> Result<Option<Arc<Spacing>>, Error> {
        let Some(graded) = &self.graded else { return Ok(None) };
        match density {
            Density::Size(size) if !self.is_default(density) => {
                let (spacing, warning) = graded.at_size(self.complex(), size).map_err(|error| log.named(error))?;
                warning.into_iter().for_each(|warning| log.warn(warning));
                Ok(Some(Arc::new(spacing)))
            }
            _ => Ok(Some(graded.spacing.clone())),
        }
    }

    /// Another decomposition of the same model, without reading and checking it again.
    ///
    /// # Errors
    /// If the walls of a base or sparse complex do not close within a limit.
    pub fn retrace(&self, options: impl Into<ComplexOptions>, progress: &Progress) -> Result<Self, Error> {
        let map = self.dial.borrow_owner().borrow_owner().clone();
        let mut log = self.log.continued(progress);
        let blocks = Self::trace(map, self.origin.clone(), self.plan.clone(), options.into(), self.rules, &mut log)?;
        let blocks = Self {
            simplified: self.simplified,
            rounding: self.rounding.clone(),
            warnings: self.warnings.clone(),
            ..blocks
        }
        .with_grading(&mut log)?;
        if self.default.get().is_some() {
            blocks.default_verdict(&mut log)?;
        }
        Ok(blocks)
    }

    /// The same blocks as the stages see them.
    pub fn complex(&self) -> &Complex<'_> {
        self.dial.complex()
    }

    /// The figures.
    pub fn report(&self) -> BlocksReport {
        let counts = self.complex().counts();
        BlocksReport {
            kind: self.kind,
            counts,
            t_arc_share: counts.t_arcs as f64 / counts.arcs as f64,
            route: self.plan.as_ref().and_then(|plan| Some(plan.route?.name())),
            simplified: self.simplified,
            warnings: self.warnings.clone(),
            seconds: self.log.seconds.clone(),
        }
    }

    /// All warnings, from reading on. For a solid they also tell what its default mesh loses, which a listener hears
    /// of only when such a mesh is asked for.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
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
        self.log.protect_input(outputs);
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
    pub fn complex(&self) -> &Complex<'_> {
        self.borrow_owner().borrow_dependent()
    }

    /// Calls `work` with the mesher that serves `density`, or that has this `spacing`. What it makes may borrow
    /// from the complex that it is given.
    pub fn with_mesher<'a, T>(
        &'a self,
        density: Density,
        spacing: Option<Arc<Spacing>>,
        rules: QuantizeOptions,
        work: impl for<'b> FnOnce(&Mesher<'b>, &'a Complex<'b>) -> T,
    ) -> T {
        self.with_dependent(|traced, meshers| {
            let complex = traced.borrow_dependent();
            let by_size = || Mesher::with_lengths(complex, rules, lengths_in_space(complex));
            let mesher = match (spacing, density) {
                (Some(spacing), _) => &Mesher::graded(complex, rules, spacing),
                (None, Density::Size(_)) => lazily(&meshers.by_size, by_size),
                (None, _) => lazily(&meshers.by_scale, || Mesher::new(complex, rules)),
            };
            work(mesher, complex)
        })
    }
}

impl fmt::Debug for Blocks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Blocks").field(&self.report()).finish()
    }
}
