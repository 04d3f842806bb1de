//! What the model knows of each result. Policy files name these features, so no definition may
//! change: add another.

use std::fmt;
use std::sync::LazyLock;

use smallvec::SmallVec;

use self::Measure::{Background, Crowd, CrowdedHeight, Drop, Height, LogRank, Score};
use crate::Ranked;
use crate::policy::{Noise, score_at};
use crate::ranked::Buffer;

/// Beyond this a drop says no more, and an outlier would swamp the fit.
const MAX_DROP: f64 = 2.0;

/// The rank of a result in a list that lacks it, unless the list is longer: the background's.
const ABSENT_RANK: usize = 200;

/// One number for each result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    /// Of the list with this number, from 0.
    List(usize, Measure),
    /// Of the list of mean heights.
    Fused(Measure),
    LogCost,
}

/// They go by the background and not the worst score, so that a list shorter than the usual reads
/// much the same. A result that a list lacks has the background for its score.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Score,
    LogRank,
    /// 0 at the best score, 1 at the background.
    Drop,
    Background,
    /// The logarithm of a soft count of the results that are near the best.
    Crowd,
    /// 1 less the drop, and at least 0.
    Height,
    /// The height times the crowd: a height counts for less where many results share it.
    CrowdedHeight,
}

const MEASURES: [(&str, Measure); 7] = [
    ("score", Score),
    ("log-rank", LogRank),
    ("drop", Drop),
    ("background", Background),
    ("crowd", Crowd),
    ("height", Height),
    ("crowded-height", CrowdedHeight),
];

impl Feature {
    /// The features of one list with no costs: all that version 1 of the policy file has.
    pub fn of_one_list() -> [Self; 5] {
        [Score, LogRank, Drop, Background, Crowd].map(|measure| Self::List(0, measure))
    }

    /// What to learn from.
    pub fn all(lists: usize, has_costs: bool) -> Vec<Self> {
        if lists == 1 && !has_costs {
            return Self::of_one_list().to_vec();
        }
        let mut features = Vec::new();
        for list in 0..lists {
            let measures = [Score, LogRank, Height, Background, CrowdedHeight];
            features.extend(measures.map(|measure| Self::List(list, measure)));
        }
        features.extend((lists > 1).then_some(Self::Fused(LogRank)));
        features.push(Self::Fused(Crowd));
        features.extend(has_costs.then_some(Self::LogCost));
        features
    }

    /// Its name, less its list.
    pub fn kind(self) -> &'static str {
        match self {
            Self::List(_, measure) | Self::Fused(measure) => MEASURES[measure as usize].0,
            Self::LogCost => "log-cost",
        }
    }

    pub fn parse(name: &str) -> Option<Self> {
        if name == Self::LogCost.kind() {
            return Some(Self::LogCost);
        }
        let (list, measure) = name.split_once('.')?;
        let (_, measure) = MEASURES.into_iter().find(|own| own.0 == measure)?;
        match list {
            "fused" => Some(Self::Fused(measure)),
            _ => Some(Self::List(
                list.parse::<usize>().ok()?.checked_sub(1)?,
                measure,
            )),
        }
    }
}

/// Such as `2.drop`, `fused.crowd` or `log-cost`.
impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::List(list, _) => write!(f, "{}.{}", list + 1, self.kind()),
            Self::Fused(_) => write!(f, "fused.{}", self.kind()),
            Self::LogCost => f.write_str(self.kind()),
        }
    }
}

/// A list's measures, for each result of the query.
struct List {
    scores: Buffer,
    log_ranks: Buffer,
    drops: Buffer,
    /// NaN for an empty list, as are its scores.
    background: f64,
    crowd: f64,
}

impl List {
    /// By its own ranks.
    fn of(list: &Ranked) -> Self {
        let noise = Noise::fit(list.heights());
        let span = 1.0 - noise.background;
        let unit = span.max(list.tolerance()).max(f64::MIN_POSITIVE);
        let drop = |height: &f64| ((1.0 - height) / unit).min(MAX_DROP);
        let drops: Buffer = list.heights().iter().map(drop).collect();
        Self {
            scores: list.scores().into(),
            log_ranks: (1..=list.len()).map(log_rank).collect(),
            background: match list.len() {
                0 => f64::NAN,
                _ => score_at(noise.background, list),
            },
            crowd: crowd(&drops),
            drops,
        }
    }

