//! Triangles of order 4.

use crate::geometry::Vector;

/// How many quarters of the way each node lies towards the second corner, and towards the third.
#[rustfmt::skip]
pub const STEPS: [[usize; 2]; 15] = [
    [0, 0], [4, 0], [0, 4],
    [1, 0], [2, 0], [3, 0], [3, 1], [2, 2], [1, 3], [0, 3], [0, 2], [0, 1],
    [1, 1], [2, 1], [1, 2],
];
/// The 16 flat triangles between the nodes.
#[rustfmt::skip]
const FACETS: [[usize; 3]; 16] = [
    [0, 3, 11], [3, 4, 12], [4, 5, 13], [5, 1, 6], [3, 12, 11], [4, 13, 12], [5, 6, 13],
    [11, 12, 10], [12, 13, 14], [13, 6, 7], [12, 14, 10], [13, 7, 14],
    [10, 14, 9], [14, 7, 8], [14, 8, 9],
    [9, 8, 2],
];
/// The nodes once the last two corners are swapped.
const MIRRORED: [usize; 15] = [0, 2, 1, 11, 10, 9, 8, 7, 6, 5, 4, 3, 12, 14, 13];
/// How far a node may lie from its place on the flat triangle, as a share of the longest side. An arc of 100 degrees
/// bulges so much, and we ask for 15. Beyond it, Gmsh has projected the node onto the wrong part of the face.
const WILD: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct Curved {
    /// Gmsh's tags of the corners.
    pub vertices: [u32; 3],
    pub nodes: [Vector; 15],
}

impl Curved {
    pub fn corners(&self) -> [Vector; 3] {
        [self.nodes[0], self.nodes[1], self.nodes[2]]
    }

    /// The normal of the flat triangle, as long as its area.
    pub fn area(&self) -> Vector {
        area(self.corners())
    }

    pub fn longest_side(&self) -> f64 {
        let [a, b, c] = self.corners();
        (b - a).norm().max((c - b).norm()).max((a - c).norm())
    }

    /// A point of the true face, well inside the triangle.
    pub fn inner_point(&self) -> Vector {
        self.nodes[12]
    }

    pub fn facets(&self) -> [[Vector; 3]; 16] {
        FACETS.map(|facet| facet.map(|node| self.nodes[node]))
    }

    /// The widest angle between the flat triangle and a part of the curved one.
    pub fn turn(&self) -> f64 {
        let flat = self.area();
        self.facets().into_iter().map(|facet| area(facet).angle(&flat)).fold(0.0, f64::max)
    }

    pub fn reversed(&self) -> Self {
        let [a, b, c] = self.vertices;
        Self { vertices: [a, c, b], nodes: MIRRORED.map(|node| self.nodes[node]) }
    }

    /// The flat triangle if a node is far from it, or else this one.
    pub fn tamed(self) -> Self {
        let [a, b, c] = self.corners();
        let mut flat = STEPS.map(|[i, j]| a + (b - a) * (i as f64 / 4.0) + (c - a) * (j as f64 / 4.0));
        flat[..3].copy_from_slice(&[a, b, c]);
        let reach = WILD * self.longest_side();
        let is_near = self.nodes.iter().zip(&flat).all(|(node, place)| (node - place).norm() <= reach);
        if is_near { self } else { Self { nodes: flat, ..self } }
    }
}

/// The nodes of order 4 of a triangle of order 2, whose corners are followed by the middles of its sides.
pub fn raised([a, b, c, ab, bc, ca]: [Vector; 6]) -> [Vector; 15] {
    let bows = [ab - (a + b) / 2.0, bc - (b + c) / 2.0, ca - (c + a) / 2.0];
    let mut nodes = STEPS.map(|steps| {
        let [v, w] = steps.map(|step| step as f64 / 4.0);
        let u = 1.0 - v - w;
        a + (b - a) * v + (c - a) * w + 4.0 * (bows[0] * u * v + bows[1] * v * w + bows[2] * w * u)
    });
    nodes[..3].copy_from_slice(&[a, b, c]);
    nodes
}

fn area([a, b, c]: [Vector; 3]) -> Vector {
    (b - a).cross(&(c - a)) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_agree_and_a_wild_node_makes_a_triangle_flat() {
        let nodes = STEPS.map(|[i, j]| Vector::new(i as f64, j as f64, 0.0));
        let flat = Curved { vertices: [0, 1, 2], nodes };
        assert!(flat.facets().into_iter().all(|facet| area(facet) == Vector::z() / 2.0));
        assert_eq!(flat.reversed().nodes, nodes.map(|node| node.yxz()));

        let mut bent = flat;
        bent.nodes[13].z = 0.1;
        assert_eq!(bent.tamed().nodes, bent.nodes);
        bent.nodes[13].z = 2.0;
        assert_eq!(bent.tamed().nodes, nodes);
    }

    #[test]
    fn a_raised_triangle_stays_on_its_quadric() {
        let node = |[i, j]: [f64; 2]| Vector::new(i, j, i * i - 3.0 * i * j + 0.5 * j * j);
        let nodes = raised([[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]].map(node));
        assert_eq!(nodes, STEPS.map(|steps| node(steps.map(|step| step as f64))));
    }
}
