//! Parses the rows in a window of text on all cores.

use rayon::prelude::*;

use super::{Parsed, Words};

/// Bytes that one task parses.
const CHUNK: usize = 1 << 16;

/// Up to `limit` rows from the start of `text`, and their length in bytes. Chunks are cut at line breaks and parsed
/// side by side, on the guess that a row starts there. A chunk counts if the one before it was parsed to its end.
pub fn parse_window<T: Send>(
    text: &[u8],
    mut limit: usize,
    row: &(impl Fn(&mut Words<'_>) -> Parsed<T> + Sync),
) -> (Vec<Vec<T>>, usize) {
    let (mut chunks, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let line_end = rest.get(CHUNK..).and_then(|tail| memchr::memchr(b'\n', tail));
        let chunk;
        (chunk, rest) = rest.split_at(line_end.map_or(rest.len(), |end| CHUNK + end + 1));
        chunks.push(chunk);
    }
    let parsed: Vec<_> = chunks.par_iter().map(|chunk| parse_chunk(chunk, limit, row)).collect();

    let (mut batches, mut total) = (Vec::new(), 0);
    for (chunk, guess) in chunks.into_iter().zip(parsed) {
        let (batch, length) = if guess.0.len() > limit { parse_chunk(chunk, limit, row) } else { guess };
        limit -= batch.len();
        total += length;
        batches.push(batch);
        if limit == 0 || !chunk[length..].trim_ascii().is_empty() {
            break;
        }
        total += chunk.len() - length;
    }
    (batches, total)
}

fn parse_chunk<T>(chunk: &[u8], limit: usize, row: &impl Fn(&mut Words<'_>) -> Parsed<T>) -> (Vec<T>, usize) {
    let (mut rows, mut length) = (Vec::new(), 0);
    let mut words = Words::new(chunk);
    while rows.len() < limit
        && let Ok(parsed) = row(&mut words)
    {
        rows.push(parsed);
        length = chunk.len() - words.rest().len();
    }
    (rows, length)
}
