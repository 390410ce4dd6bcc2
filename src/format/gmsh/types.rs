//! Gmsh's numbers for its types of element.

use crate::format::ReadError;
use crate::format::elements::{Kind, unsupported};

/// Each type with its number of nodes.
#[rustfmt::skip]
const TYPES: [(Kind, &[(u64, usize)]); 6] = [
    (Kind::Hex, &[
        (5, 8), (12, 27), (17, 20), (92, 64), (93, 125), (94, 216), (95, 343), (96, 512), (97, 729), (98, 1000),
        (99, 32), (100, 44), (101, 56), (102, 68), (103, 80), (104, 92), (105, 104),
    ]),
    (Kind::Tet, &[
        (4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (71, 84), (72, 120), (73, 165), (74, 220),
        (75, 286), (79, 34), (80, 40), (81, 46), (82, 52), (83, 58), (137, 16),
    ]),
    (Kind::Quad, &[
        (3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20), (47, 49), (48, 64),
        (49, 81), (50, 100), (51, 121), (57, 24), (58, 28), (59, 32), (60, 36), (61, 40),
    ]),
    (Kind::Triangle, &[
        (2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21), (42, 28), (43, 36), (44, 45),
        (45, 55), (46, 66), (52, 18), (53, 21), (54, 24), (55, 27), (56, 30),
    ]),
    (Kind::Edge, &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6), (62, 7), (63, 8), (64, 9), (65, 10), (66, 11)]),
    (Kind::Vertex, &[(15, 1)]),
];

fn all() -> impl Iterator<Item = (u64, Kind, usize)> {
    TYPES.iter().flat_map(|&(kind, types)| types.iter().map(move |&(number, nodes)| (number, kind, nodes)))
}

/// The kind of an element that can be used or passed over, and its number of nodes.
pub fn kind_of(element: u64, element_type: u64) -> Result<(Kind, usize), ReadError> {
    let found = all().find(|&(number, ..)| number == element_type).map(|(_, kind, nodes)| (kind, nodes));
    found.ok_or_else(|| match element_type {
        6 | 13 | 18 => unsupported(element, "a prism"),
        7 | 14 | 19 => unsupported(element, "a pyramid"),
        _ => unsupported(element, format!("of Gmsh's type {element_type}")),
    })
}

/// The type of an element that is written.
pub fn type_of(kind: Kind, nodes: usize) -> u64 {
    all().find(|found| (found.1, found.2) == (kind, nodes)).expect("Gmsh has each type of first and second order").0
}
