//! What there is to say about one cut, whether in text or in a picture.

use std::fmt;

use taak_formats::Query;
use taak_formats::fusion::learned;
use taak_rag::fusion::{Method, Share};
use taak_rag::metrics::{Evaluation, LabelledQuery, Quality, RecallBase};
use taak_rag::policy::Statistic;
use taak_rag::{Cut, Direction, Error, Evidence, Ranked, Reason, Spec, Truncator};

use crate::{percent, significant};

/// One query's results, best first, with the cut and its evidence.
#[derive(Debug)]
pub struct Explanation<'a> {
    pub query: &'a str,
    pub results: Vec<Item<'a>>,
    /// How many of `results` are kept. The cut's own k also counts those kept with no score.
    pub kept: usize,
    pub cut: Cut,
    pub evidence: Evidence,
    /// With labels, and something relevant among the results: this cut, and the oracle's.
    pub quality: Option<(Quality, Quality)>,
    /// The lists that were fused; none for a single list.
    pub lists: Vec<List>,
    method: Option<Method>,
    policy_name: String,
    policy: Spec,
}

#[derive(Debug)]
pub struct Item<'a> {
    pub id: Option<&'a str>,
    pub score: f64,
    /// From 1 for the best score to 0 for the worst.
    pub height: f64,
    pub is_kept: bool,
    pub is_relevant: bool,
    pub shares: Vec<Share>,
    pub probability: Option<f64>,
    pub cost: Option<f64>,
}

/// One of the lists that were fused.
#[derive(Debug)]
pub struct List {
    pub name: String,
    results: usize,
    best: Option<f64>,
    /// How many of the kept results it has, and how many of those no other list has.
    kept: usize,
    kept_alone: usize,
}

impl List {
    fn new(number: usize, list: &Ranked, results: &[Item]) -> Self {
        let sign = if list.direction() == Direction::Distance {
            -1.0
        } else {
            1.0
        };
        let has =
            |item: &&Item| item.is_kept && item.shares.iter().any(|share| share.list == number);
        let kept = results.iter().filter(has);
        Self {
            name: format!("list {}", number + 1),
            results: list.len(),
            best: list.scores().first().map(|best| sign * best),
            kept: kept.clone().count(),
            kept_alone: kept.filter(|item| item.shares.len() == 1).count(),
        }
    }
}

impl fmt::Display for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            name,
            results,
            kept,
            kept_alone,
            ..
        } = self;
        let Some(best) = self.best.map(|best| significant(best, 4)) else {
            return write!(f, "{name}: no results");
        };
        write!(
            f,
            "{name}: best score {best}; {kept} of its {results} kept, {kept_alone} in no other list"
        )
    }
}

impl<'a> Explanation<'a> {
    /// Cuts `query`. If there are labels, `relevant` has one for each of its scores.
    pub fn new(
        query: &'a Query,
        relevant: Option<&[bool]>,
        policy_name: String,
        truncator: Truncator<Spec>,
    ) -> Result<Self, Error> {
        let truncator = truncator.evidence(true);
        let joined = query.joined.as_ref();
        let ranked = match joined {
            Some(joined) => truncator.rank_joined(joined)?,
            None => truncator.rank(&query.scores)?,
        };
        let cut = query.cut(&truncator)?;
        // On one list with no costs the probabilities only follow the scores.
        let weighs_more = joined.is_some() || truncator.needs_costs();
        let policy = learned(truncator.policy()).filter(|_| weighs_more);
        let probabilities = policy.map(|own| query.probabilities(own)).transpose()?;
        let item = |(position, &height): (usize, &f64)| Item {
            id: query.ids.get(position).map(|id| id.as_str()),
            score: query.scores[position],
            height,
            is_kept: cut.keeps(position),
            is_relevant: relevant.is_some_and(|labels| labels[position]),
            shares: joined.iter().flat_map(|own| own.shares(position)).collect(),
            probability: probabilities.as_ref().map(|all| all[position]),
            cost: query.costs.get(position).copied(),
        };
        let results: Vec<_> = ranked.positions().zip(ranked.heights()).map(item).collect();
        let kept = results.iter().filter(|item| item.is_kept);
        let (kept, hits) = (
            kept.clone().count(),
            kept.filter(|item| item.is_relevant).count(),
        );

        let mut quality = None;
        if let Some(relevant) = relevant.filter(|_| results.iter().any(|item| item.is_relevant)) {
            let oracle = oracle(query, relevant, &truncator)?;
            quality = Some((Quality::new(hits, kept, oracle.relevant()), oracle));
        }
        let lists = joined.iter().flat_map(|own| own.lists()).enumerate();
        Ok(Self {
            query: &query.id,
            lists: lists
                .map(|(number, list)| List::new(number, list, &results))
                .collect(),
            method: joined.map(|own| own.method()),
            results,
            kept,
            evidence: cut.evidence().cloned().unwrap_or_default(),
            cut,
            quality,
            policy_name,
            policy: truncator.policy().clone(),
        })
    }

    #[must_use]
    pub fn with_list_names(mut self, names: Vec<String>) -> Self {
        let lists = self.lists.iter_mut().zip(names);
        lists.for_each(|(list, name)| list.name = name);
        self
    }

    /// Whether the kept results are the best by score. A learned policy may pass over some.
    pub fn keeps_the_best(&self) -> bool {
        self.results[..self.kept].iter().all(|item| item.is_kept)
    }

