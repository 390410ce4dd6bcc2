//! What every mesh of an input is fitted to and judged by.

use std::sync::Arc;

use crate::check::Judge;
use crate::fit::Guides;
use crate::shape::{Names, Shape, join_patches};

pub(super) struct Target {
    pub shape: Arc<Shape>,
    pub guides: Guides,
    pub judge: Judge,
    /// The number under which each boundary patch is written.
    pub numbers: Vec<u32>,
    pub is_solid: bool,
}

impl Target {
    pub fn of_solid(shape: Shape, names: Names) -> Self {
        let shape = Arc::new(shape);
        let judge = || Judge::new(shape.clone(), names, &shape.sharp, Some(shape.tolerance));
        let (judge, guides) = rayon::join(judge, || Guides::new(shape.clone(), None));
        let numbers = (0..shape.patches.iter().filter(|patch| patch.on_boundary()).count() as u32).collect();
        Self { shape, guides, judge, numbers, is_solid: true }
    }

    /// `borders` are the sharp and marked edges, if the map is that of a hex mesh. `sharp_angle` is in degrees.
    pub fn of_map(
        shape: Arc<Shape>,
        names: Names,
        borders: Option<&[[u32; 2]]>,
        sharp_angle: f64,
        tolerance: Option<f64>,
    ) -> Self {
        let guides = || Guides::new(shape.clone(), Some(sharp_angle.to_radians()));
        let (guides, numbers) = rayon::join(guides, || join_patches(&shape, borders, sharp_angle.to_radians()));
        // The complex keeps the marked curves, so only a tolerance can be missed on those.
        let marked = guides.marked_chains.iter().filter(|_| tolerance.is_some());
        let sharp = Vec::from_iter(guides.unmarked_chains.iter().chain(marked).cloned());
        Self { judge: Judge::new(shape.clone(), names, &sharp, tolerance), shape, guides, numbers, is_solid: false }
    }
}
