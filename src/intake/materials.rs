//! From groups of cells or bodies to materials.

use rustc_hash::FxHashSet;

use super::solid::MaterialId;
use crate::mesh::{Face, Labels, classes};

/// Cells or bodies, sorted by the groups that they are in. Materials are numbered in the order of their first members.
pub struct Materials {
    of_members: Vec<u32>,
    /// The given labels, with materials as the members of their volumes.
    pub labels: Labels,
}

impl Materials {
    pub fn new(count: usize, labels: &Labels) -> Self {
        let (of_members, groups_of) = classes(count, labels.volumes.iter().map(|group| &group.members[..]));
        let mut labels = labels.clone();
        labels.volumes.iter_mut().for_each(|group| group.members.clear());
        for (groups, material) in groups_of.iter().zip(0..) {
            groups.iter().for_each(|&group| labels.volumes[group].members.push(material));
        }
        Self { of_members, labels }
    }

    pub fn of(&self, member: u32) -> MaterialId {
        MaterialId::from(self.of_members[member as usize] as usize)
    }
}

/// The faces that are in any surface, sorted.
pub fn named_faces(labels: &Labels) -> FxHashSet<Face> {
    labels.surfaces.iter().flat_map(|group| &group.members).map(|face| face.sorted()).collect()
}
