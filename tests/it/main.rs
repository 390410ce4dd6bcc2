//! All integration tests, as one binary: linking HiGHS is slow.

mod check;
mod commands;
mod complexes;
mod formats;
mod layers;
mod meshing;
mod optimizing;
mod quantizing;
mod rounding;
mod sanitize;
mod shapes;
mod voxels;
