//! The input's labels, on a mesh of it.

use std::collections::BTreeMap;

use super::AnchoredMesh;
use crate::mesh::{Face, Group, Labels};
use crate::shape::{Anchor, Named, Names, Part};

impl AnchoredMesh {
    /// A group for each of `names`, in order, even if it is empty.
    pub fn labels(&self, names: &Names) -> Labels {
        if names.is_empty() {
            return Labels::default();
        }
        let hexes = by_key((0..).zip(self.materials.iter().copied()));
        let quads = by_key(self.quads.iter().copied());
        let edges = by_key(self.edges.iter().copied());
        let kept =
            self.corners.iter().filter(|&&(vertex, corner)| self.anchors[vertex as usize] == Anchor::Corner(corner));
        let corners = by_key(kept.copied());

        let faces = |&(patch, is_back): &(_, bool)| {
            let turned = |[a, b, c, d]: [u32; 4]| Face::Quad(if is_back { [d, c, b, a] } else { [a, b, c, d] });
            under(&quads, patch).into_iter().map(turned).collect()
        };
        let vertices = |&part: &Part| match part {
            Part::Material(material) => {
                under(&hexes, material).iter().flat_map(|&hex| self.mesh.hexes[hex as usize]).collect()
            }
            Part::Anchor(Anchor::Patch(patch)) => under(&quads, patch).concat(),
            Part::Anchor(Anchor::Curve(curve)) => under(&edges, curve).concat(),
            Part::Anchor(Anchor::Corner(corner)) => under(&corners, corner),
            Part::Anchor(Anchor::Free) => Vec::new(),
        };
        let mut labels = Labels {
            volumes: images(&names.volumes, |&material| under(&hexes, material)),
            surfaces: images(&names.surfaces, faces),
            curves: images(&names.curves, |&curve| under(&edges, curve)),
            vertices: images(&names.vertices, vertices),
        };
        for group in labels.volumes.iter_mut().chain(&mut labels.vertices) {
            group.members.sort_unstable();
            group.members.dedup();
        }
        labels
    }
}

fn by_key<T, K: Ord>(items: impl Iterator<Item = (T, K)>) -> BTreeMap<K, Vec<T>> {
    let mut lists = BTreeMap::<K, Vec<T>>::new();
    items.for_each(|(item, key)| lists.entry(key).or_default().push(item));
    lists
}

fn under<K: Ord, T: Clone>(lists: &BTreeMap<K, Vec<T>>, key: K) -> Vec<T> {
    lists.get(&key).cloned().unwrap_or_default()
}

fn images<T, U>(names: &[Named<T>], image: impl Fn(&T) -> Vec<U>) -> Vec<Group<U>> {
    names.iter().map(|named| named.group.with(named.group.members.iter().flat_map(&image).collect())).collect()
}
