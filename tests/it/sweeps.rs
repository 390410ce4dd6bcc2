//! Parts that are one section, moved along a path.

use std::f64::consts::{PI, TAU};

use motohex::format::Input;
use motohex::mesh::TriangleMesh;
use motohex::{Density, Error, Mesh, Model, Options, Route};
use nalgebra::{Isometry3, Point3, Vector3};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

type Loop = Vec<[f64; 2]>;

fn circle([x, y]: [f64; 2], radius: f64) -> Loop {
    (0..48).map(|k| TAU * f64::from(k) / 48.0).map(|it| [x + radius * it.cos(), y + radius * it.sin()]).collect()
}

fn rectangle([x, y]: [f64; 2], [width, height]: [f64; 2]) -> Loop {
    vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]]
}

fn sides(polygon: &Loop) -> impl Iterator<Item = [[f64; 2]; 2]> {
    (0..polygon.len()).map(|k| [polygon[k], polygon[(k + 1) % polygon.len()]])
}

/// Of the first loop without the others.
fn area(loops: &[Loop]) -> f64 {
    let own = |polygon: &Loop| sides(polygon).map(|[a, b]| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0;
    own(&loops[0]) - loops[1..].iter().map(own).sum::<f64>()
}

fn cap(loops: &[Loop]) -> Vec<[[f64; 2]; 3]> {
    let mut triangles = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    for [a, b] in loops.iter().flat_map(sides) {
        triangles.add_constraint_edge(a.into(), b.into()).unwrap();
    }
    let is_inside = |Point2 { x, y }: Point2<f64>| {
        let crosses =
            |[a, b]: &[[f64; 2]; 2]| (a[1] > y) != (b[1] > y) && a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]) > x;
        loops.iter().flat_map(sides).filter(crosses).count() % 2 == 1
    };
    triangles
        .inner_faces()
        .filter(|face| is_inside(face.center()))
        .map(|face| face.positions().map(Into::into))
        .collect()
}

/// The triangles of a section whose points move to `place(point, 0)` and on to `place(point, 1)`, in `steps`.
fn swept(loops: &[Loop], steps: u16, has_caps: bool, place: impl Fn([f64; 2], f64) -> [f64; 3]) -> TriangleMesh {
    let mut corners = Vec::new();
    for (step, [a, b]) in (0..steps).flat_map(|step| loops.iter().flat_map(sides).map(move |side| (step, side))) {
        let [from, to] = [step, step + 1].map(|it| f64::from(it) / f64::from(steps));
        corners.extend([place(a, from), place(b, from), place(b, to), place(a, from), place(b, to), place(a, to)]);
    }
    for end in [0.0, 1.0].into_iter().filter(|_| has_caps) {
        corners.extend(cap(loops).into_iter().flatten().map(|point| place(point, end)));
    }
    let triangles = (0..corners.len() as u32).step_by(3).map(|first| [first, first + 1, first + 2]).collect();
    TriangleMesh::new(corners, triangles)
}

fn extruded(loops: &[Loop], height: f64) -> TriangleMesh {
    swept(loops, 1, true, |[x, y], along| [x, y, height * along])
}

fn turned(profile: Loop, angle: f64) -> TriangleMesh {
    swept(&[profile], 96, angle < TAU, |[z, r], along| [r * (angle * along).cos(), r * (angle * along).sin(), z])
}

fn posed(mut solid: TriangleMesh, random: &mut fastrand::Rng) -> TriangleMesh {
    let [shift, turn] = [30.0, 3.0].map(|reach| Vector3::from_fn(|_, _| reach * (random.f64() - 0.5)));
    solid.points.iter_mut().for_each(|point| *point = (Isometry3::new(shift, turn) * Point3::from(*point)).into());
    solid
}

fn try_sweep(solid: TriangleMesh, size: Option<f64>) -> Result<Mesh, Error> {
    let mut options = Options::default();
    options.route = Some(Route::Sweep);
    options.sizes.plain = size;
    let model = Model::new("solid", Input::Triangles(solid), Default::default(), &Default::default())?;
    model.decompose(&options)?.mesh(Density::default())
}

/// A mesh that loses nothing, has this volume within 2%, and no hex below `worst`.
#[track_caller]
fn sweep(solid: TriangleMesh, size: Option<f64>, volume: f64, worst: f64) -> Mesh {
    let mesh = try_sweep(solid, size).unwrap();
    let hexes = mesh.hex_mesh();
    let point = |vertex: u32| Vector3::from(hexes.points[vertex as usize]);
    let cone = |[a, b, c, d]: [Vector3<f64>; 4]| (a + b + c + d).dot(&(c - a).cross(&(d - b))) / 24.0;
    let filled: f64 = hexes.boundary_quads().into_iter().map(|quad| cone(quad.map(point))).sum();
    let least = hexes.scaled_jacobians().into_iter().fold(1.0, f64::min);
    assert_eq!(mesh.quality().inverted, 0);
    assert!((filled / volume - 1.0).abs() < 0.02 && least > worst, "{filled} of {volume}, at {least}");
    assert!(mesh.warnings().iter().all(|it| it.topic == motohex::Topic::Repair), "{:?}", mesh.warnings());
    mesh
}

/// How many vertices have another one where `motion` takes them.
fn twins(mesh: &Mesh, motion: Isometry3<f64>) -> usize {
    let points = Vec::from_iter(mesh.hex_mesh().points.iter().map(|&point| Point3::from(point)));
    points.iter().filter(|&point| points.iter().any(|other| (motion * point - other).norm() < 1e-9)).count()
}