    /// The cut in a few words.
    pub fn headline(&self) -> String {
        let (policy, k, n) = (&self.policy_name, self.cut.k(), self.cut.n());
        format!("{policy} keeps {k} of {n}")
    }

    /// The name of the statistic in the evidence.
    pub fn statistic(&self) -> &'static str {
        let Spec::TailAware(policy) = &self.policy else {
            return "W²";
        };
        match policy.get_statistic() {
            Statistic::AndersonDarling => "A²",
            Statistic::Integral => "W²/n",
            _ => "W²",
        }
    }

    /// Each thing known of the cut, with its name.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (cut, evidence) = (&self.cut, &self.evidence);
        let score = |value: f64, meaning: &str| format!("{}, {meaning}", significant(value, 6));
        let window = evidence.window.as_ref().map(|window| {
            let (first, last) = (window.start(), window.end());
            match evidence.knee {
                Some(_) => format!("k from {first} to {last}"),
                None => format!("ranks {first} to {last}, fitted as noise"),
            }
        });
        let fit = evidence.fit.map(|fit| {
            let [statistic, shape, scale] = [fit.statistic, fit.shape, fit.scale].map(brief);
            let boundary = if fit.boundary { " (uniform)" } else { "" };
            let name = self.statistic();
            format!("{name} {statistic}, shape {shape}{boundary}, scale {scale}")
        });
        let edge = evidence.edge.map(|edge| match evidence.background {
            Some(_) => score(edge, "between the best score and the background"),
            None => score(edge, "between the list's two clear groups"),
        });
        let background = |value| score(value, "the score to expect far down the list");
        let facts = [
            ("decided by", Some(describe(cut.reason()).to_owned())),
            (
                "threshold",
                cut.threshold().map(|t| score(t, "the worst score kept")),
            ),
            ("no score", (cut.missing() > 0).then(|| self.unscored())),
            ("band's edge", edge),
            ("stops early", self.early_stop()),
            ("background", evidence.background.map(background)),
            ("noise scale", evidence.noise_scale.map(brief)),
            ("knee", evidence.knee.map(|knee| format!("k = {knee}"))),
            ("window", window),
            ("fit", fit),
            ("cost", self.cost()),
            ("this cut", self.quality.map(|(own, _)| summarise(own))),
            ("oracle", self.quality.map(|(_, best)| summarise(best))),
            (
                "fused by",
                self.method.map(|method| {
                    format!("{method}; each list adds a part, shown with its (#rank, score) there")
                }),
            ),
        ];
        let known = |(name, fact): (_, Option<String>)| Some((name, fact?));
        facts.into_iter().filter_map(known).collect()
    }

    /// Why `band` dropped a score that lies inside the band, if it did.
    pub(super) fn early_stop(&self) -> Option<String> {
        let edge = self.evidence.edge?;
        let last = self.results.get(self.kept.checked_sub(1)?)?.score;
        let next = self.results.get(self.kept)?.score;
        let is_inside = (last.min(edge)..=last.max(edge)).contains(&next);
        let (rank, drop) = (self.kept + 1, brief((last - next).abs()));
        (is_inside && self.cut.reason() == Reason::Policy)
            .then(|| format!("at rank {rank}, where another step of {drop} would cross the edge"))
    }

    fn cost(&self) -> Option<String> {
        let kept = self.results.iter().filter(|item| item.is_kept);
        let total = kept.fold(0.0, |sum, item| sum + item.cost.unwrap_or_default());
        let has_costs = self.results.first()?.cost.is_some();
        has_costs.then(|| format!("{} for the kept results", significant(total, 6)))
    }

    fn unscored(&self) -> String {
        let (missing, kept) = (self.cut.missing(), self.cut.k() - self.kept);
        format!("{missing}, of which {kept} kept")
    }
}

fn oracle(query: &Query, relevant: &[bool], truncator: &Truncator<Spec>) -> Result<Quality, Error> {
    let mut labelled = match &query.joined {
        Some(joined) => {
            let labels: Vec<_> = relevant.iter().copied().map(Some).collect();
            LabelledQuery::joined(joined.clone(), &labels)?
        }
        None => LabelledQuery::new(&query.scores, relevant)?,
    };
    if !query.costs.is_empty() {
        labelled = labelled.with_costs(&query.costs)?;
    }
    let evaluation = Evaluation::new(&[labelled], truncator, RecallBase::Pool)?;
    Ok(evaluation.oracle().queries()[0])
}

fn brief(value: f64) -> String {
    significant(value, 3)
}

fn summarise(cut: Quality) -> String {
    let (k, hits, relevant, f1) = (cut.k(), cut.hits(), cut.relevant(), percent(cut.f1()));
    format!("k = {k} holds {hits} of {relevant} relevant, F1 {f1}")
}

fn describe(reason: Reason) -> &'static str {
    match reason {
        Reason::Policy => "the policy",
        Reason::Empty => "there being no scores",
        Reason::TooFew => "a fallback: too few scores to judge, so all are kept",
        Reason::AllEqual => "a fallback: the scores are equal, so all are kept",
        Reason::KneeFallback => "a fallback: no tail could be fitted, so the cut is the knee",
        Reason::MinK => "--min-k, which raised the policy's k",
        Reason::MaxK => "--max-k, which lowered the policy's k",
        Reason::Floor => "--floor, which the next score does not reach",
        Reason::Abstained => {
            "abstention: the best score is lower than nearly all ordinary queries get"
        }
        other => other.as_str(),
    }
}
