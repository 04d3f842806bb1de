//! A built-in or calibrated policy.

use std::sync::Arc;

use pyo3::prelude::*;
use taak_rag::calibrate::Calibrated;
use taak_rag::fusion::rank_fusion_warning;
use taak_rag::{Error, Policy as _, Real, Spec, Warning};

use crate::arguments::value_error;
use crate::numbers::in_own_width;
use crate::scores::{Scores, read_costs};

/// Shared, since every call of `taak.cut` builds a truncator around it.
#[pyclass(module = "taak._native", frozen, eq)]
#[derive(Debug, PartialEq)]
pub struct Policy(pub Arc<Spec>);

impl<P: Into<Spec>> From<P> for Policy {
    fn from(policy: P) -> Self {
        Self(Arc::new(policy.into()))
    }
}

#[pymethods]
impl Policy {
    #[new]
    fn new(spelling: Option<&str>) -> PyResult<Self> {
        let spec = spelling.map_or_else(|| Ok(Spec::default()), str::parse);
        Ok(spec.map_err(value_error)?.into())
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        Ok(Calibrated::from_json(text).map_err(value_error)?.into())
    }

    fn to_json(&self) -> PyResult<String> {
        match &*self.0 {
            Spec::Calibrated(policy) => Ok(policy.to_json()),
            spec => Err(value_error(format_args!(
                "only a calibrated policy has a file; this one is all in its spelling, `{spec}`"
            ))),
        }
    }

    /// What a calibrated policy was learned from.
    fn summary(&self) -> Option<String> {
        let policy = self.calibrated()?;
        let mut parts = Vec::new();
        if let (target, queries @ 1..) = (policy.target(), policy.queries()) {
            parts.push(format!("calibrated for {target} on {queries} queries"));
        }
        parts.push(format!("{} scores", self.directions().join(" and ")));
        parts.push(format!("depth {}", policy.depth()?));
        parts.extend(policy.needs_costs().then(|| "with costs".to_owned()));
        parts.extend(policy.abstains().map(|own| format!("abstains at {own}")));
        Some(parts.join(", "))
    }

    /// That of each list that it was learned on.
    fn directions(&self) -> Vec<String> {
        let directions = self.0.directions().unwrap_or_default();
        directions.iter().map(ToString::to_string).collect()
    }

    fn needs_costs(&self) -> bool {
        self.0.needs_costs()
    }

    fn has_model(&self) -> bool {
        self.calibrated().is_some_and(|policy| policy.queries() > 0)
    }

    fn probabilities(
        &self,
        scores: &Bound<'_, PyAny>,
        costs: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<Option<f64>>> {
        let policy = self.calibrated().ok_or_else(|| {
            value_error(format_args!(
                "`{}` gives no probabilities; calibrate a policy",
                self.0
            ))
        })?;
        let scores = Scores::read("scores", scores)?;
        let costs = costs.map(|costs| read_costs("costs", costs)).transpose()?;
        let costs = scores.costs(costs.as_deref());
        let each: Result<_, Error> = match &scores {
            Scores::One(numbers) => in_own_width!(*numbers, |own| policy.probabilities(own, costs)),
            Scores::Joined(joined) => policy.probabilities_joined(&joined.get().lists, costs),
        };
        let each = each.map_err(value_error)?.into_iter();
        Ok(each.map(|own| (!own.is_nan()).then_some(own)).collect())
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

impl Policy {
    fn calibrated(&self) -> Option<&Calibrated> {
        match &*self.0 {
            Spec::Calibrated(policy) => Some(policy),
            _ => None,
        }
    }
}

/// Rank fusion does no harm to a policy that reads no scores, or that has learned from them.
pub fn check_rank_fusion<T: Real>(policy: &Spec, scores: &[T]) -> Option<Warning> {
    match policy {
        Spec::Top(_) | Spec::All(_) | Spec::Calibrated(_) => None,
        _ => rank_fusion_warning(scores),
    }
}
