//! Searches, time limits, and steps that are given back.

use std::time::Duration;

use motohex::check::quality;
use motohex::complex::{Complex, Kind};
use motohex::mesh::Parametrization;
use motohex::pipeline::{Density, Meshed, Mesher, QuantizeOptions};
use motohex::shapes::Solid;

use crate::voxels::{carved, clean, mapped};

/// Boxes under the identity map, on planes of which some lie close together.
fn thin_steps(random: &mut fastrand::Rng) -> Option<Parametrization> {
    let cells = carved(random)?;
    let mut width = || if random.f64() < 0.55 { 0.005 + 0.015 * random.f64() } else { 0.2 + 2.5 * random.f64() };
    let planes =
        [(); 3].map(|()| Vec::from_iter(std::iter::successors(Some(0.0), |plane| Some(plane + width())).take(8)));
    let place = |point: [f64; 3]| [0, 1, 2].map(|axis| planes[axis][point[axis] as usize]);
    let mut input = mapped(&cells, place);
    input.mesh.points.iter_mut().for_each(|point| *point = place(*point));
    Some(input)
}

#[test]
fn random_boxes_with_thin_steps_have_no_inverted_hex_that_zero_arcs_caused() {
    let mut mended = 0;
    for seed in 0..300 {
        let Some(input) = thin_steps(&mut fastrand::Rng::with_seed(seed)) else { continue };
        let map = clean(input);
        let complex = Complex::trace(&map, Kind::Reduced).unwrap();
        let mesher = Mesher::new(&complex, QuantizeOptions::default());
        let meshed = mesher.mesh_optimized(Density::Scale(1.0), Meshed::optimize).unwrap();
        if quality(meshed.mesh()).inverted > 0 {
            let mut options = QuantizeOptions::default();
            options.zero_arcs = false;
            let strict = Mesher::new(&complex, options).mesh_optimized(Density::Scale(1.0), Meshed::optimize).unwrap();
            assert!(quality(meshed.mesh()).inverted <= quality(strict.mesh()).inverted, "seed {seed}");
        }
        mended += usize::from(meshed.quantization().given_back > 0);
        assert_eq!(mesher.mesh_optimized(Density::Scale(0.0), |_| ()).unwrap().quantization().given_back, 0);
    }
    assert!(mended > 0, "no box needed its steps back");
}

#[test]
fn a_search_ends_with_the_mesh_that_its_scale_gives_alone() {
    let map = clean(Solid::Rocker.parametrization(0, 0));
    let complex = Complex::trace(&map, Kind::Reduced).unwrap();
    let mesher = Mesher::new(&complex, QuantizeOptions::default());
    for hexes in [10, 300, 900, 4000] {
        let found = mesher.mesh(Density::Hexes(hexes)).unwrap();
        let alone = mesher.mesh(Density::Scale(found.quantization().scale)).unwrap();
        assert!(found.quantization().optimal && !found.quantization().timed_out);
        assert!(found.mesh() == alone.mesh(), "{hexes}");
    }
}

#[test]
fn with_no_time_a_search_stops_at_its_first_valid_mesh_and_says_so() {
    let map = clean(Solid::Rocker.parametrization(0, 0));
    let complex = Complex::trace(&map, Kind::Reduced).unwrap();
    let mut options = QuantizeOptions::default();
    options.time_limit = Some(Duration::ZERO);
    let mesher = Mesher::new(&complex, options);
    let found = mesher.quantize(Density::Hexes(10)).unwrap();
    assert!(found.timed_out && found.scale == (10.0 / complex.volume()).cbrt());
    let nearest = mesher.coarsest_with_quality(0.99).unwrap();
    assert!(nearest.quantization().timed_out && nearest.quantization().scale == 0.0);
}
