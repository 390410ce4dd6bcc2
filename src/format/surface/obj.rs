//! Wavefront's `.obj`. Objects and groups are labels.

use super::polygons::Polygons;
use crate::format::text::{Parsed, Scanner, Wanted, Words, name};
use crate::format::{Contents, ReadError};

/// What writers call the absence of a group.
const NO_GROUP: [&str; 4] = ["", "default", "off", "(null)"];
/// Each face is stored once for each of its groups.
const MAX_GROUPS_OF_A_FACE: usize = 16;

pub fn read(scanner: &mut Scanner<'_>) -> Result<Contents, ReadError> {
    let mut reader = Reader::default();
    let mut joined = Vec::new();
    scanner.lines(|line| {
        // A backslash at the end of a line continues it.
        if let Some(start) = line.trim_ascii_end().strip_suffix(b"\\").filter(|start| !start.starts_with(b"#")) {
            joined.extend(start.iter().chain(b" "));
            return Ok(());
        }
        joined.extend(line);
        let mut words = Words::new(&joined);
        let result = reader.statement(&mut words).map_err(|wanted| words.complaint_in_line(wanted));
        joined.clear();
        result
    })?;
    reader.polygons.finish(1)
}

#[derive(Default)]
struct Reader {
    polygons: Polygons,
    object: Option<usize>,
    /// The object, and the groups within it.
    groups: Vec<usize>,
}

impl Reader {
    fn statement(&mut self, words: &mut Words<'_>) -> Parsed<()> {
        let Ok(keyword) = words.word() else { return Ok(()) };
        match keyword {
            b"v" | b"V" => self.polygons.points.push(words.point()?),
            b"f" | b"F" | b"fo" => {
                let mut corners = Vec::new();
                while corners.len() < 3 || words.peek().is_some() {
                    corners.push(corner(words, self.polygons.points.len())?);
                }
                self.polygons.add(&corners, &self.groups);
            }
            b"o" => {
                self.object = self.group(words.rest());
                self.groups = Vec::from_iter(self.object);
            }
            b"g" => {
                self.groups = Vec::from_iter(self.object);
                while let Ok(word) = words.word() {
                    let group = self.group(word);
                    self.groups.extend(group);
                    if self.groups.len() > MAX_GROUPS_OF_A_FACE {
                        return Err(Wanted::Other("at most 16 groups for a face"));
                    }
                }
            }
            b"surf" => return Err(Wanted::Other("polygons, not a free-form surface (export the part as a mesh)")),
            _ => {}
        }
        Ok(())
    }

    fn group(&mut self, text: &[u8]) -> Option<usize> {
        Some(name(text)).filter(|name| !NO_GROUP.contains(&name.as_str())).map(|name| self.polygons.group(name))
    }
}

/// A vertex's number comes before any slash. A negative one counts back from the latest vertex.
fn corner(words: &mut Words<'_>, points: usize) -> Parsed<u32> {
    words.word_as(Wanted::Other("the number of a vertex, from 1 or back from -1"), |word| {
        let number: i32 = str::from_utf8(word.split(|&byte| byte == b'/').next()?).ok()?.parse().ok()?;
        u32::try_from(i64::from(number) + if number < 0 { points as i64 } else { -1 }).ok()
    })
}
