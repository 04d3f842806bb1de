//! `taak tail`: peaks over threshold for a column of any numbers.

use std::path::PathBuf;

use taak_formats::error::{Error, Result};
use taak_formats::{Column, time};
use taak_report::tail::{Report, refusal};
use taak_stats::analysis::Options;
use taak_stats::threshold::Rule;
use taak_stats::{Estimator, Observations};

use crate::args::number::{finite, fraction, positive};
use crate::args::report::{observations, origin, refuse};
use crate::args::{ColumnArgs, ReportArgs, TrendArgs};

const EXAMPLES: &str = "\
Examples:
  taak tail latency.txt                                 Choose a threshold, fit and extrapolate
  taak tail rain.csv --threshold 30 --per-year 365      With the 10- to 1000-year levels
  taak tail returns.csv --lower --quantile 0.01,0.001   Value at risk and expected shortfall
  taak tail flow.csv --decluster 3 --level 900          Count each flood once; how rare is 900?
  taak tail flow.csv --time date --decluster 48h        The same by dates, with periods in years
  taak tail ms.txt --rounded-to 1 --censored-at 500     Whole milliseconds, with a timeout
  taak tail log.csv --column ms --html tail.html        With the diagnostic plots";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Bare numbers, CSV, TSV, JSON or JSON Lines [default: standard input]
    file: Option<PathBuf>,

    /// Fit the values beyond this [default: chosen by ordered goodness-of-fit tests]
    #[arg(long, value_name = "U", value_parser = finite, allow_hyphen_values = true)]
    threshold: Option<f64>,

    /// How to choose the threshold
    #[arg(
        long,
        value_enum,
        value_name = "NAME",
        default_value_t,
        conflicts_with = "threshold"
    )]
    threshold_rule: RuleArg,

    /// The values were rounded to this step, such as 1 for whole milliseconds
    #[arg(long, value_name = "STEP", value_parser = positive)]
    rounded_to: Option<f64>,

    /// Values at or beyond this level, such as a timeout, are only known to have reached it
    #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
    censored_at: Option<f64>,

    /// The column that says, by true or 1, which values are only known to have been reached
    #[arg(long, value_name = "NAME")]
    censored_by: Option<String>,

    /// Fit the smallest values instead of the largest
    #[arg(long)]
    lower: bool,

    /// Fit only the peak of each cluster, which ends after this many ordinary values in a row, or with --time after a duration such as 48h
    #[arg(long, value_name = "RUN", value_parser = declustering)]
    decluster: Option<Declustering>,

    /// How to fit
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    estimator: Method,

    /// The seed of the bootstrap, which serves small samples, rounding, censoring, eqd and estimators other than mle
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Estimate these quantiles, such as 0.999, or 0.001 with --lower [default: powers of ten]
    #[arg(long = "quantile", value_name = "P", value_parser = fraction, value_delimiter = ',', help_heading = "Output")]
    quantiles: Vec<f64>,

    /// Estimate the level passed once in this many values, or years with --time or --per-year
    #[arg(long = "return-period", value_name = "T", value_parser = positive, value_delimiter = ',', help_heading = "Output")]
    periods: Vec<f64>,

    /// The number of values in a year, to have return periods in years
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Output")]
    per_year: Option<f64>,

    /// Estimate how rarely these levels are passed
    #[arg(long = "level", value_name = "X", value_parser = finite, value_delimiter = ',', allow_hyphen_values = true, help_heading = "Output")]
    levels: Vec<f64>,

    /// The confidence of the intervals
    #[arg(long, value_name = "C", value_parser = fraction, default_value_t = 0.95, help_heading = "Output")]
    confidence: f64,

    #[command(flatten)]
    report: ReportArgs,

    /// Also fit the logarithm of the scale as linear in these columns, such as the date
    #[arg(long, value_name = "NAME", value_delimiter = ',', conflicts_with_all = ["rounded_to", "censored_at", "censored_by"], help_heading = "Trend")]
    trend: Vec<String>,

    #[command(flatten)]
    setting: TrendArgs,

    #[command(flatten)]
    column: ColumnArgs,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Maximum likelihood
    #[default]
    Mle,
    /// Probability-weighted moments
    Pwm,
    /// Zhang and Stephens' estimator, for small samples
    ZhangStephens,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum RuleArg {
    /// The first that ordered goodness-of-fit tests do not reject
    #[default]
    ForwardStop,
    /// The least expected quantile discrepancy, with intervals from a double bootstrap; slower
    Eqd,
}

