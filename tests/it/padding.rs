//! Padding and boundary layers.

use motohex::check::topology;
use motohex::format::Input;
use motohex::mesh::{Face, Group, HexMesh, Labels};
use motohex::{Density, Layers, Mesh, MeshOptions, Model, Options};

use crate::trust::{bent, distance};

fn meshed(mesh: &HexMesh, labels: Labels, pad: bool, layers: Option<Layers>) -> Result<Mesh, motohex::Error> {
    let mut options = MeshOptions::default();
    (options.pad, options.layers) = (pad, layers);
    let blocks =
        Model::new("test", Input::Hexes(mesh.clone()), labels, &Default::default())?.decompose(&Options::default())?;
    let mesh = blocks.mesh_with(Density::Default, &options)?;
    assert_eq!(topology(mesh.hex_mesh()).unwrap().euler_characteristic, 1);
    assert_eq!(mesh.hex_mesh().boundary.len(), mesh.hex_mesh().boundary_quads().len());
    Ok(mesh)
}

fn surface(mesh: &HexMesh, name: &str, holds: impl Fn([f64; 3]) -> bool) -> Group<Face> {
    let quads = mesh.boundary_quads().into_iter().filter(|quad| quad.iter().all(|&v| holds(mesh.points[v as usize])));
    Group::new(None, Some(name.into()), quads.map(Face::Quad).collect())
}

fn layers(count: u32, first: f64, on: &[&str]) -> Option<Layers> {
    let mut layers = Layers::new(count, first);
    layers.on = on.iter().map(|&name| name.into()).collect();
    Some(layers)
}

fn warns(mesh: &Mesh, words: &str) -> bool {
    mesh.warnings().iter().any(|warning| warning.message.contains(words))
}

#[test]
fn padding_mends_a_square_grid_in_a_round_rod() {
    let rod = bent([8, 8, 3], |[x, y, z]| {
        let [x, y] = [x, y].map(|it| it / 4.0 - 1.0);
        [x * (1.0 - y * y / 2.0).sqrt(), y * (1.0 - x * x / 2.0).sqrt(), z / 4.0]
    });
    let [plain, padded] = [false, true].map(|pad| meshed(&rod, Labels::default(), pad, None).unwrap());
    assert!(plain.quality().score() < 0.4 && padded.quality().score() > 0.8, "{}", padded.quality());
    // One ring round the rod, and nothing on its ends.
    assert_eq!(padded.hex_mesh().hexes.len(), (64 + 32) * 3);
    assert!(padded.bijection().is_none());

    let cube = meshed(&bent([2; 3], |point| point), Labels::default(), true, None).unwrap();
    assert!(cube.hex_mesh().hexes.len() == 8 && warns(&cube, "no padding"));
}

#[test]
fn layers_on_a_floor_grow_steadily_and_keep_the_labels() {
    let block = bent([4, 3, 6], |point| point);
    let mut labels = Labels::default();
    labels.surfaces =
        vec![surface(&block, "floor", |[_, _, z]| z == 0.0), surface(&block, "inlet", |[x, ..]| x == 0.0)];
    labels.volumes = vec![Group::new(Some(1), None, (0..72).filter(|hex| hex % 4 == 0).collect())];
    let mesh = meshed(&block, labels, false, layers(8, 0.05, &["floor"])).unwrap();
    assert!(mesh.warnings().is_empty() && mesh.quality().score() > 0.99, "{:?} {}", mesh.warnings(), mesh.quality());

    let points = &mesh.hex_mesh().points;
    let mut heights = Vec::from_iter(points.iter().filter(|&&[x, y, _]| x == 0.0 && y == 0.0).map(|point| point[2]));
    heights.sort_by(f64::total_cmp);
    let steps = Vec::from_iter(heights.windows(2).map(|pair| pair[1] - pair[0]));
    assert!(steps.len() == 8 + 6 && (steps[0] - 0.05).abs() < 1e-4, "{steps:?}");
    assert!(steps.windows(2).all(|pair| (0.8..1.6).contains(&(pair[1] / pair[0]))), "{steps:?}");

    let Labels { surfaces, volumes, .. } = mesh.labels();
    assert_eq!([surfaces[0].members.len(), surfaces[1].members.len(), volumes[0].members.len()], [12, 3 * 14, 3 * 14]);
    let corners = volumes[0].members.iter().flat_map(|&hex| mesh.hex_mesh().hexes[hex as usize]);
    assert!(corners.map(|vertex| points[vertex as usize][0]).all(|x| x.abs() < 1e-12 || (x - 1.0).abs() < 1e-12));
}

#[test]
fn layers_go_round_corners_at_their_height() {
    for count in [1, 4] {
        let mesh = meshed(&bent([4; 3], |point| point), Labels::default(), false, layers(count, 0.02, &[])).unwrap();
        assert!(mesh.hex_mesh().hexes.len() == 64 + 96 * count as usize && mesh.quality().score() > 0.5);
        let miss = mesh.hex_mesh().points.iter().map(|&point| distance(point, [0.02; 3])).fold(1.0, f64::min);
        assert!(miss < 1e-3, "{miss} with {count} layers");
    }
}

#[test]
fn layers_that_cannot_be_as_asked_say_so() {
    let block = bent([4; 3], |point| point);
    let mut labels = Labels::default();
    labels.surfaces = vec![surface(&block, "half", |[x, _, z]| z == 0.0 && x <= 2.0)];
    let spread = meshed(&block, labels.clone(), false, layers(3, 0.1, &["half"])).unwrap();
    assert!(spread.hex_mesh().hexes.len() == 64 + 3 * 16 && warns(&spread, "not named"));
    let crowded = meshed(&block, Labels::default(), false, layers(10, 1.0, &[])).unwrap();
    assert!(crowded.quality().inverted == 0 && warns(&crowded, "lack room"));
    let error = meshed(&block, labels, false, layers(3, 0.1, &["wall"])).unwrap_err().to_string();
    assert!(error.contains("\"wall\"") && error.contains("\"half\""), "{error}");
}
