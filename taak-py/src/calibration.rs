//! Learning a policy from labelled queries.

use pyo3::prelude::*;
use taak_rag::calibrate::{self, Report};
use taak_rag::metrics::{Evaluation, RecallBase};
use taak_report::calibrate::{page, verdict};
use taak_stats::Interval;

use crate::arguments::value_error;
use crate::evaluation::OutcomeFields;
use crate::policy::Policy;
use crate::queries::{Queries, warn_of_labels};
use crate::reading::{Reading, with_reading};
use crate::truncator::Truncator;

#[pyclass(module = "taak._native", frozen)]
#[derive(Debug)]
pub struct Calibrator {
    pub calibrator: calibrate::Calibrator,
    reader: Truncator,
}

#[pymethods]
impl Calibrator {
    #[new]
    fn new(
        target: &str,
        abstain: Option<f64>,
        depth: Option<i64>,
        direction: Option<&str>,
        missing: &str,
    ) -> PyResult<Self> {
        let reading = Reading::new(depth, direction, missing)?;
        let mut calibrator = calibrate::Calibrator::new(target.parse().map_err(value_error)?);
        if let Some(alpha) = abstain {
            calibrator = calibrator.abstain(alpha);
        }
        Ok(Self {
            calibrator: with_reading!(calibrator, reading),
            reader: Truncator(with_reading!(
                taak_rag::Truncator::new(Default::default()),
                reading
            )),
        })
    }

    fn learn(&self, py: Python<'_>, queries: &Queries) -> PyResult<Policy> {
        let learned = py.detach(|| self.calibrator.learn(&queries.0));
        let policy = learned.map_err(value_error)?;
        // There is nothing to evaluate if the policy only abstains.
        if let Ok(evaluation) = Evaluation::new(&queries.0, &self.reader.0, RecallBase::Pool) {
            warn_of_labels(py, evaluation.warnings())?;
        }
        Ok(policy.into())
    }

    fn cross_validate(&self, py: Python<'_>, queries: &Queries) -> PyResult<ReportFields> {
        let report = py.detach(|| self.calibrator.cross_validate(&queries.0));
        let report = report.map_err(value_error)?;
        warn_of_labels(py, report.warnings())?;
        ReportFields::of(&report).map_err(value_error)
    }
}

#[derive(IntoPyObject)]
struct ReportFields {
    queries: usize,
    left_out: usize,
    winner: &'static str,
    fixed_k: usize,
    calibrated: OutcomeFields,
    fixed: OutcomeFields,
    band: OutcomeFields,
    policy: Policy,
    estimated: bool,
    /// The gain in recall and the share of the cost, each with its interval.
    saving: (Estimate, Estimate),
    verdict: String,
    html: String,
}

type Estimate = (f64, (f64, f64));

impl ReportFields {
    fn of(report: &Report) -> Result<Self, taak_rag::Error> {
        let estimate = |own: Interval<f64>| (own.estimate(), (own.lower(), own.upper()));
        let saving = report.saving()?;
        Ok(Self {
            queries: report.queries(),
            left_out: report.left_out(),
            winner: report.winner().as_str(),
            fixed_k: report.fixed_k(),
            calibrated: report.calibrated().into(),
            fixed: report.fixed().into(),
            band: report.band().into(),
            policy: report.policy().clone().into(),
            estimated: report.is_estimated(),
            saving: (
                estimate(saving.recall_gain()),
                estimate(saving.cost_share()),
            ),
            verdict: verdict(report),
            html: page(report),
        })
    }
}
