//! The numbers in a `.msh` file, which are alike in text and in binary.

use smallvec::SmallVec;

use crate::format::ReadError;
use crate::format::binary::{Endian, Scalar};
use crate::format::text::{Scanner, Wanted};

const INT: Scalar = Scalar::Signed(4);

/// A few whole numbers, such as an element's nodes.
pub type Record = SmallVec<[u64; 16]>;

pub struct Records<'s, 'a> {
    pub scanner: &'s mut Scanner<'a>,
    pub is_version_2: bool,
    /// None for text.
    pub endian: Option<Endian>,
    /// The binary type of counts, and of the tags of nodes and elements.
    size: Scalar,
}

impl<'s, 'a> Records<'s, 'a> {
    pub fn new(scanner: &'s mut Scanner<'a>) -> Result<Self, ReadError> {
        let start = scanner.window().trim_ascii_start();
        if start.starts_with(b"$NOD") {
            let advice = "this is version 1 of Gmsh's format; open it in Gmsh and save it as version 2.2 or 4.1";
            return Err(ReadError::Unusable(advice.into()));
        } else if start.starts_with(b"(") {
            let advice = "this is a Fluent mesh, not one of Gmsh; export it as Abaqus (.inp) or convert it to VTK";
            return Err(ReadError::Unusable(advice.into()));
        }
        scanner.skip_past("$MeshFormat")?;
        let mut records = Self { scanner, is_version_2: true, endian: None, size: INT };
        records.read_format()?;
        records.scanner.parse(|words| words.keyword("$EndMeshFormat")).map(|()| records)
    }

    /// The body of `$MeshFormat`.
    pub fn read_format(&mut self) -> Result<(), ReadError> {
        let (is_version_2, is_binary, size) = self.scanner.parse(|words| {
            let wanted = Wanted::Other("version 2.2 or 4.1 (open the file in Gmsh and save it again)");
            let is_version_2 = words.word_as(wanted, |version| {
                (version.starts_with(b"2") || version == b"4.1").then(|| version != b"4.1")
            })?;
            let (is_binary, size) = (words.integer()? == 1, words.integer()?);
            words.rest_of_line()?;
            Ok((is_version_2, is_binary, if is_version_2 { INT } else { Scalar::Unsigned(size.clamp(4, 8) as usize) }))
        })?;
        // A binary file shows its byte order by the number 1.
        let one = is_binary.then(|| self.scanner.bytes("$MeshFormat", 4)).transpose()?;
        self.endian = one.map(|one| if one[0] == 1 { Endian::Little } else { Endian::Big });
        (self.is_version_2, self.size) = (is_version_2, size);
        Ok(())
    }

    /// The name of the next section. As in Gmsh, text between sections is a comment.
    pub fn next_section(&mut self) -> Result<Option<String>, ReadError> {
        while !self.scanner.at_end()? {
            let name = self.scanner.parse(|words| {
                let name = words.word()?.strip_prefix(b"$").map(|name| String::from_utf8_lossy(name).into_owned());
                words.rest_of_line().map(|_| name)
            })?;
            if name.is_some() {
                return Ok(name);
            }
        }
        Ok(None)
    }

    /// The sign of a tag tells an orientation, and is dropped.
    fn whole(&mut self, count: u64, scalar: Scalar) -> Result<Record, ReadError> {
        match self.endian {
            Some(endian) => {
                (0..count).map(|_| Ok(self.scanner.scalar("a record", scalar, endian)?.abs() as u64)).collect()
            }
            None => self.scanner.parse(|words| (0..count).map(|_| words.signed().map(i64::unsigned_abs)).collect()),
        }
    }

    pub fn ints(&mut self, count: u64) -> Result<Record, ReadError> {
        self.whole(count, INT)
    }

    pub fn sizes(&mut self, count: u64) -> Result<Record, ReadError> {
        self.whole(count, self.size)
    }

    pub fn size(&mut self) -> Result<u64, ReadError> {
        Ok(self.sizes(1)?[0])
    }

    /// A count, and then that many tags.
    pub fn list(&mut self) -> Result<Record, ReadError> {
        self.size().and_then(|count| self.ints(count))
    }

    pub fn doubles(&mut self, count: u64) -> Result<SmallVec<[f64; 6]>, ReadError> {
        match self.endian {
            Some(endian) => (0..count).map(|_| self.scanner.scalar("a node", Scalar::Double, endian)).collect(),
            None => self.scanner.parse(|words| (0..count).map(|_| words.number()).collect()),
        }
    }

    /// The box round an entity, which may be infinite.
    pub fn skip_bounds(&mut self, count: u64) -> Result<(), ReadError> {
        match self.endian {
            Some(_) => self.doubles(count).map(drop),
            None => self.scanner.parse(|words| (0..count).try_for_each(|_| words.word().map(drop))),
        }
    }

    /// A count that is text also in a binary file.
    pub fn text_count(&mut self) -> Result<usize, ReadError> {
        self.scanner.parse(|words| words.count().and_then(|count| words.rest_of_line().map(|_| count)))
    }
}
