//! The two distributions, on arrays.

use numpy::PyArray1;
use pyo3::prelude::*;
use rand::SeedableRng;
use rand::distr::Distribution as _;
use rand_xoshiro::Xoshiro256PlusPlus;
use taak_stats::{Gev, Gpd};

use crate::arguments::value_error;
use crate::numbers::Numbers;

#[derive(Debug)]
enum Family {
    Gpd(Gpd<f64>),
    Gev(Gev<f64>),
}

/// Evaluates `$body` with `$it` bound to the distribution, whichever its family.
macro_rules! either {
    ($self:ident, |$it:ident| $body:expr) => {
        match &$self.0 {
            Family::Gpd($it) => $body,
            Family::Gev($it) => $body,
        }
    };
}

#[pyclass(frozen, module = "taak._native")]
#[derive(Debug)]
pub struct Distribution(Family);

#[pymethods]
impl Distribution {
    /// With a location, it is a GEV.
    #[new]
    fn new(shape: f64, scale: f64, location: Option<f64>) -> PyResult<Self> {
        let family = match location {
            None => Gpd::new(shape, scale).map(Family::Gpd),
            Some(location) => Gev::new(location, scale, shape).map(Family::Gev),
        };
        family.map(Self).map_err(value_error)
    }

    fn one(&self, function: &str, value: f64) -> PyResult<f64> {
        self.function(function)?(value).map_err(value_error)
    }

    fn each<'py>(
        &self,
        function: &str,
        values: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, function) = (values.py(), self.function(function)?);
        let values = Numbers::read("values", values)?.into_doubles();
        let results: Result<_, _> = py.detach(|| values.into_iter().map(&function).collect());
        Ok(PyArray1::from_vec(py, results.map_err(value_error)?))
    }

    /// Fills an array that NumPy has made, so that too large a one is its error.
    fn sample(&self, mut out: numpy::PyReadwriteArray1<'_, f64>, seed: u64) -> PyResult<()> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        out.as_slice_mut()?
            .fill_with(|| either!(self, |it| it.sample(&mut rng)));
        Ok(())
    }

    fn support(&self) -> (f64, f64) {
        match &self.0 {
            Family::Gpd(gpd) => (0.0, gpd.upper_end()),
            Family::Gev(gev) => (gev.lower_end(), gev.upper_end()),
        }
    }

    fn moments(&self) -> [Option<f64>; 4] {
        either!(self, |it| [
            it.mean(),
            it.variance(),
            it.skewness(),
            it.excess_kurtosis()
        ])
    }
}

type Function<'a> = Box<dyn Fn(f64) -> Result<f64, taak_stats::Error> + Sync + 'a>;

impl Distribution {
    fn function(&self, name: &str) -> PyResult<Function<'_>> {
        Ok(match (name, &self.0) {
            ("pdf", _) => either!(self, |it| Box::new(|x| Ok(it.pdf(x)))),
            ("ln_pdf", _) => either!(self, |it| Box::new(|x| Ok(it.ln_pdf(x)))),
            ("cdf", _) => either!(self, |it| Box::new(|x| Ok(it.cdf(x)))),
            ("survival", _) => either!(self, |it| Box::new(|x| Ok(it.survival(x)))),
            ("ln_survival", _) => either!(self, |it| Box::new(|x| Ok(it.ln_survival(x)))),
            ("quantile", _) => either!(self, |it| Box::new(|p| it.quantile(p))),
            ("inverse_survival", _) => either!(self, |it| Box::new(|p| it.inverse_survival(p))),
            ("return_level", Family::Gev(gev)) => Box::new(|period| gev.return_level(period)),
            ("return_period", Family::Gev(gev)) => Box::new(|level| Ok(gev.return_period(level))),
            _ => return Err(value_error(format_args!("no function {name}"))),
        })
    }
}
