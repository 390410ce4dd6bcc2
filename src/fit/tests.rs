use super::{Guides, Settings, fit, fit_loose, loosen};
use crate::anchored::tests::block;
use crate::check::quality;
use crate::geometry::Vector;
use crate::shape::Anchor;

#[test]
fn a_shaken_block_is_untangled_on_its_anchors_by_springs_and_by_walking() {
    let mut random = fastrand::Rng::with_seed(2);
    for is_loose in [true, false] {
        let (mut mesh, shape) = block([5, 4, 4]);
        mesh.mesh.points.as_flattened_mut().iter_mut().for_each(|x| *x += 1.3 * (random.f64() - 0.5));
        mesh.project(&shape);
        assert!(quality(&mesh.mesh).inverted > 0);
        let guides = Guides::new(shape.clone(), None);
        match is_loose {
            true => _ = fit_loose(&mut mesh, &guides, vec![[1.0; 3]; 80]),
            false => fit(&mut mesh, &guides, Settings::default()),
        }
        assert_eq!(mesh.validate_places(&shape), Ok(()));
        assert_eq!(mesh.anchors, mesh.wanted_anchors());
        assert!(quality(&mesh.mesh).score() > 0.9, "{}", quality(&mesh.mesh));
    }
}

#[test]
fn graded_hexes_stay_graded() {
    let (mut mesh, shape) = block([6, 3, 3]);
    for point in &mut mesh.mesh.points {
        let step = point[0];
        point[0] = 6.0 * (2f64.powf(step) - 1.0) / 63.0;
        point[1] += 0.4 * f64::from(step == 5.0 && point[1] == 1.0);
    }
    fit(&mut mesh, &Guides::new(shape, None), Settings { is_solid: true, ..Settings::default() });
    assert!(quality(&mesh.mesh).score() > 0.99, "{}", quality(&mesh.mesh));
    let first = (mesh.point(1) - mesh.point(0)).dot(&Vector::x());
    assert!((first * 63.0 / 6.0 - 1.0).abs() < 0.1, "{first}");
}

#[test]
fn vertices_go_adrift_where_no_hex_on_the_surface_is_valid() {
    let (mut mesh, shape) = block([3, 3, 3]);
    let [(a, first), (b, second)] = [0, 1].map(|at| mesh.corners[at]);
    (mesh.anchors[a as usize], mesh.anchors[b as usize]) = (Anchor::Corner(second), Anchor::Corner(first));
    mesh.project(&shape);
    assert!(quality(&mesh.mesh).inverted > 0);
    loosen(&mut mesh, &Guides::new(shape, None), vec![[1.0; 3]; 27]);
    assert_eq!(quality(&mesh.mesh).inverted, 0);
    assert!(mesh.adrift().contains(&a) && mesh.adrift().contains(&b));
}
