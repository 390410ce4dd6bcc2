//! What the boundary and the features ask of the frames at their vertices.
//!
//! On a smooth part, the frame's last axis is the normal. A *ridge* is an edge between two such parts, or a feature
//! edge on one. It has a frame of its own: along it, and between its facets as a whole number of hexes would lie.
//! A vertex on ridges takes the mean of their frames, each under the name that makes them agree on every normal.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use nalgebra::{Matrix3, Rotation3};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::domain::Domain;
use super::naming::{Spoke, name_alike};
use super::quartic::Frame;
use crate::geometry::{Direction, Partition, Vector};
use crate::mesh::{angle_between, area_vector, chains, edges_of, sorted};

/// What a vertex's frame must do.
#[derive(Clone, Copy)]
pub(super) enum Hold {
    Free,
    /// Have this last axis.
    Normal(Vector),
    Frame(Frame),
}

/// The frames on the surface, and which of their axes are its normals and tangents.
pub(super) struct Surface {
    pub holds: Vec<Hold>,
    /// For each triangle by its sorted vertices, the axis at each that is its normal.
    pub normals: FxHashMap<[u32; 3], [usize; 3]>,
    /// The same for the tangent of each ridge.
    pub tangents: FxHashMap<[u32; 2], [usize; 2]>,
    /// The curves of the boundary that are concave in the map.
    pub concave: Vec<Vec<Station>>,
}

/// A vertex of a curve, with the ridge that leaves it.
pub(super) struct Station {
    pub vertex: u32,
    pub tangent: Vector,
    /// On its left and on its right.
    pub normals: [Vector; 2],
}

struct Ridge {
    /// As its first triangle runs along it.
    ends: [u32; 2],
    triangles: SmallVec<[usize; 3]>,
    /// How far each triangle's normal is turned about the ridge from the first's. On the boundary, convex is positive.
    turns: SmallVec<[f64; 3]>,
    /// The same in the map, in quarter turns.
    quarters: SmallVec<[i32; 3]>,
}

struct Survey<'a> {
    domain: &'a Domain,
    triangles: Vec<[u32; 3]>,
    normals: Vec<Vector>,
    ridges: Vec<Ridge>,
    ridges_at: BTreeMap<u32, Vec<usize>>,
    /// For the three corners of each triangle, the least corner at that vertex that no ridge separates from it.
    wedges: Vec<u32>,
}

impl Surface {
    /// `sharp` edges are ridges, like the feature edges. Fails with a vertex at which no frame fits them.
    pub fn new(domain: &Domain, sharp: &[[u32; 2]]) -> Result<Self, u32> {
        let mut survey = Survey::new(domain, sharp);
        let mut curves = survey.boundary_curves();
        let mut surface = Self {
            holds: survey.smooth_holds(),
            normals: FxHashMap::default(),
            tangents: FxHashMap::default(),
            concave: Vec::new(),
        };
        let mut axes = vec![2; survey.wedges.len()];
        let mut waiting: Vec<u32> = survey.ridges_at.keys().copied().collect();
        while let Some(vertex) = waiting.pop() {
            let ridges = &survey.ridges_at[&vertex];
            let spokes: Vec<Spoke> = ridges.iter().map(|&ridge| survey.spoke(&survey.ridges[ridge], vertex)).collect();
            let Some((frame, names)) = name_alike(&spokes) else {
                // Lay the mildest curve here flat in the map, as when it fades out, and look at its vertices again.
                let mildest = curves.iter().position(|curve| curve.iter().any(|(ridge, _)| ridges.contains(ridge)));
                for (ridge, _) in curves.remove(mildest.ok_or(vertex)?) {
                    survey.ridges[ridge].quarters[1] = 0;
                    waiting.extend(survey.ridges[ridge].ends);
                }
                continue;
            };
            surface.holds[vertex as usize] = Hold::Frame(frame);
            for ((spoke, name), &ridge) in spokes.iter().zip(names).zip(ridges) {
                spoke.normals.iter().for_each(|&(wedge, axis)| axes[wedge as usize] = name.axis(axis));
                let ends = sorted(survey.ridges[ridge].ends);
                surface.tangents.entry(ends).or_default()[usize::from(ends[1] == vertex)] = name.axis(0);
            }
        }
        for (number, &triangle) in survey.triangles.iter().enumerate() {
            let vertices = sorted(triangle);
            surface.normals.insert(vertices, vertices.map(|vertex| axes[survey.wedge(number, vertex) as usize]));
        }
        let concave = curves.iter().filter(|curve| survey.ridges[curve[0].0].quarters[1] < 0);
        surface.concave = concave.map(|curve| curve.iter().map(|&it| survey.station(it)).collect()).collect();
        Ok(surface)
    }
}

