//! Order is evidence: an engine returns its best result first.

use std::ops::Range;

use taak_rag::Direction;

use super::Doubt;
use super::values::{is_count, is_score};
use crate::error::{describe_rise, quote, typed};
use crate::fields::{self, Fields};
use crate::list::{Form, List};
use crate::number::{self, DecimalMark};

/// The name and the text of every field of the result at a span.
type Cells<'a> = dyn Fn(Range<usize>) -> Vec<(String, String)> + 'a;

/// So many values fall into order by chance once in 120 lists.
const CONVINCING: usize = 5;

/// Notes how the order contradicts the reading, if it does. A list that is known to have its worst
/// result first is turned round. The ranks of a list that looks right are read only if `is_sample`.
pub fn examine(list: &mut List, fields: &Fields, is_sample: bool, cells: &Cells<'_>) {
    let direction = fields.direction.unwrap_or_default();
    let shown = Direction::of_order(list.scores.iter().copied());
    if (shown == Some(direction) && !is_sample) || list.form == Form::Bare || fields.any_order {
        return;
    }
    let at = Vec::from_iter((0..list.scores.len()).filter(|&at| is_score(list.scores[at])));
    let order = Order {
        scores: at.iter().map(|&at| list.scores[at]).collect(),
        cells: &|nth| cells(list.spans[at[nth]].clone()),
        list,
        fields,
    };
    let shown = shown.or(Direction::of_order(order.scores.iter().copied()));
    let (is_backwards, is_long) = (
        shown == Some(opposite(direction)),
        distinct(&order.scores) >= CONVINCING,
    );
    let ranked = (is_sample || is_backwards)
        .then(|| order.by_ranks())
        .flatten();
    let finding = match shown {
        _ if ranked == Some(direction) && is_backwards => None,
        _ if is_backwards => order.backwards(),
        _ if ranked == Some(opposite(direction)) && is_long => {
            Some(order.contradiction("are ranked"))
        }
        None if list.form != Form::Map => order.unsorted(),
        _ => None,
    };
    list.is_shuffled = shown.is_none() && finding.is_none() && distinct(&order.scores) > 1;
    if let Some((doubt, message)) = finding {
        list.doubt(doubt, list.start, message);
    }
    // The library would refuse these for distances.
    let is_excused = ranked == Some(direction) || list.form == Form::Map;
    if is_backwards && is_long && is_excused && fields.direction.is_none() {
        *list = list.picking((0..list.scores.len()).rev());
    }
}

/// Divides a list wherever its scores get better, unless they mostly do.
pub fn split(mut list: List, fields: &Fields) -> Vec<List> {
    let runs = runs(&list.scores, fields.direction.unwrap_or_default());
    if runs.len() < 2 || 2 * runs.len() > list.scores.len() + 1 {
        return vec![list];
    }
    let findings = std::mem::take(&mut list.findings);
    let part = |(run, number): (Range<usize>, usize)| List {
        query: format!("{}.{number}", list.query),
        ..list.picking(run)
    };
    let mut parts: Vec<_> = runs.into_iter().zip(1..).map(part).collect();
    parts[0].findings = findings;
    parts
}

/// A list without its missing scores, padding and pins.
struct Order<'a> {
    list: &'a List,
    fields: &'a Fields,
    scores: Vec<f64>,
    cells: &'a dyn Fn(usize) -> Vec<(String, String)>,
}

