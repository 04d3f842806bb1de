//! Notices a column that pools different things, such as a load test's bytes, counts and times.

use super::{ColumnChoice, Row};
use crate::error::{quote, quote_all};
use crate::{fields, number};

/// A column with more labels than this names the rows, and not their kinds.
const MOST_KINDS: usize = 50;

/// Kinds with fewer rows than this show nothing.
const FEWEST_ROWS: usize = 10;

/// What the column is called that says, in a long table, what each row measures.
const KINDS: [&str; 14] = [
    "metric",
    "metricname",
    "variable",
    "parameter",
    "parametercd",
    "element",
    "datatype",
    "unit",
    "units",
    "currency",
    "station",
    "stationid",
    "site",
    "siteno",
];

#[derive(Debug, Default)]
pub struct Pooled(Option<Vec<Labels>>);

#[derive(Debug)]
struct Labels {
    index: usize,
    name: String,
    kinds: Vec<Kind>,
}

#[derive(Debug)]
struct Kind {
    label: String,
    count: usize,
    low: f64,
    high: f64,
    size: f64,
}

impl Pooled {
    pub fn add(&mut self, row: &Row<'_>, value: f64, choice: &ColumnChoice) {
        let (names, cells) = row.labels;
        let columns = self.0.get_or_insert_with(|| {
            let is_chosen = |name: &str| {
                let picked = choice.filters.iter().filter(|filter| filter.is_equality());
                let mut chosen = picked
                    .map(|filter| &filter.column)
                    .chain(&choice.time)
                    .chain(&choice.beside);
                chosen.any(|chosen| fields::same(chosen, name))
            };
            let is_label = |&(index, name): &(usize, &&str)| {
                let is_word = !number::is_number(&cells[index]) && cells[index] != row.value;
                (is_word || fields::is_among(name, &KINDS)) && !is_chosen(name)
            };
            let labels = |(index, &name): (usize, &&str)| Labels {
                index,
                name: name.into(),
                kinds: Vec::new(),
            };
            names
                .iter()
                .enumerate()
                .filter(is_label)
                .map(labels)
                .collect()
        });
        columns.retain_mut(|labels| {
            if names.get(labels.index) == Some(&&*labels.name) {
                labels.add(&cells[labels.index], value);
            }
            labels.kinds.len() <= MOST_KINDS
        });
    }

    pub fn warning(&self) -> Option<String> {
        let labels = self
            .0
            .as_ref()?
            .iter()
            .find(|labels| labels.are_different_things())?;
        let varied = labels.kinds.iter().find(|kind| kind.high - kind.low > 1.0);
        let example = varied.or(labels.kinds.first())?;
        Some(format!(
            "the values pool rows whose {} is {}; if those are different things, read one, as with \
             --where '{}={}'",
            quote(&labels.name),
            quote_all(labels.kinds.iter().map(|kind| &*kind.label)),
            labels.name.escape_debug(),
            example.label.escape_debug()
        ))
    }
}

impl Labels {
    fn add(&mut self, label: &str, value: f64) {
        match self.kinds.iter_mut().find(|kind| kind.label == label) {
            Some(kind) => {
                (kind.low, kind.high) = (kind.low.min(value), kind.high.max(value));
                (kind.count, kind.size) = (kind.count + 1, kind.size + value.abs());
            }
            None => self.kinds.push(Kind {
                label: label.into(),
                count: 1,
                low: value,
                high: value,
                size: value.abs(),
            }),
        }
    }

    /// By the column's name; or since two kinds do not overlap, and one is ten times the other.
    fn are_different_things(&self) -> bool {
        let kinds = || {
            self.kinds
                .iter()
                .filter(|kind| kind.count >= FEWEST_ROWS && !kind.label.is_empty())
        };
        let mean = |kind: &Kind| kind.size / kind.count as f64;
        let is_apart = |a: &Kind, b: &Kind| {
            (a.high < b.low || b.high < a.low) && mean(a) > 0.0 && mean(b) >= 10.0 * mean(a)
        };
        (fields::is_among(&self.name, &KINDS) && kinds().count() > 1)
            || kinds().any(|a| kinds().any(|b| is_apart(a, b)))
    }
}
