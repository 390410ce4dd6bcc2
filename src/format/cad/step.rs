//! Gets the names of a STEP file's faces, solids and products through Gmsh.
//!
//! Gmsh passes on the colours of faces and solids, but not their names. So its copy of the file loses its own colours,
//! and each name becomes a colour. It does pass on the names of products, but joined by slashes and not decoded. So in
//! the copy each of those is a number.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::Listing;
use super::units::FileUnits;
use crate::format::text::name;
use crate::warning::{Topic, Warning};

/// The blue of every colour that stands for a name. Red and green hold its number.
const BLUE: usize = 253;
/// How many numbers two colour levels hold.
const COLOURS: usize = 1 << 16;
/// What the number of a product follows.
const PRODUCT: &str = "motohex-product-";
const FACES: [&str; 2] = ["ADVANCED_FACE", "FACE_SURFACE"];
const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

/// What the colours and the numbers in Gmsh's copy of a file stand for.
#[derive(Debug, Default)]
pub struct Names {
    /// A dimension and a name for each colour. Each solid has its own colour, and faces have one for each name.
    painted: Vec<(usize, Option<String>)>,
    products: Vec<String>,
}

impl Names {
    /// The number of a colour that was given to something of this `dimension`, and its name.
    pub fn painted(&self, [red, green, blue]: [usize; 3], dimension: usize) -> Option<(usize, Option<&str>)> {
        let number = red % 256 + 256 * (green % 256);
        let (own_dimension, name) = self.painted.get(number)?;
        (blue == BLUE && *own_dimension == dimension).then_some((number, name.as_deref()))
    }

    /// The number and the name of the innermost product in one of Gmsh's labels.
    pub fn product(&self, label: &str) -> Option<(usize, &str)> {
        let digits = label.rsplit_once(PRODUCT)?.1.split(|c: char| !c.is_ascii_digit()).next()?;
        let number = digits.parse().ok()?;
        Some((number, self.products.get::<usize>(number)?))
    }

    /// A warning if the file has solids or names that Gmsh has not found.
    pub fn missing(&self, listing: &Listing) -> Option<Warning> {
        let of_solids = listing.solids.iter().filter_map(|solid| self.painted(solid.colour, 3));
        let of_faces = listing.faces.values().filter_map(|face| self.painted(face.colour, 2));
        let found: FxHashSet<usize> = of_solids.chain(of_faces).map(|(number, _)| number).collect();
        let lost = self.painted.iter().enumerate().filter(|(number, _)| !found.contains(number));
        let lost: Vec<&str> = lost.filter_map(|(_, (_, name))| name.as_deref()).collect();
        let solids = self.painted.iter().filter(|(dimension, _)| *dimension == 3).count();
        if solids > listing.solids.len() {
            let count = listing.solids.len();
            let message = format!("of the file's {solids} solids, Gmsh can build only {count}; the rest are left out");
            return Some(Warning::loss(Topic::Body, message));
        }
        let advice = if listing.is_colourless { "; they take Gmsh 4.10 or later: `pip install gmsh`" } else { "" };
        let message =
            format!("{} names are not found on Gmsh's mesh, such as {:.80?}{advice}", lost.len(), lost.first()?);
        Some(Warning::loss(Topic::Label, message))
    }

    /// The number of the colour for an entity, if it gets one. `faces` has those of the names of faces so far.
    fn paint(&mut self, id: u32, kind: &str, arguments: &str, faces: &mut FxHashMap<String, usize>) -> Option<usize> {
        let is_own = |name: &String| !is_generic(name) && *name != format!("#{id}");
        let name = || string(arguments).map(|(name, _)| name).filter(is_own);
        let next = self.painted.len();
        if SOLIDS.contains(&kind) {
            self.painted.push((3, name()));
            return Some(next);
        }
        let name = FACES.contains(&kind).then(name)??;
        let number = *faces.entry(name.clone()).or_insert(next);
        if number == next {
            self.painted.push((2, Some(name)));
        }
        Some(number)
    }

    /// The arguments of a product, with a number for its name. It has an identifier and a name; either may be empty.
    fn number_product(&mut self, arguments: &str) -> Option<String> {
        let (identifier, rest) = string(arguments)?;
        let (name, rest) = string(rest.trim_start().strip_prefix(',')?)?;
        let number = self.products.len();
        self.products.push(if name.is_empty() { identifier } else { name });
        Some(format!("'{PRODUCT}{number}','{PRODUCT}{number}'{rest}"))
    }
}

/// Whether a name is one that programs give to what the user has not named. A user's `shell` is not their `SHELL`.
pub fn is_generic(name: &str) -> bool {
    let kinds = ["COMPOUND", "COMPSOLID", "SOLID", "SHELL", "FACE", "Shapes", "TRIMSRF", "TrimSrf"];
    !name.contains(char::is_alphanumeric)
        || name.starts_with("Open CASCADE")
        || name.eq_ignore_ascii_case("none")
        || kinds.contains(&name)
}

