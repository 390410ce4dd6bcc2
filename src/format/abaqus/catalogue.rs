//! Finds the nodes, elements and faces of a deck by their numbers and by the names of their sets.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::cards::{Card, Line};
use crate::format::ReadError;
use crate::format::source::check_expansion;

/// Numbers and names are those of the deck as a whole, or of one instance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope(pub usize);

impl Scope {
    pub const DECK: Self = Self(0);
}

pub struct Set<T> {
    name: String,
    /// Made by Abaqus/CAE for its own use.
    pub is_internal: bool,
    members: BTreeSet<T>,
}

/// Nodes, elements or faces: by their numbers, and in sets by their names in upper case.
pub struct Catalogue<T> {
    pub numbered: FxHashMap<(Scope, u64), T>,
    pub sets: BTreeMap<(Scope, String), Set<T>>,
}

impl<T: Copy + Ord> Catalogue<T> {
    pub fn new() -> Self {
        Self { numbered: FxHashMap::default(), sets: BTreeMap::new() }
    }

    pub fn set(&mut self, card: &Card, scope: Scope, name: &str) -> &mut BTreeSet<T> {
        let new =
            || Set { name: name.into(), is_internal: card.parameter("INTERNAL").is_some(), members: BTreeSet::new() };
        &mut self.sets.entry((scope, name.to_uppercase())).or_insert_with(new).members
    }

    /// Tells whether the number was taken.
    pub fn add(&mut self, card: &Card, key: &str, scope: Scope, number: u64, member: T) -> bool {
        if let Some(name) = card.parameter(key) {
            self.set(card, scope, name).insert(member);
        }
        self.numbered.insert((scope, number), member).is_some()
    }

    /// What a field stands for: a number or a set, perhaps after an instance's name and a dot. The number may be of
    /// an element that was passed over.
    pub fn find(&self, field: &str, scope: Scope, instances: &[String]) -> Vec<T> {
        let qualified =
            field.rsplit_once('.').and_then(|(instance, rest)| Some((scope_of(instances, instance)?, rest)));
        let (scope, field) = qualified.unwrap_or((scope, field));
        match field.parse() {
            Ok(number) => Vec::from_iter(self.numbered.get(&(scope, number)).copied()),
            Err(_) => {
                self.sets.get(&(scope, field.to_uppercase())).iter().flat_map(|set| &set.members).copied().collect()
            }
        }
    }

    /// Reads `*NSET` or `*ELSET`.
    pub fn add_set(
        &mut self,
        card: &Card,
        scope: Scope,
        instances: &[String],
        budget: &mut Budget,
    ) -> Result<(), ReadError> {
        let within = card.parameter("INSTANCE").and_then(|name| scope_of(instances, name)).unwrap_or(scope);
        for line in &card.data {
            let mut members = Vec::new();
            if card.parameter("GENERATE").is_some() {
                let [first, last, step] = line.numbers(0)?.map(|number| number as u64);
                budget.spend(line, (last.saturating_sub(first) / step.max(1)) as usize)?;
                let numbers = (first..=last).step_by(step.max(1) as usize);
                members.extend(numbers.filter_map(|number| self.numbered.get(&(within, number))));
            } else {
                for found in line.fields().map(|field| self.find(field, within, instances)) {
                    budget.spend(line, 8 * found.len())?;
                    members.extend(found);
                }
            }
            self.set(card, scope, card.required(&card.keyword)?).extend(members);
        }
        Ok(())
    }

    /// The sets that are the user's. With several instances, those of each have its name before theirs.
    pub fn into_named(self, instances: &[String]) -> Vec<(String, BTreeSet<T>)> {
        let name = |Scope(scope), name: String| match scope.checked_sub(1).filter(|_| instances.len() > 1) {
            Some(instance) => format!("{}.{name}", instances[instance]),
            None => name,
        };
        let sets = self.sets.into_iter().filter(|(_, set)| !set.is_internal);
        sets.map(|((scope, _), set)| (name(scope, set.name), set.members)).collect()
    }
}

fn scope_of(instances: &[String], name: &str) -> Option<Scope> {
    instances.iter().position(|instance| instance.eq_ignore_ascii_case(name)).map(|i| Scope(i + 1))
}

/// Instances, ranges and sets of sets can make much of a small file. They get the room of compressed data.
pub struct Budget {
    pub size: u64,
    pub spent: u64,
}

impl Budget {
    pub fn spend(&mut self, line: &Line, bytes: usize) -> Result<(), ReadError> {
        self.spent = self.spent.saturating_add(bytes as u64);
        check_expansion(self.size, self.spent).map_err(|_| line.error("the deck's instances and sets come to too much"))
    }
}
