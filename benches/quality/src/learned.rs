//! Calibration on two lists: its F1, what it saves, and its probabilities.

use taak_rag::Truncator;
use taak_rag::calibrate::{Calibrated, Calibrator, Reliability, Report, Target};
use taak_rag::fusion::Method;
use taak_rag::metrics::{LabelledQuery, Outcome};
use taak_report::percent;

use crate::Result;
use crate::calibration::split;
use crate::hybrid::{by_collection, pairs};
use crate::runs::{DEPTH, Run, evaluation, mean};
use crate::table::Table;

const TOP: usize = 10;
pub const MATCH: Target = Target::Match(TOP);

fn cross_validate(run: &Run, target: Target) -> Result<Report> {
    Ok(Calibrator::new(target).cross_validate(&run.queries)?)
}

/// The mean cost as a share of the other's, or NaN with no costs.
fn cost_share(own: &Outcome, other: &Outcome) -> f64 {
    let costs = own.mean_cost().zip(other.mean_cost());
    costs.map_or(f64::NAN, |(own, other)| own / other)
}

pub fn headline(runs: &[Run]) -> Result<Table> {
    let header = [
        "F1, fixed k",
        "F1, learned",
        "`match:10`: recall gained",
        "Words",
        "Results",
    ];
    by_collection(runs, header, |run| {
        let (f1, matched) = (
            cross_validate(run, Target::F1)?,
            cross_validate(run, MATCH)?,
        );
        let (own, top) = (matched.calibrated(), matched.fixed());
        // With word counts the policy saves words, and may keep more results to do so.
        Ok([
            f1.fixed().f1(),
            f1.calibrated().f1(),
            own.recall() - top.recall(),
            cost_share(own, top),
            own.mean_k() / top.mean_k(),
        ])
    })
}

/// The policy's recall less that of the top 10 by RRF, and its share of that one's words.
pub fn against_top(policy: &Calibrated, unseen: &[LabelledQuery]) -> Result<[f64; 2]> {
    let by_rank = |query: &LabelledQuery| -> Result<_> {
        let ranked = query.rank(&Truncator::default())?;
        let joined = ranked.joined().ok_or("one list")?.with_method(Method::RRF);
        let labels: Vec<_> = query.relevant().iter().copied().map(Some).collect();
        let by_rank = LabelledQuery::joined(joined, &labels)?;
        Ok(match query.costs() {
            Some(costs) => by_rank.with_costs(costs)?,
            None => by_rank,
        })
    };
    let unseen = unseen.iter().map(by_rank).collect::<Result<Vec<_>>>()?;
    let unseen = evaluation(&unseen, policy_depth(policy))?;
    let (own, top) = (unseen.measure(policy)?, unseen.fixed(TOP));
    Ok([own.recall() - top.recall(), cost_share(&own, &top)])
}

pub fn policy_depth(policy: &Calibrated) -> usize {
    Truncator::new(policy).get_depth().unwrap_or(DEPTH)
}

/// nDCG@10, with gains of 0 and 1, of the results in the order of `scores`.
fn ndcg(scores: &[f64], relevant: &[bool]) -> f64 {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let discounts = || {
        (2..)
            .take(TOP)
            .map(|rank: u32| f64::from(rank).log2().recip())
    };
    let gains = discounts().zip(order).filter(|&(_, at)| relevant[at]);
    let ideal = discounts().take(relevant.iter().filter(|&&is| is).count());
    gains.map(|gain| gain.0).sum::<f64>() / ideal.sum::<f64>()
}

pub fn few_queries(runs: &[Run]) -> Result<Table> {
    let header = [
        "nDCG@10, heights",
        "Learned",
        "F1, learned",
        "`match:10`: recall gained",
        "Words",
    ];
    let trial = |run: &Run, seed| {
        let (seen, unseen) = split(run, |_| 20, seed)?;
        let policy = Calibrator::new(Target::F1).learn(&seen)?;
        let [heights, learned] = mean(unseen.iter().map(|query| {
            let ranked = query.rank(&Truncator::default())?;
            let joined = ranked.joined().ok_or("one list")?;
            let probabilities = policy.probabilities_joined(joined, query.costs())?;
            Ok([query.scores(), &probabilities].map(|own| ndcg(own, query.relevant())))
        }))?;
        let measured = evaluation(&unseen, policy_depth(&policy))?;
        let f1 = measured.measure(policy)?.f1();
        let [gain, words] = against_top(&Calibrator::new(MATCH).learn(&seen)?, &unseen)?;
        Ok([heights, learned, f1, gain, words])
    };
    by_collection(runs, header, |run| {
        mean((0..20).map(|seed| trial(run, seed)))
    })
}

/// Cross-validated, and pooled over the collections.
pub fn probabilities(runs: &[Run]) -> Result<Table> {
    const ENOUGH: usize = 100;
    let mut ranges: Vec<Reliability> = Vec::new();
    for run in pairs(runs)? {
        ranges.extend(cross_validate(&run, Target::F1)?.reliability());
    }
    let mut table = Table::new([
        "Probability",
        "Results",
        "Their mean",
        "Relevant",
        "Worst gap",
    ]);
    for ends in [0.0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0].windows(2) {
        let within = ranges
            .iter()
            .filter(|own| (ends[0]..ends[1]).contains(&own.probability));
        let results: usize = within.clone().map(|own| own.results).sum();
        let (mut probability, mut relevant, mut worst) = (0.0, 0.0, 0.0_f64);
        for own in within {
            probability += own.probability * own.results as f64 / results as f64;
            relevant += own.relevant * own.results as f64 / results as f64;
            if own.results >= ENOUGH {
                worst = worst.max((own.relevant - own.probability).abs());
            }
        }
        let cells = [probability, relevant, worst].map(percent);
        let name = format!("{:.0} to {:.0}", 100.0 * ends[0], 100.0 * ends[1]);
        table.row(name, [results.to_string()].into_iter().chain(cells));
    }
    let note = format!("The worst gap is of the collections with {ENOUGH} results in the range.");
    Ok(table.with_note(note))
}