/// The file for Gmsh, and the names and the units in it.
pub fn mark_names(file: &[u8]) -> (Vec<u8>, Names, FileUnits) {
    let mut copy = Vec::new();
    let mut names = Names::default();
    let mut units = FileUnits::default();
    let mut faces = FxHashMap::default();
    let mut items = Vec::new();
    let mut end_of_data = 0;
    let mut last_id = 0;
    for statement in statements(file) {
        let text = name(&statement);
        let Some((id, kind, arguments)) = entity(&text) else {
            copy.extend(statement);
            continue;
        };
        if kind.is_empty() {
            units.read_step(id, arguments);
        }
        let replacement = match kind {
            "PRODUCT" => names.number_product(arguments).map(|arguments| format!("\n#{id}=PRODUCT({arguments}")),
            _ if kind.ends_with("STYLED_ITEM") => Some(format!("\n#{id}=COLOUR();")),
            _ => None,
        };
        copy.extend(replacement.map_or(statement, String::into_bytes));
        end_of_data = copy.len();
        last_id = last_id.max(u64::from(id));
        let colour = names.paint(id, kind, arguments, &mut faces).filter(|&number| number < COLOURS);
        items.extend(colour.map(|number| (id, number)));
    }
    if !items.is_empty() {
        copy.splice(end_of_data..end_of_data, styles(&items, last_id + 1).into_bytes());
    }
    (copy, names, units)
}

/// The entities, numbered from `first`, that give each item the colour for its number.
fn styles(items: &[(u32, usize)], first: u64) -> String {
    let (mut text, mut styled) = (String::new(), Vec::new());
    for (&(item, number), start) in items.iter().zip((first + 2..).step_by(8)) {
        let [a, b, c, d, e, f, g, h] = std::array::from_fn(|i| start + i as u64);
        let [red, green, blue] = [number % 256, number / 256, BLUE].map(|level| level as f64 / 255.0);
        _ = write!(
            text,
            "\n#{a}=STYLED_ITEM('',(#{b}),#{item});\n#{b}=PRESENTATION_STYLE_ASSIGNMENT((#{c}));\n\
             #{c}=SURFACE_STYLE_USAGE(.BOTH.,#{d});\n#{d}=SURFACE_SIDE_STYLE('',(#{e}));\n\
             #{e}=SURFACE_STYLE_FILL_AREA(#{f});\n#{f}=FILL_AREA_STYLE('',(#{g}));\n\
             #{g}=FILL_AREA_STYLE_COLOUR('',#{h});\n#{h}=COLOUR_RGB('',{red:.6},{green:.6},{blue:.6});"
        );
        styled.push(format!("#{a}"));
    }
    let (styled, context) = (styled.join(",\n"), first + 1);
    format!(
        "{text}\n#{first}=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({styled}),#{context});\n\
         #{context}=REPRESENTATION_CONTEXT('','');"
    )
}

/// The text up to each semicolon outside a string, without comments.
fn statements(mut rest: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    std::iter::from_fn(move || {
        let (mut statement, mut in_string) = (Vec::new(), false);
        while let Some(&byte) = rest.split_off_first() {
            if byte == b'/' && rest.starts_with(b"*") && !in_string {
                rest = &rest[memchr::memmem::find(rest, b"*/").map_or(rest.len(), |end| end + 2)..];
                continue;
            }
            statement.push(byte);
            in_string ^= byte == b'\'';
            if byte == b';' && !in_string {
                break;
            }
        }
        (!statement.is_empty()).then_some(statement)
    })
}

/// The three parts of `#1 = KIND(arguments`.
fn entity(statement: &str) -> Option<(u32, &str, &str)> {
    let (id, rest) = statement.strip_prefix('#')?.split_once('=')?;
    let (kind, arguments) = rest.split_once('(')?;
    Some((id.trim().parse().ok()?, kind.trim(), arguments))
}

/// The string that `text` starts with, and the rest. A quote is doubled in it, and letters outside ASCII are in hexadecimal.
fn string(text: &str) -> Option<(String, String)> {
    let text = text.replace(['\r', '\n'], "");
    let (mut rest, mut units) = (text.trim_start().strip_prefix('\'')?, Vec::new());
    loop {
        if let Some((digits, after)) = rest.strip_prefix("\\X2\\").and_then(|rest| rest.split_once("\\X0\\")) {
            let unit = |at: usize| u16::from_str_radix(digits.get(at..at + 4)?, 16).ok();
            units.extend((0..digits.len()).step_by(4).filter_map(unit));
            rest = after;
        } else if let Some((digits, after)) = rest.strip_prefix("\\X\\").and_then(|rest| rest.split_at_checked(2)) {
            units.extend(u16::from_str_radix(digits, 16));
            rest = after;
        } else {
            let (first, is_doubled) = (rest.chars().next()?, rest.starts_with("''") || rest.starts_with("\\\\"));
            if first == '\'' && !is_doubled {
                return Some((String::from_utf16_lossy(&units).trim().into(), rest[1..].into()));
            }
            units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
            rest = &rest[first.len_utf8() + usize::from(is_doubled)..];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_decoded_and_replace_the_colours() {
        let file = b"DATA;\n#1=ADVANCED_FACE('it''s; /* \\X2\\00DF\\X0\\\\X\\E4',(#7));\n/* #2=ADVANCED_FACE('x'); */\
            #3 = ADVANCED_FACE('NONE',(#8));#4=MANIFOLD_SOLID_BREP('steel',#9);#5=STYLED_ITEM('',(#6),#3);\nENDSEC;";
        let (copy, names, _) = mark_names(file);
        assert_eq!(names.painted, [(2, Some("it's; /* ßä".into())), (3, Some("steel".into()))]);
        let copy = String::from_utf8(copy).unwrap();
        assert!(copy.contains("#5=COLOUR();\n#8=STYLED_ITEM('',(#9),#1);") && copy.ends_with("('','');\nENDSEC;"));
    }
}
