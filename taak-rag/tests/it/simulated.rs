//! Simulated hybrid searches whose relevant results are known.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_rag::Truncator;
use taak_rag::fusion::{Fusion, Joined};
use taak_rag::metrics::{Evaluation, LabelledQuery, RecallBase};

pub const RESULTS: usize = 30;

pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// One to six results are relevant, and score higher by each list's `signal`, in noise scales.
/// Costs run from 20 to 200.
pub fn searches(count: usize, signals: &[f64], seed: u64) -> Vec<LabelledQuery> {
    let mut rng = rng(seed);
    let query = |_| {
        let relevant = rng.random_range(1..=6);
        let labels: Vec<_> = (0..RESULTS).map(|at| Some(at < relevant)).collect();
        let list = |signal: &f64| -> Vec<f64> {
            let score =
                |at| signal * f64::from(at < relevant) + rng.sample::<f64, _>(StandardNormal);
            (0..RESULTS).map(score).collect()
        };
        let lists: Vec<_> = signals.iter().map(list).collect();
        let query = match &lists[..] {
            [only] => LabelledQuery::partial(only, &labels),
            _ => LabelledQuery::joined(Fusion::default().join_fields(&lists).unwrap(), &labels),
        };
        let costs: Vec<f64> = (0..RESULTS)
            .map(|_| rng.random_range(20.0..200.0))
            .collect();
        query.unwrap().with_costs(&costs).unwrap()
    };
    (0..count).map(query).collect()
}

pub fn joined(query: &LabelledQuery) -> Joined {
    let ranked = query.rank(&Truncator::default()).unwrap();
    ranked.joined().unwrap().clone()
}

pub fn evaluation(queries: &[LabelledQuery]) -> Evaluation {
    Evaluation::new(queries, &Truncator::default(), RecallBase::Pool).unwrap()
}
