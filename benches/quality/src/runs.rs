//! Labelled runs, and the way their figures are averaged.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use taak_rag::Truncator;
use taak_rag::metrics::{Evaluation, LabelledQuery, Outcome, RecallBase};
use taak_report::percent;

use crate::Result;
use crate::table::decimal;

/// The depth of every figure that names no other.
pub const DEPTH: usize = 100;

/// In these collections grade 1 is only "related", so relevant starts at 2.
const GRADED: [&str; 3] = ["dl19", "dl23", "trec-covid"];

pub struct Run {
    pub name: String,
    pub collection: String,
    pub folder: PathBuf,
    /// In the file's order, each best first.
    pub queries: Vec<LabelledQuery>,
}

impl Run {
    pub fn at_depth(&self, depth: usize) -> Result<Evaluation> {
        evaluation(&self.queries, depth).map_err(|error| format!("{}: {error}", self.name).into())
    }

    /// The queries with a relevant result within `depth`.
    pub fn usable(&self, depth: usize) -> Result<Vec<LabelledQuery>> {
        let evaluation = self.at_depth(depth)?;
        let positions = evaluation.positions();
        Ok(positions.map(|at| self.queries[at].clone()).collect())
    }
}

pub fn evaluation(queries: &[LabelledQuery], depth: usize) -> Result<Evaluation> {
    let reader = Truncator::default().depth(depth);
    Ok(Evaluation::new(queries, &reader, RecallBase::Pool)?)
}

/// The names of a folder's runs, sorted.
pub fn names(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
        let file = entry?.file_name();
        names.extend(
            file.to_string_lossy()
                .strip_suffix(".trec")
                .map(str::to_owned),
        );
    }
    if names.is_empty() {
        return Err(format!("{} has no COLLECTION.SYSTEM.trec file", folder.display()).into());
    }
    names.sort();
    Ok(names)
}

/// The runs of a folder, by name.
pub fn read_folder(folder: &Path) -> Result<Vec<Run>> {
    let runs = names(folder)?
        .into_iter()
        .map(|name| read_run(folder, &name));
    let mut runs = runs.collect::<Result<Vec<_>>>()?;
    runs.sort_by(|a, b| a.collection.cmp(&b.collection));
    Ok(runs)
}

fn read_run(folder: &Path, name: &str) -> Result<Run> {
    let collection = name.split('.').next().unwrap_or(name);
    let relevant = read_relevant(folder, collection)?;
    let labelled = |(query, hits): (String, Hits)| {
        let label = |(id, score)| (score, relevant.contains(&(query.clone(), id)));
        best_first(hits.into_iter().map(label).collect())
    };
    let queries = read_lists(folder, name)?.into_iter().map(labelled);
    Ok(Run {
        name: name.to_owned(),
        collection: collection.to_owned(),
        folder: folder.to_owned(),
        queries: queries.collect::<Result<_>>()?,
    })
}

/// The relevant pairs of a query and a document.
pub fn read_relevant(folder: &Path, collection: &str) -> Result<HashSet<(String, String)>> {
    let min_grade = if GRADED.contains(&collection) {
        2.0
    } else {
        1.0
    };
    let judgements = read_trec(&folder.join(format!("{collection}.qrels")), 3)?.into_iter();
    let relevant = judgements.filter(|&(_, grade)| grade >= min_grade);
    Ok(relevant.map(|(pair, _)| pair).collect())
}

/// Documents with their scores.
pub type Hits = Vec<(String, f64)>;

/// Each query of a run with its results, in the file's order.
pub fn read_lists(folder: &Path, name: &str) -> Result<Vec<(String, Hits)>> {
    let (mut positions, mut lists) = (HashMap::new(), Vec::new());
    for ((query, id), score) in read_trec(&folder.join(format!("{name}.trec")), 4)? {
        let position = *positions.entry(query).or_insert_with_key(|query| {
            lists.push((query.clone(), Hits::new()));
            lists.len() - 1
        });
        lists[position].1.push((id, score));
    }
    Ok(lists)
}

pub fn best_first(mut results: Vec<(f64, bool)>) -> Result<LabelledQuery> {
    results.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (scores, relevant): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    Ok(LabelledQuery::new(&scores, &relevant)?)
}

/// Each line's query and document, with the number in `column`.
pub fn read_trec(path: &Path, column: usize) -> Result<Vec<((String, String), f64)>> {
    let name = path.display();
    let text = fs::read_to_string(path).map_err(|error| format!("{name}: {error}"))?;
    let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
    let records = lines.filter(|(_, line)| !line.trim().is_empty());
    let records = records.map(|(number, line): (usize, _)| {
        let fields: Vec<_> = line.split_whitespace().collect();
        match fields.get(column).and_then(|field| field.parse().ok()) {
            Some(value) => Ok(((fields[0].to_owned(), fields[2].to_owned()), value)),
            None => Err(format!("{name}, line {number}: not in TREC form").into()),
        }
    });
    records.collect()
}

pub fn collections(runs: &[Run]) -> impl Iterator<Item = &[Run]> {
    runs.chunk_by(|a, b| a.collection == b.collection)
}

/// The mean over each collection's runs, and then over the collections.
pub fn average<const N: usize>(
    runs: &[Run],
    mut measure: impl FnMut(&Run) -> Result<[f64; N]>,
) -> Result<[f64; N]> {
    mean(collections(runs).map(|runs| mean(runs.iter().map(&mut measure))))
}

pub fn mean<const N: usize>(rows: impl Iterator<Item = Result<[f64; N]>>) -> Result<[f64; N]> {
    let rows = rows.collect::<Result<Vec<_>>>()?;
    let sum = |column: usize| rows.iter().map(|row| row[column]).sum::<f64>();
    Ok(std::array::from_fn(|column| {
        sum(column) / rows.len() as f64
    }))
}

/// The averaged F1, precision, recall and mean k, as the cells of a row.
pub fn summary(runs: &[Run], outcome: impl Fn(&Run) -> Result<Outcome>) -> Result<[String; 4]> {
    let [f1, precision, recall, k] = average(runs, |run| {
        outcome(run).map(|own| [own.f1(), own.precision(), own.recall(), own.mean_k()])
    })?;
    Ok([percent(f1), percent(precision), percent(recall), decimal(k)])
}

pub const SUMMARY: [&str; 5] = ["Policy", "F1", "Precision", "Recall", "Mean k"];
