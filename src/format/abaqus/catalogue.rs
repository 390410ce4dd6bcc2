//! Finds the nodes, elements and faces of a deck by their numbers and by the names of their sets.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::cards::{Card, Line};
use crate::format::ReadError;
use crate::format::source::check_expansion;
use crate::warning::{Topic, Warning};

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
    /// What a member is called in a message. Without it, a number that is not there may be one that was passed over.
    pub noun: Option<&'static str>,
    pub numbered: FxHashMap<(Scope, u64), T>,
    pub sets: BTreeMap<(Scope, String), Set<T>>,
}

impl<T: Copy + Ord> Catalogue<T> {
    pub fn new(noun: &'static str) -> Self {
        Self { noun: Some(noun), numbered: FxHashMap::default(), sets: BTreeMap::new() }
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

    /// The set of a name, which may follow an instance's name and a dot.
    pub fn get(&self, name: &str, scope: Scope, context: &Context) -> Option<&Set<T>> {
        let (scope, name) = context.unqualified(name, scope);
        self.sets.get(&(scope, name.to_uppercase()))
    }

    /// What a field of `line` stands for: a number or a set. If it stands for nothing, the `context` hears of that.
    pub fn find(&self, line: &Line, field: &str, scope: Scope, context: &mut Context) -> Result<Vec<T>, ReadError> {
        if let Some(set) = self.get(field, scope, context) {
            context.spend(line, size_of::<T>().max(8) * set.members.len())?;
            return Ok(set.members.iter().copied().collect());
        }
        let (scope, rest) = context.unqualified(field, scope);
        let number = rest.parse().ok();
        let found = number.and_then(|number| self.numbered.get(&(scope, number)).copied());
        match (number, self.noun) {
            // Some programs fill up a line with blanks or zeros.
            _ if found.is_some() || field.is_empty() || number == Some(0) => {}
            (Some(_), Some(noun)) => context.miss(line, format!("{noun} {field:.80}, which is not defined")),
            (Some(_), None) => {}
            (None, _) => context.miss(line, format!("the set {field:.80}, which is not defined before")),
        }
        Ok(Vec::from_iter(found))
    }

    /// Reads `*NSET` or `*ELSET`.
    pub fn add_set(&mut self, card: &Card, scope: Scope, context: &mut Context) -> Result<(), ReadError> {
        let within = context.scope_of_members(card, scope)?;
        let mut members = Vec::new();
        for line in &card.data {
            if card.parameter("GENERATE").is_some() {
                let [first, last, step] = line.numbers(0)?.map(|number| number as u64);
                if last < first {
                    return Err(line.error("GENERATE takes the first number, the last, and perhaps a step"));
                }
                context.spend(line, ((last - first) / step.max(1)) as usize)?;
                let numbers = (first..=last).step_by(step.max(1) as usize);
                members.extend(numbers.filter_map(|number| self.numbered.get(&(within, number))));
            } else {
                for field in line.fields() {
                    members.extend(self.find(line, field, within, context)?);
                }
            }
        }
        self.set(card, scope, card.required(&card.keyword)?).extend(members);
        Ok(())
    }

    /// The names, in upper case, of the sets that belong to no instance.
    pub fn names_of_deck(&self) -> impl Iterator<Item = String> {
        self.sets.keys().filter(|(scope, _)| *scope == Scope::DECK).map(|(_, name)| name.clone())
    }

    /// The sets that are the user's. That of an instance has the instance's name before its own if there are several
    /// instances, or if its name is among those `of_deck`.
    pub fn into_named(self, context: &Context, of_deck: &BTreeSet<String>) -> Vec<(String, BTreeSet<T>)> {
        let instances = &context.instances;
        let named = |((Scope(scope), key), set): ((Scope, String), Set<T>)| match scope.checked_sub(1) {
            Some(instance) if instances.len() > 1 || of_deck.contains(&key) => {
                (format!("{}.{}", instances[instance], set.name), set.members)
            }
            _ => (set.name, set.members),
        };
        self.sets.into_iter().filter(|(_, set)| !set.is_internal).map(named).collect()
    }
}

/// What the catalogues of a deck share.
#[derive(Default)]
pub struct Context {
    pub instances: Vec<String>,
    /// The bytes of the deck.
    size: u64,
    spent: u64,
    /// How many things that sets or surfaces name were passed over, and the first few of them.
    misses: usize,
    first_misses: Vec<String>,
}

impl Context {
    pub fn new(size: u64) -> Self {
        Self { size, ..Self::default() }
    }

    /// Instances, ranges and sets of sets can make much of a small file. They get the room of compressed data.
    pub fn spend(&mut self, line: &Line, bytes: usize) -> Result<(), ReadError> {
        self.spent = self.spent.saturating_add(bytes as u64);
        check_expansion(self.size, self.spent).map_err(|_| line.error("the deck's instances and sets come to too much"))
    }

    pub fn miss(&mut self, line: &Line, what: String) {
        self.misses += 1;
        if self.first_misses.len() < 3 {
            self.first_misses.push(line.error(what).to_string());
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let more = self.misses - self.first_misses.len();
        let more = if more > 0 { format!("; and {more} more") } else { String::new() };
        let message = format!("sets or surfaces lack what is passed over: {}{more}", self.first_misses.join("; "));
        (self.misses > 0).then(|| Warning::loss(Topic::Label, message))
    }

    fn scope_of(&self, instance: &str) -> Option<Scope> {
        self.instances.iter().position(|name| name.eq_ignore_ascii_case(instance)).map(|i| Scope(i + 1))
    }

    /// The scope of the instance that a card names, or else the card's own.
    pub fn scope_of_members(&self, card: &Card, scope: Scope) -> Result<Scope, ReadError> {
        let Some(name) = card.parameter("INSTANCE") else { return Ok(scope) };
        self.scope_of(name).ok_or_else(|| card.head.error(format!("the instance {name:.80} is not defined")))
    }

    fn unqualified<'a>(&self, field: &'a str, scope: Scope) -> (Scope, &'a str) {
        let qualified = field.rsplit_once('.').and_then(|(instance, rest)| Some((self.scope_of(instance)?, rest)));
        qualified.unwrap_or((scope, field))
    }
}
