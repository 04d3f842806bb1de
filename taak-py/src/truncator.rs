//! Cutting one list, or many.

use std::num::NonZero;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use taak_rag::{Candidate, Cut, Error, Evidence, Spec};

use crate::arguments::{count, value_error, warn};
use crate::batch;
use crate::numbers::{in_own_width, rows};
use crate::policy::{Policy, check_rank_fusion};
use crate::queries::matching_rows;
use crate::reading::{Reading, with_reading};
use crate::scores::{Scores, read_costs};

#[pyclass(module = "taak._native", frozen)]
#[derive(Debug)]
pub struct Truncator(pub taak_rag::Truncator<Arc<Spec>>);

#[pymethods]
impl Truncator {
    #[new]
    #[pyo3(signature = (
        policy, *, direction=None, missing="error", depth=None, min_k=0, max_k=None, floor=None,
        budget=None, evidence=false,
    ))]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new(
        policy: &Policy,
        direction: Option<&str>,
        missing: &str,
        depth: Option<i64>,
        min_k: i64,
        max_k: Option<i64>,
        floor: Option<f64>,
        budget: Option<f64>,
        evidence: bool,
    ) -> PyResult<Self> {
        let reading = Reading::new(depth, direction, missing)?;
        let truncator = taak_rag::Truncator::new(Arc::clone(&policy.0))
            .min_k(count("min_k", min_k)?)
            .evidence(evidence);
        let mut truncator = with_reading!(truncator, reading);
        if let Some(max_k) = max_k {
            truncator = truncator.max_k(count("max_k", max_k)?);
        }
        if let Some(floor) = floor {
            truncator = truncator.floor(floor);
        }
        if let Some(budget) = budget {
            truncator = truncator.budget(budget);
        }
        truncator.validate().map_err(value_error)?;
        Ok(Self(truncator))
    }

    fn cut<'py>(
        &self,
        scores: &Bound<'py, PyAny>,
        costs: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let py = scores.py();
        let scores = Scores::read("scores", scores)?;
        self.warn_of_rank_fusion(py, &scores)?;
        let costs = costs.map(|costs| read_costs("costs", costs)).transpose()?;
        let cut = self.cut_one(&scores, costs.as_deref());
        cut_fields(py, &cut.map_err(value_error)?)
    }

    fn cut_batch<'py>(
        &self,
        scores: &Bound<'py, PyAny>,
        costs: Option<&Bound<'py, PyAny>>,
        threads: Option<i64>,
    ) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let py = scores.py();
        let threads = threads.map(thread_count).transpose()?;
        let scores = rows("scores", scores, Scores::read)?;
        let costs = matching_rows("costs", costs, scores.len(), read_costs)?;
        if let Some(first) = scores.first() {
            self.warn_of_rank_fusion(py, first)?;
        }
        let cuts = batch::run(py, scores.len(), threads, |row| {
            self.cut_one(&scores[row], costs.get(row).map(Vec::as_slice))
        })?;
        let cuts = cuts.into_iter().enumerate();
        cuts.map(|(row, cut)| match cut {
            Ok(cut) => cut_fields(py, &cut),
            Err(error) => Err(value_error(format_args!("query {row}: {error}"))),
        })
        .collect()
    }

    /// How many results a retriever should fetch, given how many its user asked for.
    fn pool(&self, requested: Option<i64>) -> PyResult<usize> {
        let mut adaptive = self.0.clone().wrap(());
        if let Some(requested) = requested {
            adaptive = adaptive.pool(count("pool", requested)?);
        }
        adaptive.checked_pool().map_err(value_error)
    }
}

impl Truncator {
    fn cut_one(&self, scores: &Scores, costs: Option<&[f64]>) -> Result<Cut, Error> {
        match (scores, scores.costs(costs)) {
            (Scores::Joined(joined), costs) => self.0.cut_joined(&joined.get().lists, costs),
            (Scores::One(numbers), costs) => in_own_width!(*numbers, |scores| match costs {
                Some(costs) => self.0.cut_with_costs(scores, costs),
                None => self.0.cut(scores),
            }),
        }
    }

    /// The test takes the time of many cuts, so it is kept for scores as small as the usual RRF's.
    fn warn_of_rank_fusion(&self, py: Python<'_>, scores: &Scores) -> PyResult<()> {
        let Scores::One(numbers) = scores else {
            return Ok(());
        };
        let warning = in_own_width!(*numbers, |scores| {
            let are_small = scores.iter().all(|score| (0.0..0.1).contains(score));
            are_small.then(|| check_rank_fusion(self.0.policy(), scores))
        });
        warning.flatten().map_or(Ok(()), |own| warn(py, own))
    }
}

fn thread_count(threads: i64) -> PyResult<NonZero<usize>> {
    NonZero::new(count("threads", threads)?)
        .ok_or_else(|| value_error("`threads` is 0; it must be at least 1"))
}

/// The fields of `taak.Cut`, in order.
fn cut_fields<'py>(py: Python<'py>, cut: &Cut) -> PyResult<Bound<'py, PyTuple>> {
    let indices = PyList::new(py, cut.indices())?;
    let evidence = cut.evidence().map(EvidenceFields::from);
    let (threshold, reason) = (cut.threshold(), cut.reason().as_str());
    (
        cut.k(),
        indices,
        threshold,
        reason,
        cut.n(),
        cut.missing(),
        evidence,
    )
        .into_pyobject(py)
}

#[derive(IntoPyObject)]
struct EvidenceFields {
    knee: Option<usize>,
    window: Option<(usize, usize)>,
    curve: Vec<CandidateFields>,
    fit: Option<CandidateFields>,
    noise_scale: Option<f64>,
    edge: Option<f64>,
    background: Option<f64>,
}

#[derive(IntoPyObject)]
struct CandidateFields {
    k: usize,
    statistic: f64,
    shape: f64,
    scale: f64,
    boundary: bool,
}

impl From<&Evidence> for EvidenceFields {
    fn from(evidence: &Evidence) -> Self {
        Self {
            knee: evidence.knee,
            window: evidence.window.clone().map(|window| window.into_inner()),
            curve: evidence.curve.iter().map(CandidateFields::from).collect(),
            fit: evidence.fit.as_ref().map(CandidateFields::from),
            noise_scale: evidence.noise_scale,
            edge: evidence.edge,
            background: evidence.background,
        }
    }
}

impl From<&Candidate> for CandidateFields {
    fn from(candidate: &Candidate) -> Self {
        Self {
            k: candidate.k,
            statistic: candidate.statistic,
            shape: candidate.shape,
            scale: candidate.scale,
            boundary: candidate.boundary,
        }
    }
}
