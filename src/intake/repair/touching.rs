//! Parts triangles into sheets that are manifold, and whose triangles are turned alike.

use crate::geometry::Vector;
use crate::intake::soup::Soup;
use crate::mesh::{Edges, Fans, HalfEdge, Turns, wedges};

/// Turns the triangles that are joined by plain edges as most of their area is turned. Where that cannot be done, as
/// on a Möbius strip, all stay as they are, and [`part`] cuts between those that disagree.
pub fn turn_alike(soup: &mut Soup) {
    let areas: Vec<f64> = (0..soup.triangles.len()).map(|triangle| soup.area(triangle).norm()).collect();
    if let Ok(turns) = Turns::new(Edges::of(&soup.triangles).links(), &areas) {
        soup.reverse(|triangle| turns.reversed[triangle]);
    }
}

/// Gives each sheet its own vertices. Returns the places at which there are now several.
pub fn part(soup: &mut Soup) -> Vec<Vector> {
    let mut places = Vec::new();
    loop {
        places.extend(part_vertices(soup));
        if !part_edges(soup) {
            return places;
        }
    }
}

fn part_vertices(soup: &mut Soup) -> Vec<Vector> {
    let mut fans = Fans::new(&soup.triangles);
    fans.join_inside(0..soup.triangles.len(), &soup.corners());
    let (parted, firsts) = fans.into_triangles();
    // The first fan at a vertex keeps it, and so its labels.
    let mut is_taken = vec![false; soup.points.len()];
    let mut places = Vec::new();
    let mut vertices = Vec::new();
    for corner in firsts {
        let vertex = soup.triangles.as_flattened()[corner as usize];
        if std::mem::replace(&mut is_taken[vertex as usize], true) {
            places.push(soup.at(vertex));
            vertices.push(soup.add_point(soup.at(vertex)));
        } else {
            vertices.push(vertex);
        }
    }
    soup.triangles = parted.iter().map(|triangle| triangle.map(|fan| vertices[fan as usize])).collect();
    places
}

/// Two sheets still share an edge if they are joined round both its ends. Then each gets its own vertex in the middle
/// of it. Tells whether there was such an edge.
fn part_edges(soup: &mut Soup) -> bool {
    let edges = Edges::of(&soup.triangles);
    let corners = soup.corners();
    let mut is_split = vec![false; soup.triangles.len()];
    for halves in edges.all().filter(|halves| halves.len() > 1) {
        let is_plain = matches!(halves, [a, b] if a.is_forward != b.is_forward);
        if is_plain || halves.iter().any(|half| is_split[half.triangle as usize]) {
            continue;
        }
        let pairs = wedges(halves, &soup.triangles, &corners);
        let single = halves.iter().filter(|half| !pairs.as_flattened().contains(half)).map(std::slice::from_ref);
        for sheet in pairs.iter().map(|pair| &pair[..]).chain(single).skip(1) {
            let [from, to] = sheet[0].ends.map(|end| soup.at(end));
            let middle = soup.add_point((from + to) / 2.0);
            sheet.iter().for_each(|half| split(soup, half, middle));
        }
        halves.iter().for_each(|half| is_split[half.triangle as usize] = true);
    }
    is_split.contains(&true)
}

fn split(soup: &mut Soup, half: &HalfEdge, middle: u32) {
    let triangle = half.triangle as usize;
    let [first, second] = half.ends.map(|end| soup.triangles[triangle].map(|it| if it == end { middle } else { it }));
    soup.triangles[triangle] = first;
    soup.add(second, soup.origins[triangle]);
}
