//! Cleans away the triangles that have no width, whose normals would be taken for sharp edges.
//!
//! A needle has a short edge, which is collapsed. A cap has a vertex on its longest edge, which is flipped. Neither
//! moves the surface by more than the triangle's width, and neither is done where it would spoil the manifold.

use smallvec::SmallVec;

use crate::intake::soup::Soup;

/// One sliver may have to wait for its neighbour. Chains of them are short, and a few can never go.
const ROUNDS: usize = 40;

/// `soup` is a closed manifold, and stays one.
pub fn clean(soup: &mut Soup, width: f64) {
    let mut stars = vec![SmallVec::new(); soup.points.len()];
    for (triangle, corners) in soup.triangles.iter().enumerate() {
        corners.iter().for_each(|&vertex| stars[vertex as usize].push(triangle));
    }
    let mut editor = Editor { is_gone: vec![false; soup.triangles.len()], soup, stars, width };
    for _ in 0..ROUNDS {
        let mended = (0..editor.is_gone.len()).filter(|&triangle| editor.mend(triangle)).count();
        if mended == 0 {
            break;
        }
    }
    let is_gone = editor.is_gone;
    soup.retain(|_, triangle| !is_gone[triangle]);
}

struct Editor<'a> {
    soup: &'a mut Soup,
    /// The triangles at each vertex.
    stars: Vec<SmallVec<[usize; 8]>>,
    is_gone: Vec<bool>,
    width: f64,
}

impl Editor<'_> {
    fn length(&self, a: u32, b: u32) -> f64 {
        (self.soup.at(a) - self.soup.at(b)).norm()
    }

    /// The corners of a triangle, starting with its longest edge.
    fn by_longest(&self, triangle: usize) -> [u32; 3] {
        let [a, b, c] = self.soup.triangles[triangle];
        let longer = |p: [u32; 3], q: [u32; 3]| if self.length(q[0], q[1]) > self.length(p[0], p[1]) { q } else { p };
        longer(longer([a, b, c], [b, c, a]), [c, a, b])
    }

    fn is_sliver(&self, triangle: usize) -> bool {
        let [a, b, _] = self.by_longest(triangle);
        2.0 * self.soup.area(triangle).norm() <= self.width * self.length(a, b)
    }

    /// Tells whether the triangle was a sliver, and is none now.
    fn mend(&mut self, triangle: usize) -> bool {
        if self.is_gone[triangle] || !self.is_sliver(triangle) {
            return false;
        }
        let [a, b, c] = self.by_longest(triangle);
        let near = if self.length(a, c) < self.length(b, c) { a } else { b };
        if self.length(near, c) <= self.width {
            // The vertices of the file come first, and stay where they are.
            return self.collapse(near.max(c), near.min(c));
        }
        // With three triangles, the vertex is all that lies between the two sides of a flap.
        self.flip(triangle, [a, b, c]) || self.stars[c as usize].len() == 3 && self.collapse(c, near)
    }

    fn neighbours(&self, vertex: u32) -> Vec<u32> {
        let corners = self.stars[vertex as usize].iter().flat_map(|&triangle| self.soup.triangles[triangle]);
        let mut neighbours: Vec<u32> = corners.filter(|&corner| corner != vertex).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    /// Gives a triangle other corners, or none.
    fn replace(&mut self, triangle: usize, corners: Option<[u32; 3]>) {
        for vertex in self.soup.triangles[triangle] {
            self.stars[vertex as usize].retain(|it| *it != triangle);
        }
        self.is_gone[triangle] = corners.is_none();
        if let Some(corners) = corners {
            self.soup.triangles[triangle] = corners;
            corners.iter().for_each(|&vertex| self.stars[vertex as usize].push(triangle));
        }
    }

    fn collapse(&mut self, gone: u32, kept: u32) -> bool {
        let (of_gone, of_kept) = (self.neighbours(gone), self.neighbours(kept));
        let common = of_gone.iter().filter(|vertex| of_kept.binary_search(vertex).is_ok()).count();
        // The two beside the edge are always common. A tet has no edge to spare.
        if common != 2 || of_gone.len() + of_kept.len() == 6 {
            return false;
        }
        for triangle in self.stars[gone as usize].clone() {
            let corners = self.soup.triangles[triangle];
            let moved = corners.map(|corner| if corner == gone { kept } else { corner });
            self.replace(triangle, (!corners.contains(&kept)).then_some(moved));
        }
        true
    }

    /// Splits the neighbour across `a b` at `c`, which lies on that edge.
    fn flip(&mut self, triangle: usize, [a, b, c]: [u32; 3]) -> bool {
        let is_across = |&&other: &&usize| other != triangle && self.soup.triangles[other].contains(&b);
        let Some(&other) = self.stars[a as usize].iter().find(is_across) else { return false };
        let Some(d) = self.soup.triangles[other].into_iter().find(|&it| it != a && it != b) else { return false };
        // Two slivers would flip back and forth, unless the edge between them gets shorter.
        let is_progress =
            !self.is_sliver(other) || self.length(c, d) < self.length(a, b) && self.by_longest(other)[2] == d;
        if !is_progress || c == d || self.neighbours(c).contains(&d) {
            return false;
        }
        self.replace(triangle, Some([c, a, d]));
        self.replace(other, Some([d, b, c]));
        self.soup.origins[triangle] = self.soup.origins[other];
        true
    }
}
