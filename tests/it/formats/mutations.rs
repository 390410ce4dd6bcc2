//! Damaged copies of the fuzzer's seeds make nothing panic.

use std::path::Path;
use std::{env, fs, panic};

use motohex::{Model, Options, ReadOptions};

use super::*;

const NUMBERS: [&str; 12] = ["0", "1", "2", "3", "8", "-1", "nan", "1e308", "1e-320", "1073741823", "4294967296", ""];

fn mutate(file: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let (at, other) = (random.usize(..file.len()), random.usize(..file.len()));
    let around = |at: usize, is_end: fn(&u8) -> bool| {
        let start = file[..at].iter().rposition(is_end).map_or(0, |end| end + 1);
        start..at + file[at..].iter().position(is_end).unwrap_or(0)
    };
    let word = |at| around(at, |byte| b" \n,\"<>".contains(byte));
    let line = |at| around(at, |&byte| byte == b'\n');
    let (place, text) = match random.u8(..6) {
        0 => (at..at + 1, vec![random.u8(..)]),
        1 => (at..at + 1, vec![random.u8(..4)]),
        2 => (word(at), NUMBERS[random.usize(..NUMBERS.len())].into()),
        3 => (word(at), file[word(other)].into()),
        4 => (line(at), file[line(other)].into()),
        _ => (line(at), Vec::new()),
    };
    file.splice(place, text);
    file.push(b'\n');
}

fn try_out(file: &[u8], extension: &str) {
    _ = format::read_frames_from(file, extension);
    match format::load_from(file, extension) {
        Err(error) => assert!(error.to_string().len() < 2000, "a message must not quote the whole file"),
        Ok(contents) if matches!(contents.input, Input::Parametrization(_)) => {}
        Ok(contents) => match Model::new("", contents.input, contents.labels, &ReadOptions::default()) {
            Ok(model) => _ = model.check(None, &Options::default()),
            Err(error) => assert!(format!("{error:?}").contains("Hanging"), "a reader lets this pass: {error:?}"),
        },
    }
}

/// `MUTATIONS` sets the number of copies of each seed, for a longer run.
#[test]
fn no_damage_to_a_seed_causes_a_panic() {
    let rounds = env::var("MUTATIONS").map_or(60, |rounds| rounds.parse().unwrap());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".fuzz/seeds")).unwrap() {
        let path = entry.unwrap().path();
        let (seed, extension) = (fs::read(&path).unwrap(), format::extension(&path));
        assert!(format::load(&path).is_ok() || format::read_frames(&path).is_ok(), "{path:?}");
        for round in 0..rounds {
            let (mut file, mut random) = (seed.clone(), fastrand::Rng::with_seed(round));
            (0..=round % 4).for_each(|_| mutate(&mut file, &mut random));
            let outcome = panic::catch_unwind(|| try_out(&file, &extension));
            assert!(outcome.is_ok(), "{path:?}, round {round}:\n{}", String::from_utf8_lossy(&file));
        }
    }
}
