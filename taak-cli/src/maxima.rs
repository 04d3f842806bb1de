//! `taak maxima`: the generalized extreme-value distribution, for block maxima.

use std::path::PathBuf;

use taak_formats::error::{Error, Result};
use taak_formats::time::calendar::{self, Block};
use taak_report::maxima::{Report, refusal};
use taak_stats::maxima::{GevEstimator, Options};

use crate::args::number::{finite, fraction, positive};
use crate::args::report::{observations, origin, refuse};
use crate::args::{ColumnArgs, ReportArgs, TrendArgs};

const EXAMPLES: &str = "\
Examples:
  taak maxima floods.csv --column flow                   One maximum a row
  taak maxima rain.csv --time date --html rain.html      Each calendar year's, with the plots
  taak maxima flow.csv --time date --first-month oct     Each water year's
  taak maxima strength.txt --block 50 --lower            The least of every 50 values
  taak maxima sea.csv --column m --trend year --at year=2050";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Bare numbers, CSV, TSV, JSON or JSON Lines [default: standard input]
    file: Option<PathBuf>,

    /// A number of values; or with --time, year, quarter, month, week, day, hour or a duration [default: year for a dated series, or else each value is a maximum]
    #[arg(long, value_name = "B")]
    block: Option<Block>,

    /// The month in which years or quarters begin, such as oct for water years [default: jan]
    #[arg(long, value_name = "MONTH", value_parser = calendar::parse_month)]
    first_month: Option<i8>,

    /// Leave out a block with less than this share of the usual data
    #[arg(long, value_name = "SHARE", value_parser = share, default_value_t = 0.8)]
    min_coverage: f64,

    /// Fit minima instead of maxima
    #[arg(long, visible_alias = "minima")]
    lower: bool,

    /// Fix the shape at 0
    #[arg(long)]
    gumbel: bool,

    /// How to fit
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    estimator: Method,

    /// The seed of the bootstrap, which serves small samples and L-moments
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Let the location be linear in these columns, such as the year
    #[arg(
        long,
        value_name = "NAME",
        value_delimiter = ',',
        help_heading = "Trend"
    )]
    trend: Vec<String>,

    /// Let the logarithm of the scale be linear in these columns
    #[arg(
        long,
        value_name = "NAME",
        value_delimiter = ',',
        help_heading = "Trend"
    )]
    scale_trend: Vec<String>,

    #[command(flatten)]
    setting: TrendArgs,

    /// Estimate the level passed once in this many blocks, or years with --time or --per-year [default: 2 to 1000]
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

    #[command(flatten)]
    column: ColumnArgs,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Maximum likelihood
    #[default]
    Mle,
    /// L-moments, or probability-weighted moments
    #[value(alias = "pwm")]
    LMoments,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = finite(text)
        .ok()
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a number from 0 to 1")
}

pub fn run(args: &Args) -> Result<()> {
    args.report.check()?;
    let beside: Vec<&str> = args
        .trend
        .iter()
        .chain(&args.scale_trend)
        .map(String::as_str)
        .collect();
    let column = args.column.read_with(args.file.as_deref(), &beside)?;
    let covariates = args
        .setting
        .covariates(&args.trend, &args.scale_trend, &column.beside)?;
    let blocks = calendar::blocks(args.block, args.first_month, column.times.as_deref());
    let options = args.options().blocks(blocks.map_err(Error::usage)?);

    let refused = |error| refuse(&column, refusal(&error, &options));
    let analysis = options
        .run_with_trend(observations(&column), &covariates)
        .map_err(refused)?;
    let origin = origin(&column);
    let report = Report::new(&analysis, &origin);
    let page = || report.page().map_err(refused);
    args.report
        .write(&report, &report.text(), page, &report.warnings)
}

impl Args {
    fn options(&self) -> Options {
        let options = Options::default()
            .estimator(match self.estimator {
                Method::Mle => GevEstimator::MaximumLikelihood,
                Method::LMoments => GevEstimator::LMoments,
            })
            .min_coverage(self.min_coverage)
            .return_periods(&*self.periods)
            .levels(&*self.levels)
            .per_year(self.per_year)
            .confidence(self.confidence)
            .seed(self.seed);
        let options = if self.lower { options.lower() } else { options };
        if self.gumbel {
            options.gumbel()
        } else {
            options
        }
    }
}
