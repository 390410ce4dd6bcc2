//! The solid that a triangle mesh bounds.

use rustc_hash::FxHashMap;

use super::crossing::{Slack, crossing};
use super::error::{SolidError, check_manifold, check_points};
use super::solid::{MaterialId, Sides, Solid};
use super::soup::{Soup, distinct};
use crate::geometry::{Bounds, BoxTree, Vector, spelled};
use crate::mesh::{Edges, Face, Labels, TriangleMesh, enclosed_volume, orient};

/// A few units in the last place of a single-precision coordinate.
const ROUNDING: f64 = 2.5e-7;
/// As shares of the diagonal: the gaps that are closed one after the other, while there are any.
const GAPS: [f64; 2] = [1e-5, 1e-4];

/// Welds, cleans and orients a surface. Returns the solid, and warnings about what was changed.
pub(crate) fn from_triangles(mesh: &TriangleMesh, labels: &Labels) -> Result<(Solid, Vec<String>), SolidError> {
    check_points(&mesh.points, mesh.triangles.as_flattened())?;
    let bounds = Bounds::of(mesh.triangles.iter().flatten().map(|&vertex| mesh.points[vertex as usize]));
    let (diagonal, farthest) = (bounds.diagonal(), bounds.low.amax().max(bounds.high.amax()));
    let depth = GAPS[0] * diagonal;
    let slack = Slack { rounding: (ROUNDING * farthest.max(diagonal)).min(depth), depth };

    // Real detail may be as small as rounding. So if cleaning it away spoils the surface, it stays.
    let mut warnings = Vec::new();
    let (mut soup, edges) = closed(mesh, Some(slack.rounding), slack, diagonal, &mut warnings)
        .or_else(|error| closed(mesh, None, slack, diagonal, &mut warnings).or(Err(error)))?;

    let corners: Vec<_> = soup.triangles.iter().map(|it| it.map(|v| Vector::from(mesh.points[v as usize]))).collect();
    let tree = BoxTree::new(corners.iter().map(|&corners| Bounds::of(corners)));
    if let Some(at) = crossing(&corners, &tree, &mesh.points, &edges, slack) {
        return Err(SolidError::Crossing { at: at.into() });
    }
    let orientation = orient(&corners, &tree, &edges).map_err(|at| SolidError::OneSided { at: at.into() })?;
    soup.triangles
        .iter_mut()
        .zip(&orientation.reversed)
        .filter(|it| *it.1)
        .for_each(|(triangle, _)| triangle.reverse());
    warnings.extend(orientation.doubtful_voids.first().map(|&at| {
        let (at, count) = (spelled(at), orientation.doubtful_voids.len());
        format!("closed surfaces that lie within a part are taken for voids: {count}, the first at {at}")
    }));
    let volume = enclosed_volume(&mesh.points, soup.triangles.iter().map(|&[a, b, c]| [a, b, c, c]));
    if !volume.is_normal() || volume <= slack.rounding * diagonal * diagonal * 1e-3 {
        return Err(SolidError::Empty);
    }
    let labels = carried(labels, mesh, &soup, &mut warnings);
    Ok((compacted(soup, labels), warnings))
}

/// The triangles as closed manifolds. Detail of the size of `null` is cleaned away.
fn closed<'a>(
    mesh: &'a TriangleMesh,
    null: Option<f64>,
    slack: Slack,
    diagonal: f64,
    warnings: &mut Vec<String>,
) -> Result<(Soup<'a>, Edges), SolidError> {
    let mut soup = Soup::new(mesh);
    soup.weld(mesh.triangles.iter().flatten().copied(), null.unwrap_or(0.0));
    null.into_iter().for_each(|width| soup.drop_null(width));
    soup.drop_repeats();
    let (mut edges, mut widest) = (Edges::of(&soup.triangles), None);
    for (round, gap) in [2.0 * slack.rounding].into_iter().chain(GAPS.map(|share| share * diagonal)).enumerate() {
        if edges.open().next().is_none() {
            break;
        }
        soup.weld(edges.open().flat_map(|half| half.ends), gap);
        soup.stitch(&Edges::of(&soup.triangles), gap);
        soup.drop_repeats();
        (edges, widest) = (Edges::of(&soup.triangles), (round > 0).then_some(gap));
    }
    if soup.triangles.is_empty() {
        return Err(SolidError::Empty);
    }
    check_manifold(soup.points, &soup.triangles, &edges)?;
    warnings.extend(widest.map(|gap| format!("gaps in the surface, up to {gap:.1e} wide, are closed")));
    warnings.extend((soup.walls > 0).then(|| {
        format!(
            "{} triangles that are there from both sides are dropped, which unites the parts that share them",
            soup.walls
        )
    }));
    Ok((soup, edges))
}

/// The labels of the input, on what its triangles have become.
fn carried(labels: &Labels, mesh: &TriangleMesh, soup: &Soup<'_>, warnings: &mut Vec<String>) -> Labels {
    let key = |origin: u32| Face::Triangle(mesh.triangles[origin as usize]).sorted();
    let mut parts = FxHashMap::<Face, Vec<Face>>::default();
    if !labels.surfaces.is_empty() {
        let triangles = soup.triangles.iter().zip(&soup.origins);
        triangles.for_each(|(&triangle, &origin)| parts.entry(key(origin)).or_default().push(Face::Triangle(triangle)));
        for &[copy, first] in soup.copies.iter().rev() {
            parts.insert(key(copy), parts.get(&key(first)).cloned().unwrap_or_default());
        }
    }
    let mut carried = Labels { curves: labels.curves.clone(), vertices: labels.vertices.clone(), ..Labels::default() };
    carried.map_vertices(|vertex| soup.image.get(vertex as usize).copied());
    carried.volumes = labels.volumes.iter().map(|group| group.with(vec![0])).collect();
    for group in &labels.surfaces {
        let mut faces: Vec<Face> =
            group.members.iter().filter_map(|it| parts.get(&it.sorted())).flatten().copied().collect();
        faces.sort_unstable();
        faces.dedup();
        if faces.is_empty() {
            warnings.push(format!("the surface {:?} is lost: none of it is on the solid's boundary", group.title()));
        } else {
            carried.surfaces.push(group.with(faces));
        }
    }
    carried
}

/// Without the points that no triangle uses.
fn compacted(Soup { points, mut triangles, .. }: Soup<'_>, mut labels: Labels) -> Solid {
    let used = distinct(triangles.iter().flatten().copied(), points.len());
    let mut image = vec![None; points.len()];
    used.iter().zip(0..).for_each(|(&old, new)| image[old as usize] = Some(new));
    triangles.iter_mut().flatten().for_each(|vertex| *vertex = image[*vertex as usize].unwrap_or_default());
    labels.map_vertices(|vertex| image[vertex as usize]);
    let sides = vec![Sides { behind: MaterialId::from(0), ahead: None }; triangles.len()];
    Solid {
        points: used.iter().map(|&old| points[old as usize]).collect(),
        triangles,
        sides,
        labels,
        ..Solid::default()
    }
}
