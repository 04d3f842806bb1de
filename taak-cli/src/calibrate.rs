//! `taak calibrate`: learns a policy from labelled queries.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use taak_formats::error::{Error, Result};
use taak_formats::labels::LeftOut;
use taak_formats::output;
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::{Missing, Policy};
use taak_report::calibrate::{Findings, write};
use taak_report::save_policy;

use crate::args::{InputArgs, LabelArgs};

const EXAMPLES: &str = "\
Examples:
  taak calibrate run.trec --qrels qrels.txt -o policy.json
  taak calibrate run.trec --qrels qrels.txt --depth 50 --target recall:0.9 -o policy.json
  taak cut new.trec --policy policy.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Your retriever's results, in any format with document ids; `-` or nothing is standard input
    #[arg(value_name = "RUN")]
    run: Option<PathBuf>,

    /// What to aim at: `f1`, or a mean recall to guarantee, such as `recall:0.9`
    #[arg(long, default_value_t)]
    target: Target,

    /// Where to save the policy; with `-`, standard output, and the report goes to standard error
    #[arg(long, short, value_name = "FILE.json")]
    output: PathBuf,

    /// Write the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    labels: LabelArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let calibrator = calibrator(args)?;
    refuse_to_overwrite_input(args)?;
    let labels = args.labels.read()?;
    let mut run = args.input.read_run(args.run.as_deref())?;
    let labelled = labels.join(&mut run, args.input.direction().unwrap_or_default())?;

    let refused = |error| match error {
        taak_rag::Error::TooFewQueries { found: 0, .. } => labels.nothing_relevant(&run, &labelled),
        taak_rag::Error::TooFewQueries { found, .. } => {
            let left_out = LeftOut {
                nothing_relevant_in_pool: labelled.queries.len() - found,
                ..labelled.left_out
            };
            Error::data(format_args!("{} ({left_out}): {error}", run.name))
        }
        other => labelled.error(&run, other),
    };
    // Cross-validation needs the more queries, so its refusal has the number that is enough.
    let report = calibrator.cross_validate(&labelled.queries);
    let report = report.map_err(refused)?;
    let policy = calibrator.learn(&labelled.queries).map_err(refused)?;
    save_policy(&args.output, &policy.to_json())?;

    let findings = Findings {
        depth: policy.depth().unwrap_or_default(),
        left_out: LeftOut {
            nothing_relevant_in_pool: report.left_out(),
            ..labelled.left_out
        },
        run: run.name,
        report,
    };
    if args.output == Path::new("-") {
        write(&findings, args.json, io::stderr().lock())
    } else {
        write(&findings, args.json, output::stdout())
    }
}

fn calibrator(args: &Args) -> Result<Calibrator> {
    if args.input.missing() == Missing::Keep {
        return Err(Error::usage(
            "a result with no score has no rank to learn from; use --missing drop",
        ));
    }
    let mut calibrator = Calibrator::new(args.target).missing(args.input.missing());
    if let Some(depth) = args.input.depth {
        calibrator = calibrator.depth(depth);
    }
    if let Some(direction) = args.input.direction() {
        calibrator = calibrator.direction(direction);
    }
    Ok(calibrator)
}

fn refuse_to_overwrite_input(args: &Args) -> Result<()> {
    let Ok(output) = fs::canonicalize(&args.output) else {
        return Ok(());
    };
    let mut inputs = args.run.iter().chain(args.labels.paths());
    if output.is_file()
        && inputs.any(|input| fs::canonicalize(input).is_ok_and(|own| own == output))
    {
        return Err(Error::usage(format_args!(
            "-o {} would overwrite an input; name another file",
            args.output.display()
        )));
    }
    Ok(())
}
