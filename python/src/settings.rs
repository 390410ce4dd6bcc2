//! Python's keyword arguments, which arrive as JSON. What is missing keeps the library's default.

use std::collections::BTreeMap;
use std::time::Duration;

use motohex::complex::Kind;
use motohex::format::{Outputs, Unit, WriteOptions};
use motohex::{Density, Layers, MeshOptions, Nodes, Options, ReadOptions, Route};
use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::job::InputError;

/// Those of `InputOptions`.
#[derive(Deserialize)]
struct Decomposing {
    kind: Option<Kind>,
    sharp_angle: Option<f64>,
    tolerance: Option<f64>,
    route: Option<Route>,
    /// A solid is laid out for the size of its mesh, where both are asked for at once.
    size: Option<f64>,
    size_on: Option<BTreeMap<String, f64>>,
    size_in: Option<Vec<[f64; 5]>>,
    size_at: Option<Vec<[f64; 4]>>,
    per_circle: Option<u32>,
    through: Option<u32>,
    growth: Option<f64>,
    cad_faces: Option<bool>,
    simplify: Option<bool>,
    ignore_features: Option<bool>,
    connectivity_only: Option<bool>,
    zero_arcs: Option<bool>,
    time_limit: Option<f64>,
    max_hexes: Option<u64>,
}

/// Those of `MeshOptions`.
#[derive(Deserialize)]
struct Meshing {
    size: Option<f64>,
    hexes: Option<u64>,
    scale: Option<f64>,
    min_quality: Option<f64>,
    optimize: Option<bool>,
    fix_boundary: Option<bool>,
    nodes: Option<u32>,
    pad: Option<bool>,
    layers: Option<u32>,
    first_layer: Option<f64>,
    layers_on: Option<Vec<String>>,
}

/// Those of `InputOptions` that bear on reading.
#[derive(Deserialize)]
struct Reading {
    weld: Option<bool>,
    units: Option<Unit>,
}

/// The arguments of `Mesh.write`.
#[derive(Deserialize)]
struct Writing {
    element: Option<String>,
    patch_types: BTreeMap<String, String>,
}

fn parse<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    // A value has no line and column for the message to name.
    let parsed = serde_json::from_str::<serde_json::Value>(json).and_then(serde_json::from_value);
    parsed.map_err(|error| InputError::new_err(format!("an option has an {error}")))
}

pub fn read_options(json: &str) -> PyResult<ReadOptions> {
    let given = parse::<Reading>(json)?;
    let mut options = ReadOptions::default();
    set(&mut options.weld, given.weld);
    options.units = given.units;
    Ok(options)
}

/// A place to stage a mesh in, with the options for it.
pub fn outputs(json: &str) -> PyResult<Outputs> {
    let given = parse::<Writing>(json)?;
    let mut options = WriteOptions::default();
    options.element = given.element.map(|name| name.parse()).transpose().map_err(InputError::new_err::<String>)?;
    for (name, kind) in given.patch_types {
        options.patch_types.push((name, kind.parse().map_err(InputError::new_err::<String>)?));
    }
    let mut outputs = Outputs::default();
    outputs.set_options(options);
    Ok(outputs)
}

pub fn options(json: &str) -> PyResult<Options> {
    let (given, mut options) = (parse::<Decomposing>(json)?, Options::default());
    set(&mut options.complex.kind, given.kind);
    set(&mut options.sharp_angle, given.sharp_angle);
    set(&mut options.ignore_features, given.ignore_features);
    set(&mut options.connectivity_only, given.connectivity_only);
    set(&mut options.quantize.zero_arcs, given.zero_arcs);
    set(&mut options.quantize.max_hexes, given.max_hexes);
    set(&mut options.quantize.time_limit, given.time_limit.map(|it| Duration::try_from_secs_f64(it.max(0.0)).ok()));
    options.tolerance = given.tolerance;
    options.route = given.route;
    set(&mut options.cad_faces, given.cad_faces);
    set(&mut options.simplify, given.simplify);
    let sizes = &mut options.sizes;
    sizes.plain = given.size;
    sizes.on.extend(given.size_on.unwrap_or_default());
    sizes.within.extend(given.size_in.into_iter().flatten().map(|[x, y, z, radius, size]| ([x, y, z], radius, size)));
    sizes.at_points.extend(given.size_at.into_iter().flatten().map(|[x, y, z, size]| ([x, y, z], size)));
    sizes.per_circle = given.per_circle;
    sizes.through = given.through;
    set(&mut sizes.growth, given.growth);
    sizes.is_growth_firm = given.growth.is_some();
    Ok(options)
}

pub fn mesh_options(json: &str) -> PyResult<(Density, MeshOptions)> {
    let (given, mut options) = (parse::<Meshing>(json)?, MeshOptions::default());
    set(&mut options.optimize, given.optimize);
    set(&mut options.fix_boundary, given.fix_boundary);
    set(&mut options.pad, given.pad);
    options.layers = match (given.layers, given.first_layer, given.layers_on) {
        (None, None, None) => None,
        (Some(count), Some(first), on) => {
            let mut layers = Layers::new(count, first);
            set(&mut layers.on, on);
            Some(layers)
        }
        _ => return Err(InputError::new_err("boundary layers need both layers and first_layer")),
    };
    options.nodes = match given.nodes {
        None | Some(8) => Nodes::Eight,
        Some(20) => Nodes::Twenty,
        Some(27) => Nodes::TwentySeven,
        Some(other) => return Err(InputError::new_err(format!("a hex has 8, 20 or 27 nodes, not {other}"))),
    };
    let densities = [
        given.size.map(Density::Size),
        given.hexes.map(Density::Hexes),
        given.scale.map(Density::Scale),
        given.min_quality.map(Density::Quality),
    ];
    match Vec::from_iter(densities.into_iter().flatten())[..] {
        [] => Ok((Density::Default, options)),
        [density] => Ok((density, options)),
        _ => Err(InputError::new_err("give only one of size, hexes, scale and min_quality")),
    }
}

fn set<T>(field: &mut T, given: Option<T>) {
    given.into_iter().for_each(|value| *field = value);
}
