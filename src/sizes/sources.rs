//! From a shape and what the user asked for to a size field.

use super::curvature;
use super::field::{SizeField, Source};
use super::request::Sizes;
use crate::geometry::Vector;
use crate::mesh::links;
use crate::shape::{Anchor, MaterialId, Names, Part, Shape, called};

/// Away from details, a solid's hexes are as large as if this many filled it: eight along each side of a block.
const PLAIN_HEXES: f64 = 512.0;

impl SizeField {
    /// The user's sizes, and for a solid those of its details. `numbers` has the number of each boundary patch.
    ///
    /// # Errors
    /// If a name is unknown.
    pub fn new(sizes: &Sizes, shape: &Shape, names: &Names, numbers: &[u32], is_solid: bool) -> Result<Self, String> {
        let mut given = Vec::new();
        for (name, size) in &sizes.on {
            for anchor in anchors_called(name, shape, names, numbers)? {
                given.extend(pieces_of(anchor, shape).into_iter().map(|corners| Source::even(corners, 0.0, *size)));
            }
        }
        given.extend(sizes.within.iter().map(|&(centre, radius, size)| Source::even([centre.into(); 3], radius, size)));
        given.extend(sizes.at_points.iter().map(|&(point, size)| Source::even([point.into(); 3], 0.0, size)));
        let (plain, details) = match is_solid {
            true => (shape.size_for(PLAIN_HEXES), curvature::sources(shape, sizes.per_circle)),
            false => (f64::INFINITY, Vec::new()),
        };
        let mut field =
            Self::of_sources(sizes.plain.unwrap_or(plain), sizes.growth, details, given, sizes.function.clone());
        field.through = sizes.through;
        field.are_details_asked = sizes.per_circle.is_some();
        field.is_slope_asked = sizes.is_growth_firm || sizes.growth != Sizes::default().growth;
        if field.are_details_asked {
            field.enough = f64::INFINITY;
        }
        Ok(field)
    }

    /// No mesh that keeps the user's sizes has fewer hexes than this.
    pub fn fewest_hexes(&self, shape: &Shape) -> f64 {
        let of_source = |source: &Source| {
            let [a, b, c] = source.corners;
            let quads = (b - a).cross(&(c - a)).norm() / 2.0 / source.least.powi(2);
            quads.max((b - a).norm() / source.least / 3.0)
        };
        // A ball counts as far as it is surely inside the shape's box, as a row of hexes.
        let of_ball = |source: &Source| source.radius.min(shape.volume / shape.area) / source.least;
        let balls = self.given().iter().map(of_ball).fold(0.0, f64::max);
        self.given().iter().map(of_source).sum::<f64>().max(balls).max(shape.volume / self.plain.powi(3) / 2.0)
    }
}

/// A material stands for the patches round it. Sizes grow from those inwards.
fn anchors_called(name: &str, shape: &Shape, names: &Names, numbers: &[u32]) -> Result<Vec<Anchor>, String> {
    let round = |material: MaterialId| {
        let sides = shape
            .patches
            .entries()
            .filter(move |(_, it)| it.sides.behind == material || it.sides.ahead == Some(material));
        sides.map(|(patch, _)| Anchor::Patch(patch))
    };
    let mut known = Vec::<(String, Vec<Anchor>)>::new();
    for (title, patches) in names.surface_titles(numbers) {
        known.push((title, patches.into_iter().map(Anchor::Patch).collect()));
    }
    for group in names.curves.iter().map(|named| &named.group) {
        known.push((group.title(), group.members.iter().copied().map(Anchor::Curve).collect()));
    }
    for group in names.volumes.iter().map(|named| &named.group) {
        known.push((group.title(), group.members.iter().copied().flat_map(round).collect()));
    }
    for group in names.vertices.iter().map(|named| &named.group) {
        let anchors = group.members.iter().flat_map(|&part| match part {
            Part::Material(material) => round(material).collect(),
            Part::Anchor(anchor) => vec![anchor],
        });
        known.push((group.title(), anchors.collect()));
    }
    called(name, "label", &known)
}

fn pieces_of(anchor: Anchor, shape: &Shape) -> Vec<[Vector; 3]> {
    let triangles = match anchor {
        Anchor::Corner(corner) => vec![[shape.corners[corner]; 3]],
        Anchor::Curve(curve) => links(&shape.curves[curve].vertices).map(|[a, b]| [a, b, b]).collect(),
        Anchor::Patch(patch) => shape.patches[patch].triangles.clone(),
        Anchor::Free => Vec::new(),
    };
    triangles.into_iter().map(|triangle| triangle.map(|vertex| shape.point(vertex))).collect()
}
