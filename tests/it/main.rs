//! All integration tests, as one binary: linking HiGHS is slow.

mod check;
mod commands;
mod complexes;
mod flags;
mod formats;
mod front_door;
mod labels;
mod layers;
mod meshing;
mod optimizing;
mod padding;
mod quantizing;
mod rounding;
mod sanitize;
mod shapes;
mod sizes;
mod solids;
mod sweeps;
mod trust;
mod voxels;
