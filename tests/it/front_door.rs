//! `Model`, `Blocks` and `Mesh`.

use std::sync::{Arc, Mutex, OnceLock};

use motohex::format::{Input, ReadError};
use motohex::mesh::{Group, HexMesh, Labels};
use motohex::{Blocks, Density, Error, ErrorKind, Event, Mesh, MeshOptions, Model, Nodes, Options, Progress};
use motohex::{ReadOptions, WarningKind};
use nalgebra::Vector3;

use crate::voxels::{cuboid, hexes};

fn example(name: &str) -> Blocks {
    Model::read(format!("data/{name}.hexex.gz")).unwrap().decompose(&Options::default()).unwrap()
}

pub fn blocks_of(mesh: HexMesh, labels: Labels) -> Blocks {
    let model = Model::new("test", Input::Hexes(mesh), labels, &ReadOptions::default()).unwrap();
    model.decompose(&Options::default()).unwrap()
}

#[test]
fn the_values_own_their_data_and_cross_threads() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(Model, Blocks, Mesh, Error, Options, MeshOptions)>();

    let blocks = example("notch");
    let spawn = |blocks: Blocks| std::thread::spawn(move || blocks.mesh(Density::Hexes(300)).unwrap());
    let [a, b] = [blocks.clone(), blocks].map(spawn).map(|thread| thread.join().unwrap());
    assert_eq!(a.hex_mesh(), b.hex_mesh());
}

#[test]
fn nodes_arcs_walls_and_steps_describe_the_mesh() {
    let blocks = blocks_of(hexes(&cuboid([2, 3, 4])), Labels::default());
    let mesh = blocks.mesh(Density::Scale(2.0)).unwrap();
    let (nodes, arcs, walls) = (blocks.nodes(), blocks.arcs(), blocks.walls());
    assert_eq!((nodes.len(), arcs.len(), walls.len()), (8, 12, 6));
    for (arc, &steps) in arcs.iter().zip(mesh.steps()) {
        let [from, to] = arc.nodes.map(|node| Vector3::from(nodes[node].position));
        assert!(((to - from).norm() - arc.length).abs() < 1e-9 && f64::from(steps) == 2.0 * arc.length);
    }
    assert!(walls.iter().all(|wall| wall.blocks == (0, None)));
    let steps = blocks.blocks()[0].arcs.each_ref().map(|arcs| arcs.iter().map(|&arc| mesh.steps()[arc]).sum::<u32>());
    assert_eq!((steps.iter().product::<u32>(), mesh.report().hexes), (192, 192));
}

#[test]
fn a_size_holds_along_every_axis_however_the_input_is_stretched() {
    let mut bar = hexes(&cuboid([3, 3, 3]));
    bar.points.iter_mut().for_each(|point| *point = [point[0] * 10.0 / 3.0, point[1] / 3.0, point[2] / 3.0]);
    assert_eq!(blocks_of(bar, Labels::default()).mesh(Density::Size(0.5)).unwrap().report().hexes, 20 * 2 * 2);
}

