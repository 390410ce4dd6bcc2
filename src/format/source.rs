//! Undoes what happened to a file's bytes on their way to disk: gzip, byte-order marks and wide encodings.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use super::binary::{Endian, Scalar};

pub(super) type Source<'a> = Box<dyn Read + Send + 'a>;

const FREE_EXPANSION: u64 = 32 << 20;
const MAX_EXPANSION_RATIO: u64 = 100;

/// Refuses compression bombs. Meshes shrink by a factor of 20 at best, a run of one byte by 1,000.
pub(super) fn check_expansion(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked <= FREE_EXPANSION + packed.saturating_mul(MAX_EXPANSION_RATIO) {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "the compressed data expand past the limit of {} MiB plus {MAX_EXPANSION_RATIO} times their size; \
         if the file is genuine, store it uncompressed",
        FREE_EXPANSION >> 20
    )))
}

/// The content as UTF-8 or other 8-bit text, or as the binary data it is. Goes by the first bytes, not by the name.
pub(super) fn decode(source: Source<'_>) -> io::Result<Source<'_>> {
    let (mut head, mut rest) = split_head(source)?;
    if head.starts_with(b"\x1f\x8b") {
        let packed = BufReader::new(Cursor::new(head).chain(rest)).take(u64::MAX);
        (head, rest) = split_head(Box::new(Gunzip { decoder: MultiGzDecoder::new(packed), unpacked: 0 }))?;
    }
    // The length of the mark, and the width and byte order of a code unit.
    let (mark, width, endian) = match head[..] {
        [0xef, 0xbb, 0xbf, ..] => (3, 1, Endian::Big),
        [0xff, 0xfe, 0, 0, ..] => (4, 4, Endian::Little),
        [0, 0, 0xfe, 0xff, ..] => (4, 4, Endian::Big),
        [0xff, 0xfe, ..] => (2, 2, Endian::Little),
        [0xfe, 0xff, ..] => (2, 2, Endian::Big),
        [1..128, 0, 1..128, 0, ..] => (0, 2, Endian::Little),
        [0, 1..128, 0, 1..128, ..] => (0, 2, Endian::Big),
        _ => (0, 1, Endian::Big),
    };
    // The header of a binary STL file may be text in any encoding.
    let is_text = Scalar::Unsigned(width).decode(&head[mark..], endian).all(|unit| unit > 0.0);
    if width == 1 || !is_text {
        return Ok(Box::new(Cursor::new(head.split_off(if is_text { mark } else { 0 })).chain(rest)));
    }
    rest.read_to_end(&mut head)?;
    let units = Scalar::Unsigned(width).decode(&head[mark..], endian);
    let text: String = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(|found| found.unwrap_or('?')).collect(),
        _ => units.map(|unit| char::from_u32(unit as u32).unwrap_or('?')).collect(),
    };
    Ok(Box::new(Cursor::new(text)))
}

fn split_head(mut source: Source<'_>) -> io::Result<(Vec<u8>, Source<'_>)> {
    let mut head = Vec::new();
    source.by_ref().take(256).read_to_end(&mut head)?;
    Ok((head, source))
}

struct Gunzip<R> {
    /// `Take` counts down from `u64::MAX`, which tells how much was consumed.
    decoder: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
}

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let explain = |e: io::Error| io::Error::new(e.kind(), format!("the gzip data are cut short or damaged ({e})"));
        let length = self.decoder.read(buffer).map_err(explain)?;
        self.unpacked += length as u64;
        check_expansion(u64::MAX - self.decoder.get_ref().limit(), self.unpacked)?;
        Ok(length)
    }
}
