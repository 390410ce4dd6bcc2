//! What the solids and the faces of a CAD file are called.

use std::collections::BTreeMap;

use super::listing::{Entity, Listing};
use super::step::{Names, is_generic};

/// What the file says of a solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Identity<'a> {
    /// The number and the name of its product.
    product: Option<(usize, &'a str)>,
    /// Its own name.
    name: Option<&'a str>,
    /// Tells apart the solids without a name of their own. It is the same for all copies of one.
    shape: usize,
}

/// A name for each solid, which is the same for those that are one material: the copies of a part, and the solids that
/// a part calls alike. A solid that is alone in its file may have none.
pub fn of_solids(listing: &Listing, names: &Names) -> Vec<Option<String>> {
    let identities: Vec<Identity<'_>> = listing.solids.iter().map(|solid| identity(solid, names)).collect();
    let mut materials: Vec<Identity<'_>> = Vec::new();
    for identity in &identities {
        if !materials.contains(identity) {
            materials.push(*identity);
        }
    }
    let mut titles: Vec<Option<String>> = materials.iter().map(|it| title(it, &materials)).collect();
    if materials.len() > 1 {
        number_repeats(&mut titles);
    }
    let title_of = |identity| titles[materials.iter().position(|it| it == identity)?].clone();
    identities.iter().map(title_of).collect()
}

fn identity<'a>(solid: &'a Entity, names: &'a Names) -> Identity<'a> {
    let painted = names.painted(solid.colour, 3);
    let product = names.product(&solid.label);
    let name = match painted {
        Some((_, name)) => name,
        None if product.is_none() => own_label(solid),
        None => None,
    };
    let shape = painted.map_or(usize::MAX - solid.tag as usize, |(number, _)| number);
    Identity { product, name, shape: if name.is_some() { 0 } else { shape } }
}

/// The solid's name, or else its product's. Where several parts use one name, such as `Body1`, it follows theirs.
fn title(identity: &Identity<'_>, all: &[Identity<'_>]) -> Option<String> {
    let product = identity.product.map(|(_, name)| name).filter(|name| !is_generic(name));
    let is_shared = all.iter().filter(|other| other.name == identity.name).count() > 1;
    match (product, identity.name) {
        (Some(product), Some(name)) if is_shared && product != name => Some(format!("{product}/{name}")),
        (product, name) => name.or(product).map(String::from),
    }
}

/// Gives numbers to the titles that are there more than once, or are missing.
fn number_repeats(titles: &mut [Option<String>]) {
    let given = titles.to_vec();
    let mut counts = BTreeMap::<&Option<String>, usize>::new();
    for (title, own) in titles.iter_mut().zip(&given) {
        if own.is_some() && given.iter().filter(|other| *other == own).count() == 1 {
            continue;
        }
        let count = counts.entry(own).or_default();
        while given.contains(title) {
            *count += 1;
            *title = Some(own.as_ref().map_or_else(|| format!("body{count}"), |own| format!("{own}_{count}")));
        }
    }
}

/// The tags of the faces under each name.
pub fn of_faces<'a>(listing: &'a Listing, names: &'a Names) -> BTreeMap<&'a str, Vec<u32>> {
    // A face without a label of its own shows that of its solid.
    let is_inherited = |face: &Entity| {
        names.product(&face.label).is_some() || listing.solids.iter().any(|solid| solid.label == face.label)
    };
    let mut named = BTreeMap::<&str, Vec<u32>>::new();
    for face in listing.faces.values() {
        let painted = names.painted(face.colour, 2).and_then(|(_, name)| name);
        if let Some(name) = painted.or_else(|| own_label(face).filter(|_| !is_inherited(face))) {
            named.entry(name).or_default().push(face.tag);
        }
    }
    named
}

/// The last step of a label, as IGES files give them. Numbers there are those of the file's entities.
fn own_label(entity: &Entity) -> Option<&str> {
    entity.label.rsplit('/').next().filter(|label| label.contains(char::is_alphabetic) && !is_generic(label))
}
