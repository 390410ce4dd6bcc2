//! Anchored meshes for the tests of all stages, and the tests of their edits.

use std::sync::Arc;

use super::{AnchoredMesh, Blend};
use crate::check::topology;
use crate::geometry::Vector;
use crate::mesh::{HEX_CORNERS, HexMesh, TriangleMesh, area_vector, boundary_quads, edges_of};
use crate::shape::tests::{shape_of, turned};
use crate::shape::{Anchor, Shape};

/// A grid of hexes with its vertices at `place`, which may close the second axis to a ring. Vertices must be on `shape`.
fn grid(size: [usize; 3], is_ring: bool, place: impl Fn([f64; 3]) -> [f64; 3]) -> HexMesh {
    let counts = [size[0] + 1, size[1] + usize::from(!is_ring), size[2] + 1];
    let split = |at: usize, [x, y, _]: [usize; 3]| [at % x, at / x % y, at / (x * y)];
    let vertex = |[x, y, z]: [usize; 3]| (x + counts[0] * (y % counts[1] + counts[1] * z)) as u32;
    let hex =
        |low: [usize; 3]| HEX_CORNERS.map(|corner| vertex([0, 1, 2].map(|axis| low[axis] + corner[axis] as usize)));
    HexMesh {
        points: (0..counts.iter().product()).map(|at| place(split(at, counts).map(|x| x as f64))).collect(),
        hexes: (0..size.iter().product()).map(|at| hex(split(at, size))).collect(),
        ..HexMesh::default()
    }
}

fn anchored(mesh: HexMesh, shape: &Shape) -> AnchoredMesh {
    let mut mesh = AnchoredMesh { materials: vec![0.into(); mesh.hexes.len()], mesh, ..AnchoredMesh::default() };
    let holds = |anchor: Anchor, vertices: &[u32], mesh: &AnchoredMesh| {
        vertices.iter().all(|&it| (shape.project(anchor, mesh.point(it)) - mesh.point(it)).norm() < 1e-9)
    };
    for quad in boundary_quads(&mesh.mesh.hexes) {
        let patch = shape.patches.ids().find(|&patch| holds(Anchor::Patch(patch), &quad, &mesh)).unwrap();
        mesh.quads.push((quad, patch));
        for edge in edges_of(&quad).into_iter().filter(|[a, b]| a < b) {
            mesh.edges
                .extend(shape.curves.ids().find(|&it| holds(Anchor::Curve(it), &edge, &mesh)).map(|it| (edge, it)));
        }
    }
    for vertex in 0..mesh.mesh.points.len() as u32 {
        mesh.corners
            .extend(shape.corners.ids().find(|&it| holds(Anchor::Corner(it), &[vertex], &mesh)).map(|it| (vertex, it)));
    }
    mesh.anchor(shape);
    mesh
}

/// Unit cubes that fill a box.
pub(crate) fn block(size: [usize; 3]) -> (AnchoredMesh, Arc<Shape>) {
    let mesh = grid(size, false, |point| point);
    let halves = boundary_quads(&mesh.hexes).into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    let shape = shape_of(&TriangleMesh::new(mesh.points.clone(), halves.collect()));
    (anchored(mesh, &shape), shape)
}

/// A tube from radius 1 to 2 and 1 high, with 96 facets, and a mesh of it with so many hexes round.
pub(crate) fn tube(round: usize) -> (AnchoredMesh, Arc<Shape>) {
    let shape = shape_of(&turned(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0]], 96));
    let mesh = grid([1, round, 1], true, |[x, y, z]| {
        let (sine, cosine) = (std::f64::consts::TAU * y / round as f64).sin_cos();
        [(1.0 + x) * cosine, (1.0 + x) * sine, z]
    });
    (anchored(mesh, &shape), shape)
}

