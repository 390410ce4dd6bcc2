//! The binary data of one array of an XML file: a header of sizes, and then the bytes, perhaps in compressed
//! blocks. Both are raw or in base64.

use std::io::{self, Read};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::format::binary::{Endian, Scalar};
use crate::format::source::check_expansion;

#[derive(Clone, Copy)]
pub enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// How all the arrays of a file are stored.
#[derive(Clone, Copy)]
pub struct Packing {
    pub endian: Endian,
    pub header: Scalar,
    pub compressor: Option<Compressor>,
}

/// The bytes from the start of an array on.
pub struct Payload<'a> {
    rest: &'a [u8],
    /// For base64: bytes that were decoded together with the last ones taken.
    spare: Option<Vec<u8>>,
}

fn cut_short() -> io::Error {
    io::Error::other("its data are cut short")
}

impl<'a> Payload<'a> {
    pub fn new(text: &'a [u8], is_base64: bool) -> Self {
        Self { rest: text, spare: is_base64.then(Vec::new) }
    }

    pub fn unpack(mut self, packing: Packing) -> io::Result<Vec<u8>> {
        let first = self.sizes(1, packing)?[0];
        let Some(compressor) = packing.compressor else { return self.take(first) };
        let [full, last] = self.sizes(2, packing)?[..] else { return Err(cut_short()) };
        let (mut bytes, mut packed) = (Vec::new(), 0);
        for (i, size) in self.sizes(first, packing)?.into_iter().enumerate() {
            let block = self.take(size)?;
            let length = if i + 1 == first && last > 0 { last } else { full };
            packed += size as u64;
            check_expansion(packed, bytes.len().saturating_add(length) as u64)?;
            let start = bytes.len();
            bytes.resize(start + length, 0);
            inflate(compressor, &block, &mut bytes[start..])
                .map_err(|error| io::Error::other(format!("compressed block {i} is damaged ({error})")))?;
        }
        Ok(bytes)
    }

    fn sizes(&mut self, count: usize, packing: Packing) -> io::Result<Vec<usize>> {
        let bytes = self.take(count.saturating_mul(packing.header.size()))?;
        Ok(packing.header.decode(&bytes, packing.endian).map(|size| size as usize).collect())
    }

    /// Writers differ on whether the header is padded as a base64 text of its own. Taking whole groups of four
    /// characters, and no more than needed, reads both.
    fn take(&mut self, length: usize) -> io::Result<Vec<u8>> {
        let Some(spare) = &mut self.spare else {
            return Ok(self.rest.split_off(..length).ok_or_else(cut_short)?.to_vec());
        };
        let characters = length.saturating_sub(spare.len()).div_ceil(3).saturating_mul(4);
        let text = self.rest.split_off(..characters).ok_or_else(cut_short)?;
        let mut bytes = std::mem::take(spare);
        BASE64_STANDARD.decode_vec(text, &mut bytes).map_err(|e| io::Error::other(format!("bad base64 ({e})")))?;
        *spare = bytes.get(length..).ok_or_else(cut_short)?.to_vec();
        bytes.truncate(length);
        Ok(bytes)
    }
}

fn inflate(compressor: Compressor, block: &[u8], bytes: &mut [u8]) -> io::Result<()> {
    /// Twice what xz's highest preset needs.
    const LZMA_MEMORY: u64 = 128 << 20;
    match compressor {
        Compressor::Zlib => read_all(flate2::bufread::ZlibDecoder::new(block), bytes),
        Compressor::Lzma => {
            let stream = xz2::stream::Stream::new_stream_decoder(LZMA_MEMORY, 0)?;
            read_all(xz2::bufread::XzDecoder::new_stream(block, stream), bytes)
        }
        Compressor::Lz4 => {
            let length = lz4_flex::block::decompress_into(block, bytes).map_err(io::Error::other)?;
            if length == bytes.len() { Ok(()) } else { Err(cut_short()) }
        }
    }
}

/// A decoder verifies its checksum only when it is read to its end.
fn read_all(mut decoder: impl Read, bytes: &mut [u8]) -> io::Result<()> {
    decoder.read_exact(bytes)?;
    if decoder.read(&mut [0])? == 0 { Ok(()) } else { Err(io::Error::other("it is longer than its header says")) }
}
