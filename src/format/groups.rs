//! Fits groups to what a format allows, and says what that changes.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::mesh::Group;

/// What a group is, by its dimension.
pub(super) const NOUNS: [&str; 4] = ["points", "curve", "surface", "volume"];

/// The items under each number, in their order.
pub(super) fn grouped<T>(items: impl IntoIterator<Item = (u32, T)>) -> BTreeMap<u32, Vec<T>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (number, item) in items {
        groups.entry(number).or_default().push(item);
    }
    groups
}

/// A number for each group: its own if the format `allows` that and no other has it, or else a new one.
pub(super) fn numbers<T>(groups: &[Group<T>], allows: fn(i32) -> bool, warnings: &mut Vec<String>) -> Vec<i32> {
    let owned: BTreeSet<i32> = groups.iter().filter_map(|group| group.number).collect();
    let after = owned.last().map_or(0, |&last| last.max(0));
    let mut fresh = (after..i32::MAX).chain(0..).map(|number| number + 1).filter(|number| !owned.contains(number));
    let mut taken = BTreeSet::new();
    let number_of = |group: &Group<T>| {
        group.number.filter(|&own| allows(own) && taken.insert(own)).unwrap_or_else(|| {
            let new = fresh.next().unwrap_or_default();
            warnings.extend(
                group.number.map(|own| format!("the format cannot hold the number {own}; it is written as {new}")),
            );
            new
        })
    };
    groups.iter().map(number_of).collect()
}

/// Gives out the names of one of a format's name spaces, in which case does not count.
pub(super) struct Namer {
    /// What the format can hold of a name.
    spell: fn(&str) -> String,
    taken: FxHashSet<String>,
}

impl Namer {
    pub fn new(spell: fn(&str) -> String) -> Self {
        Self { spell, taken: FxHashSet::default() }
    }

    /// Takes a name, and tells whether it was free.
    pub fn take(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_uppercase())
    }

    /// A name for each group. One without is called by its kind and its number, such as `surface7`.
    pub fn names<T>(&mut self, groups: &[Group<T>], dimension: usize, warnings: &mut Vec<String>) -> Vec<String> {
        let name_of = |group: &Group<T>| {
            let numbered =
                || format!("{}{}", NOUNS[dimension], group.number.map(|it| it.to_string()).unwrap_or_default());
            let stem = (self.spell)(&group.name.clone().unwrap_or_else(numbered));
            let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|i: u32| format!("{stem}_{i}")));
            let name = candidates.find(|name| self.take(name)).unwrap_or_default();
            warnings.extend(group.name.as_ref().and_then(|own| renamed(own, &name)));
            name
        };
        groups.iter().map(name_of).collect()
    }
}

/// A warning if a name is not written as it is.
pub(super) fn renamed(own: &str, written: &str) -> Option<String> {
    (own != written).then(|| format!("the format cannot hold the name {own:?}; it is written as {written:?}"))
}

/// A name of letters, digits, `_` and `-` that starts with a letter, which is all that solvers take without quotes.
pub(super) fn identifier(name: &str) -> String {
    let start = (!name.starts_with(|c: char| c.is_ascii_alphabetic())).then_some('L');
    start
        .into_iter()
        .chain(name.chars().map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }))
        .take(70)
        .collect()
}

/// As much of a name as fits in this many bytes.
pub(super) fn clipped(name: &str, bytes: usize) -> &str {
    (0..=bytes.min(name.len())).rev().find_map(|end| name.get(..end)).unwrap_or_default()
}

/// For each of `count` things, the smallest of the groups that it is in, for a format that allows it just one.
/// Also tells, for each group, whether it has lost a member to another.
pub(super) fn smallest(count: usize, groups: &[&[u32]]) -> (Vec<Option<usize>>, Vec<bool>) {
    let mut order: Vec<usize> = (0..groups.len()).collect();
    order.sort_by_key(|&group| groups[group].len());
    let (mut owners, mut has_lost) = (vec![None; count], vec![false; groups.len()]);
    for group in order {
        for &member in groups[group] {
            has_lost[group] |= *owners[member as usize].get_or_insert(group) != group;
        }
    }
    (owners, has_lost)
}

/// The number of each hex in a format that allows it one, or `none`.
pub(super) fn materials(
    count: usize,
    groups: &[Group<u32>],
    numbers: &[i32],
    none: i32,
    warnings: &mut Vec<String>,
) -> Vec<i32> {
    let (owners, has_lost) = smallest(count, &Vec::from_iter(groups.iter().map(|group| &group.members[..])));
    for (group, _) in groups.iter().zip(has_lost).filter(|found| found.1) {
        let title = group.title();
        warnings
            .push(format!("the format gives a hex one number, so {title:?} loses the hexes that are in another group"));
    }
    owners.into_iter().map(|owner| owner.map_or(none, |group| numbers[group])).collect()
}
