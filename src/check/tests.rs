use std::sync::Arc;

use super::Judge;
use crate::anchored::tests::{block, tube};
use crate::shape::{Names, Shape};
use crate::warning::Topic;

fn judge_of(shape: &Arc<Shape>) -> Judge {
    Judge::new(shape.clone(), Names::default(), &shape.sharp, Some(shape.tolerance))
}

fn topics(verdict: &super::Verdict) -> Vec<Topic> {
    verdict.warnings().iter().map(|warning| warning.topic).collect()
}

#[test]
fn the_tolerance_is_the_tolerance() {
    let (mesh, shape) = block([8, 8, 8]);
    for (depth, wanted) in [(0.98, vec![]), (1.02, vec![Topic::Distance])] {
        let mut dented = mesh.clone();
        let middle = dented.mesh.points.iter().position(|&point| point == [4.0, 4.0, 0.0]).unwrap();
        dented.mesh.points[middle][2] = depth * shape.tolerance;
        assert_eq!(topics(&judge_of(&shape).judge(&dented)), wanted);
    }
}

#[test]
fn a_vertex_that_leaves_its_edge_loses_it() {
    let (mut mesh, shape) = block([2, 2, 2]);
    mesh.mesh.points[1][1] = 0.1 * shape.tolerance;
    let verdict = judge_of(&shape).judge(&mesh);
    assert_eq!(topics(&verdict), [Topic::SharpEdge]);
    assert!((verdict.sharp.length - 2.0).abs() < 0.1, "{}", verdict.sharp.length);
}

#[test]
fn a_coarse_tube_loses_its_round_faces_but_not_as_a_layout() {
    let (coarse, shape) = tube(8);
    let judge = judge_of(&shape);
    let verdict = judge.judge(&coarse);
    assert_eq!(topics(&verdict), [Topic::Distance, Topic::Face]);
    let on_round_faces = verdict.faces.places.iter().filter(|place| place.z > 1e-9 && place.z < 1.0 - 1e-9);
    assert_eq!((on_round_faces.count(), verdict.faces.count), (2, 4));
    assert!((verdict.gap().distance - 2.0 * (1.0 - 22.5f64.to_radians().cos())).abs() < 2e-3);
    assert!(judge.judge_layout(&coarse).is_fine(0.5) && judge.judge(&tube(32).0).is_fine(0.5));
}
