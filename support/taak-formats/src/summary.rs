//! A cut as a line of JSON.

use std::io::{self, Write};

use serde::Serialize;
use taak_rag::{Cut, Reason};

#[derive(Serialize)]
struct Summary<'a> {
    query: &'a str,
    n: usize,
    k: usize,
    threshold: Option<f64>,
    reason: Reason,
    #[serde(skip_serializing_if = "Option::is_none")]
    missing: Option<usize>,
}

pub fn summarise(query: &str, cut: &Cut, out: &mut impl Write) -> io::Result<()> {
    let summary = Summary {
        query,
        n: cut.n(),
        k: cut.k(),
        threshold: cut.threshold(),
        reason: cut.reason(),
        missing: (cut.missing() > 0).then(|| cut.missing()),
    };
    serde_json::to_writer(&mut *out, &summary)?;
    out.write_all(b"\n")
}
