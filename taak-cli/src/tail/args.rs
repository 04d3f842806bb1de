//! The options of `taak tail`.

use std::path::{Path, PathBuf};

use taak_formats::error::{Error, Result};
use taak_stats::{Estimator, Threshold};

use crate::args::ColumnArgs;

const EXAMPLES: &str = "\
Examples:
  taak tail latency.txt                                 Choose a threshold, fit and extrapolate
  taak tail rain.csv --threshold 30 --per-year 365      With the 10- to 1000-year levels
  taak tail returns.csv --lower --quantile 0.01,0.001   Value at risk and expected shortfall
  taak tail flow.csv --decluster 3 --level 900          Count each flood once; how rare is 900?
  taak tail log.csv --column ms --html tail.html        With the diagnostic plots";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Bare numbers, CSV, TSV, JSON or JSON Lines [default: standard input]
    pub(super) file: Option<PathBuf>,

    /// Fit the values beyond this [default: chosen by ordered goodness-of-fit tests]
    #[arg(long, value_name = "U", value_parser = finite, allow_hyphen_values = true)]
    threshold: Option<f64>,

    /// Fit the smallest values instead of the largest
    #[arg(long)]
    lower: bool,

    /// Fit only the peak of each cluster, which ends after this many ordinary values in a row
    #[arg(long, value_name = "RUN")]
    pub(super) decluster: Option<usize>,

    /// How to fit
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    pub(super) estimator: Method,

    /// The seed of the bootstrap, which serves small samples and estimators other than mle
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,

    /// Estimate these quantiles, such as 0.999, or 0.001 with --lower [default: powers of ten]
    #[arg(long = "quantile", value_name = "P", value_parser = fraction, value_delimiter = ',', help_heading = "Output")]
    pub(super) quantiles: Vec<f64>,

    /// Estimate the level passed once in this many values, or years with --per-year
    #[arg(long = "return-period", value_name = "T", value_parser = positive, value_delimiter = ',', help_heading = "Output")]
    pub(super) periods: Vec<f64>,

    /// The number of values in a year, to have return periods in years
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Output")]
    pub(super) per_year: Option<f64>,

    /// Estimate how rarely these levels are passed
    #[arg(long = "level", value_name = "X", value_parser = finite, value_delimiter = ',', allow_hyphen_values = true, help_heading = "Output")]
    pub(super) levels: Vec<f64>,

    /// The confidence of the intervals
    #[arg(long, value_name = "C", value_parser = fraction, default_value_t = 0.95, help_heading = "Output")]
    pub(super) confidence: f64,

    /// Write JSON instead of tables
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,

    /// Also write a page with the diagnostic plots
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) html: Option<PathBuf>,

    #[command(flatten)]
    pub(super) column: ColumnArgs,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Method {
    /// Maximum likelihood
    #[default]
    Mle,
    /// Probability-weighted moments
    Pwm,
    /// Zhang and Stephens' estimator, for small samples
    ZhangStephens,
}

impl From<Method> for Estimator {
    fn from(method: Method) -> Self {
        match method {
            Method::Mle => Self::MaximumLikelihood,
            Method::Pwm => Self::ProbabilityWeightedMoments,
            Method::ZhangStephens => Self::ZhangStephens,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Side {
    Upper,
    Lower,
}

impl Side {
    /// Whichever of the two belongs to this side.
    pub fn pick<T>(self, upper: T, lower: T) -> T {
        match self {
            Self::Upper => upper,
            Self::Lower => lower,
        }
    }
}

impl Args {
    pub(super) fn check(&self) -> Result<()> {
        if self.json && self.html.as_deref() == Some(Path::new("-")) {
            return Err(Error::usage(
                "--json and --html cannot both write to standard output; give --html a file",
            ));
        }
        Ok(())
    }

    pub(super) fn threshold(&self) -> Option<Threshold<f64>> {
        self.threshold.map(match self.side() {
            Side::Upper => Threshold::Above,
            Side::Lower => Threshold::Below,
        })
    }

    pub(super) fn side(&self) -> Side {
        if self.lower { Side::Lower } else { Side::Upper }
    }

    /// How many values make one unit of a return period.
    pub(super) fn period_unit(&self) -> f64 {
        self.per_year.unwrap_or(1.0)
    }
}

fn number(text: &str, expected: &str, valid: fn(f64) -> bool) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|&value| valid(value));
    value.ok_or_else(|| format!("expected {expected}"))
}

fn finite(text: &str) -> Result<f64, String> {
    number(text, "a finite number", f64::is_finite)
}

fn positive(text: &str) -> Result<f64, String> {
    number(text, "a number above 0", |x| x > 0.0 && x.is_finite())
}

fn fraction(text: &str) -> Result<f64, String> {
    number(text, "a number between 0 and 1, such as 0.99", |x| {
        x > 0.0 && x < 1.0
    })
}
