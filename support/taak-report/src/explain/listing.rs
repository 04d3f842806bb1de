//! The table of an explanation's results.

use super::Explanation;
use super::explanation::Item;
use crate::{Table, significant};

/// How many results are listed at the top, on each side of the cut, and for being relevant.
const LISTED: usize = 5;

/// The text for the result of a rank, if it has any.
type Cell<'a> = dyn Fn(usize, &Item) -> Option<String> + 'a;

struct Column<'a> {
    title: String,
    cell: Box<Cell<'a>>,
}

fn column<'a>(
    title: impl ToString,
    cell: impl Fn(usize, &Item) -> Option<String> + 'a,
) -> Column<'a> {
    Column {
        title: title.to_string(),
        cell: Box::new(cell),
    }
}

pub fn table(explanation: &Explanation) -> Table {
    let columns = columns(explanation);
    let text_columns = 1 + usize::from(explanation.results[0].id.is_some());
    let mut table =
        Table::new(columns.iter().map(|column| &column.title)).text_columns(text_columns);
    let mut next = 0;
    for rank in listed_ranks(explanation) {
        if rank > next {
            table.row((0..columns.len()).map(|at| if at == text_columns { "…" } else { "" }));
        }
        next = rank + 1;
        let item = &explanation.results[rank];
        table.row(
            columns
                .iter()
                .map(|column| (column.cell)(rank, item).unwrap_or_default()),
        );
    }
    table
}

/// The best results, those around the cut, the first relevant ones that it loses, and the first
/// that it keeps further down.
fn listed_ranks(explanation: &Explanation) -> Vec<usize> {
    let results = &explanation.results;
    let edge = results.iter().take_while(|item| item.is_kept).count();
    let later = |test: fn(&Item) -> bool| {
        let ranks = (edge..results.len()).filter(move |&rank| test(&results[rank]));
        ranks.take(LISTED)
    };
    let mut ranks: Vec<_> = (0..LISTED)
        .chain(edge.saturating_sub(LISTED)..edge + LISTED)
        .chain(later(|item| item.is_relevant && !item.is_kept))
        .chain(later(|item| item.is_kept))
        .filter(|&rank| rank < results.len())
        .collect();
    ranks.sort_unstable();
    ranks.dedup();
    ranks
}

fn columns<'a>(explanation: &'a Explanation) -> Vec<Column<'a>> {
    let (first, curve) = (&explanation.results[0], &explanation.evidence.curve);
    let verdict = |_, item: &Item| Some(if item.is_kept { "keep" } else { "drop" }.into());
    let mut columns = vec![column("", verdict)];
    if first.id.is_some() {
        columns.push(column("document", |_, item| item.id.map(Into::into)));
    }
    columns.push(column("rank", |rank, _| Some((rank + 1).to_string())));
    columns.push(column("score", |_, item| Some(significant(item.score, 6))));
    for list in 0..explanation.lists.len() {
        columns.push(column(
            format_args!("from list {}", list + 1),
            move |_, item| {
                let share = item.shares.iter().find(|share| share.list == list)?;
                let (part, score) = (significant(share.part, 3), significant(share.score, 4));
                Some(format!("{part} (#{}, {score})", share.rank + 1))
            },
        ));
    }
    if first.probability.is_some() {
        columns.push(column("probability", |_, item| {
            Some(significant(item.probability?, 3))
        }));
    }
    if first.cost.is_some() {
        columns.push(column("cost", |_, item| Some(item.cost?.to_string())));
    }
    if !curve.is_empty() {
        columns.push(column(explanation.statistic(), |rank, _| {
            let fit = curve.iter().find(|fit| fit.k == rank + 1)?;
            Some(significant(fit.statistic, 3))
        }));
    }
    if explanation.quality.is_some() {
        columns.push(column("relevant", |_, item| {
            item.is_relevant.then(|| "yes".into())
        }));
    }
    columns
}
