//! The elements of one of VTK's XML files, and their arrays: ASCII, inline or appended, raw or base64, compressed or not.

use std::borrow::Cow;
use std::io;

use quick_xml::events::{BytesStart, Event};

use super::payload::{Compressor, Packing, Payload};
use crate::format::ReadError;
use crate::format::binary::{Endian, Scalar};
use crate::format::text::{Words, name};

/// Far more levels of elements than VTK writes.
const MAX_DEPTH: usize = 32;

pub fn attribute(tag: &BytesStart<'_>, key: &str) -> Option<String> {
    let text = name(&tag.try_get_attribute(key).ok()??.value);
    Some(quick_xml::escape::unescape(&text).map_or_else(|_| text.clone(), String::from))
}

pub fn bad_attribute(tag: &BytesStart<'_>, name: &str, expected: &str) -> ReadError {
    let found = attribute(tag, name).map_or("missing".into(), |value| format!("\"{value:.40}\""));
    let part = format!("<{}>", String::from_utf8_lossy(tag.name().as_ref()));
    ReadError::content(part, format!("`{name}` is {found}, but must be {expected}"))
}

pub fn size_attribute(tag: &BytesStart<'_>, name: &str, limit: usize) -> Result<usize, ReadError> {
    let size = attribute(tag, name).and_then(|value| value.parse().ok()).filter(|&size| size <= limit);
    size.ok_or_else(|| bad_attribute(tag, name, &format!("a number from 0 to {limit}")))
}

fn packing(root: &BytesStart<'_>) -> Result<Packing, ReadError> {
    let has = |name, value| attribute(root, name).as_deref() == Some(value);
    Ok(Packing {
        endian: if has("byte_order", "BigEndian") { Endian::Big } else { Endian::Little },
        header: Scalar::Unsigned(if has("header_type", "UInt64") { 8 } else { 4 }),
        compressor: match attribute(root, "compressor").as_deref() {
            None | Some("") => None,
            Some("vtkZLibDataCompressor") => Some(Compressor::Zlib),
            Some("vtkLZ4DataCompressor") => Some(Compressor::Lz4),
            Some("vtkLZMADataCompressor") => Some(Compressor::Lzma),
            Some(_) => return Err(bad_attribute(root, "compressor", "VTK's ZLib, LZ4 or LZMA")),
        },
    })
}

pub fn scalar(tag: &BytesStart<'_>) -> Option<Scalar> {
    let name = attribute(tag, "type")?;
    let (kind, bits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    match (kind, bits.parse::<usize>().ok()?) {
        ("Float", 32) => Some(Scalar::Float),
        ("Float", 64) => Some(Scalar::Double),
        ("Int", bits @ (8 | 16 | 32 | 64)) => Some(Scalar::Signed(bits / 8)),
        ("UInt", bits @ (8 | 16 | 32 | 64)) => Some(Scalar::Unsigned(bits / 8)),
        _ => None,
    }
}

/// A `<DataArray>` that has not been decoded.
pub struct Entry<'a> {
    /// The element that it is in, such as `Points`.
    pub section: Vec<u8>,
    pub tag: BytesStart<'a>,
    text: Cow<'a, [u8]>,
}

/// A `<Piece>`, or a `<DataSet>` in a list of files.
pub struct Part<'a> {
    pub tag: BytesStart<'a>,
    pub entries: Vec<Entry<'a>>,
}

pub struct Document<'a> {
    /// The element that names the kind of data set, such as `<ImageData>`.
    pub data_set: BytesStart<'a>,
    pub parts: Vec<Part<'a>>,
    pub field_data: Vec<Entry<'a>>,
    packing: Packing,
    appended: &'a [u8],
    appended_is_base64: bool,
}

