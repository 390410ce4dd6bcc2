//! Reads nodes, elements, sets and surfaces. The cards of a part are gone through anew for each of its instances.

use std::collections::BTreeSet;
use std::path::Path;

use nalgebra::{Isometry3, Point3, Translation3, Unit, UnitQuaternion, Vector3};
use rustc_hash::FxHashMap;

use super::HAS_BLOCKS;
use super::cards::{Card, Deck};
use super::catalogue::Scope;
use super::sets::Sets;
use super::types::kind_of;
use crate::format::elements::{Elements, Kind};
use crate::format::text::Scanner;
use crate::format::{Contents, ReadError};

/// These make or move nodes and elements.
const GENERATORS: [&str; 7] = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM"];

pub fn read(scanner: &mut Scanner<'_>, folder: Option<&Path>) -> Result<Contents, ReadError> {
    let has_blocks = scanner.window().starts_with(HAS_BLOCKS.as_bytes());
    let deck = Deck::read(&scanner.rest()?, folder)?;
    let (sets, elements) = (Sets::new(deck.size), Elements::default());
    let mut reader = Reader { elements, sets, shapeless: BTreeSet::new() };

    let (mut parts, mut outside, mut rest) = (FxHashMap::default(), Vec::new(), &deck.cards[..]);
    while let Some(card) = rest.split_off_first() {
        if card.keyword != "PART" && card.keyword != "INSTANCE" {
            outside.push(card);
            continue;
        }
        let end = rest.iter().position(|it| it.keyword.strip_prefix("END") == Some(&card.keyword));
        let within = rest.split_off(..end.unwrap_or(rest.len())).unwrap_or_default();
        if card.keyword == "PART" {
            parts.insert(card.required("NAME")?.to_uppercase(), within);
        } else {
            let part = parts.get(&card.required("PART")?.to_uppercase());
            let part = part.ok_or_else(|| card.head.error("the instance is of a part that has not been defined"))?;
            let scope = reader.sets.add_instance(card.required("NAME")?);
            reader.add(&Vec::from_iter(part.iter().chain(within)), scope, placement(card)?)?;
        }
    }
    // A part without an assembly stands where it is.
    if let (true, [part]) = (reader.sets.context.instances.is_empty(), &Vec::from_iter(parts.values())[..]) {
        outside.splice(..0, part.iter());
    } else if reader.sets.context.instances.is_empty() && !parts.is_empty() {
        return Err(ReadError::content("*PART", "the deck has several parts, but no *INSTANCE places them"));
    }
    reader.add(&outside, Scope::DECK, Isometry3::identity())?;

    let Reader { mut elements, sets, shapeless } = reader;
    if !shapeless.is_empty() {
        elements
            .warnings
            .push(format!("elements of these types are passed over: {:.200}", Vec::from_iter(shapeless).join(", ")));
    }
    let missed = sets.context.warning();
    elements.labels = sets.into_labels(&elements, &deck.notes, has_blocks);
    let mut contents = elements.finish()?;
    contents.findings.extend(missed);
    deck.notes.restore(&mut contents.labels);
    Ok(contents)
}

/// An instance is shifted, and then turned about an axis through two points.
fn placement(instance: &Card) -> Result<Isometry3<f64>, ReadError> {
    let shift = instance.data.first().map_or(Ok([0.0; 3]), |line| line.numbers(0))?;
    let [x, y, z, u, v, w, degrees] = instance.data.get(1).map_or(Ok([0.0; 7]), |line| line.numbers(0))?;
    let axis = Unit::try_new(Vector3::new(u - x, v - y, w - z), 0.0).unwrap_or(Vector3::z_axis());
    let turn = UnitQuaternion::from_axis_angle(&axis, degrees.to_radians());
    Ok(Isometry3::rotation_wrt_point(turn, Point3::new(x, y, z)) * Translation3::from(shift))
}

struct Reader {
    elements: Elements,
    sets: Sets,
    /// The types of element that were passed over.
    shapeless: BTreeSet<String>,
}

impl Reader {
    /// An element may come before its nodes, and a set before its members.
    fn add(&mut self, cards: &[&Card], scope: Scope, placement: Isometry3<f64>) -> Result<(), ReadError> {
        let with = |keyword: &'static str| cards.iter().filter(move |card| card.keyword == keyword);
        for card in cards {
            self.sets.context.spend(&card.head, card.data.iter().map(|line| line.text.len()).sum::<usize>() + 64)?;
            if GENERATORS.contains(&card.keyword.as_str()) && !card.data.is_empty() {
                return Err(card.head.error(format!("*{} is not read; list each node and element", card.keyword)));
            }
        }
        with("NODE").try_for_each(|card| self.add_nodes(card, scope, placement))?;
        with("ELEMENT").try_for_each(|card| self.add_elements(card, scope))?;
        cards.iter().try_for_each(|card| self.sets.add_set(card, scope, &self.elements))?;
        with("SOLIDSECTION").try_for_each(|card| self.sets.add_section(card, scope))?;
        with("SURFACE").try_for_each(|card| self.sets.add_surface(card, scope, &self.elements))
    }

    fn add_nodes(&mut self, card: &Card, scope: Scope, placement: Isometry3<f64>) -> Result<(), ReadError> {
        for line in &card.data {
            let number = line.integer(line.fields().next().unwrap_or_default())?;
            let [a, b, c] = line.numbers(1)?;
            let (around, up) = (b.to_radians(), c.to_radians());
            let point = match card.parameter("SYSTEM") {
                Some("C" | "c") => [a * around.cos(), a * around.sin(), c],
                Some("S" | "s") => [a * around.cos() * up.cos(), a * around.sin() * up.cos(), a * up.sin()],
                _ => [a, b, c],
            };
            if self.sets.add_node(card, scope, number, self.elements.points.len() as u32) {
                return Err(line.error(format!("two nodes have the number {number}")));
            }
            self.elements.points.push(if scope == Scope::DECK {
                point
            } else {
                (placement * Point3::from(point)).into()
            });
            self.elements.numbering.nodes.push(number);
        }
        Ok(())
    }

    /// An element goes on over as many lines as it needs.
    fn add_elements(&mut self, card: &Card, scope: Scope) -> Result<(), ReadError> {
        let (name, mut row) = (card.required("TYPE")?.to_uppercase(), Vec::new());
        let first = card.data.first().and_then(|line| line.fields().next()?.parse().ok());
        let Some((kind, count)) = first.map_or(Ok(None), |first| kind_of(&name, first))? else {
            self.sets.pass_over_elements(card, scope);
            self.shapeless.extend(card.data.first().map(|_| name));
            return Ok(());
        };
        for line in &card.data {
            line.fields().try_for_each(|field| line.integer(field).map(|number| row.push(number)))?;
            // A beam may go on with a node that turns it.
            if row.len() > count + 1 + usize::from(kind == Kind::Edge) {
                return Err(line.error(format!("element {} does not have the {count} nodes of its type", row[0])));
            } else if row.len() > count {
                // The middle node of a line is its second.
                row.swap(count, if kind == Kind::Edge { 2 } else { count });
                let element = self.elements.add(kind, row[0], &row[1..], |node| self.sets.node(scope, node))?;
                if self.sets.add_element(card, scope, row[0], element) {
                    return Err(line.error(format!("two elements have the number {}", row[0])));
                }
                row.clear();
            }
        }
        let short = row.first().zip(card.data.last());
        short.map_or(Ok(()), |(number, line)| Err(line.error(format!("element {number} has under {count} nodes"))))
    }
}
