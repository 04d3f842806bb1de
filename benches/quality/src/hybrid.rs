//! Each collection's keyword run joined with a neural one, and tables with a row for each.

use std::collections::HashMap;
use std::fs;

use taak_rag::fusion::Fusion;
use taak_rag::metrics::LabelledQuery;
use taak_report::percent;

use crate::Result;
use crate::runs::{DEPTH, Hits, Run, collections, read_lists, read_relevant};
use crate::table::Table;

/// The neural run is the first of these that a collection has.
const NEURAL: [&str; 3] = ["minilm", "tasb", "splade-pp-ed"];

/// A run of two lists for each collection that has both, with `COLLECTION.words` as the costs if
/// there is such a file.
pub fn pairs(runs: &[Run]) -> Result<Vec<Run>> {
    let mut pairs = Vec::new();
    for runs in collections(runs) {
        let named = |system| {
            runs.iter()
                .find(|run| run.name.split_once('.').unzip().1 == Some(system))
        };
        if let (Some(keyword), Some(neural)) = (named("bm25"), NEURAL.into_iter().find_map(named)) {
            pairs.push(pair(keyword, neural)?);
        }
    }
    Ok(pairs)
}

fn pair(keyword: &Run, neural: &Run) -> Result<Run> {
    let (folder, collection) = (&neural.folder, &neural.collection);
    let relevant = read_relevant(folder, collection)?;
    let words = fs::read_to_string(folder.join(format!("{collection}.words"))).ok();
    let words: Option<HashMap<&str, &str>> = words.as_ref().map(|text| {
        let lines = text.lines();
        lines.filter_map(|line| line.split_once('\t')).collect()
    });
    let mut queries = Vec::new();
    for (query, lists) in side_by_side(
        read_lists(folder, &keyword.name)?,
        read_lists(folder, &neural.name)?,
    ) {
        let joined = Fusion::default().depth(DEPTH).join(&lists, |hit| &hit.0)?;
        let ids: Vec<_> = joined
            .sources()
            .map(|(list, at)| &lists[list][at].0)
            .collect();
        let label = |id: &&String| Some(relevant.contains(&(query.clone(), (*id).clone())));
        let mut labelled =
            LabelledQuery::joined(joined, &ids.iter().map(label).collect::<Vec<_>>())?;
        if let Some(words) = &words {
            let count = |id: &&String| words.get(id.as_str())?.parse().ok();
            let costs: Option<Vec<f64>> = ids.iter().map(count).collect();
            labelled =
                labelled.with_costs(&costs.ok_or(format!("{collection}.words lacks an id"))?)?;
        }
        queries.push(labelled);
    }
    Ok(Run {
        name: neural.name.clone(),
        collection: collection.clone(),
        folder: folder.clone(),
        queries,
    })
}

/// The queries of `neural`, each with its keyword list, which may be empty, and then its own.
pub fn side_by_side(
    keyword: Vec<(String, Hits)>,
    neural: Vec<(String, Hits)>,
) -> Vec<(String, [Hits; 2])> {
    let mut keyword: HashMap<_, _> = keyword.into_iter().collect();
    let both = |(query, hits)| {
        let lists = [keyword.remove(&query).unwrap_or_default(), hits];
        (query, lists)
    };
    neural.into_iter().map(both).collect()
}

/// A row of shares for each name, and then their mean and median. NaN is a blank.
pub fn with_summary<const N: usize>(mut table: Table, rows: Vec<(String, [f64; N])>) -> Table {
    let cell = |share: f64| {
        if share.is_nan() {
            String::new()
        } else {
            percent(share)
        }
    };
    for (name, row) in &rows {
        table.row(name, row.map(cell));
    }
    let columns: [Vec<f64>; N] = std::array::from_fn(|column| {
        let values = rows.iter().map(|(_, row)| row[column]);
        let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
        values.sort_by(f64::total_cmp);
        values
    });
    let mean = |values: &[f64]| cell(values.iter().sum::<f64>() / values.len() as f64);
    let median = |values: &[f64]| {
        mean(&values[values.len().saturating_sub(1) / 2..values.len().min(values.len() / 2 + 1)])
    };
    table.row("**mean**", columns.iter().map(|own| mean(own)));
    table.row("**median**", columns.iter().map(|own| median(own)));
    table
}

/// Measures each of the [`pairs`].
pub fn by_collection<const N: usize>(
    runs: &[Run],
    header: [&str; N],
    measure: impl Fn(&Run) -> Result<[f64; N]>,
) -> Result<Table> {
    let row = |run: &Run| Ok((run.collection.clone(), measure(run)?));
    let rows = pairs(runs)?.iter().map(row).collect::<Result<_>>()?;
    Ok(with_summary(
        Table::new(["Collection"].into_iter().chain(header)),
        rows,
    ))
}
