//! `taak watch`: the rows of a log whose values are rarer than a risk.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use taak_formats::error::{Error, Result};
use taak_formats::{column, output, read_text};
use taak_report::significant;
use taak_stats::stream::{Options, Spot, Verdict};

use crate::args::ColumnArgs;

const EXAMPLES: &str = "\
Examples:
  taak watch latency.txt --risk 0.0001                    The values rarer than 1 in 10,000
  tail -f log.jsonl | taak watch --column ms --drift 200  As they come, against a moving average
  taak watch today.csv --column ms --state ms.json        Go on from yesterday's state

Each alarm is a line with tabs: the line number, the value, the limit and the row.";

/// A followed log ends only by a signal, so the state is also saved on the way.
const SAVE_EVERY: Duration = Duration::from_secs(10);

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("time", |arg| arg.hide(true)), mut_arg("time_format", |arg| arg.hide(true)))]
pub struct Args {
    /// Bare numbers, CSV, TSV, JSON or JSON Lines [default: standard input]
    file: Option<PathBuf>,

    /// The share of ordinary values that may raise an alarm
    #[arg(long, value_name = "P", default_value_t = 0.0001)]
    risk: f64,

    /// Watch for low values instead of high ones
    #[arg(long)]
    lower: bool,

    /// Judge each value by its distance from the mean of this many before it
    #[arg(long, value_name = "N")]
    drift: Option<usize>,

    /// Learn from this many values before judging any
    #[arg(long, value_name = "N", default_value_t = 1000)]
    warm_up: usize,

    /// Go on from the state in this file, if there is one, and keep it up to date
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,

    #[command(flatten)]
    column: ColumnArgs,
}

pub fn run(args: &Args) -> Result<()> {
    if args.column.has_time() {
        return Err(Error::usage(
            "the values are watched in the order that they come; drop --time",
        ));
    }
    let mut spot = args.spot()?;
    let (mut out, mut saved) = (output::stdout(), Instant::now());
    let (mut judged, mut alarms) = (0_u64, 0_u64);
    let source = args.column.open(args.file.as_deref())?;
    column::scan(source, &args.column.choice()?, |entry| {
        let limit = spot.limit();
        judged += u64::from(limit.is_some());
        if let (Verdict::Alarm, Some(limit)) = (spot.push(entry.value).map_err(Error::data)?, limit)
        {
            alarms += 1;
            let (limit, row) = (significant(limit, 6), entry.text.replace(['\r', '\n'], " "));
            writeln!(out, "{}\t{}\t{limit}\t{row}", entry.line, entry.value)?;
            out.flush()?;
        }
        if args.state.is_some() && saved.elapsed() > SAVE_EVERY {
            saved = Instant::now();
            args.save(&spot)?;
        }
        Ok(())
    })?;
    args.save(&spot)?;

    match spot.limit() {
        Some(limit) => output::note(format_args!(
            "{alarms} of {judged} values raised an alarm, where chance explains {}; the limit is now {}",
            significant(args.risk * judged as f64, 2),
            significant(limit, 6)
        )),
        None => output::warn(format_args!(
            "no value was judged: the input ended after {}, within the --warm-up",
            spot.count()
        )),
    }
    Ok(())
}

impl Args {
    fn spot(&self) -> Result<Spot<f64>> {
        let options = Options::new(self.risk)
            .warm_up(self.warm_up)
            .drift(self.drift.unwrap_or(0));
        let options = if self.lower { options.lower() } else { options };
        let fresh = options.start().map_err(Error::usage)?;
        let Some(path) = self.state.as_deref().filter(|path| path.exists()) else {
            return Ok(fresh);
        };
        let stored: Spot<f64> =
            serde_json::from_str(&read_text(path)?).map_err(|error| Error::file(path, error))?;
        if stored.options() != options {
            let message = "this state has another --risk, --lower, --drift or --warm-up; pass the same, or name a new file";
            return Err(Error::file(path, message));
        }
        Ok(stored)
    }

    fn save(&self, spot: &Spot<f64>) -> Result<()> {
        let write =
            |path: &Path| output::write_file(path, &serde_json::to_vec(spot).map_err(Error::data)?);
        self.state.as_deref().map_or(Ok(()), write)
    }
}
