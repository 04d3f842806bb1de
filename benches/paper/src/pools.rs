//! The labelled pools that the experiments run on.

use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_formats::Run;
use taak_formats::labels::{Labels, LeftOut};
use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase};
use taak_rag::{Direction, Truncator};

use crate::Result;

/// The name in the tables, and the name in the files.
const COLLECTIONS: [(&str, &str); 2] = [("2Wiki", "2wiki"), ("MuSiQue", "musique")];
const RETRIEVERS: [(&str, &str); 3] = [
    ("MiniLM-64", "minilm64"),
    ("MiniLM-384", "minilm"),
    ("BM25", "bm25"),
];

/// The pools of one collection under one retriever.
#[derive(Debug)]
pub struct Set {
    pub name: String,
    pub evaluation: Evaluation,
    /// The scores of each measured query, best first.
    pub scores: Vec<Vec<f64>>,
    pub left_out: LeftOut,
}

impl Set {
    fn new(name: String, queries: &[LabelledQuery], mut left_out: LeftOut) -> Result<Self> {
        let truncator = Truncator::default();
        let evaluation = Evaluation::new(queries, &truncator, RecallBase::Pool)?;
        left_out.nothing_relevant_in_pool = evaluation.left_out();
        let mut scores = Vec::new();
        for position in evaluation.positions() {
            let ranked = truncator.rank(queries[position].scores())?;
            scores.push(ranked.scores().to_vec());
        }
        Ok(Self {
            name,
            evaluation,
            scores,
            left_out,
        })
    }
}

/// 1,000 pools of 100 relevant scores from N(0.2, 1) and 100 others from N(0, 1). The paper's
/// precision is near 50% at any recall, so its pools must be about half relevant and barely sorted.
pub fn simulated() -> Result<Set> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let relevant: Vec<bool> = (0..200).map(|item| item < 100).collect();
    let mut queries = Vec::new();
    for _ in 0..1000 {
        let means = relevant
            .iter()
            .map(|&lifted| if lifted { 0.2 } else { 0.0 });
        let scores = means.map(|mean| mean + rng.sample::<f64, _>(StandardNormal));
        queries.push(LabelledQuery::new(&scores.collect::<Vec<_>>(), &relevant)?);
    }
    Set::new("Simulated".to_owned(), &queries, LeftOut::default())
}

/// As in the paper, a passage is relevant if it holds a gold answer.
pub fn labelled_by_answers(runs: &Path, collections: &Path) -> Result<Vec<Set>> {
    read(runs, |collection| {
        let folder = collections.join(collection);
        Labels::from_answers(&folder.join("queries.jsonl"), &folder.join("corpus.jsonl"))
    })
}

/// A passage is relevant if the collection's authors marked it as supporting the answer.
pub fn labelled_by_qrels(runs: &Path) -> Result<Vec<Set>> {
    read(runs, |collection| {
        Labels::from_qrels(&runs.join(format!("{collection}.qrels")), 1)
    })
}

fn read(
    runs: &Path,
    labels: impl Fn(&str) -> taak_formats::error::Result<Labels>,
) -> Result<Vec<Set>> {
    let mut sets = Vec::new();
    for (collection_name, collection) in COLLECTIONS {
        let labels = labels(collection)?;
        for (retriever_name, retriever) in RETRIEVERS {
            let path = runs.join(format!("{collection}.{retriever}.trec"));
            let mut run = Run::open(&path)?;
            let labelled = labels.join(&mut run, Direction::Similarity)?;
            let name = format!("{collection_name}, {retriever_name}");
            sets.push(Set::new(name, &labelled.queries, labelled.left_out)?);
        }
    }
    Ok(sets)
}

#[cfg(test)]
mod tests {
    use taak_rag::policy::TailAware;

    use super::*;

    /// The expected figures are the paper's, for 2Wiki.
    #[test]
    fn simulated_pools_give_the_papers_levels_of_f1() {
        let evaluation = simulated().unwrap().evaluation;
        let taak = evaluation.measure(TailAware::default()).unwrap();
        assert!((taak.f1() - 0.6581).abs() < 0.015, "{}", taak.f1());
        assert!((taak.precision() - 0.5060).abs() < 0.01);
        assert!((evaluation.oracle().f1() - 0.6779).abs() < 0.01);
    }
}
