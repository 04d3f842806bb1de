//! Queries with what is known of their relevance.

use pyo3::prelude::*;
use taak_rag::metrics::{LabelledQuery, Unjudged};
use taak_rag::{Error, Warning};

use crate::arguments::{check_rows, choice, count, value_error, warn};
use crate::numbers::{Numbers, in_own_width, rows};
use crate::scores::{Scores, read_costs};

#[pyclass(module = "taak._native", frozen)]
#[derive(Debug)]
pub struct Queries(pub Vec<LabelledQuery>);

#[pymethods]
impl Queries {
    #[new]
    #[pyo3(signature = (
        scores, relevant=None, *, costs=None, chances=None, total_relevant=None, unjudged="unknown",
    ))]
    fn new(
        scores: &Bound<'_, PyAny>,
        relevant: Option<&Bound<'_, PyAny>>,
        costs: Option<&Bound<'_, PyAny>>,
        chances: Option<&Bound<'_, PyAny>>,
        total_relevant: Option<Vec<i64>>,
        unjudged: &str,
    ) -> PyResult<Self> {
        let unjudged: Unjudged = choice("unjudged", unjudged)?;
        let scores = rows("scores", scores, Scores::read)?;
        let relevant = matching_rows("relevant", relevant, scores.len(), read_labels)?;
        let costs = matching_rows("costs", costs, scores.len(), read_costs)?;
        let chances = matching_rows("chances", chances, scores.len(), read_costs)?;
        let mut totals = Vec::new();
        if let Some(given) = total_relevant {
            check_rows("total_relevant", given.len(), scores.len())?;
            let each = given.into_iter().map(|own| count("total_relevant", own));
            totals = each.collect::<PyResult<_>>()?;
        }

        let query = |row: usize| -> Result<_, Error> {
            let mut query = labelled(&scores[row], relevant.get(row))?.unjudged(unjudged);
            if let Some(costs) = scores[row].costs(costs.get(row).map(Vec::as_slice)) {
                query = query.with_costs(costs)?;
            }
            if let Some(chances) = chances.get(row) {
                query = query.with_chances(chances)?;
            }
            match totals.get(row) {
                Some(&total) => query.judged_relevant(total),
                None => Ok(query),
            }
        };
        let queries = (0..scores.len())
            .map(|row| query(row).map_err(|error| value_error(format!("query {row}: {error}"))));
        queries.collect::<PyResult<_>>().map(Self)
    }
}

pub fn warn_of_labels(py: Python<'_>, warnings: &[Warning]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| match warning {
        Warning::LabelsStop { .. } => warn(py, format!("{warning}; label those None, not False")),
        _ => warn(py, warning),
    })
}

/// A row for each query; or none, if the argument is absent.
pub fn matching_rows<T>(
    name: &str,
    argument: Option<&Bound<'_, PyAny>>,
    queries: usize,
    read: impl Fn(&str, &Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let Some(argument) = argument else {
        return Ok(Vec::new());
    };
    let rows = rows(name, argument, read)?;
    check_rows(name, rows.len(), queries).map(|()| rows)
}

fn labelled(scores: &Scores, labels: Option<&Vec<Option<bool>>>) -> Result<LabelledQuery, Error> {
    let labels = |results| labels.cloned().unwrap_or_else(|| vec![None; results]);
    match scores {
        Scores::One(numbers) => in_own_width!(*numbers, |scores| {
            LabelledQuery::partial(scores, &labels(scores.len()))
        }),
        Scores::Joined(joined) => {
            let lists = &joined.get().lists;
            LabelledQuery::joined(lists.clone(), &labels(lists.len()))
        }
    }
}

/// Grades and lists of positions are refused: either would be misread as "anything but 0".
fn read_labels(name: &str, labels: &Bound<'_, PyAny>) -> PyResult<Vec<Option<bool>>> {
    let labels = Numbers::read(name, labels)?.into_doubles();
    let labels = labels.into_iter().enumerate();
    labels
        .map(|(position, label)| match label {
            0.0 => Ok(Some(false)),
            1.0 => Ok(Some(true)),
            _ if label.is_nan() => Ok(None),
            _ => Err(value_error(format_args!(
                "{name}[{position}] is {label}; give True, False or None for each score, \
                 such as `grade >= 1`"
            ))),
        })
        .collect()
}
