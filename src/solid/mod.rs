//! From a bare solid to a first hex mesh.

#![allow(dead_code, unused_imports)]

mod input;

pub(crate) use input::{MaterialId, Sides, Solid};
