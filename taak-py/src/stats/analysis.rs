//! The one-call analyses, with their reports.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use pythonize::{depythonize, pythonize};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use taak_formats::time::{self, calendar};
use taak_report::{maxima as maxima_report, tail as tail_report};
use taak_stats::analysis::{self, TailAnalysis};
use taak_stats::maxima::{self, MaximaAnalysis};
use taak_stats::trend::Covariates;
use taak_stats::{Error, suspect};

use super::Series;
use crate::arguments::value_error;

/// What the libraries' options do not hold. A number is the index of a column beside the values.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Extras {
    rounded_to: Option<f64>,
    censored_at: Option<f64>,
    censored: Option<usize>,
    decluster: Option<String>,
    block: Option<String>,
    first_month: Option<String>,
    /// With no column, the covariate is the time.
    location_trend: Vec<(String, Option<usize>)>,
    scale_trend: Vec<(String, Option<usize>)>,
    at: Vec<(String, f64)>,
}

#[derive(Debug)]
enum Outcome {
    Tail(Box<TailAnalysis<f64>>),
    Maxima(Box<MaximaAnalysis<f64>>),
}

/// Evaluates `$body` with the report, whichever its kind.
macro_rules! with_report {
    ($self:ident, |$report:ident| $body:expr) => {{
        let origin = $self.series.get().origin();
        match &$self.outcome {
            Outcome::Tail(analysis) => {
                let mut $report = tail_report::Report::new(analysis, &origin);
                $report
                    .warnings
                    .iter_mut()
                    .for_each(|text| *text = respelled(text));
                $body
            }
            Outcome::Maxima(analysis) => {
                let mut $report = maxima_report::Report::new(analysis, &origin);
                $report
                    .warnings
                    .iter_mut()
                    .for_each(|text| *text = respelled(text));
                $body
            }
        }
    }};
}

/// It pickles as its arguments, since a run always gives the same result.
#[pyclass(frozen, module = "taak._native")]
#[derive(Debug)]
pub struct Analysis {
    series: Py<Series>,
    settings: [Py<PyDict>; 2],
    outcome: Outcome,
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(
        of_maxima: bool,
        series: Py<Series>,
        options: Bound<'_, PyDict>,
        extras: Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let (py, data, more) = (options.py(), series.get(), settings::<Extras>(&extras)?);
        let outcome = if of_maxima {
            let options = settings(&options)?;
            py.detach(|| more.maxima(data, options))
        } else {
            let options = settings(&options)?;
            py.detach(|| more.tail(data, options))
        };
        let with_suspects = |reason: String| {
            let (origin, suspects) = (data.origin(), suspect::find(&data.0.values));
            let suspects = suspects.iter().map(|suspect| origin.suspect(suspect));
            let lines = [reason]
                .into_iter()
                .chain(suspects)
                .map(|line| respelled(&line));
            value_error(lines.collect::<Vec<_>>().join("\n"))
        };
        Ok(Self {
            outcome: outcome.map_err(with_suspects)?,
            series,
            settings: [options.unbind(), extras.unbind()],
        })
    }

    fn __getnewargs__(&self) -> (bool, &Py<Series>, &Py<PyDict>, &Py<PyDict>) {
        let [options, extras] = &self.settings;
        (
            matches!(self.outcome, Outcome::Maxima(_)),
            &self.series,
            options,
            extras,
        )
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let fields = with_report!(self, |report| pythonize(py, &report))?;
        if let Outcome::Maxima(analysis) = &self.outcome {
            fields.set_item("blocks", pythonize(py, &analysis.blocks)?)?;
        }
        Ok(fields)
    }

    fn text(&self) -> String {
        with_report!(self, |report| report.text())
    }

    fn html(&self) -> PyResult<String> {
        Ok(with_report!(self, |report| report.page())
            .map_err(value_error)?
            .render())
    }

    /// Another row of one of the tables.
    fn row<'py>(&self, py: Python<'py>, table: &str, argument: f64) -> PyResult<Bound<'py, PyAny>> {
        let row = match (&self.outcome, table) {
            (Outcome::Tail(tail), "quantiles") => {
                tail.quantile(argument).map(|row| pythonize(py, &row))
            }
            (Outcome::Tail(tail), "levels") => tail.rarity(argument).map(|row| pythonize(py, &row)),
            (Outcome::Tail(tail), _) => tail.return_level(argument).map(|row| pythonize(py, &row)),
            (Outcome::Maxima(maxima), "levels") => {
                maxima.rarity(argument).map(|row| pythonize(py, &row))
            }
            (Outcome::Maxima(maxima), _) => {
                maxima.return_level(argument).map(|row| pythonize(py, &row))
            }
        };
        Ok(row.map_err(value_error)??)
    }
}

