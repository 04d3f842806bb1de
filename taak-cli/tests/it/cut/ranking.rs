//! One known ranking, in which the first four of ten results are the ones to keep.

use serde_json::Value;

pub const SCORES: [f64; 10] = [
    0.91, 0.9, 0.88, 0.87, 0.42, 0.414, 0.408, 0.402, 0.396, 0.39,
];
pub const DISTANCES: [f64; 10] = [
    0.09, 0.1, 0.12, 0.13, 0.58, 0.586, 0.592, 0.598, 0.604, 0.61,
];
/// A number that the documents have, in no order.
pub const VOTES: [u32; 10] = [12, 3, 40, 7, 95, 980, 15, 2, 33, 8];
pub const FIRST_FOUR: &str = "d01 d02 d03 d04";

pub fn id(at: usize) -> String {
    format!("d{:02}", at + 1)
}

/// The ids that stand in a text, in their order.
pub fn ids(text: &str) -> String {
    let is_id = |word: &&str| matches!(word.as_bytes(), [b'd', b'0'..=b'9', b'0'..=b'9']);
    Vec::from_iter(text.split(|c: char| !c.is_alphanumeric()).filter(is_id)).join(" ")
}

pub fn each(result: impl Fn(usize) -> Value) -> Value {
    (0..10).map(result).collect()
}

pub fn table(header: &str, row: impl Fn(usize) -> String) -> String {
    (0..10).fold(format!("{header}\n"), |table, at| table + &row(at) + "\n")
}
