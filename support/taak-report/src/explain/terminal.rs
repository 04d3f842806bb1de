//! An explanation as text: the curves, the evidence, and the results on both sides of the cut.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::{AnsiColor, Style};

use super::Explanation;
use super::plot::{self, Columns};
use crate::{Table, printable, significant};

const SCORE_ROWS: usize = 7;
const STATISTIC_ROWS: usize = 4;
/// The width of the labels on the left of a plot.
const GUTTER: usize = 11;
/// How many results are listed at the top, on each side of the cut, and for being relevant.
const LISTED: usize = 5;

pub fn write(explanation: &Explanation, colour: bool, out: &mut impl Write) -> io::Result<()> {
    let title = format!("Query {}: {}", explanation.query, explanation.headline());
    writeln!(out, "{}\n", printable(&title))?;
    let has_scores = !explanation.results.is_empty();
    if has_scores {
        let kept_style = colour.then(|| AnsiColor::Blue.on_default());
        let mut plots = Plots {
            explanation,
            columns: Columns::new(explanation.results.len()).iter().collect(),
            kept_style: kept_style.unwrap_or_default(),
            out,
        };
        plots.scores()?;
        plots.statistics()?;
    }
    for (name, fact) in explanation.facts() {
        writeln!(out, "{name:>GUTTER$}  {fact}")?;
    }
    if has_scores {
        write!(out, "\n{}", listing(explanation))?;
    }
    Ok(())
}

/// Plots that share the axis of ranks.
struct Plots<'a, W> {
    explanation: &'a Explanation<'a>,
    columns: Vec<Range<usize>>,
    kept_style: Style,
    out: &'a mut W,
}

impl<W: Write> Plots<'_, W> {
    fn scores(&mut self) -> io::Result<()> {
        let results = &self.explanation.results;
        let height = |ranks: &Range<usize>| Some(results[ranks.start].height);
        let heights: Vec<_> = self.columns.iter().map(height).collect();
        let ends = [results[0].score, results[results.len() - 1].score];
        self.plot("score", &heights, ends, SCORE_ROWS)
    }

    /// On a logarithmic scale, which keeps the smallest values apart.
    fn statistics(&mut self) -> io::Result<()> {
        let curve = &self.explanation.evidence.curve;
        let statistics = || curve.iter().map(|candidate| candidate.statistic);
        let Some(least) = statistics().reduce(f64::min) else {
            return Ok(());
        };
        let most = statistics().fold(least, f64::max);
        let span = (most / least).ln().max(f64::MIN_POSITIVE);
        let height = |ranks: &Range<usize>| {
            let inside = curve.iter().filter(|fit| ranks.contains(&(fit.k - 1)));
            let lowest = inside.map(|fit| fit.statistic).reduce(f64::min)?;
            Some((lowest / least).ln() / span)
        };
        let heights: Vec<_> = self.columns.iter().map(height).collect();
        let name = format!("{} (log)", self.explanation.statistic());
        self.plot(&name, &heights, [most, least], STATISTIC_ROWS)
    }

    fn plot(
        &mut self,
        name: &str,
        heights: &[Option<f64>],
        [top, bottom]: [f64; 2],
        rows: usize,
    ) -> io::Result<()> {
        let (kept, style) = (self.explanation.kept, self.kept_style);
        let split = self.columns.partition_point(|ranks| ranks.start < kept);
        for (row, line) in plot::lines(heights, rows).enumerate() {
            let label = match row {
                0 => significant(top, 4),
                _ if row == rows - 1 => significant(bottom, 4),
                _ if row == (rows - 1) / 2 => name.to_owned(),
                _ => String::new(),
            };
            let (left, right) = line.split_at(split);
            let (left, right) = (String::from_iter(left), String::from_iter(right));
            let line = format!("{label:>GUTTER$} │{style}{left}{style:#}{right}");
            writeln!(self.out, "{}", line.trim_end())?;
        }
        let rest = self.columns.len() - split;
        let (heavy, light) = ("━".repeat(split), "─".repeat(rest));
        let last = self.explanation.results.len();
        writeln!(
            self.out,
            "{:GUTTER$} └{style}{heavy}{style:#}{light} {last}",
            ""
        )?;
        writeln!(
            self.out,
            "{:indent$}↑ k = {kept}\n",
            "",
            indent = GUTTER + 1 + split
        )
    }
}

/// The best results, those around the cut, and the first relevant ones that it loses.
fn listing(explanation: &Explanation) -> Table {
    let Explanation { results, kept, .. } = explanation;
    let lost = (*kept..results.len()).filter(|&rank| results[rank].is_relevant);
    let around = kept.saturating_sub(LISTED)..kept + LISTED;
    let mut ranks: Vec<_> = (0..LISTED).chain(around).chain(lost.take(LISTED)).collect();
    ranks.retain(|&rank| rank < results.len());
    ranks.sort_unstable();
    ranks.dedup();

    let curve = &explanation.evidence.curve;
    let shown = [
        true,
        results[0].id.is_some(),
        true,
        true,
        !curve.is_empty(),
        explanation.quality.is_some(),
    ];
    let select = |cells: [&str; 6]| {
        let cells = cells.into_iter().zip(shown).filter(|(_, shown)| *shown);
        cells.map(|(cell, _)| cell.to_owned()).collect::<Vec<_>>()
    };
    let statistic = explanation.statistic();
    let header = select(["", "document", "rank", "score", statistic, "relevant"]);
    let mut table = Table::new(header).text_columns(1 + usize::from(shown[1]));
    let mut next = 0;
    for rank in ranks {
        if rank > next {
            table.row(select(["", "", "…", "", "", ""]));
        }
        next = rank + 1;
        let item = &results[rank];
        let fit = curve.iter().find(|fit| fit.k == rank + 1);
        table.row(select([
            if rank < *kept { "keep" } else { "drop" },
            item.id.unwrap_or_default(),
            &(rank + 1).to_string(),
            &significant(item.score, 6),
            &fit.map_or_else(String::new, |fit| significant(fit.statistic, 3)),
            if item.is_relevant { "yes" } else { "" },
        ]));
    }
    table
}
