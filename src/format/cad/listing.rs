//! Reads the list of solids and faces that the script writes.

use std::collections::BTreeMap;

/// A solid or a face.
#[derive(Clone, Debug, Default)]
pub struct Entity {
    pub tag: u32,
    /// Its volume or its area.
    pub size: f64,
    pub colour: [usize; 3],
    /// The path to it through the file's assemblies.
    pub label: String,
    /// The tags of a solid's faces, in ascending order.
    pub faces: Vec<u32>,
}

/// A face that gets long triangles.
#[derive(Clone, Debug, Default)]
pub struct Strip {
    pub face: u32,
    /// If it is a band: one of its straight curves, and then all those of its rims.
    pub curves: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub solids: Vec<Entity>,
    pub faces: BTreeMap<u32, Entity>,
    pub strips: Vec<Strip>,
    /// Whether this Gmsh is too old to tell colours.
    pub is_colourless: bool,
}

impl Listing {
    /// Sizes come out in a `unit` of so many millimetres.
    pub fn parse(text: &str, unit: f64) -> Self {
        let mut listing = Self::default();
        let mut label = "";
        for (keyword, rest) in text.lines().filter_map(|line| line.split_once(' ')) {
            match (keyword, listing.solids.last_mut()) {
                ("colourless", _) => listing.is_colourless = true,
                ("label", _) => label = rest,
                ("solid", _) => listing.solids.extend(entity(rest, std::mem::take(&mut label))),
                ("face", _) => listing.faces.extend(entity(rest, std::mem::take(&mut label)).map(|it| (it.tag, it))),
                ("has", Some(solid)) => solid.faces.extend(rest.parse::<u32>()),
                ("strip", _) => listing.strips.extend(rest.parse().map(|face| Strip { face, curves: Vec::new() })),
                ("band" | "rim", _) => {
                    listing.strips.last_mut().into_iter().for_each(|strip| strip.curves.extend(rest.parse::<u32>()))
                }
                _ => {}
            }
        }
        listing.faces.values_mut().for_each(|face| face.size /= unit.powi(2));
        for solid in &mut listing.solids {
            solid.size /= unit.powi(3);
            solid.faces.sort_unstable();
            solid.faces.dedup();
        }
        listing
    }
}

fn entity(numbers: &str, label: &str) -> Option<Entity> {
    let numbers: Vec<f64> = numbers.split(' ').map_while(|word| word.parse().ok()).collect();
    let [tag, size, red, green, blue] = numbers[..] else { return None };
    let colour = [red, green, blue].map(|level| level as usize);
    Some(Entity { tag: tag as u32, size: size.abs(), colour, label: label.into(), faces: Vec::new() })
}
