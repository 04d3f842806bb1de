//! An explanation as text: the curves, the evidence, and the results on both sides of the cut.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::{AnsiColor, Style};

use super::plot::{self, Columns};
use super::{Explanation, listing};
use crate::{printable, significant};

const SCORE_ROWS: usize = 7;
const STATISTIC_ROWS: usize = 4;
/// The width of the labels on the left of a plot.
const GUTTER: usize = 11;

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
    for (number, list) in (1..).zip(&explanation.lists) {
        let name = format!("list {number}");
        writeln!(out, "{name:>GUTTER$}  {}", printable(&list.to_string()))?;
    }
    if has_scores {
        write!(out, "\n{}", listing::table(explanation))?;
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
        let (results, kept) = (&self.explanation.results, self.explanation.kept);
        let holds_kept =
            |ranks: &Range<usize>| results[ranks.clone()].iter().any(|item| item.is_kept);
        let are_kept: Vec<bool> = self.columns.iter().map(holds_kept).collect();
        for (row, line) in plot::lines(heights, rows).enumerate() {
            let label = match row {
                0 => significant(top, 4),
                _ if row == rows - 1 => significant(bottom, 4),
                _ if row == (rows - 1) / 2 => name.to_owned(),
                _ => String::new(),
            };
            let line = format!("{label:>GUTTER$} │{}", self.paint(line, &are_kept));
            writeln!(self.out, "{}", line.trim_end())?;
        }
        let axis = are_kept
            .iter()
            .map(|&is_kept| if is_kept { '━' } else { '─' });
        let axis = self.paint(axis, &are_kept);
        writeln!(self.out, "{:GUTTER$} └{axis} {}", "", results.len())?;
        let end = are_kept
            .iter()
            .rposition(|&is_kept| is_kept)
            .map_or(0, |last| last + 1);
        writeln!(
            self.out,
            "{:indent$}↑ k = {kept}\n",
            "",
            indent = GUTTER + 1 + end
        )
    }

    /// A character for each column, with the stretches of kept ones in their style.
    fn paint(&self, line: impl IntoIterator<Item = char>, are_kept: &[bool]) -> String {
        let mut line = line.into_iter();
        let stretches = are_kept.chunk_by(|a, b| a == b).map(|stretch| {
            let text = String::from_iter(line.by_ref().take(stretch.len()));
            let style = if stretch[0] {
                self.kept_style
            } else {
                Style::new()
            };
            format!("{style}{text}{style:#}")
        });
        stretches.collect()
    }
}
