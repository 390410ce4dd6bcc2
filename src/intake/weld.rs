//! Joins the triangles of a file wherever they nearly meet.

use super::crossing::Slack;
use super::error::check_manifold;
use super::soup::Soup;
use crate::mesh::{Edges, TriangleMesh};
use crate::warning::{Topic, Warning};

/// As shares of the diagonal: the gaps that are closed one after the other, while there are any.
pub const GAPS: [f64; 2] = [1e-5, 1e-4];

/// What is cleaned away.
#[derive(Clone, Copy, PartialEq)]
enum Cleaning {
    /// Triangles that are as narrow as rounding, and those that are there twice.
    All,
    Repeats,
    Nulls,
}

pub struct Welded {
    pub soup: Soup,
    pub edges: Edges,
    /// Whether the triangles make closed manifolds.
    pub is_manifold: bool,
    pub warnings: Vec<Warning>,
}

impl Welded {
    /// Cleans the surface as far as that does not spoil it.
    pub fn best(mesh: &TriangleMesh, slack: Slack, diagonal: f64) -> Self {
        let cleaned = Self::new(mesh, Cleaning::All, slack, diagonal);
        if cleaned.is_manifold {
            return cleaned;
        }
        // Real detail may be as small as rounding.
        let detailed = Self::new(mesh, Cleaning::Repeats, slack, diagonal);
        if detailed.is_manifold {
            return detailed;
        }
        // Parts that overlap may each have a face in the same place, and need it.
        if !cleaned.is_closed() && !cleaned.soup.copies.is_empty() {
            let repeated = Self::new(mesh, Cleaning::Nulls, slack, diagonal);
            if repeated.is_closed() {
                return repeated;
            }
        }
        cleaned
    }

    /// Whether as many triangles run along each edge one way as the other.
    fn is_closed(&self) -> bool {
        self.edges.all().all(|halves| 2 * halves.iter().filter(|half| half.is_forward).count() == halves.len())
    }

    fn new(mesh: &TriangleMesh, cleaning: Cleaning, slack: Slack, diagonal: f64) -> Self {
        let drop_repeats = |soup: &mut Soup| {
            if cleaning != Cleaning::Nulls {
                soup.drop_repeats();
            }
        };
        let mut soup = Soup::new(mesh);
        let vertices = mesh.triangles.iter().flatten().copied();
        if cleaning == Cleaning::Repeats {
            soup.weld(vertices, 0.0);
        } else {
            soup.weld(vertices, slack.rounding);
            soup.drop_null(slack.rounding);
        }
        drop_repeats(&mut soup);
        let mut edges = Edges::of(&soup.triangles);
        let mut widest = None;
        for (round, gap) in [2.0 * slack.rounding].into_iter().chain(GAPS.map(|share| share * diagonal)).enumerate() {
            let open = edges.open().count();
            if open == 0 {
                break;
            }
            soup.weld(edges.open().flat_map(|half| half.ends), gap);
            soup.stitch(&Edges::of(&soup.triangles), gap);
            drop_repeats(&mut soup);
            edges = Edges::of(&soup.triangles);
            if round > 0 && edges.open().count() < open {
                widest = Some(gap);
            }
        }
        let gaps = widest.map(|gap| format!("gaps in the surface, up to {gap:.1e} wide, are closed"));
        let walls = (soup.walls > 0).then(|| {
            let count = soup.walls;
            format!(
                "{count} triangles that are there from both sides are dropped, which unites the parts that share them"
            )
        });
        let warnings = gaps.into_iter().chain(walls).map(|message| Warning::remark(Topic::Repair, message)).collect();
        Self { is_manifold: check_manifold(&soup.points, &soup.triangles, &edges).is_ok(), soup, edges, warnings }
    }
}
