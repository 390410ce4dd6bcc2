//! A machined part as a CAD program would export it: a plate with two bolt holes, and a bored boss.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::io::{self, Write};

use crate::geometry::Vector;

const SEGMENTS: usize = 48;
/// The plate reaches this far from its middle along x and y, and is this thick.
const PLATE: [f64; 3] = [52.0, 24.0, 8.0];
/// The radius of the plate's round corners, at one end, and the legs of its cut corners, at the other.
const CORNER: f64 = 10.0;
/// The plate is triangulated in three parts, each round a hole, which meet at this distance from its middle.
const JOINT: f64 = 24.0;
const BOLT_AT: f64 = 38.0;
const BOLT_RADIUS: f64 = 5.0;
const BOSS_RADIUS: f64 = 15.0;
const BOSS_TOP: f64 = 26.0;
const BORE_RADIUS: f64 = 8.0;
const FILLET: f64 = 4.0;
const CHAMFER: f64 = 2.5;

type Triangle = [Vector; 3];

/// Writes a bracket as text STL, in millimetres. Its faces are named `bore`, `bolt_holes` and `body`.
///
/// # Errors
/// Those of `out`.
pub fn write_bracket(out: &mut dyn Write) -> io::Result<()> {
    for (name, triangles) in faces() {
        writeln!(out, "solid {name}")?;
        for corners @ [a, b, c] in triangles {
            let spelled = |point: Vector| point.map(|x| format!("{:.6}", x + 0.0)).as_slice().join(" ");
            writeln!(out, "facet normal {}\nouter loop", spelled((b - a).cross(&(c - a)).normalize()))?;
            corners.into_iter().try_for_each(|corner| writeln!(out, "vertex {}", spelled(corner)))?;
            writeln!(out, "endloop\nendfacet")?;
        }
        writeln!(out, "endsolid {name}")?;
    }
    Ok(())
}

fn faces() -> [(&'static str, Vec<Triangle>); 3] {
    let [x, y, top] = PLATE;
    let round = (0..=SEGMENTS / 4).map(|step| FRAC_PI_2 + turn(step));
    let round: Vec<_> = round.map(|it| [CORNER - x + CORNER * it.cos(), y - CORNER + CORNER * it.sin()]).collect();
    let left = [&[[-JOINT, y]], &round[..], &[[-x, 0.0]]].concat();
    let right = vec![[JOINT, y], [x - CORNER, y], [x, y - CORNER], [x, 0.0]];
    let mirrored = |half: &[[f64; 2]]| Vec::from_iter(half[..half.len() - 1].iter().rev().map(|&[x, y]| [x, -y]));
    let left = [left.clone(), mirrored(&left)].concat();
    let right = Vec::from_iter([right.clone(), mirrored(&right)].concat().into_iter().rev());
    let middle = [[JOINT, -y], [JOINT, 0.0], [JOINT, y], [0.0, y], [-JOINT, y], [-JOINT, 0.0], [-JOINT, -y], [0.0, -y]];
    let rim = [&left[..], &[[0.0, -y]], &right, &[[0.0, y]]].concat();
    let [left, right] = [(left, -JOINT), (right, JOINT)].map(|(part, joint)| [part, vec![[joint, 0.0]]].concat());

    let at = |outline: &[[f64; 2]], z: f64| Vec::from_iter(outline.iter().map(|&[x, y]| Vector::new(x, y, z)));
    let (mut body, mut bolt_holes) = (band(&at(&rim, 0.0), &at(&rim, top)), Vec::new());
    let parts = [(&left[..], -BOLT_AT, [BOLT_RADIUS; 2]), (&right, BOLT_AT, [BOLT_RADIUS; 2])];
    for (outline, centre, [below, above]) in
        parts.into_iter().chain([(&middle[..], 0.0, [BORE_RADIUS, BOSS_RADIUS + FILLET])])
    {
        body.extend(round_hole(&at(outline, top), &circle(centre, above, top)));
        body.extend(round_hole(&at(outline, 0.0), &circle(centre, below, 0.0)).into_iter().map(|[a, b, c]| [a, c, b]));
    }
    for centre in [-BOLT_AT, BOLT_AT] {
        bolt_holes.extend(band(&circle(centre, BOLT_RADIUS, top), &circle(centre, BOLT_RADIUS, 0.0)));
    }
    let fillet = (0..=8).map(|step| f64::from(step) * PI / 16.0);
    let fillet = fillet.map(|it| [BOSS_RADIUS + FILLET * (1.0 - it.sin()), top + FILLET * (1.0 - it.cos())]);
    let mouth = [BORE_RADIUS, BOSS_TOP - CHAMFER];
    let profile = fillet.chain([[BOSS_RADIUS, BOSS_TOP], [BORE_RADIUS + CHAMFER, BOSS_TOP], mouth]);
    let circles: Vec<_> = profile.map(|[radius, z]| circle(0.0, radius, z)).collect();
    body.extend(circles.windows(2).flat_map(|pair| band(&pair[0], &pair[1])));
    let bore = band(&circle(0.0, mouth[0], mouth[1]), &circle(0.0, BORE_RADIUS, 0.0));
    [("bore", bore), ("bolt_holes", bolt_holes), ("body", body)]
}

fn turn(step: usize) -> f64 {
    TAU * step as f64 / SEGMENTS as f64
}

fn circle(centre: f64, radius: f64, z: f64) -> Vec<Vector> {
    (0..SEGMENTS).map(turn).map(|it| Vector::new(centre + radius * it.cos(), radius * it.sin(), z)).collect()
}

/// Joins two loops with as many points, which run counter-clockwise. It faces out if `to` is above `from`.
fn band(from: &[Vector], to: &[Vector]) -> Vec<Triangle> {
    let pairs = (0..from.len()).map(|it| (it, (it + 1) % from.len()));
    pairs.flat_map(|(it, next)| [[from[it], from[next], to[next]], [from[it], to[next], to[it]]]).collect()
}

/// Fills the space between a convex `outline` and a `hole`, facing up. Each side of the hole goes to the corner of the
/// outline that lies most nearly straight out from it.
fn round_hole(outline: &[Vector], hole: &[Vector]) -> Vec<Triangle> {
    let centre = hole.iter().sum::<Vector>() / hole.len() as f64;
    let corner_of = |side: usize| {
        let outward = hole[side % hole.len()] + hole[(side + 1) % hole.len()] - 2.0 * centre;
        let cosine = |corner: usize| (outline[corner] - centre).normalize().dot(&outward);
        (0..outline.len()).max_by(|&a, &b| cosine(a).total_cmp(&cosine(b))).unwrap_or(0)
    };
    let mut triangles = Vec::new();
    for side in 0..hole.len() {
        let (end, mut corner) = (hole[(side + 1) % hole.len()], corner_of(side));
        triangles.push([end, hole[side], outline[corner]]);
        while corner != corner_of(side + 1) {
            triangles.push([end, outline[corner], outline[(corner + 1) % outline.len()]]);
            corner = (corner + 1) % outline.len();
        }
    }
    triangles
}
