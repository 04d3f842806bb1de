//! What there is to say about one cut, whether in text or in a picture.

use taak_formats::Query;
use taak_rag::metrics::{Evaluation, LabelledQuery, Quality, RecallBase};
use taak_rag::policy::Statistic;
use taak_rag::{Cut, Error, Evidence, Reason, Spec, Truncator};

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
    policy_name: String,
    policy: Spec,
}

#[derive(Debug)]
pub struct Item<'a> {
    pub id: Option<&'a str>,
    pub score: f64,
    /// From 1 for the best score to 0 for the worst.
    pub height: f64,
    pub is_relevant: bool,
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
        let (ranked, cut) = (
            truncator.rank(&query.scores)?,
            truncator.cut(&query.scores)?,
        );
        let item = |(position, &height): (usize, &f64)| Item {
            id: query.ids.get(position).map(String::as_str),
            score: query.scores[position],
            height,
            is_relevant: relevant.is_some_and(|labels| labels[position]),
        };
        let results: Vec<_> = ranked.positions().zip(ranked.heights()).map(item).collect();
        let kept = ranked.positions().filter(|&at| cut.keeps(at)).count();

        let mut quality = None;
        if let Some(relevant) = relevant.filter(|_| results.iter().any(|item| item.is_relevant)) {
            let labelled = [LabelledQuery::new(&query.scores, relevant)?];
            let evaluation = Evaluation::new(&labelled, &truncator, RecallBase::Pool)?;
            let (own, oracle) = (evaluation.fixed(kept), evaluation.oracle());
            quality = Some((own.queries()[0], oracle.queries()[0]));
        }
        Ok(Self {
            query: &query.id,
            results,
            kept,
            evidence: cut.evidence().cloned().unwrap_or_default(),
            cut,
            quality,
            policy_name,
            policy: truncator.policy().clone(),
        })
    }

    /// The cut in a few words.
    pub fn headline(&self) -> String {
        let (policy, k, n) = (&self.policy_name, self.cut.k(), self.cut.n());
        format!("{policy} keeps {k} of {n}")
    }

    /// The name of the statistic in the evidence.
    pub fn statistic(&self) -> &'static str {
        let uses = |statistic| match &self.policy {
            Spec::TailAware(policy) => policy.clone().statistic(statistic) == *policy,
            _ => false,
        };
        if uses(Statistic::AndersonDarling) {
            "A²"
        } else if uses(Statistic::Integral) {
            "W²/n"
        } else {
            "W²"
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
            ("this cut", self.quality.map(|(own, _)| summarise(own))),
            ("oracle", self.quality.map(|(_, best)| summarise(best))),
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

    fn unscored(&self) -> String {
        let (missing, kept) = (self.cut.missing(), self.cut.k() - self.kept);
        format!("{missing}, of which {kept} kept")
    }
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
        other => other.as_str(),
    }
}