#[test]
fn progress_tells_the_stages_and_cancels_between_them() {
    let (stages, handle) = (Arc::new(Mutex::new(Vec::new())), Arc::new(OnceLock::<Progress>::new()));
    let (heard, own) = (stages.clone(), handle.clone());
    let mut options = Options::default();
    options.progress = Progress::new(move |event| match event {
        Event::Started(stage) => heard.lock().unwrap().push(stage.to_owned()),
        Event::Finished(..) => own.get().unwrap().cancel(),
        _ => {}
    });
    handle.set(options.progress.clone()).unwrap();
    let error = Model::read("data/box.hexex.gz").unwrap().decompose(&options).unwrap_err();
    assert_eq!((error.kind(), &stages.lock().unwrap()[..]), (ErrorKind::Cancelled, &["sanitize".to_owned()][..]));

    let (blocks, mut cancelled) = (example("box"), MeshOptions::default());
    cancelled.progress.cancel();
    cancelled.optimize = false;
    assert_eq!(blocks.mesh_with(Density::Default, &cancelled).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(blocks.mesh(Density::Scale(0.0)).is_ok());
}

#[test]
fn errors_and_warnings_have_kinds() {
    let missing = Model::read("missing.msh").unwrap_err();
    assert!(missing.to_string().starts_with("missing.msh: ") && matches!(missing.cause(), Some(ReadError::Io(_))));

    let blocks = example("ball");
    for density in [Density::Scale(-1.0), Density::Size(0.0), Density::Quality(f64::NAN), Density::Hexes(0)] {
        assert_eq!(blocks.mesh(density).unwrap_err().kind(), ErrorKind::Options, "{density:?}");
    }
    let mesh = blocks.mesh(Density::Hexes(2)).unwrap();
    let kinds = Vec::from_iter(mesh.warnings().iter().map(|warning| warning.kind));
    assert_eq!(kinds, [WarningKind::Density, WarningKind::Shape]);
    assert_eq!(mesh.write("ball.png").unwrap_err().kind(), ErrorKind::Output);
}

#[test]
fn arrays_are_checked_as_files_are() {
    let error = |change: fn(&mut HexMesh, &mut Labels)| {
        let (mut mesh, mut labels) = (hexes(&cuboid([2, 1, 1])), Labels::default());
        change(&mut mesh, &mut labels);
        Model::new("bar", Input::Hexes(mesh), labels, &ReadOptions::default()).unwrap_err().to_string()
    };
    assert_eq!(error(|mesh, _| mesh.points[3][1] = f64::NAN), "bar: point 3 is not finite");
    assert!(error(|mesh, _| mesh.hexes[1][0] = 12).contains("vertex 12"));
    assert!(error(|_, labels| labels.volumes.push(Group::new(Some(1), None, vec![2]))).contains("cell 2"));
    assert!(error(|_, labels| labels.curves.push(Group::new(None, None, vec![[0, 99]]))).contains("vertex 99"));
}

/// A quarter of a pipe of radii 1 and 2, with 64 hexes round it and `layers` across. `radius` places those.
fn pipe(layers: i32, radius: impl Fn(f64) -> f64) -> Blocks {
    let mut mesh = hexes(&cuboid([layers, 64, 16]));
    for point in &mut mesh.points {
        let (r, angle) = (radius(point[0] / f64::from(layers)), point[1] / 64.0 * std::f64::consts::FRAC_PI_2);
        *point = [r * angle.cos(), r * angle.sin(), point[2] / 16.0];
    }
    blocks_of(mesh, Labels::default())
}

/// How many middle nodes are on the pipe's inner wall, to within the sag of the input's facets.
fn on_inner_wall(blocks: &Blocks, nodes: Nodes) -> (Mesh, usize) {
    let mut options = MeshOptions::default();
    (options.nodes, options.optimize) = (nodes, false);
    let mesh = blocks.mesh_with(Density::Scale(1.0 / 16.0), &options).unwrap();
    let count = mesh.mid_nodes().unwrap().points.iter().filter(|[x, y, _]| (x.hypot(*y) - 1.0).abs() < 1e-4).count();
    (mesh, count)
}

#[test]
fn middle_nodes_lie_on_the_surface() {
    // One hex across and four round: a wall has 13 edges and 4 faces.
    let blocks = pipe(16, |share| 1.0 + share);
    let (twenty, count) = on_inner_wall(&blocks, Nodes::Twenty);
    assert_eq!((twenty.report().hexes, twenty.mid_nodes().unwrap().points.len(), count), (4, 36, 13));
    let (full, count) = on_inner_wall(&blocks, Nodes::TwentySeven);
    assert_eq!((full.mid_nodes().unwrap().points.len(), count), (3 * 9 * 3 - 20, 17));
}

#[test]
fn a_layer_that_is_thinner_than_the_sag_bends_with_the_wall() {
    // The first of three layers is 0.004 thick, and the wall bulges 0.019 into it.
    let (mesh, count) = on_inner_wall(&pipe(48, |share| 1.0 + share.powi(5)), Nodes::Twenty);
    let behind = mesh.mid_nodes().unwrap().points.iter().map(|[x, y, _]| x.hypot(*y)).fold(f64::MAX, f64::min);
    assert!(count == 13 && behind > 0.9999, "{count} nodes are on the wall, and one is at radius {behind}");
    assert_eq!(mesh.warnings(), []);
}

#[test]
fn a_mesh_does_not_replace_its_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("box.vtk");
    example("box").mesh(Density::Scale(0.0)).unwrap().write(&path).unwrap();
    let saved = std::fs::read(&path).unwrap();
    let finer = Model::read(&path).unwrap().decompose(&Options::default()).unwrap().mesh(Density::Scale(2.0)).unwrap();
    assert_eq!(finer.write(&path).unwrap_err().kind(), ErrorKind::Output);
    assert_eq!(std::fs::read(&path).unwrap(), saved);
}
