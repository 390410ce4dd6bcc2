//! No stage imports a later one, and no two files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Names from the crate's root.
type Route = Vec<String>;

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().is_some_and(|it| it == "rs").then(|| path.into()).into_iter().collect(),
    }
}

/// The words and signs of a file, without its comments and its tests.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = code.lines().flat_map(|line| line.split("//").next().unwrap().chars().chain([' ']));
    let spaced = |c: char| if c.is_alphanumeric() || c == '_' { c.to_string() } else { format!(" {c} ") };
    code.map(spaced).collect::<String>().replace(":  :", "::").split_whitespace().map(String::from).collect()
}

/// Reads one path, which may branch in braces, and returns the tokens after it.
fn read_path<'a>(tokens: &'a [String], mut route: Route, found: &mut Vec<Route>) -> &'a [String] {
    let (first, mut rest) = tokens.split_first().unwrap();
    match first.as_str() {
        "{" => {
            while rest[0] != "}" {
                rest = read_path(rest, route.clone(), found);
                rest = &rest[rest.iter().position(|token| token == "," || token == "}").unwrap()..];
                rest = &rest[usize::from(rest[0] == ",")..];
            }
            return &rest[1..];
        }
        "crate" => route.clear(),
        "super" => drop(route.pop()),
        "self" => {}
        name => route.push(name.into()),
    }
    if rest.first().is_some_and(|token| token == "::") {
        return read_path(&rest[1..], route, found);
    }
    found.push(route);
    rest
}

/// Every path in the `text` of `module` that starts with a word for which `starts` holds.
fn paths(text: &str, module: &Route, starts: impl Fn(&str) -> bool) -> Vec<Route> {
    let (tokens, mut found) = (tokens(text), Vec::new());
    for at in (1..tokens.len().saturating_sub(1)).filter(|&at| tokens[at - 1] != "::" && tokens[at + 1] == "::") {
        if starts(&tokens[at]) {
            read_path(&tokens[at..], module.clone(), &mut found);
        }
    }
    found
}

/// For each file of the library, the files that define what it names.
fn imports() -> BTreeMap<Route, BTreeSet<Route>> {
    let files =
        sources(Path::new("src")).into_iter().filter(|it| !it.starts_with("src/bin") && !it.ends_with("tests.rs"));
    let module = |file: &Path| -> Route {
        let names = file.with_extension("").iter().skip(1).map(|name| name.to_str().unwrap().into()).collect::<Route>();
        names.into_iter().filter(|name| name != "mod" && name != "lib").collect()
    };
    let texts: BTreeMap<Route, String> = files.map(|file| (module(&file), fs::read_to_string(file).unwrap())).collect();
    let below = |module: &Route, name: &str| [&module[..], &[name.into()]].concat();
    let named = |(module, text): (&Route, &String)| {
        let starts = |word: &str| word == "crate" || word == "super" || texts.contains_key(&below(module, word));
        (module.clone(), paths(text, module, starts))
    };
    let named: BTreeMap<Route, Vec<Route>> = texts.iter().map(named).collect();
    // A name that a folder only hands on belongs to the file that it comes from.
    let home = |path: &Route| {
        let mut path = path;
        loop {
            let depth = (0..=path.len()).rfind(|&depth| texts.contains_key(&path[..depth])).unwrap();
            let is_source =
                |it: &&Route| it.len() > depth + 1 && it[..depth] == path[..depth] && it.last() == path.get(depth);
            match named[&path[..depth]].iter().filter(is_source).find(|it| texts.contains_key(&it[..=depth])) {
                Some(source) => path = source,
                None => return path[..depth].to_vec(),
            }
        }
    };
    named.iter().map(|(module, paths)| (module.clone(), paths.iter().map(home).collect())).collect()
}

#[test]
fn paths_are_found_in_braces_and_inline() {
    let text = "use crate::{a::{B, C as D}, e};\n// crate::no\nfn f() { super::super::g::h(1); }";
    let found = paths(text, &vec!["x".into(), "y".into()], |word| word == "crate" || word == "super");
    assert_eq!(found.iter().map(|path| path.join("::")).collect::<Vec<_>>(), ["a::B", "a::C", "e", "g::h"]);
}

#[test]
fn imports_follow_the_table_in_the_architecture_page() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let table: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let place = |module: &Route| {
        let name = module.first()?;
        Some(table.iter().position(|it| it == name).unwrap_or_else(|| panic!("`{name}` is not in the table")))
    };
    for (module, used) in imports().iter().filter(|(module, _)| !module.is_empty()) {
        assert_eq!(used.iter().find(|used| place(used) > place(module)), None, "in {module:?}");
    }
}

/// A folder's `mod.rs` may hold what its files share.
#[test]
fn no_two_files_import_each_other() {
    let imports = imports();
    let pairs = imports.iter().flat_map(|(a, used)| used.iter().map(move |b| (a, b)));
    let mutual: Vec<_> = pairs.filter(|&(a, b)| a < b && !b.starts_with(a) && imports[b].contains(a)).collect();
    assert!(mutual.is_empty(), "{mutual:?}");
}