#[test]
fn random_outlines_with_holes_in_random_poses_are_filled() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        let count = random.u8(5..12);
        let corner = |k: u8| {
            let angle = TAU * (f64::from(k) + 0.4 * random.f64()) / f64::from(count);
            let radius = 9.0 + 4.0 * random.f64();
            [radius * angle.cos(), radius * angle.sin()]
        };
        let mut loops = vec![Vec::from_iter((0..count).map(corner))];
        for place in [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]].into_iter().take(random.usize(1..=4)) {
            let place = place.map(|it| it + 0.5 * random.f64());
            let size = 0.3 + random.f64();
            loops.push(if random.bool() { circle(place, size) } else { rectangle(place, [size, 1.0]) });
        }
        let height = 0.5 + 6.0 * random.f64();
        sweep(posed(extruded(&loops, height), &mut random), None, height * area(&loops), 0.5);
    }
}

#[test]
fn a_slab_and_a_wedge_get_one_layer_of_exact_copies() {
    let loops = [rectangle([0.0, 0.0], [12.0, 6.0]), circle([4.0, 3.0], 1.0)];
    let slab = sweep(extruded(&loops, 0.5), Some(0.5), 0.5 * area(&loops), 0.8);
    assert_eq!(2 * twins(&slab, Isometry3::translation(0.0, 0.0, 0.5)), slab.hex_mesh().points.len());

    let angle = 5f64.to_radians();
    let turn = |[z, r]: [f64; 2], along: f64| [r * (angle * along).cos(), r * (angle * along).sin(), z];
    let solid = swept(&[rectangle([0.0, 10.0], [30.0, 10.0])], 1, true, turn);
    let wedge = sweep(solid, Some(3.0), 300.0 * 15.0 * angle, 0.9);
    assert_eq!(2 * twins(&wedge, Isometry3::rotation(Vector3::z() * angle)), wedge.hex_mesh().points.len());
}

#[test]
fn a_shaft_with_a_cone_and_a_drilled_end_is_turned() {
    let profile =
        vec![[0.0, 3.0], [10.0, 3.0], [14.0, 5.0], [20.0, 5.0], [20.0, 2.0], [17.0, 2.0], [16.0, 0.0], [0.0, 0.0]];
    let frustum = |[[z0, r0], [z1, r1]]: [[f64; 2]; 2]| PI * (z1 - z0) * (r0 * r0 + r0 * r1 + r1 * r1) / 3.0;
    let volume = sides(&profile).map(frustum).sum();
    sweep(posed(turned(profile, TAU), &mut fastrand::Rng::with_seed(1)), None, volume, 0.6);
}

#[test]
fn a_sector_of_a_torus_is_turned() {
    sweep(turned(circle([0.0, 5.0], 1.0), 4.0), None, 20.0 * PI, 0.75);
}

#[test]
fn a_coiled_pipe_and_a_twisted_taper_are_tubes() {
    let ring = [circle([0.0, 0.0], 1.0), circle([0.0, 0.0], 0.6)];
    let coil = |[x, y]: [f64; 2], along: f64| {
        [(8.0 + x) * (3.0 * along).cos(), (8.0 + x) * (3.0 * along).sin(), y + 2.0 * along]
    };
    sweep(swept(&ring, 30, true, coil), None, 24.0 * area(&ring), 0.8);

    let twist = |[x, y]: [f64; 2], along: f64| {
        let (sine, cosine) = (2.0 * along).sin_cos();
        [(1.0 - along / 2.0) * (x * cosine - y * sine), (1.0 - along / 2.0) * (x * sine + y * cosine), 30.0 * along]
    };
    sweep(swept(&[rectangle([-2.0, -1.0], [4.0, 2.0])], 200, true, twist), None, 8.0 * 30.0 * 7.0 / 12.0, 0.8);
}

#[test]
fn a_drawn_sheet_is_meshed_on_its_face() {
    // A dish, whose section is straight across its thickness. Its caps are made of the rings of a turned surface.
    let arc =
        |radius: f64| (0..=24).map(move |k| f64::from(k) / 20.0).map(move |it| [radius * it.cos(), radius * it.sin()]);
    let mut dish = turned(arc(10.0).chain(arc(9.7).rev()).collect(), TAU);
    dish.points.iter_mut().for_each(|point| point[0] *= 1.15);
    sweep(dish, None, 1.15 * TAU * (1.0 - 1.2f64.cos()) * (1000.0 - 9.7f64.powi(3)) / 3.0, 0.7);
}

#[test]
fn separate_bodies_are_swept_along_their_own_axes() {
    let bar = [rectangle([0.0, 0.0], [2.0, 1.0])];
    let mut both = swept(&[circle([0.0, 0.0], 1.0)], 1, true, |[x, y], along| [5.0 + 4.0 * along, x, y]);
    both.points.extend(extruded(&bar, 3.0).points);
    both.triangles = (0..both.points.len() as u32).step_by(3).map(|first| [first, first + 1, first + 2]).collect();
    sweep(both, None, 6.0 + 4.0 * area(&[circle([0.0, 0.0], 1.0)]), 0.8);
}

#[test]
fn a_tetrahedron_is_declined_with_the_reasons() {
    let points = vec![[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    let solid = TriangleMesh::new(points, vec![[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]);
    let error = try_sweep(solid, None).err().unwrap().to_string();
    assert!(error.contains("not round about any axis") && error.contains("no two caps"), "{error}");
}
