//! Stellar subdivision: a new vertex in the middle of some edges, facets or tets, coned to all around it.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::domain::Domain;
use crate::geometry::Vector;
use crate::mesh::Features;
use crate::sanitize::chart::Chart;
use crate::sanitize::{SanitizeError, TetId, Topology};

/// The vertices of an edge, a facet or a tet.
pub(super) type Simplex = SmallVec<[u32; 4]>;

/// Every cell takes the simplices in the same order, so neighbours agree.
pub(super) struct Split {
    /// The number of old vertices. They keep their numbers, and the middles follow.
    old: u32,
    simplices: Vec<Simplex>,
    by_least_vertex: FxHashMap<u32, Vec<usize>>,
}

impl Split {
    pub fn new(points: &[[f64; 3]], mut simplices: Vec<Simplex>) -> Self {
        simplices.iter_mut().for_each(|simplex| simplex.sort_unstable());
        // Larger ones go first, while they are whole. Long edges go before short ones, which keeps tets plump.
        let length =
            |it: &Simplex| (Vector::from(points[it[0] as usize]) - Vector::from(points[it[1] as usize])).norm();
        simplices.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then(length(b).total_cmp(&length(a))).then(a.cmp(b)));
        simplices.dedup();
        let mut by_least_vertex: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        simplices.iter().zip(0..).for_each(|(simplex, it)| by_least_vertex.entry(simplex[0]).or_default().push(it));
        Self { old: points.len() as u32, simplices, by_least_vertex }
    }

    pub fn is_old(&self, vertex: u32) -> bool {
        vertex < self.old
    }

    /// The old vertices of which `vertex` is the middle.
    pub fn support(&self, vertex: u32) -> Simplex {
        vertex.checked_sub(self.old).map_or(smallvec![vertex], |middle| self.simplices[middle as usize].clone())
    }

    /// The split domain, and the tet of the `whole` one that each of its tets lies in.
    pub fn domain(&self, whole: &Domain) -> Result<(Domain, Vec<TetId>), SanitizeError> {
        let (points, tets) = (&whole.points, &whole.topology.tets);
        let middles = self.simplices.iter().map(|simplex| mean(simplex, |vertex| points[vertex as usize]));
        let children =
            tets.iter().zip(0..).flat_map(|(&tet, it)| self.parts(tet).map(move |part| (part, TetId::from(it))));
        let (tets, parents): (_, Vec<TetId>) = children.unzip();
        let points: Vec<[f64; 3]> = points.iter().copied().chain(middles).collect();
        let (topology, features) = (Topology::new(tets, points.len())?, self.features(&whole.features));
        let inputs = parents.iter().map(|parent| whole.parents[parent.index()]).collect();
        Ok((Domain { points, topology, features, parents: inputs }, parents))
    }

    fn features(&self, features: &Features) -> Features {
        Features {
            vertices: features.vertices.clone(),
            edges: features.edges.iter().flat_map(|&edge| self.parts(edge)).collect(),
            faces: features.faces.iter().flat_map(|&face| self.parts(face)).collect(),
        }
    }

    /// The part of the `chart` of `parent` that `child` covers.
    pub fn chart(&self, parent: [u32; 4], chart: &Chart, child: [u32; 4]) -> Chart {
        let at = |vertex: u32| chart[parent.iter().position(|&it| it == vertex).expect("the child lies in its parent")];
        child.map(|vertex| mean(&self.support(vertex), at))
    }

    fn parts<const N: usize>(&self, cell: [u32; N]) -> impl Iterator<Item = [u32; N]> + use<N> {
        let mut near: Vec<usize> =
            cell.iter().filter_map(|it| self.by_least_vertex.get(it)).flatten().copied().collect();
        near.sort_unstable();
        let mut parts: SmallVec<[[u32; N]; 1]> = smallvec![cell];
        for number in near {
            let (simplex, middle) = (&self.simplices[number], self.old + number as u32);
            for place in 0..parts.len() {
                let whole = parts[place];
                if simplex.iter().all(|vertex| whole.contains(vertex)) {
                    let cone = |&gone: &u32| whole.map(|vertex| if vertex == gone { middle } else { vertex });
                    parts.extend(simplex[1..].iter().map(cone));
                    parts[place] = cone(&simplex[0]);
                }
            }
        }
        parts.into_iter()
    }
}

fn mean(vertices: &[u32], at: impl Fn(u32) -> [f64; 3]) -> [f64; 3] {
    (vertices.iter().map(|&vertex| Vector::from(at(vertex))).sum::<Vector>() / vertices.len() as f64).into()
}