impl<'a> Document<'a> {
    /// Stops at the appended data, which are not XML if they are raw.
    pub fn parse(text: &'a [u8]) -> Result<Self, ReadError> {
        let mut reader = quick_xml::Reader::from_reader(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut found_packing, mut data_set) = (None, None);
        let (mut parts, mut field_data) = (Vec::<Part<'_>>::new(), Vec::new());
        let mut content = Cow::default();
        let mut open: Vec<BytesStart<'_>> = Vec::new();
        let (appended, appended_is_base64) = loop {
            let event = reader.read_event();
            let (before, after) = text.split_at(text.len().min(reader.buffer_position() as usize));
            let fault = |problem: String| ReadError::syntax(before.split(|&b| b == b'\n').count() as u64, problem);
            let parent = open.last().map(|tag| tag.name().0);
            match event.map_err(|error| fault(format!("bad XML ({error})")))? {
                Event::Start(_) if open.len() == MAX_DEPTH => return Err(fault("the XML is nested too deeply".into())),
                Event::Start(tag) => {
                    match (parent, tag.name().0) {
                        (None, b"VTKFile") => found_packing = Some(packing(&tag)?),
                        (_, b"Piece" | b"DataSet") => parts.push(Part { tag: tag.clone(), entries: Vec::new() }),
                        (_, b"AppendedData") => {
                            let data = after.trim_ascii_start().strip_prefix(b"_").unwrap_or_default();
                            break (data, attribute(&tag, "encoding").as_deref() != Some("raw"));
                        }
                        (Some(b"VTKFile"), _) => _ = data_set.get_or_insert(tag.clone()),
                        _ => {}
                    }
                    open.push(tag);
                }
                Event::Text(text) if parent == Some(b"DataArray") && !text.trim_ascii().is_empty() => {
                    content = text.into_inner();
                }
                Event::End(_) => match (open.pop(), open.last().map(|tag| tag.name().0)) {
                    (_, None) => break (&[][..], false),
                    (Some(tag), Some(section)) if tag.name().0 == b"DataArray" => {
                        let entry = Entry { section: section.into(), tag, text: std::mem::take(&mut content) };
                        match parts.last_mut() {
                            Some(part) if section != b"FieldData" => part.entries.push(entry),
                            _ => field_data.push(entry),
                        }
                    }
                    _ => {}
                },
                Event::Eof => return Err(fault("the file ends without </VTKFile>".into())),
                _ => {}
            }
        };
        let (packing, data_set) =
            found_packing.zip(data_set).ok_or_else(|| ReadError::content("<VTKFile>", "it is missing or empty"))?;
        Ok(Self { data_set, parts, field_data, packing, appended, appended_is_base64 })
    }

    /// The values of an array, which must be `count`.
    pub fn values(&self, entry: Option<&Entry<'_>>, name: &str, count: usize) -> Result<Vec<f64>, ReadError> {
        let fault = |problem: String| ReadError::content(format!("the array `{name}`"), problem);
        let Entry { tag, text, .. } = entry.ok_or_else(|| fault("it is missing".into()))?;
        let miscount = |found| fault(format!("it has {found} values, where {count} are needed"));
        let bytes = match attribute(tag, "format").unwrap_or("ascii".into()).as_str() {
            "ascii" => {
                let values = parse_ascii(text).map_err(fault)?;
                return if values.len() == count { Ok(values) } else { Err(miscount(values.len())) };
            }
            "binary" => self.unpack_inline(text),
            "appended" => {
                let offset = size_attribute(tag, "offset", usize::MAX)?;
                Payload::new(self.appended.get(offset..).unwrap_or_default(), self.appended_is_base64)
                    .unpack(self.packing)
            }
            _ => return Err(bad_attribute(tag, "format", "ascii, binary or appended")),
        };
        let bytes = bytes.map_err(|error| fault(error.to_string()))?;
        let scalar = scalar(tag).ok_or_else(|| bad_attribute(tag, "type", "numeric, such as Float64"))?;
        let found = bytes.len() / scalar.size();
        if found == count { Ok(scalar.decode(&bytes, self.packing.endian).collect()) } else { Err(miscount(found)) }
    }

    fn unpack_inline(&self, text: &[u8]) -> io::Result<Vec<u8>> {
        let unbroken: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
        Payload::new(&unbroken, true).unpack(self.packing)
    }
}

fn parse_ascii(text: &[u8]) -> Result<Vec<f64>, String> {
    let text = [text, b"\n"].concat();
    let (mut words, mut values) = (Words::new(&text), Vec::new());
    loop {
        match words.any_number() {
            Ok(value) => values.push(value),
            Err(_) if words.rest().is_empty() => return Ok(values),
            Err(wanted) => return Err(format!("value {}: {}", values.len(), words.complaint(wanted))),
        }
    }
}
