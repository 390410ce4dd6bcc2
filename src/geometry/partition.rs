//! Disjoint sets.

/// A partition of the numbers below some bound. Each set is named by its least member.
#[derive(Clone, Debug, Default)]
pub(crate) struct Partition(Vec<u32>);

impl Partition {
    /// Every number below `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// Adds the next number, in a set of its own.
    #[inline]
    pub fn add(&mut self) -> u32 {
        let member = self.0.len() as u32;
        self.0.push(member);
        member
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        loop {
            let parent = self.0[member as usize];
            let grandparent = self.0[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
    }

    /// Merges two sets, and tells whether they were apart.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }

    /// The least member of each member's set.
    pub fn into_least(mut self) -> Vec<u32> {
        for member in 0..self.0.len() {
            self.0[member] = self.0[self.0[member] as usize];
        }
        self.0
    }

    /// Numbers the sets in order: the set of each member, and the least member of each set.
    pub fn into_classes(self) -> (Vec<u32>, Vec<u32>) {
        let (mut classes, mut least) = (self.0, Vec::new());
        for member in 0..classes.len() {
            let parent = classes[member] as usize;
            classes[member] = if parent == member {
                least.push(member as u32);
                least.len() as u32 - 1
            } else {
                classes[parent]
            };
        }
        (classes, least)
    }
}
