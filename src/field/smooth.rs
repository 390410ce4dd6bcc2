//! The smoothest frames at the vertices, under the constraints of the surface.
//!
//! First the quartics are made harmonic, though they then are no frames. Then diffusion alternates with projection
//! onto frames (Merriman, Bence and Osher). Long diffusions come first: they carry singular curves past the
//! unevenness of the mesh, which would hold them fast.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};

use nalgebra::Rotation3;
use rayon::prelude::*;

use super::graph::Graph;
use super::quartic::{Frame, Quartic, nearest_frame, project, quartic};
use super::surface::Hold;
use crate::geometry::Vector;

/// The over-relaxation of the linear solve.
const OVERSHOOT: f32 = 1.8;

/// The weight of a guide against the neighbours.
const GUIDANCE: f32 = 0.8;

/// The quartics of all frames with a given last axis lie on a circle.
struct Circle {
    base: Frame,
    centre: Quartic,
    /// From the centre to `base`, and to the frame that is turned by an eighth of a right angle.
    radii: [Quartic; 2],
}

impl Circle {
    fn new(normal: Vector) -> Self {
        let across = normal.cross(&Vector::ith(normal.iamin(), 1.0)).normalize();
        let base = Frame::from_columns(&[across, normal.cross(&across), normal]);
        let [first, second, opposite] = [0.0, FRAC_PI_8, FRAC_PI_4].map(|angle| quartic(&turned(&base, angle)));
        let centre = (first + opposite) / 2.0;
        Self { base, centre, radii: [first - centre, second - centre] }
    }

    /// In the circle's plane, in units of its radius, whose square is 1/2.
    #[inline]
    fn coordinates(&self, quartic: &Quartic) -> [f32; 2] {
        [2.0 * self.radii[0].dot(quartic), 2.0 * self.radii[1].dot(quartic)]
    }
}

fn turned(frame: &Frame, angle: f64) -> Frame {
    frame * Rotation3::from_axis_angle(&Vector::z_axis(), angle)
}

enum Freedom {
    All,
    Spin(Box<Circle>),
    None,
}

pub(super) struct Smoother<'a> {
    graph: &'a Graph,
    freedoms: Vec<Freedom>,
    pub quartics: Vec<Quartic>,
    /// What some vertices are drawn towards, beside their neighbours.
    pub guides: Vec<Option<Quartic>>,
    pub frames: Vec<Frame>,
}

impl<'a> Smoother<'a> {
    pub fn new(graph: &'a Graph, holds: &[Hold], start: Vec<Quartic>) -> Self {
        let mut this = Self {
            graph,
            freedoms: Vec::new(),
            guides: vec![None; start.len()],
            frames: vec![Frame::identity(); start.len()],
            quartics: start,
        };
        for (vertex, hold) in holds.iter().enumerate() {
            this.freedoms.push(match *hold {
                Hold::Free => Freedom::All,
                Hold::Normal(normal) => Freedom::Spin(Box::new(Circle::new(normal))),
                Hold::Frame(frame) => {
                    (this.frames[vertex], this.quartics[vertex]) = (frame, quartic(&frame));
                    Freedom::None
                }
            });
        }
        this
    }

    /// Solves the linear problem, as far as so many `sweeps` go.
    pub fn harmonize(&mut self, sweeps: usize) {
        self.diffuse(sweeps, OVERSHOOT);
        self.diffuse(2, 1.0);
    }

    /// Takes the frames that are nearest to the quartics, with no regard to the present ones.
    pub fn settle(&mut self) {
        self.snap(|quartic, _| nearest_frame(quartic));
    }

    /// So many `rounds` of so many `sweeps` of diffusion and a projection.
    pub fn smooth(&mut self, rounds: usize, sweeps: usize) {
        for _ in 0..rounds {
            self.diffuse(sweeps, 1.0);
            self.snap(|quartic, frame| project(quartic, frame, 4));
        }
    }

    /// Gauss-Seidel, to and fro, so that nothing drifts along the numbering.
    fn diffuse(&mut self, sweeps: usize, overshoot: f32) {
        let (graph, count) = (self.graph, self.quartics.len());
        for (sweep, step) in (0..sweeps).flat_map(|sweep| (0..count).map(move |step| (sweep, step))) {
            let vertex = if sweep % 2 == 0 { step } else { count - 1 - step };
            let slots = graph.slots(vertex as u32);
            let mut mean = Quartic::zeros();
            for (&other, &weight) in graph.neighbours[slots.clone()].iter().zip(&graph.weights[slots]) {
                mean += weight * self.quartics[other as usize];
            }
            if let Some(guide) = &self.guides[vertex] {
                mean = (1.0 - GUIDANCE) * mean + GUIDANCE * guide;
            }
            let goal = match &self.freedoms[vertex] {
                Freedom::All => mean,
                Freedom::Spin(circle) => {
                    let [x, y] = circle.coordinates(&mean);
                    circle.centre + x * circle.radii[0] + y * circle.radii[1]
                }
                Freedom::None => continue,
            };
            self.quartics[vertex] = (1.0 - overshoot) * self.quartics[vertex] + overshoot * goal;
        }
    }

    fn snap(&mut self, nearest: impl Fn(&Quartic, Frame) -> Frame + Sync) {
        let vertices = (&self.freedoms, &mut self.quartics, &mut self.frames).into_par_iter().with_min_len(1024);
        vertices.for_each(|(freedom, value, frame)| {
            *frame = match freedom {
                Freedom::All => nearest(value, *frame),
                Freedom::Spin(circle) => {
                    let [x, y] = circle.coordinates(value);
                    turned(&circle.base, f64::from(y.atan2(x)) / 4.0)
                }
                Freedom::None => return,
            };
            *value = quartic(frame);
        });
    }
}
