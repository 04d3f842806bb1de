//! One query's scores: a single list, or several that have been joined.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use taak_rag::fusion::{self, Fusion};
use taak_rag::{Error, Real};

use crate::arguments::{choice, value_error};
use crate::numbers::{Numbers, rows};
use crate::reading::{Reading, with_reading};

#[derive(Debug)]
pub enum Scores {
    One(Numbers),
    Joined(Py<Joined>),
}

impl Scores {
    /// Reads numbers, or a `taak.Fused`.
    pub fn read(name: &str, object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let is_plain = object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>();
        if !is_plain
            && let Some(native) = object.getattr_opt(intern!(object.py(), "_native"))?
            && let Ok(joined) = native.cast_into()
        {
            return Ok(Self::Joined(joined.unbind()));
        }
        Numbers::read(name, object).map(Self::One)
    }

    /// The costs that were given with the scores, or else those that they were joined with.
    pub fn costs<'a>(&'a self, given: Option<&'a [f64]>) -> Option<&'a [f64]> {
        match self {
            Self::One(_) => given,
            Self::Joined(joined) => given.or(joined.get().costs.as_deref()),
        }
    }
}

#[pyclass(module = "taak._native", frozen)]
#[derive(Debug)]
pub struct Joined {
    pub lists: fusion::Joined,
    /// One for each result.
    costs: Option<Vec<f64>>,
}

/// A result's list and position there, its fused score, the fields of each share, and its cost.
type ResultFields = (usize, usize, Option<f64>, Vec<ShareFields>, Option<f64>);
type ShareFields = (usize, usize, f64, f64);

#[pymethods]
impl Joined {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "Python's keyword arguments")]
    fn new(
        ids: Vec<Vec<usize>>,
        scores: &Bound<'_, PyAny>,
        costs: Option<&Bound<'_, PyAny>>,
        method: &str,
        weights: Option<Vec<f64>>,
        directions: Vec<Option<String>>,
        depth: Option<i64>,
        missing: &str,
    ) -> PyResult<Self> {
        let direction = |own: &Option<String>| own.as_deref().map(|own| choice("direction", own));
        let directions = directions.iter().map(|own| direction(own).transpose());
        let directions: Vec<Option<taak_rag::Direction>> = directions.collect::<PyResult<_>>()?;
        let reading = Reading::new(depth, None, missing)?;
        let fusion = Fusion::new(method.parse().map_err(value_error)?);
        let mut fusion = with_reading!(fusion.directions(directions), reading);
        if let Some(weights) = weights {
            fusion = fusion.weights(weights);
        }

        let scores = rows("lists", scores, Numbers::read)?;
        let are_single = scores.iter().all(|own| matches!(own, Numbers::Single(_)));
        let joined = match are_single {
            true => join::<f32>(&fusion, ids, scores),
            false => join::<f64>(&fusion, ids, scores),
        };
        let lists = joined.map_err(value_error)?;
        let costs = costs.map(|costs| rows("cost", costs, read_costs));
        let costs = costs.transpose()?.map(|costs| {
            let cost = |(list, at): (usize, usize)| costs.get(list)?.get(at).copied();
            let each = lists.sources().map(cost);
            each.map(|cost| cost.unwrap_or(f64::NAN)).collect()
        });
        Ok(Self { lists, costs })
    }

    fn results(&self) -> Vec<ResultFields> {
        let sources = self.lists.sources().enumerate();
        let fields = sources.map(|(result, (list, position))| {
            let score = Some(self.lists.scores()[result]).filter(|score| !score.is_nan());
            let shares = self.lists.shares(result);
            let shares = shares.map(|own| (own.list, own.rank, own.score, own.part));
            let cost = self.costs.as_ref().map(|costs| costs[result]);
            (list, position, score, shares.collect(), cost)
        });
        fields.collect()
    }
}

fn join<T: Real>(
    fusion: &Fusion,
    ids: Vec<Vec<usize>>,
    scores: Vec<Numbers>,
) -> Result<fusion::Joined, Error> {
    let pairs = |(ids, scores): (Vec<usize>, Numbers)| -> Vec<(usize, T)> {
        let scores = scores.into_doubles().into_iter().map(T::narrow);
        ids.into_iter().zip(scores).collect()
    };
    let lists: Vec<_> = ids.into_iter().zip(scores).map(pairs).collect();
    fusion.join(&lists, |hit| hit.0)
}

pub fn read_costs(name: &str, costs: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    Numbers::read(name, costs).map(Numbers::into_doubles)
}