#[derive(Debug, Clone, Copy)]
enum Declustering {
    Run(usize),
    Seconds(f64),
}

fn declustering(text: &str) -> Result<Declustering, String> {
    let duration = || time::parse_duration(text).map(Declustering::Seconds);
    text.parse().map(Declustering::Run).or_else(|_| duration())
}

pub fn run(args: &Args) -> Result<()> {
    args.report.check()?;
    if let Some(conflict) = args.conflict() {
        return Err(Error::usage(conflict));
    }
    let options = args.options();
    let beside: Vec<&str> = args
        .censored_by
        .iter()
        .chain(&args.trend)
        .map(String::as_str)
        .collect();
    let column = args.column.read_with(args.file.as_deref(), &beside)?;
    let covariates = args.setting.covariates(&[], &args.trend, &column.beside)?;

    let refused = |error| refuse(&column, refusal(&error, &options));
    let analysis = options.run_with_trend(args.observations(&column)?, &covariates);
    let (analysis, origin) = (analysis.map_err(refused)?, origin(&column));
    let report = Report::new(&analysis, &origin);
    let page = || report.page().map_err(refused);
    args.report
        .write(&report, &report.text(), page, &report.warnings)
}

impl Args {
    fn conflict(&self) -> Option<&'static str> {
        let is_coarse =
            self.rounded_to.or(self.censored_at).is_some() || self.censored_by.is_some();
        if matches!(self.decluster, Some(Declustering::Seconds(_))) && !self.column.has_time() {
            Some("--decluster with a duration needs the values' times; pass --time")
        } else if is_coarse && self.estimator != Method::Mle {
            Some("rounded and censored values need maximum likelihood; leave out --estimator")
        } else if is_coarse && self.threshold_rule == RuleArg::Eqd {
            Some("eqd cannot judge rounded or censored values; leave out --threshold-rule")
        } else {
            None
        }
    }

    fn observations(&self, column: &Column) -> Result<Observations<f64>> {
        let mut observations = observations(column);
        if let Some(step) = self.rounded_to {
            observations = observations.rounded_to(step);
        }
        if let Some(level) = self.censored_at {
            observations = observations.censored_at(level);
        }
        if self.censored_by.is_some() {
            let flags = &column.beside[0];
            if let Some(i) = flags.iter().position(|&flag| flag != 0.0 && flag != 1.0) {
                let problem = format!(
                    "--censored-by needs true or false, 1 or 0, not {}",
                    flags[i]
                );
                return Err(Error::at(&column.source, column.lines[i], problem));
            }
            observations =
                observations.censored(flags.iter().map(|&flag| flag == 1.0).collect::<Vec<_>>());
        }
        Ok(observations)
    }

    fn options(&self) -> Options {
        let options = Options::default()
            .threshold(self.threshold)
            .rule(match self.threshold_rule {
                RuleArg::ForwardStop => Rule::ForwardStop,
                RuleArg::Eqd => Rule::QuantileDiscrepancy,
            })
            .estimator(match self.estimator {
                Method::Mle => Estimator::MaximumLikelihood,
                Method::Pwm => Estimator::ProbabilityWeightedMoments,
                Method::ZhangStephens => Estimator::ZhangStephens,
            })
            .quantiles(&*self.quantiles)
            .return_periods(&*self.periods)
            .levels(&*self.levels)
            .per_year(self.per_year)
            .confidence(self.confidence)
            .seed(self.seed);
        let options = if self.lower { options.lower() } else { options };
        match self.decluster {
            Some(Declustering::Run(length)) => options.decluster(length),
            Some(Declustering::Seconds(duration)) => options.decluster_within(duration),
            None => options,
        }
    }
}
