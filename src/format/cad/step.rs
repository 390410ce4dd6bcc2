//! Gets the names of a STEP file's faces and solids through Gmsh.
//!
//! Gmsh passes on their colours, but not their names. So its copy of the file loses its own colours, and each name
//! becomes a colour.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::format::text::name;

/// The blue of every colour that stands for a name. Red and green hold its number.
const BLUE: usize = 253;
const FACES: [&str; 2] = ["ADVANCED_FACE", "FACE_SURFACE"];
const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

/// A name, and the dimension of what bears it.
pub type Painted = (usize, String);

/// The place in the list from `paint_names` that a colour stands for.
pub fn number_of([red, green, blue]: [usize; 3]) -> Option<usize> {
    (blue == BLUE).then_some(red % 256 + 256 * (green % 256))
}

/// Whether a name is one that programs give to what the user has not named.
pub fn is_generic(name: &str) -> bool {
    let kinds = ["NONE", "COMPOUND", "SOLID", "SHELL", "FACE", "SHAPES", "TRIMSRF"];
    !name.contains(char::is_alphabetic) || name.starts_with("Open CASCADE") || kinds.contains(&&*name.to_uppercase())
}

/// The file for Gmsh, and the names in it.
pub fn paint_names(file: &[u8]) -> (Vec<u8>, Vec<Painted>) {
    let (mut copy, mut end_of_data, mut last) = (Vec::new(), 0, 0);
    let (mut names, mut numbers, mut items) = (Vec::new(), FxHashMap::default(), Vec::new());
    for statement in statements(file) {
        let text = name(&statement);
        let Some((id, kind, arguments)) = entity(&text) else {
            copy.extend(statement);
            continue;
        };
        copy.extend(if kind.ends_with("STYLED_ITEM") { format!("\n#{id}=COLOUR();").into() } else { statement });
        (end_of_data, last) = (copy.len(), last.max(u64::from(id)));
        let dimension = if FACES.contains(&kind) { Some(2) } else { SOLIDS.contains(&kind).then_some(3) };
        if let Some(painted) = dimension.and_then(|it| Some((it, string(arguments).filter(|name| !is_generic(name))?)))
        {
            let number = *numbers.entry(painted).or_insert_with_key(|painted| {
                names.push(painted.clone());
                names.len() - 1
            });
            items.extend((number < 1 << 16).then_some((id, number)));
        }
    }
    if names.is_empty() {
        return (file.into(), names);
    }
    copy.splice(end_of_data..end_of_data, styles(&items, last + 1).into_bytes());
    (copy, names)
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

/// The string that `text` starts with. A quote is doubled in it, and letters outside ASCII are in hexadecimal.
fn string(text: &str) -> Option<String> {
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
                return Some(String::from_utf16_lossy(&units).trim().into());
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
        let (copy, names) = paint_names(file);
        assert_eq!(names, [(2, "it's; /* ßä".into()), (3, "steel".into())]);
        let copy = String::from_utf8(copy).unwrap();
        assert!(copy.contains("#5=COLOUR();\n#8=STYLED_ITEM('',(#9),#1);") && copy.ends_with("('','');\nENDSEC;"));
    }
}
