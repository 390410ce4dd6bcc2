//! The tools of every stage: the integer lattice that parameters live on, index types, disjoint sets,
//! the spatial search and the minimizer.

mod descent;
mod exact;
mod index;
pub(crate) mod lanes;
mod partition;
mod polygon;
mod region;
mod space;
mod transition;
mod tree;

pub(crate) use descent::{Barrier, History, add_scaled, dot, minimize, multiply};
pub(crate) use exact::{meets, normal};
pub(crate) use index::{IdVec, index_type};
pub(crate) use partition::Partition;
pub(crate) use polygon::triangulate;
pub(crate) use region::Region;
pub(crate) use space::{
    Bounds, Vector, closest_on_segment, closest_on_triangle, closest_weights, rounded, solid_angle, spelled, tet_volume,
};
pub(crate) use transition::{Direction, Rotation, Transition};
pub(crate) use tree::{BoxTree, TriangleTree};

/// A point in a chart, in lattice units.
pub(crate) type Point = [i64; 3];

/// The corners of a tet differ by at most `2^LATTICE_BITS` in each coordinate, so that a product
/// of three differences fits an `i128`.
pub(crate) const LATTICE_BITS: u32 = 40;

pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// The two axes other than `axis`, in cyclic order.
pub(crate) fn other_axes(axis: usize) -> [usize; 2] {
    [(axis + 1) % 3, (axis + 2) % 3]
}

/// The value in `slot`, which is built outside its lock: a thread that waits there could be the one to do the work.
pub(crate) fn lazily<T>(slot: &std::sync::OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    slot.get().unwrap_or_else(|| {
        let value = build();
        slot.get_or_init(|| value)
    })
}

/// In a validator, returns this message as an error unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
pub(crate) use require;

/// Runs a stage's validator, with debug assertions or if `MOTOHEX_VALIDATE` is set. What it finds is a bug.
#[track_caller]
pub(crate) fn verify(validate: impl FnOnce() -> Result<(), String>) {
    if cfg!(debug_assertions) || std::env::var_os("MOTOHEX_VALIDATE").is_some() {
        assert_eq!(validate(), Ok(()));
    }
}
