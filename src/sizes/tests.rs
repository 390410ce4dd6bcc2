use std::f64::consts::TAU;

use super::{Base, Demand, SizeField, Sizes};
use crate::anchored::tests::{block, tube};
use crate::geometry::Vector;
use crate::shape::tests::{shape_of, turned};
use crate::shape::{Names, Shape};

fn field(shape: &Shape, sizes: &Sizes) -> SizeField {
    let numbers = Vec::from_iter(0..shape.patches.len() as u32);
    SizeField::new(sizes, shape, &Names::default(), &numbers, true).unwrap()
}

#[test]
fn a_small_hole_asks_for_short_edges_round_it_and_not_along_it() {
    let shape = shape_of(&turned(&[[0.5, 0.0], [80.0, 0.0], [80.0, 20.0], [0.5, 20.0]], 36));
    let field = field(&shape, &Sizes::default());
    assert!(field.details().iter().all(|source| source.least > 0.1));
    let on_hole = Vector::new(0.5, 0.0, 10.0);
    let round = field.along(on_hole, Vector::y());
    assert!((round / (TAU * 0.5 / 16.0) - 1.0).abs() < 0.15, "{round}");
    assert!(field.along(on_hole, Vector::z()) > 8.0 * round);
    let grown = field.at(Vector::new(10.5, 0.0, 10.0)) - field.at(on_hole);
    assert!((grown - 10.0 * 1.3f64.ln()).abs() < 0.01, "{grown}");
}

#[test]
fn noise_asks_for_nothing() {
    let bulge = |row: u32| (TAU * f64::from(row) / 60.0).sin_cos();
    let mut torus = turned(&Vec::from_iter((0..60).map(bulge).map(|(z, r)| [30.0 + 10.0 * r, 10.0 * z])), 180);
    let smooth = field(&shape_of(&torus), &Sizes::default());
    let mut random = fastrand::Rng::with_seed(1);
    torus.points.as_flattened_mut().iter_mut().for_each(|x| *x += 0.1 * (random.f64() - 0.5));
    let noisy = field(&shape_of(&torus), &Sizes::default());
    let finest = |field: &SizeField| field.details().iter().map(|it| it.least).fold(f64::INFINITY, f64::min);
    assert!(finest(&noisy) > 0.5 * finest(&smooth), "{} {}", finest(&noisy), finest(&smooth));
}

#[test]
fn a_sheet_takes_the_finest_wish_of_its_edges() {
    let (mesh, shape) = block([1, 3, 1]);
    let sizes = Sizes { plain: Some(1.0), at_points: vec![([0.0, 3.0, 1.0], 0.1)], ..Sizes::default() };
    let demand = Demand::new(&mesh, &shape, &field(&shape, &sizes), Base::Size(1.0), true);
    // The integral of 1 / (0.1 + x ln 1.3), though this edge is far from the point.
    let steps = (1.0 + 10.0 * 1.3f64.ln()).ln() / 1.3f64.ln();
    assert!((demand.profile([0, 1]).steps() - steps).abs() < 0.05);
    assert!(demand.profile([0, 1]).place(1.0) < 0.12 && demand.profile([1, 0]).place(1.0) > 0.28);
}

#[test]
fn the_tolerance_and_walls_ask_for_steps_too() {
    let (mesh, shape) = tube(6);
    let sizes = Sizes { plain: Some(100.0), per_circle: Some(0), through: Some(3), ..Sizes::default() };
    let demand = Demand::new(&mesh, &shape, &field(&shape, &sizes), Base::Size(100.0), true);
    assert!((demand.profile([0, 1]).steps() - 3.0).abs() < 0.05);
    let turn = TAU / 6.0 / demand.profile([0, 2]).steps();
    let sag = 2.0 * (1.0 - (turn / 2.0).cos()) / shape.tolerance;
    assert!((0.3..1.0).contains(&sag), "{sag}");
}

#[test]
fn a_spared_hex_keeps_its_sheets_whole() {
    let (mesh, shape) = block([3, 1, 1]);
    let mut field = field(&shape, &Sizes::default());
    field.spared.push(Vector::new(1.2, 0.5, 0.9));
    let demand = Demand::new(&mesh, &shape, &field, Base::Size(0.25), true);
    assert_eq!([[0, 1], [1, 2], [2, 3], [0, 4]].map(|edge| demand.profile(edge).steps()), [4.0, 1.0, 4.0, 1.0]);
}

#[test]
fn thrift_leaves_a_hole_twelve_edges_and_the_user_the_growth() {
    let shape = shape_of(&turned(&[[0.5, 0.0], [80.0, 0.0], [80.0, 20.0], [0.5, 20.0]], 36));
    let thrifty = field(&shape, &Sizes::default()).thrifty();
    let edges = TAU * 0.5 / thrifty.along(Vector::new(0.5, 0.0, 10.0), Vector::y());
    assert!((11.5..14.5).contains(&edges) && thrifty.slope > 2f64.ln(), "{edges}");
    assert_eq!(field(&shape, &Sizes { is_growth_firm: true, ..Sizes::default() }).thrifty().slope, 1.3f64.ln());
}
