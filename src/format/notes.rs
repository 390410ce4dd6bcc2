//! Comments that keep a group's name and number where the format has no place for one of them.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::mesh::{Group, Labels};

const MARK: &str = "motohex label ";

/// A group's dimension, what the file calls it, and its own number and name.
type Note = (usize, String, Option<i32>, Option<String>);

/// Writes a line that starts with `comment`. JSON keeps any name on that one line.
pub(super) fn write<T>(
    out: &mut dyn Write,
    comment: &str,
    dimension: usize,
    called: &str,
    group: &Group<T>,
) -> io::Result<()> {
    writeln!(out, "{comment} {MARK}{}", serde_json::to_string(&(dimension, called, group.number, &group.name))?)
}

#[derive(Default)]
pub(super) struct Notes(FxHashMap<(usize, String), (Option<i32>, Option<String>)>);

impl Notes {
    /// Takes in a comment, if it is a note.
    pub fn read(&mut self, comment: &str) {
        let note = comment.split_once(MARK).and_then(|(_, json)| serde_json::from_str::<Note>(json).ok());
        if let Some((dimension, called, number, name)) = note {
            self.0.insert((dimension, called), (number, name));
        }
    }

    pub fn has(&self, dimension: usize, called: &str) -> bool {
        self.0.contains_key(&(dimension, called.into()))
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
            if let Some(own) = self.0.get(&(dimension, group.title())) {
                (group.number, group.name) = own.clone();
            }
        }
    }
}
