//! Caps the holes of a manifold surface.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::{Bounds, BoxTree, Vector, solid_angle, spelled, triangulate};
use crate::intake::soup::Soup;
use crate::mesh::{Edges, sorted};
use crate::warning::{Topic, Warning};

/// A rim is flat if it keeps to a plane within this share of its diagonal: the cut that opened it was one.
const FLAT: f64 = 1e-3;

pub struct Hole {
    /// A vertex of its rim.
    vertex: u32,
    area: f64,
}

/// The vertices round a hole, in the order in which its cap runs.
struct Rim {
    vertices: Vec<u32>,
    /// Along the cap's normal.
    area: Vector,
    bounds: Bounds,
}

/// Closes the surface with triangles that have no origin. Returns the holes, the largest first.
pub fn cap(soup: &mut Soup) -> Vec<Hole> {
    let edges = Edges::of(&soup.triangles);
    let mut taken: FxHashSet<[u32; 2]> = edges.all().map(|halves| halves[0].ends).collect();
    let mut rims = rims(soup, &edges);
    rims.sort_by(|a, b| b.area.norm().total_cmp(&a.area.norm()));
    let tree = BoxTree::new(rims.iter().map(|rim| rim.bounds));
    let mut is_capped = vec![false; rims.len()];
    let mut holes = Vec::new();
    for (i, rim) in rims.iter().enumerate() {
        if is_capped[i] {
            continue;
        }
        // The open end of a pipe has two rims, and its cap is the ring between them.
        let mut near: Vec<usize> = tree.overlapping(rim.bounds.grown(rim.margin())).map(|it| it as usize).collect();
        near.sort_unstable();
        let mut group = vec![i];
        for other in near.into_iter().filter(|&other| other > i && !is_capped[other]) {
            let is_in = |outer: &usize| rims[*outer].surrounds(&rims[other], soup);
            if rim.area.dot(&rims[other].area) < 0.0 && is_in(&i) && !group[1..].iter().any(is_in) {
                group.push(other);
            }
        }
        let cap = match cover(&Vec::from_iter(group.iter().map(|&it| &rims[it])), soup, &taken) {
            Some(triangles) => {
                group.iter().for_each(|&it| is_capped[it] = true);
                triangles
            }
            None => cover(&[rim], soup, &taken).unwrap_or_else(|| cone(rim, soup)),
        };
        taken.extend(cap.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]].map(sorted)));
        let first = soup.triangles.len();
        cap.into_iter().for_each(|triangle| soup.add(triangle, None));
        let area = (first..soup.triangles.len()).map(|triangle| soup.area(triangle).norm()).sum();
        holes.push(Hole { vertex: rim.vertices[0], area });
    }
    holes
}

/// Tells of those `holes` that are still on the surface.
pub fn warning(soup: &Soup, holes: &[Hole]) -> Option<Warning> {
    let used: FxHashSet<u32> = soup.triangles.iter().flatten().copied().collect();
    let holes: Vec<&Hole> = holes.iter().filter(|hole| used.contains(&hole.vertex)).collect();
    let area: f64 = holes.iter().map(|hole| hole.area).sum();
    let message = format!(
        "holes in the surface are capped: {}, with an area of {} ({}), the largest at {}",
        holes.len(),
        area as f32,
        soup.share_of_area(area),
        spelled(soup.at(holes.first()?.vertex)),
    );
    Some(Warning::loss(Topic::Repair, message).at(holes.iter().map(|hole| soup.at(hole.vertex))))
}

fn rims(soup: &Soup, edges: &Edges) -> Vec<Rim> {
    let backwards = || edges.open().map(|half| half.directed()).map(|[from, to]| (to, from));
    let mut next: FxHashMap<u32, u32> = backwards().collect();
    let mut rims = Vec::new();
    for (mut vertex, _) in backwards() {
        let mut vertices = Vec::new();
        while let Some(after) = next.remove(&vertex) {
            vertices.push(vertex);
            vertex = after;
        }
        if vertices.len() >= 3 {
            let area = fan(&vertices, soup).map(|[a, b, c]| (b - a).cross(&(c - a)) / 2.0).sum();
            rims.push(Rim { area, bounds: Bounds::of(vertices.iter().map(|&it| soup.at(it))), vertices });
        }
    }
    rims
}

