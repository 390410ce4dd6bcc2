//! What the name of an element type tells.

use crate::format::ReadError;
use crate::format::elements::{Kind, unsupported};

/// The letters before the number of nodes, for trusses, and for shells, membranes, rigid faces and plane elements.
const LINES: [&str; 4] = ["T3D", "T2D", "DC1D", "RB3D"];
const SURFACES: [&str; 12] = ["S", "DS", "M3D", "R3D", "SFM3D", "CPS", "CPE", "CPEG", "CAX", "DCAX", "DC2D", "R2D"];
/// The same for solids, whatever they are a model of.
const SOLIDS: [&str; 12] =
    ["C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "F3D", "FC3D", "Q3D", "EMC3D", "COH3D", "SC", "CSS"];

/// The kind of a type in upper case and its number of nodes, unless it has no shape, as a spring or a mass.
/// `first` is the element to blame for a solid that cannot be used.
pub fn kind_of(name: &str, first: u64) -> Result<Option<(Kind, usize)>, ReadError> {
    let nodes_after = |starts: &[&str]| {
        let number = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok();
        starts.iter().filter_map(|start| name.strip_prefix(start)).find_map(number)
    };
    Ok(match (nodes_after(&SOLIDS), nodes_after(&SURFACES), nodes_after(&LINES)) {
        (Some(nodes @ (8 | 20 | 27)), ..) => Some((Kind::Hex, nodes)),
        (Some(nodes @ (4 | 10)), ..) => Some((Kind::Tet, nodes)),
        (Some(6 | 15), ..) => return Err(unsupported(first, format!("a wedge ({name:.20})"))),
        (Some(_), ..) => return Err(unsupported(first, format!("of the type {name:.20}"))),
        (_, Some(nodes @ (3 | 6)), _) => Some((Kind::Triangle, nodes)),
        (_, Some(nodes @ (4 | 8 | 9)), _) => Some((Kind::Quad, nodes)),
        (.., Some(nodes @ (2 | 3))) => Some((Kind::Edge, nodes)),
        _ if name.starts_with("B31") || name.starts_with("B33") => Some((Kind::Edge, 2)),
        _ if name.starts_with("B32") => Some((Kind::Edge, 3)),
        _ => None,
    })
}

/// The number of nodes of a type in upper case, if it is a hex.
pub fn hex_nodes(name: &str) -> Option<usize> {
    kind_of(name, 0).ok()?.filter(|&(kind, _)| kind == Kind::Hex).map(|(_, nodes)| nodes)
}
