//! Reading and writing the tables of numbers that all the formats are made of.

mod memo;
mod number;
mod printer;
mod scanner;
mod window;
mod words;

pub(super) use printer::{Printer, print_rows};
pub(super) use scanner::Scanner;
pub(super) use words::{MAX_COUNT, Parsed, Wanted, Words, name};