fn fan<'a>(vertices: &'a [u32], soup: &'a Soup) -> impl Iterator<Item = [Vector; 3]> + 'a {
    vertices[1..].windows(2).map(|pair| [vertices[0], pair[0], pair[1]].map(|vertex| soup.at(vertex)))
}

impl Rim {
    fn margin(&self) -> f64 {
        FLAT * self.bounds.diagonal()
    }

    /// Whether both rims lie in one plane, and the other inside this one.
    fn surrounds(&self, other: &Self, soup: &Soup) -> bool {
        let normal = self.area.normalize();
        let height = |vertex: u32| (soup.at(vertex) - soup.at(self.vertices[0])).dot(&normal);
        if !self.vertices.iter().chain(&other.vertices).all(|&vertex| height(vertex).abs() <= self.margin()) {
            return false;
        }
        // From just behind its inside, a flat polygon fills half of the view.
        let depth = self.vertices.iter().map(|&it| height(it).abs()).fold(1e-6 * self.margin(), f64::max);
        let eye = soup.at(other.vertices[0]) - (height(other.vertices[0]) + 2.0 * depth) * normal;
        fan(&self.vertices, soup).map(|corners| solid_angle(eye, &corners)).sum::<f64>() > std::f64::consts::PI
    }
}

/// Triangles inside the first rim and outside the others. `None` if their outlines cross, or an edge is `taken`.
fn cover(rims: &[&Rim], soup: &Soup, taken: &FxHashSet<[u32; 2]>) -> Option<Vec<[u32; 3]>> {
    let mut ring = rims[0].vertices.clone();
    let mut islands = rims[1..].to_vec();
    // Each island is joined to the ring by the shortest cut. The nearest goes first, so that no cut crosses another.
    while !islands.is_empty() {
        let pairs =
            islands.iter().enumerate().flat_map(|(island, rim)| (0..rim.vertices.len()).map(move |i| (island, i)));
        let tree = BoxTree::new(ring.iter().map(|&vertex| Bounds::of([soup.at(vertex)])));
        let cuts = pairs.filter_map(|(island, i)| {
            let point = soup.at(islands[island].vertices[i]);
            Some((island, i, tree.nearest(point, |it| (soup.at(ring[it as usize]) - point).norm_squared())?))
        });
        let (island, i, (place, _)) = cuts.min_by(|a, b| a.2.1.total_cmp(&b.2.1))?;
        let vertices = &islands.remove(island).vertices;
        let detour = [&[ring[place as usize]], &vertices[i..], &vertices[..=i]].concat();
        ring.splice(place as usize..place as usize, detour);
    }
    let mut triangles = Vec::new();
    triangulate(&ring, &soup.points, &mut triangles).ok()?;

    let faces_out = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| soup.at(vertex));
        (b - a).cross(&(c - a)).dot(&rims[0].area) >= -1e-9 * rims[0].area.norm_squared()
    };
    let edges = Edges::of(&triangles);
    let is_new = edges.all().all(|halves| halves.len() == 1 || halves.len() == 2 && !taken.contains(&halves[0].ends));
    let has_rims = edges.open().count() == rims.iter().map(|rim| rim.vertices.len()).sum::<usize>();
    (is_new && has_rims && triangles.iter().all(faces_out)).then_some(triangles)
}

/// A cone from the middle of a rim closes any. Where it runs through the surface, the union mends that.
fn cone(rim: &Rim, soup: &mut Soup) -> Vec<[u32; 3]> {
    let vertices = &rim.vertices;
    let tip = soup.add_point(vertices.iter().map(|&vertex| soup.at(vertex)).sum::<Vector>() / vertices.len() as f64);
    (0..vertices.len()).map(|i| [vertices[i], vertices[(i + 1) % vertices.len()], tip]).collect()
}
