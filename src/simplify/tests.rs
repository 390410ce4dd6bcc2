use super::bands::bands;
use super::{is_alike, singular_arcs};
use crate::anchored::tests::block;
use crate::check::topology;

#[test]
fn a_box_has_three_bands_and_none_of_them_can_go() {
    let (mesh, shape) = block([4, 3, 2]);
    let bands = bands(&mesh);
    assert_eq!(Vec::from_iter(bands.iter().map(|band| band.thickness)), [2.0, 3.0, 4.0]);
    assert!(bands.iter().all(|band| mesh.collapsed(&shape, &band.edges).is_none()));
}

#[test]
fn the_singular_arcs_of_a_pillow_cancel() {
    let (mut mesh, shape) = block([3, 3, 3]);
    mesh.wrap((0..27).map(|hex| hex == 13).collect());
    assert_eq!(singular_arcs(&topology(&mesh.mesh).unwrap()), 12 + 32);
    let bands = bands(&mesh);
    assert!(bands[0].cancels);
    let (plain, _) = mesh.collapsed(&shape, &bands[0].edges).unwrap();
    assert_eq!((plain.mesh.hexes.len(), singular_arcs(&topology(&plain.mesh).unwrap())), (27, 12));
}

#[test]
fn random_collapses_keep_the_topology_and_the_labels() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut collapses = 0;
    for _ in 0..40 {
        let (mut mesh, shape) = block([4, 3, 3]);
        mesh.wrap(mesh.mesh.hexes.iter().map(|_| random.f64() < 0.3).collect());
        let start = topology(&mesh.mesh).unwrap();
        for _ in 0..6 {
            let band = random.choice(bands(&mesh)).unwrap();
            let Some((trial, _)) = mesh.collapsed(&shape, &band.edges) else { continue };
            if topology(&trial.mesh).is_ok_and(|found| is_alike(&found, &start)) {
                assert!(trial.mesh.hexes.len() < mesh.mesh.hexes.len());
                assert_eq!(trial.validate_places(&shape), Ok(()));
                for curve in shape.curves.ids() {
                    let edges = Vec::from_iter(trial.edges.iter().filter(|it| it.1 == curve).map(|it| it.0));
                    assert_eq!(crate::mesh::chains(&edges, |_| false).len(), 1);
                }
                assert_eq!(
                    crate::mesh::enclosed_volume(&trial.mesh.points, trial.quads.iter().map(|it| it.0)).round(),
                    36.0
                );
                (mesh, collapses) = (trial, collapses + 1);
            }
        }
    }
    assert!(collapses > 40, "{collapses}");
}
