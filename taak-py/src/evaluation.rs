//! Measuring policies on labelled queries.

use pyo3::prelude::*;
use taak_rag::metrics::{Evaluation, Outcome, RecallBase};

use crate::arguments::value_error;
use crate::policy::Policy;
use crate::queries::{Queries, warn_of_labels};
use crate::truncator::Truncator;

#[pyfunction]
pub fn evaluate(
    py: Python<'_>,
    truncator: &Truncator,
    policies: Vec<(String, Py<Policy>)>,
    queries: &Queries,
    has_totals: bool,
) -> PyResult<ComparisonFields> {
    let base = match has_totals {
        true => RecallBase::Judged,
        false => RecallBase::Pool,
    };
    let named = policies.iter().map(|(name, own)| (name, &own.get().0));
    let truncator = truncator.0.clone();
    let truncator = truncator.shared_with(named.clone().map(|(_, policy)| policy));
    let measure = || -> Result<_, taak_rag::Error> {
        let evaluation = Evaluation::new(&queries.0, &truncator, base)?;
        Ok((evaluation.compare(named)?, evaluation))
    };
    let (comparison, evaluation) = py.detach(measure).map_err(value_error)?;
    warn_of_labels(py, evaluation.warnings())?;
    let rows = comparison.rows().iter().map(|row| {
        let (name, gain) = (row.name().to_owned(), row.gain());
        let interval = (gain.lower(), gain.upper());
        (
            name,
            row.outcome().into(),
            gain.estimate(),
            interval,
            row.relative_cost(),
        )
    });
    Ok(ComparisonFields {
        queries: comparison.queries(),
        left_out: evaluation.left_out(),
        best_fixed_k: comparison.best_fixed_k(),
        estimated: evaluation.is_estimated(),
        rows: rows.collect(),
    })
}

#[derive(IntoPyObject)]
pub struct ComparisonFields {
    queries: usize,
    left_out: usize,
    best_fixed_k: usize,
    estimated: bool,
    rows: Vec<RowFields>,
}

/// The name, the outcome, the gain, its interval, and the relative cost.
type RowFields = (String, OutcomeFields, f64, (f64, f64), Option<f64>);

#[derive(IntoPyObject)]
pub struct OutcomeFields {
    precision: f64,
    recall: f64,
    f1: f64,
    mean_k: f64,
    diff_k: f64,
    delta_f1: f64,
    mean_cost: Option<f64>,
    complete: Option<f64>,
    ndcg: Option<f64>,
}

impl From<&Outcome> for OutcomeFields {
    fn from(outcome: &Outcome) -> Self {
        Self {
            precision: outcome.precision(),
            recall: outcome.recall(),
            f1: outcome.f1(),
            mean_k: outcome.mean_k(),
            diff_k: outcome.diff_k(),
            delta_f1: outcome.delta_f1(),
            mean_cost: outcome.mean_cost(),
            complete: outcome.complete(),
            ndcg: outcome.ndcg(),
        }
    }
}