impl<'a> Survey<'a> {
    fn new(domain: &'a Domain, sharp: &[[u32; 2]]) -> Self {
        let triangles: Vec<[u32; 3]> = domain.surface().into_iter().map(|it| domain.topology.vertices(it)).collect();
        let unit = |triangle| area_vector(&domain.points, triangle).try_normalize(0.0).unwrap_or_default();
        let normals: Vec<Vector> = triangles.iter().map(unit).collect();
        let marked: FxHashSet<[u32; 2]> = domain.features.edges.iter().chain(sharp).map(|&it| sorted(it)).collect();
        let mut sides: Vec<_> =
            triangles.iter().zip(0..).flat_map(|(it, n)| edges_of(it).map(|e| (sorted(e), n, e))).collect();
        sides.sort_unstable();

        let (mut wedges, mut ridges) = (Partition::new(3 * triangles.len()), Vec::new());
        for around in sides.chunk_by(|a, b| a.0 == b.0) {
            let (edge, first, ends) = around[0];
            if around.len() == 2 && !marked.contains(&edge) {
                for vertex in edge {
                    wedges
                        .join(corner(&triangles, first, vertex) as u32, corner(&triangles, around[1].1, vertex) as u32);
                }
                continue;
            }
            let (along, from) = ((domain.point(ends[1]) - domain.point(ends[0])).normalize(), normals[first]);
            let turn = |to: Vector| from.cross(&to).dot(&along).atan2(from.dot(&to));
            let turns: SmallVec<[f64; 3]> = around.iter().map(|side| turn(normals[side.1])).collect();
            let quarters = turns.iter().map(|turn| (turn / FRAC_PI_2).round() as i32).collect();
            ridges.push(Ridge { ends, triangles: around.iter().map(|side| side.1).collect(), turns, quarters });
        }
        let mut ridges_at: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (number, ridge) in ridges.iter().enumerate() {
            ridge.ends.into_iter().for_each(|end| ridges_at.entry(end).or_default().push(number));
        }
        Self { domain, triangles, normals, ridges, ridges_at, wedges: wedges.into_least() }
    }

    fn wedge(&self, triangle: usize, vertex: u32) -> u32 {
        self.wedges[corner(&self.triangles, triangle, vertex)]
    }

    /// Gives each curve of the boundary one number of quarter turns. Returns those that turn, the mildest first, as
    /// their ridges and the vertex that each leaves.
    fn boundary_curves(&mut self) -> Vec<Vec<(usize, u32)>> {
        let runs_back =
            |ridge: &Ridge| edges_of(&self.triangles[ridge.triangles[1]]).contains(&[ridge.ends[1], ridge.ends[0]]);
        let plain = self.ridges.iter().zip(0..).filter(|(ridge, _)| ridge.triangles.len() == 2 && runs_back(ridge));
        let numbers: BTreeMap<[u32; 2], usize> = plain.map(|(ridge, number)| (sorted(ridge.ends), number)).collect();
        let mut curves = Vec::new();
        for chain in chains(&Vec::from_iter(numbers.keys().copied()), |vertex| self.ridges_at[&vertex].len() != 2) {
            let curve: Vec<_> = chain.windows(2).map(|ends| (numbers[&sorted([ends[0], ends[1]])], ends[0])).collect();
            let turn = curve.iter().map(|&(ridge, _)| self.ridges[ridge].turns[1]).sum::<f64>() / curve.len() as f64;
            let quarters = ((turn / FRAC_PI_2).round() as i32).clamp(-1, 1);
            curve.iter().for_each(|&(ridge, _)| self.ridges[ridge].quarters[1] = quarters);
            curves.extend((quarters != 0).then_some((turn.abs(), curve)));
        }
        curves.sort_by(|a, b| a.0.total_cmp(&b.0));
        curves.into_iter().map(|(_, curve)| curve).collect()
    }

    /// The normal at each vertex of the surface, weighted by angles.
    fn smooth_holds(&self) -> Vec<Hold> {
        let mut sums = vec![Vector::zeros(); self.domain.points.len()];
        for (&[a, b, c], normal) in self.triangles.iter().zip(&self.normals) {
            for [at, left, right] in [[a, b, c], [b, c, a], [c, a, b]] {
                let [left, right] = [left, right].map(|other| self.domain.point(other) - self.domain.point(at));
                // Inner faces may face either way.
                let sum = &mut sums[at as usize];
                *sum += angle_between(left, right).copysign(sum.dot(normal)) * normal;
            }
        }
        sums.into_iter().map(|sum| sum.try_normalize(0.0).map_or(Hold::Free, Hold::Normal)).collect()
    }

    fn station(&self, (ridge, vertex): (usize, u32)) -> Station {
        let Ridge { ends, ref triangles, .. } = self.ridges[ridge];
        let left = usize::from(ends[0] != vertex);
        let tangent = (self.domain.point(ends[1 - left]) - self.domain.point(vertex)).normalize();
        Station { vertex, tangent, normals: [left, 1 - left].map(|side| self.normals[triangles[side]]) }
    }

    fn spoke(&self, ridge: &Ridge, vertex: u32) -> Spoke {
        let along = (self.domain.point(ridge.ends[1]) - self.domain.point(ridge.ends[0])).normalize();
        let misfits = ridge.turns.iter().zip(&ridge.quarters).map(|(turn, &it)| turn - f64::from(it) * FRAC_PI_2);
        let normal =
            Rotation3::new(along * misfits.sum::<f64>() / ridge.turns.len() as f64) * self.normals[ridge.triangles[0]];
        let normals = ridge.triangles.iter().zip(&ridge.quarters);
        Spoke {
            frame: Matrix3::from_columns(&[along, normal, along.cross(&normal)]),
            leaves: Direction::new(0, ridge.ends[0] == vertex),
            normals: normals
                .map(|(&it, quarters)| (self.wedge(it, vertex), 1 + quarters.rem_euclid(2) as usize))
                .collect(),
        }
    }
}

fn corner(triangles: &[[u32; 3]], triangle: usize, vertex: u32) -> usize {
    3 * triangle + triangles[triangle].iter().position(|&it| it == vertex).expect("the vertex is on the triangle")
}