    /// Rearranged for the results that have these ranks in it.
    fn at(self, ranks: &[Option<usize>]) -> Self {
        let pick = |values: &[f64], absent: f64| {
            let value = |rank: &Option<usize>| rank.map_or(absent, |rank| values[rank]);
            ranks.iter().map(value).collect()
        };
        Self {
            scores: pick(&self.scores, self.background),
            log_ranks: pick(
                &self.log_ranks,
                log_rank(ABSENT_RANK.max(self.scores.len())),
            ),
            drops: pick(&self.drops, 1.0),
            ..self
        }
    }

    /// Worked out here, so that a policy does not depend on how its caller fused the lists.
    fn fused(lists: &[Self], results: usize) -> Self {
        let mut scores = Buffer::from_elem(0.0, results);
        for list in lists {
            for (score, drop) in scores.iter_mut().zip(&list.drops) {
                *score += height(*drop) / lists.len() as f64;
            }
        }
        let mut order: Vec<usize> = (0..results).collect();
        order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        let (mut log_ranks, mut rank) = (scores.clone(), 0);
        for (place, &result) in order.iter().enumerate() {
            // Equal scores share a rank.
            if scores[result] < scores[order[rank]] {
                rank = place;
            }
            log_ranks[result] = log_rank(rank + 1);
        }
        let best = order.first().map_or(1.0, |&first| scores[first]);
        let drops: Buffer = scores.iter().map(|score| 1.0 - score / best).collect();
        Self {
            scores,
            log_ranks,
            background: 0.0,
            crowd: crowd(&drops),
            drops,
        }
    }

    fn write(&self, measure: Measure, column: &mut [f64]) {
        match measure {
            Score => column.copy_from_slice(&self.scores),
            LogRank => column.copy_from_slice(&self.log_ranks),
            Drop => column.copy_from_slice(&self.drops),
            Background => column.fill(self.background),
            Crowd => column.fill(self.crowd),
            Height | CrowdedHeight => {
                let factor = if measure == Height { 1.0 } else { self.crowd };
                for (value, &drop) in column.iter_mut().zip(&self.drops) {
                    *value = height(drop) * factor;
                }
            }
        }
    }
}

fn height(drop: f64) -> f64 {
    (1.0 - drop).max(0.0)
}

fn crowd(drops: &[f64]) -> f64 {
    let nearness = drops.iter().map(|&drop| height(drop).powi(2));
    nearness.sum::<f64>().max(1.0).ln()
}

/// The usual ranks are looked up, as the logarithms would take a third of a cut's time.
fn log_rank(rank: usize) -> f64 {
    static USUAL: LazyLock<[f64; 512]> = LazyLock::new(|| std::array::from_fn(|i| (i as f64).ln()));
    let usual = USUAL.get(rank).copied();
    usual.unwrap_or_else(|| (rank as f64).ln())
}

/// Every result's first feature, best first, then every result's second, and so on. Version 1's
/// features of 128 results fit on the stack.
pub(super) type Columns = SmallVec<[f64; 640]>;

/// The features of a query with one result or more. `costs` go by rank, and are above 0.
pub(super) fn columns(features: &[Feature], ranked: &Ranked, costs: &[f64]) -> Columns {
    let results = ranked.len();
    let lists = ranked.lists().iter().enumerate().map(|(number, list)| {
        if ranked.joined().is_none() {
            return List::of(list);
        }
        let ranks = (0..results).map(|rank| ranked.rank_in(number, rank));
        List::of(list).at(&ranks.collect::<Vec<_>>())
    });
    let lists: Vec<List> = lists.collect();
    let mut fused = None;
    let mut columns = Columns::from_elem(0.0, results * features.len());
    for (feature, column) in features.iter().zip(columns.chunks_exact_mut(results)) {
        match *feature {
            Feature::List(list, measure) => lists[list].write(measure, column),
            Feature::Fused(measure) => fused
                .get_or_insert_with(|| List::fused(&lists, results))
                .write(measure, column),
            Feature::LogCost => {
                for (value, cost) in column.iter_mut().zip(costs) {
                    *value = cost.ln();
                }
            }
        }
    }
    columns
}

/// The costs, given by position, by rank. What is free counts as the cheapest of the others, so
/// that each has a logarithm and can be divided by. With no costs there are none.
pub(super) fn costs_by_rank(ranked: &Ranked, costs: Option<&[f64]>) -> Buffer {
    let Some(costs) = costs else {
        return Buffer::new();
    };
    let mut costs: Buffer = ranked.positions().map(|at| costs[at]).collect();
    if costs.contains(&0.0) {
        let paid = costs.iter().copied().filter(|&cost| cost > 0.0);
        let least = paid.reduce(f64::min).unwrap_or(1.0);
        costs.iter_mut().for_each(|cost| *cost = cost.max(least));
    }
    costs
}
