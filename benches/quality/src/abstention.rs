//! How many off-topic questions abstention catches, on the runs that `off_topic.py` makes.

use std::path::Path;

use taak_rag::calibrate::Calibrator;
use taak_rag::fusion::{Fusion, Joined};
use taak_rag::metrics::LabelledQuery;
use taak_rag::{Reason, Truncator};

use crate::Result;
use crate::calibration::shuffled;
use crate::hybrid::{side_by_side, with_summary};
use crate::runs::{mean, names, read_lists};
use crate::table::Table;

const ALPHA: f64 = 0.05;

/// The dense list, the keyword list, and both.
const LISTS: [&[usize]; 3] = [&[1], &[0], &[0, 1]];

fn read(folder: &Path, name: &str, lists: &[usize]) -> Result<Vec<Joined>> {
    let system = |system| read_lists(folder, &format!("{name}.{system}"));
    let join = |(_, both): &(_, [_; 2])| {
        let lists: Vec<&Vec<(String, f64)>> = lists.iter().map(|&list| &both[list]).collect();
        Ok(Fusion::default().join(&lists, |hit| &hit.0)?)
    };
    let queries = side_by_side(system("bm25")?, system("minilm")?);
    queries.iter().map(join).collect()
}

/// The shares refused of `asked`, and of the half of the `log` that was not learned from.
fn refused(log: &[Joined], asked: &[Joined], seed: u64) -> Result<[f64; 2]> {
    let log = shuffled(log.to_vec(), seed);
    let (seen, unseen) = log.split_at(log.len() / 2);
    let unlabelled = |own: &Joined| LabelledQuery::joined(own.clone(), &vec![None; own.len()]);
    let seen = seen
        .iter()
        .map(unlabelled)
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let truncator = Truncator::new(Calibrator::default().abstain(ALPHA).learn(&seen)?);
    let share = |queries: &[Joined]| {
        mean(queries.iter().map(|own| {
            let reason = truncator.cut_joined(own, None)?.reason();
            Ok([f64::from(matches!(
                reason,
                Reason::Abstained | Reason::Empty
            ))])
        }))
    };
    Ok([share(asked)?[0], share(unseen)?[0]])
}

pub fn off_topic(folder: &Path) -> Result<Table> {
    let mut rows = Vec::new();
    for name in names(folder)? {
        let Some((corpus, questions)) = name
            .strip_suffix(".minilm")
            .and_then(|own| own.split_once('.'))
        else {
            continue;
        };
        if corpus == questions {
            continue;
        }
        let mut row = [0.0; 6];
        for (column, lists) in LISTS.into_iter().enumerate() {
            let log = read(folder, &format!("{corpus}.{corpus}"), lists)?;
            let asked = read(folder, &format!("{corpus}.{questions}"), lists)?;
            [row[column], row[column + 3]] =
                mean((0..100).map(|seed| refused(&log, &asked, seed)))?;
        }
        rows.push((format!("{corpus}, {questions}"), row));
    }
    let header = [
        "Corpus, questions",
        "Caught: dense",
        "BM25",
        "Both",
        "Own refused: dense",
        "BM25",
        "Both",
    ];
    Ok(with_summary(Table::new(header), rows))
}
