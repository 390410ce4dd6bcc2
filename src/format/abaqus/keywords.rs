//! Keywords and parameters in full. Abaqus takes any start of one that no other has.

/// The keywords that bear on the mesh, each with all its parameters, and a few that start as those do.
const KEYWORDS: [(&str, &[&str]); 21] = [
    ("NODE", &["INPUT", "NSET", "SYSTEM"]),
    ("ELEMENT", &["TYPE", "ELSET", "INPUT", "FILE", "OFFSET", "SOLIDELEMENTNUMBERING"]),
    ("NSET", &["NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"]),
    ("ELSET", &["ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"]),
    ("SURFACE", &["NAME", "TYPE", "COMBINE", "CROP", "INTERNAL", "TRIM", "PROPERTY"]),
    ("SOLIDSECTION", &["ELSET", "MATERIAL", "COMPOSITE", "CONTROLS", "ORIENTATION"]),
    ("INCLUDE", &["INPUT", "PASSWORD"]),
    ("PART", &["NAME"]),
    ("ENDPART", &[]),
    ("INSTANCE", &["NAME", "PART", "INSTANCE", "LIBRARY"]),
    ("ENDINSTANCE", &[]),
    ("NGEN", &[]),
    ("NFILL", &[]),
    ("NCOPY", &[]),
    ("NMAP", &[]),
    ("ELGEN", &[]),
    ("ELCOPY", &[]),
    ("SYSTEM", &[]),
    ("PARAMETER", &[]),
    ("ELASTIC", &[]),
    // CalculiX's decks may end so.
    ("END", &[]),
];

/// In upper case, and without blanks or a star.
fn plain(word: &str) -> String {
    word.replace(['*', ' ', '\t'], "").to_uppercase()
}

/// The one of `known` that `word` is short for, or `word` itself if there is none. Fails if there are several.
fn in_full<'a>(word: String, known: impl Iterator<Item = &'a str>) -> Result<String, String> {
    let longer: Vec<&str> = known.filter(|full| !word.is_empty() && full.starts_with(&word)).collect();
    match longer[..] {
        [full] => Ok(full.into()),
        [a, b, ..] if !longer.contains(&word.as_str()) => Err(format!("{word} may be short for {a} or for {b}")),
        _ => Ok(word),
    }
}

pub fn keyword(word: &str) -> Result<String, String> {
    in_full(plain(word), KEYWORDS.iter().map(|(keyword, _)| *keyword))
}

fn parameters_of(keyword: &str) -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().filter(move |(own, _)| *own == keyword).flat_map(|(_, parameters)| parameters.iter().copied())
}

pub fn parameter(keyword: &str, word: &str) -> Result<String, String> {
    in_full(plain(word), parameters_of(keyword))
}

/// Whether `next` has more parameters for a keyword's line that ends with a comma. Some programs put data there.
pub fn goes_on(line: &str, next: &str) -> bool {
    let first = |line: &str| plain(line.split(',').next().unwrap_or_default());
    let is_parameter = |keyword: String| parameters_of(&keyword).any(|full| full.starts_with(&first(next)));
    // A shorter word is more likely the name of a set.
    !next.starts_with('*')
        && (next.contains('=') || first(next).len() >= 3 && keyword(&first(line)).is_ok_and(is_parameter))
}