impl Order<'_> {
    fn backwards(&self) -> Option<(Doubt, String)> {
        let (form, stated) = (self.list.form, self.fields.direction);
        let values = distinct(&self.list.scores);
        let is_evidence = match form {
            Form::Reply => !self
                .column("index")
                .is_some_and(|indices| is_count(&indices)),
            Form::Rows => values >= 3,
            _ => values >= CONVINCING && stated != Some(Direction::Similarity),
        };
        let (&first, &last) = (self.scores.first()?, self.scores.last()?);
        match stated {
            _ if !is_evidence => None,
            None if form == Form::Reply => Some((Doubt::Distances, describe_rise(first, last))),
            // The library refuses these in the same words.
            None if form == Form::Rows && values >= CONVINCING => None,
            None => Some((Doubt::Backwards, describe_rise(first, last))),
            Some(_) => Some(self.contradiction("come")),
        }
    }

    fn unsorted(&self) -> Option<(Doubt, String)> {
        let direction = self.fields.direction.unwrap_or_default();
        let (back, forth) = (self.jumps(direction), self.jumps(opposite(direction)));
        // A shuffled list does so less than once in a hundred.
        let is_mostly_backwards = back >= 6.max(4 * forth);
        (self.other_field().or_else(|| self.restart(direction)))
            .or_else(|| self.restart(opposite(direction)))
            .or_else(|| is_mostly_backwards.then(|| self.contradiction("mostly come")))
    }

    /// How often a score is better than the one before it.
    fn jumps(&self, direction: Direction) -> usize {
        runs(&self.scores, direction).len() - 1
    }

    fn contradiction(&self, verb: &str) -> (Doubt, String) {
        let direction = self.fields.direction.unwrap_or_default();
        let message = format!(
            "read as {direction} scores, the results {verb} worst first, which contradicts their \
             order; pass --scores {} if the first is the best, or --any-order if not",
            opposite(direction)
        );
        (Doubt::Backwards, message)
    }

    /// Reads on only while some field is still in order, which in a shuffled list is not for long.
    fn other_field(&self) -> Option<(Doubt, String)> {
        // Whoever adds a reranker's score, or picks a column of a table, may leave the order be.
        let is_picked = self.fields.score.is_some() || self.list.field.parse::<usize>().is_ok();
        let is_meant = fields::mentions(&self.list.field, &["rerank"])
            || (is_picked && self.list.form != Form::Reply);
        if is_meant || self.scores.len() < 3 {
            return None;
        }
        let names = (self.cells)(0).into_iter().map(|(name, _)| name);
        let mut rivals = Vec::from_iter(
            names
                .filter(|name| *name != self.list.field)
                .map(Rival::new),
        );
        for nth in 0..self.scores.len() {
            let cells = (self.cells)(nth);
            rivals.retain_mut(|rival| rival.follows(number_in(&cells, |name| name == rival.name)));
            if rivals.is_empty() {
                return None;
            }
        }
        let own_jumps = self
            .jumps(Direction::Similarity)
            .min(self.jumps(Direction::Distance));
        rivals.retain(|rival| {
            rival.is_credible() && 2 * rival.falls.min(rival.rises) < own_jumps.max(1)
        });
        let rival = rivals
            .iter()
            .max_by_key(|rival| (rival.is_named, rival.falls > rival.rises))?;
        let name = &rival.name;
        let direction = match rival.falls > rival.rises {
            true => Direction::Similarity,
            false => Direction::Distance,
        };
        let message = format!(
            "the results are sorted by {} and not by {}; pass --score-field {} --scores \
             {direction} to cut by that, or --any-order to leave it so",
            quote(name),
            quote(&self.list.field),
            typed(name),
        );
        Some((Doubt::OtherField, message))
    }

    /// A diversity ranker moves a result here and there. Another query brings a run of its own,
    /// which overlaps the one before.
    fn restart(&self, direction: Direction) -> Option<(Doubt, String)> {
        let runs = runs(&self.scores, direction);
        let beats = |a: usize, b: usize| is_better(self.scores[a], self.scores[b], direction);
        let is_restart = |[old, new]: &&[Range<usize>; 2]| {
            let shorter = old.len().min(new.len());
            (shorter >= 3 || (shorter == 2 && old.len() + new.len() >= 10))
                && beats(new.start, old.end - 2)
                && (old.len() == new.len() || beats(new.start + 1, old.end - 1))
        };
        let restarts = || runs.array_windows().filter(is_restart);
        let [old, new] = restarts().next()?;
        // Rows that name their query are one query's, if from several shards.
        let is_settled = self.list.is_named && self.list.form == Form::Rows;
        if is_settled || 2 * restarts().count() < runs.len() - 1 {
            return None;
        }
        let [first, last, next, after] =
            [old.start, old.end - 1, new.start, new.start + 1].map(self.cells);
        let tells_apart = |cell: &&(String, String)| {
            last.contains(cell)
                && !next.contains(cell)
                && next
                    .iter()
                    .any(|own| own.0 == cell.0 && after.contains(own))
        };
        let mut remedy = match first.iter().find(tells_apart) {
            Some((name, _)) => format!("--query-field {}", typed(name)),
            None => "--batched".into(),
        };
        if direction != self.fields.direction.unwrap_or_default() {
            remedy += &format!(" --scores {direction}");
        }
        let message = format!(
            "after {} results the scores jump back from {} to {}, as if another query began; \
             pass {remedy} to cut each by itself, or --any-order to cut them as one",
            new.start,
            self.scores[old.end - 1],
            self.scores[new.start],
        );
        Some((Doubt::Restart, message))
    }

    /// The direction that the scores have in the order of the results' own ranks.
    fn by_ranks(&self) -> Option<Direction> {
        let ranks = self
            .column("rank")
            .filter(|_| !fields::same(&self.list.field, "rank"))?;
        let mut order = Vec::from_iter(0..ranks.len());
        order.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
        let are_distinct = order.array_windows().all(|&[a, b]| ranks[a] < ranks[b]);
        Direction::of_order(order.iter().map(|&nth| self.scores[nth])).filter(|_| are_distinct)
    }

    /// The values of a field that is a whole number in every result.
    fn column(&self, name: &str) -> Option<Vec<f64>> {
        let value = |nth| number_in(&(self.cells)(nth), |own| fields::same(own, name));
        let values = (0..self.scores.len()).map(value);
        values
            .map(|value| (value.fract() == 0.0).then_some(value))
            .collect()
    }
}