fn areas(mesh: &AnchoredMesh, shape: &Shape) -> Vec<Vector> {
    let mut areas = vec![Vector::zeros(); shape.patches.len()];
    mesh.quads.iter().for_each(|(quad, patch)| areas[patch.index()] += area_vector(&mesh.mesh.points, quad));
    areas
}

#[test]
fn random_pillows_and_splits_keep_the_mesh_anchored() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let (mut mesh, shape) = block([4, 3, 3]);
        let before = areas(&mesh, &shape);
        mesh.wrap(mesh.mesh.hexes.iter().map(|_| random.f64() < 0.4).collect());
        assert_eq!(mesh.validate_places(&shape), Ok(()));

        let covered = Vec::from_iter(shape.patches.iter().map(|_| random.bool()));
        let sheet = mesh.sides_on(|patch| covered[patch.index()]);
        if mesh.pillow(|_| true, &sheet).is_ok() {
            mesh.split_pillow(sheet.len(), 3, |mesh, [_, inner]| vec![mesh.point(inner); 3]);
        }
        assert_eq!(mesh.validate_places(&shape), Ok(()));
        assert_eq!(topology(&mesh.mesh).unwrap().euler_characteristic, 1);
        assert_eq!(areas(&mesh, &shape), before);
        // Each curve is still one path between its corners.
        for curve in shape.curves.ids() {
            let edges = Vec::from_iter(mesh.edges.iter().filter(|it| it.1 == curve).map(|it| it.0));
            assert_eq!(crate::mesh::chains(&edges, |_| false).len(), 1);
        }
    }
}

#[test]
fn the_validator_notices_each_kind_of_damage() {
    let fault = |damage: fn(&mut AnchoredMesh)| {
        let (mut mesh, shape) = block([2, 1, 1]);
        damage(&mut mesh);
        mesh.validate_places(&shape).unwrap_err()
    };
    assert!(fault(|mesh| _ = mesh.quads.pop()).contains("on no patch"));
    assert!(fault(|mesh| mesh.quads[0].0.reverse()).contains("no such face"));
    assert!(fault(|mesh| mesh.edges[0].0 = [0, 11]).contains("no edge"));
    assert!(fault(|mesh| mesh.mesh.points[1][2] = 0.1).contains("from Curve"));
    assert!(fault(|mesh| mesh.materials.clear()).contains("materials"));
}

#[test]
fn points_inside_a_coarse_hex_follow_its_curved_faces() {
    let (mesh, shape) = tube(6);
    let [a, b, c, d, e, f, g, h] = mesh.mesh.hexes[0];
    let blend = Blend::new(&mesh, &shape);
    for (across, up, dimension) in [(0.0, 0.0, 1), (1.0, 0.3, 2), (0.25, 0.0, 2), (0.25, 0.6, 3)] {
        let (point, anchor) = blend.at(&mesh, &shape, &[a, b, d, c, e, f, h, g], [across, 0.5, up]);
        assert!((point.xy().norm() - 1.0 - across).abs() < 2e-3 && (point.z - up).abs() < 1e-12, "{point}");
        assert_eq!(anchor.dimension(), dimension);
    }
}

#[test]
fn a_thin_ring_bends_with_its_hole() {
    let shape = tube(4).1;
    let ring = grid([2, 4, 1], true, |[x, y, z]| {
        let (radius, (sine, cosine)) = ([1.0, 1.1, 2.0][x as usize], (std::f64::consts::FRAC_PI_2 * y).sin_cos());
        [radius * cosine, radius * sine, z]
    });
    let mesh = anchored(ring, &shape);
    let [a, b, c, d, e, f, g, h] = mesh.mesh.hexes[0];
    let radius = |blend: Blend| blend.at(&mesh, &shape, &[a, b, d, c, e, f, h, g], [1.0, 0.5, 0.5]).0.xy().norm();
    assert!(radius(Blend::new(&mesh, &shape)) < 0.8);
    assert!((1.0..1.15).contains(&radius(Blend::new(&mesh, &shape).with_bows(&mesh, &shape))));
}
