//! Comments that keep a group's name and number where the format has no place for one of them.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::groups::clipped;
use crate::mesh::{Group, Labels};

const MARK: &str = "motohex label ";
/// For the lines that a long note starts with.
const PART: &str = "motohex long label ";
/// The bytes of a note on one line. Abaqus allows 256 in all.
const LINE: usize = 200;

/// A group's dimension, what the file calls it, and its own number and name.
type Note = (usize, String, Option<i32>, Option<String>);

/// Writes lines that start with `comment`. JSON keeps the line breaks of a name out of them.
pub(super) fn write<T>(
    out: &mut dyn Write,
    comment: &str,
    dimension: usize,
    called: &str,
    group: &Group<T>,
) -> io::Result<()> {
    let note = serde_json::to_string(&(dimension, called, group.number, &group.name))?;
    let mut rest = note.as_str();
    while rest.len() > LINE {
        // Quoting may double it.
        let part = clipped(rest, LINE / 2);
        writeln!(out, "{comment} {PART}{}", serde_json::to_string(part)?)?;
        rest = &rest[part.len()..];
    }
    writeln!(out, "{comment} {MARK}{rest}")
}

#[derive(Default)]
pub(super) struct Notes {
    own: FxHashMap<(usize, String), (Option<i32>, Option<String>)>,
    /// Of a note that has not ended yet.
    start: String,
}

impl Notes {
    /// Takes in a comment, if it is a note.
    pub fn read(&mut self, comment: &str) {
        let Some(text) = comment.find("motohex l").map(|at| &comment[at..]) else { return };
        if let Some(json) = text.strip_prefix(PART) {
            self.start += &serde_json::from_str::<String>(json).unwrap_or_default();
            return;
        }
        let json = std::mem::take(&mut self.start) + text.strip_prefix(MARK).unwrap_or_default();
        if let Ok((dimension, called, number, name)) = serde_json::from_str::<Note>(&json) {
            self.own.insert((dimension, called), (number, name));
        }
    }

    pub fn has(&self, dimension: usize, called: &str) -> bool {
        self.own.contains_key(&(dimension, called.into()))
    }

    /// Gives the groups their own numbers and names back.
    pub fn restore(&self, labels: &mut Labels) {
        self.restore_in(0, &mut labels.vertices);
        self.restore_in(1, &mut labels.curves);
        self.restore_in(2, &mut labels.surfaces);
        self.restore_in(3, &mut labels.volumes);
    }

    fn restore_in<T>(&self, dimension: usize, groups: &mut [Group<T>]) {
        for group in groups {
            if let Some(own) = self.own.get(&(dimension, group.title())) {
                (group.number, group.name) = own.clone();
            }
        }
    }
}