/// A field that the results may be sorted by, in one list or in a batch of them.
#[derive(Debug, Default)]
struct Rival {
    name: String,
    is_named: bool,
    has_fraction: bool,
    first: Option<f64>,
    last: Option<f64>,
    steps: usize,
    falls: usize,
    rises: usize,
}

impl Rival {
    fn new(name: String) -> Self {
        Self {
            is_named: fields::mentions(&name, fields::RANKS_BY),
            name,
            ..Self::default()
        }
    }

    /// Takes the next value, and says whether the field is still in the running.
    fn follows(&mut self, value: f64) -> bool {
        let last = self.last.replace(value).unwrap_or(value);
        self.first.get_or_insert(value);
        self.has_fraction |= value.fract() != 0.0;
        self.steps += 1;
        self.falls += usize::from(value < last);
        self.rises += usize::from(value > last);
        !value.is_nan()
            && 4 * self.falls.min(self.rises) <= self.falls.max(self.rises)
            && (self.is_named || self.has_fraction || self.steps < CONVINCING)
    }

    /// Ids, times and prices are sorted too, but are whole or large, and tend to rise.
    fn is_credible(&self) -> bool {
        let largest = if self.falls > self.rises { 1e4 } else { 10.0 };
        let is_like_a_score =
            self.has_fraction && self.first.is_some_and(|first| first.abs() < largest);
        let values = 1 + self.falls.max(self.rises);
        (self.is_named && values >= 3) || (is_like_a_score && values >= CONVINCING)
    }
}

/// The stretches in which no score is better than the one before it.
fn runs(scores: &[f64], direction: Direction) -> Vec<Range<usize>> {
    let mut last = f64::NAN;
    let mut starts = vec![0];
    for (at, &score) in scores
        .iter()
        .enumerate()
        .filter(|(_, score)| is_score(**score))
    {
        starts.extend(is_better(score, last, direction).then_some(at));
        last = score;
    }
    starts.push(scores.len());
    starts
        .array_windows()
        .map(|&[start, end]| start..end)
        .collect()
}

fn is_better(score: f64, other: f64, direction: Direction) -> bool {
    match direction {
        Direction::Similarity => score > other,
        Direction::Distance => score < other,
    }
}

fn opposite(direction: Direction) -> Direction {
    match direction {
        Direction::Similarity => Direction::Distance,
        Direction::Distance => Direction::Similarity,
    }
}

/// How many values a sorted list goes through.
fn distinct(values: &[f64]) -> usize {
    let differ = |[a, b]: &&[f64; 2]| a.partial_cmp(b).is_some_and(|order| order.is_ne());
    let changes = values.array_windows().filter(differ);
    changes.count() + 1
}

fn number_in(cells: &[(String, String)], is_wanted: impl Fn(&str) -> bool) -> f64 {
    let text = cells
        .iter()
        .find(|(name, _)| is_wanted(name))
        .map(|(_, text)| text);
    let parse = |mark| number::parse(text?, mark).ok();
    let value = parse(DecimalMark::Point).or_else(|| parse(DecimalMark::Comma));
    value.unwrap_or(f64::NAN)
}
