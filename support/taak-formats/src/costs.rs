//! A cost for each document, such as its tokens: an id, a tab and a number on each line.

use std::collections::HashMap;
use std::path::Path;

use crate::error::{Error, Result, quote};
use crate::limits::Held;
use crate::list::Id;
use crate::number::{self, DecimalMark};
use crate::text::{Reader, Source, is_comment, is_prose};

#[derive(Debug, Clone)]
pub struct Costs {
    name: String,
    by_id: HashMap<Box<str>, f64, foldhash::fast::RandomState>,
}

impl Costs {
    pub fn open(path: &Path) -> Result<Self> {
        Self::read(Source::open(Some(path), None)?)
    }

    /// A title or a header may come first, and a comma, a semicolon or spaces may stand for the tab.
    pub fn read(source: Source) -> Result<Self> {
        let mut reader = Reader::new(source);
        let mut costs = Self {
            name: reader.name().to_string(),
            by_id: HashMap::default(),
        };
        let mut held = Held::default();
        while let Some(block) = reader.next_records()? {
            for (start, line) in block.iter().filter(|(_, line)| !is_prose(line)) {
                let is_heading =
                    costs.by_id.is_empty() && !line.trim_end().ends_with(char::is_numeric);
                let added = match entry(line) {
                    Err(_) if is_comment(line) => continue,
                    Err(_) if is_heading => continue,
                    Err(message) => Err(message),
                    Ok(None) => continue,
                    Ok(Some((id, cost))) => costs.add(id, cost, &mut held),
                };
                added.map_err(|message| block.error(start, message))?;
            }
        }
        if costs.by_id.is_empty() {
            return Err(Error::data(format_args!("{} has no costs", costs.name)));
        }
        Ok(costs)
    }

    fn add(&mut self, id: &str, cost: f64, held: &mut Held) -> Result<(), String> {
        held.add(id.len() + Held::PER_STRING)?;
        match self.by_id.insert(id.into(), cost) {
            Some(other) if other != cost => Err(format!(
                "document {} costs {cost} here and {other} above; remove one",
                quote(id)
            )),
            _ => Ok(()),
        }
    }

    /// The cost of each of `results` results, or what is wrong.
    pub fn of(&self, ids: &[Id], results: usize) -> Result<Vec<f64>, String> {
        if ids.len() != results {
            return Err("--costs needs each result's id; name its field with --id-field".into());
        }
        let cost = |id: &Id| {
            let lacking = || format!("{} has no cost for document {}", self.name, quote(id));
            self.by_id.get(id.as_str()).copied().ok_or_else(lacking)
        };
        ids.iter().map(cost).collect()
    }
}

/// An id and its cost; nothing for a row of empty fields.
fn entry(line: &str) -> Result<Option<(&str, f64)>, String> {
    let line = line.trim_end_matches(['\t', ' ', ',', ';']);
    if line.is_empty() {
        return Ok(None);
    }
    let split = |delimiter: char| Some((delimiter, line.rsplit_once(delimiter)?));
    let (delimiter, (id, cost)) = (split('\t').or_else(|| split(';')))
        .or_else(|| split(',').or_else(|| split(' ')))
        .ok_or("expected a document's id, a tab and its cost")?;
    let mark = match delimiter {
        ';' => DecimalMark::Comma,
        _ => DecimalMark::Point,
    };
    let id = unquoted(id);
    if id.contains('\t') {
        return Err("more than two fields; expected a document's id, a tab and its cost".into());
    }
    match number::parse(unquoted(cost), mark)? {
        value if value >= 0.0 && value.is_finite() => Ok(Some((id, value))),
        _ => Err(format!(
            "the cost is {}; it must be a number, at least 0",
            quote(cost)
        )),
    }
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    let inside = field
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside.unwrap_or(field)
}
