//! Lays a solid's patches, curves and corners on the skin of a grid.

mod binding;
mod image;
mod paint;

pub(super) use binding::Binding;
pub(super) use image::Image;
pub(super) use paint::paint;