impl Extras {
    fn tail(&self, series: &Series, mut options: analysis::Options) -> Result<Outcome, String> {
        let mut observations = series.observations();
        if let Some(step) = self.rounded_to {
            observations = observations.rounded_to(step);
        }
        if let Some(level) = self.censored_at {
            observations = observations.censored_at(level);
        }
        if let Some(index) = self.censored {
            let flag = |&flag: &f64| [0.0, 1.0].contains(&flag).then_some(flag == 1.0);
            let flags: Option<Vec<_>> = beside(series, index)?.iter().map(flag).collect();
            observations = observations.censored(flags.ok_or("`censored` must be true or false")?);
        }
        if let Some(duration) = &self.decluster {
            options = options.decluster_within(time::parse_duration(duration)?);
        }
        let analysis = options.run_with_trend(observations, &self.covariates(series)?);
        let refused = |error: Error| tail_report::refusal(&error, &options);
        Ok(Outcome::Tail(Box::new(analysis.map_err(refused)?)))
    }

    fn maxima(&self, series: &Series, options: maxima::Options) -> Result<Outcome, String> {
        let block = self.block.as_deref().map(str::parse).transpose();
        let month = self
            .first_month
            .as_deref()
            .map(calendar::parse_month)
            .transpose();
        let options = options.blocks(calendar::blocks(
            block.map_err(|error| format!("`block`: {error}"))?,
            month.map_err(|error| format!("`first_month`: {error}"))?,
            series.0.times.as_deref(),
        )?);
        let analysis = options.run_with_trend(series.observations(), &self.covariates(series)?);
        let refused = |error: Error| maxima_report::refusal(&error, &options);
        Ok(Outcome::Maxima(Box::new(analysis.map_err(refused)?)))
    }

    fn covariates(&self, series: &Series) -> Result<Covariates, String> {
        let values = |index: Option<usize>| match (index, &series.0.times) {
            (Some(index), _) => beside(series, index).map(<[f64]>::to_vec),
            (None, Some(times)) => Ok(times.iter().copied().map(time::decimal_year).collect()),
            (None, None) => Err("a trend in time needs `times`"),
        };
        let mut covariates = Covariates::default();
        for (name, index) in &self.location_trend {
            covariates = covariates.location(name, values(*index)?);
        }
        for (name, index) in &self.scale_trend {
            covariates = covariates.scale(name, values(*index)?);
        }
        Ok(self
            .at
            .iter()
            .fold(covariates, |covariates, (name, value)| {
                covariates.at(name, *value)
            }))
    }
}

fn beside(series: &Series, index: usize) -> Result<&[f64], &'static str> {
    series
        .0
        .beside
        .get(index)
        .map(Vec::as_slice)
        .ok_or("no such column")
}

/// The error names the argument.
fn settings<T: DeserializeOwned>(settings: &Bound<'_, PyDict>) -> PyResult<T> {
    for (name, value) in settings {
        let alone = PyDict::new(settings.py());
        alone.set_item(&name, value)?;
        depythonize::<T>(&alone).map_err(|error| value_error(format_args!("`{name}`: {error}")))?;
    }
    Ok(depythonize(settings)?)
}

/// A message with Python's arguments in place of the command's options.
fn respelled(message: &str) -> String {
    const PHRASES: [(&str, &str); 5] = [
        (
            "delete that row, or leave it out with --where",
            "leave it out",
        ),
        ("--html", "to_html()"),
        ("`taak maxima`", "`maxima`"),
        ("`taak tail`", "`tail`"),
        (" with its column", ""),
    ];
    let placed = message
        .strip_prefix("line ")
        .map(|rest| format!("position {rest}"));
    let message = placed
        .as_deref()
        .unwrap_or(message)
        .replace("from line ", "from position ");
    let message = PHRASES
        .iter()
        .fold(message, |text, (from, to)| text.replace(from, to));
    let mut parts = message.split("--");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let end = part.find(|c: char| !c.is_ascii_lowercase() && c != '-');
        let (option, rest) = part.split_at(end.unwrap_or(part.len()));
        let word = rest
            .split(' ')
            .nth(1)
            .filter(|_| rest.starts_with(' '))
            .unwrap_or_default();
        let (word, name) = (word.trim_end_matches([',', ';']), option.replace('-', "_"));
        let after_word = rest.get(word.len() + 1..).unwrap_or_default();
        text += &match option {
            "missing-code" => format!("missing_codes=[{word}]{after_word}"),
            "estimator" => format!("estimator=\"{word}\"{after_word}"),
            "time" => format!("`times`{rest}"),
            _ if word.parse::<f64>().is_ok() => format!("{name}={word}{after_word}"),
            _ => format!("`{name}`{rest}"),
        };
    }
    text
}
