//! Whether labels have kept their volumes, areas and lengths.

use super::verdict::volume_slack;
use crate::anchored::AnchoredMesh;
use crate::mesh::{Group, HEX_FACES, area, enclosed_volume};
use crate::shape::{Anchor, Named, Names, Part};
use crate::warning::{Topic, Warning};

/// A flat disc loses as much of its area as a rod of its volume, and a cap also to its own bulge. So areas and lengths
/// get this many times the slack of volumes, but no more than those of a map.
const AREA_SLACK: f64 = 2.5;
/// A warning names this many labels.
const MOST_NAMED: usize = 3;

/// `has_tolerance` tells whether the mesh is to be true to its input, or as coarse as was asked.
pub(super) fn label_losses(mesh: &AnchoredMesh, names: &Names, has_tolerance: bool) -> Vec<Warning> {
    let labels = mesh.labels(names);
    let points = &mesh.mesh.points;
    let slack = volume_slack(has_tolerance);
    let volume = |hexes: &[u32]| {
        let faces = |&hex: &u32| HEX_FACES.map(|face| face.map(|corner| mesh.mesh.hexes[hex as usize][corner]));
        enclosed_volume(points, hexes.iter().flat_map(faces))
    };
    let materials = changes(&names.volumes, &labels.volumes, "volume", slack, volume);

    let slack = (AREA_SLACK * slack).min(volume_slack(false));
    let length = |edges: &[[u32; 2]]| edges.iter().map(|&[a, b]| (mesh.point(a) - mesh.point(b)).norm()).sum();
    let mut others = changes(&names.surfaces, &labels.surfaces, "area", slack, |faces| area(points, faces));
    others.extend(changes(&names.curves, &labels.curves, "length", slack, length));
    for (named, group) in names.vertices.iter().zip(&labels.vertices) {
        let is_kept = |part: &&Part| matches!(part, Part::Anchor(it @ Anchor::Corner(_)) if group.members.iter().any(|&v| mesh.anchors[v as usize] == *it));
        let lost = named.measure as usize - named.group.members.iter().filter(is_kept).count();
        if lost > 0 || group.members.is_empty() {
            others.push(format!("{:.80?} lacks {} of its points", group.title(), lost.max(1)));
        }
    }
    [(Topic::Material, materials), (Topic::Label, others)].into_iter().filter_map(worded).collect()
}

fn changes<T, U>(
    old: &[Named<T>],
    new: &[Group<U>],
    what: &str,
    slack: f64,
    measure: impl Fn(&[U]) -> f64,
) -> Vec<String> {
    let change = |(old, new): (&Named<T>, &Group<U>)| {
        let ratio = measure(&new.members) / old.measure;
        ((ratio - 1.0).abs() > slack).then(|| format!("{:.80?} has {:.0}% of its {what}", new.title(), 100.0 * ratio))
    };
    old.iter().zip(new).filter_map(change).collect()
}

fn worded((topic, mut changes): (Topic, Vec<String>)) -> Option<Warning> {
    let more = match changes.len() {
        0 => return None,
        1..=MOST_NAMED => String::new(),
        count => format!(", and {} more have changed", count - MOST_NAMED),
    };
    changes.truncate(MOST_NAMED);
    Some(Warning::loss(topic, format!("the mesh does not keep its labels whole: {}{more}", changes.join(", "))))
}
