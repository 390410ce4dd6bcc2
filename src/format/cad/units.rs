//! The unit of length that a CAD file states, and that of the result. Gmsh turns the former into millimetres.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::warning::{Topic, Warning};

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Unit {
    /// Metres
    #[serde(rename = "m")]
    #[cfg_attr(feature = "cli", value(name = "m"))]
    Metre,
    /// Millimetres
    #[default]
    #[serde(rename = "mm")]
    #[cfg_attr(feature = "cli", value(name = "mm"))]
    Millimetre,
    /// Inches
    #[serde(rename = "in")]
    #[cfg_attr(feature = "cli", value(name = "in"))]
    Inch,
}

impl Unit {
    pub(super) fn millimetres(self) -> f64 {
        match self {
            Self::Metre => 1000.0,
            Self::Millimetre => 1.0,
            Self::Inch => 25.4,
        }
    }
}

/// The units of length that a file uses, in words.
#[derive(Debug, Default)]
pub struct FileUnits {
    /// By their entities, in a STEP file.
    defined: FxHashMap<u32, String>,
    /// Entities that some shape is measured in. A definition of the inch has a millimetre in it, which is not one.
    assigned: Vec<u32>,
}

impl FileUnits {
    /// Takes in the entity of a STEP file, if it is about units. Those are lists of records, and so have no kind.
    pub fn read_step(&mut self, id: u32, records: &str) {
        if !records.contains("_UNIT") {
            return;
        }
        let records = records.replace(char::is_whitespace, "");
        let arguments = |record: &str| records.split_once(record)?.1.split(')').next();
        if let Some(list) = arguments("GLOBAL_UNIT_ASSIGNED_CONTEXT((") {
            self.assigned.extend(list.split(',').filter_map(|unit| unit.strip_prefix('#')?.parse::<u32>().ok()));
        } else if records.contains("LENGTH_UNIT(") {
            let converted = arguments("CONVERSION_BASED_UNIT('").and_then(|text| text.split('\'').next());
            let metric = arguments("SI_UNIT(").map(|text| text.replace(['.', ',', '$'], ""));
            self.defined.extend(converted.or(metric.as_deref()).map(|name| (id, in_words(name))));
        }
    }

    /// The global section of an IGES file names its unit, after the number for it.
    pub fn of_iges(file: &[u8]) -> Self {
        let lines = file.split(|&byte| byte == b'\n').filter(|line| line.get(72) == Some(&b'G'));
        let section: String = lines.map(|line| String::from_utf8_lossy(&line[..72]).replace(' ', "")).collect();
        let names = ["INCH", "IN", "MM", "FT", "MI", "M", "KM", "MIL", "UM", "CM", "UIN"];
        let name = names.into_iter().find(|name| section.contains(&format!(",{}H{name},", name.len())));
        Self { defined: name.map(|name| (0, in_words(name))).into_iter().collect(), assigned: vec![0] }
    }

    /// A note for a user who has asked for no unit, if the file's is not the one that they get.
    pub fn note(&self) -> Option<Warning> {
        let used: BTreeSet<&str> = self.assigned.iter().filter_map(|id| Some(self.defined.get(id)?.as_str())).collect();
        used.iter().any(|&unit| unit != "millimetres").then(|| {
            let used = Vec::from_iter(used).join(" and ");
            let message = format!("the file is in {used:.80}, and the result in millimetres; --units chooses another");
            Warning::remark(Topic::Units, message)
        })
    }
}

fn in_words(name: &str) -> String {
    let name = name.to_lowercase().replace("meter", "metre");
    match name.trim_end_matches('s') {
        "in" | "inch" | "inche" => "inches".into(),
        "ft" | "foot" | "feet" => "feet".into(),
        "mm" => "millimetres".into(),
        "cm" => "centimetres".into(),
        "m" => "metres".into(),
        unit if unit.ends_with("metre") => format!("{unit}s"),
        _ => format!("the unit {name:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_unit_that_is_assigned_counts() {
        let mut units = FileUnits::default();
        units.read_step(1, "LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT( .MILLI., .METRE. ) );");
        units.read_step(2, "CONVERSION_BASED_UNIT('INCH',#7)\nLENGTH_UNIT() NAMED_UNIT(#8));");
        units.read_step(3, "LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));");
        units.read_step(4, "GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#5,#6)) REPRESENTATION_CONTEXT('',''));");
        assert_eq!(units.note(), None);
        units.read_step(9, "GLOBAL_UNIT_ASSIGNED_CONTEXT((#5, #2)));");
        assert!(units.note().unwrap().message.contains("is in inches and millimetres,"));

        let iges = format!("{:72}G      1\n", ",,4Hpart,1.,6,1HM,1,0.01;");
        assert!(FileUnits::of_iges(iges.as_bytes()).note().unwrap().message.contains("is in metres,"));
    }
}
