//! `taak calibrate`: learns a policy from labelled queries.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use taak_formats::error::{Error, Result};
use taak_formats::labels::{LabelledRun, LeftOut};
use taak_formats::output;
use taak_rag::Missing;
use taak_rag::calibrate::{Calibrator, Target};
use taak_report::calibrate::{Findings, page, write, write_unlabelled};
use taak_report::{save, save_policy};

use crate::args::{InputArgs, LabelArgs, ListArgs};

const EXAMPLES: &str = "\
Examples:
  taak calibrate run.trec --qrels qrels.txt -o policy.json
  taak calibrate run.trec --qrels qrels.txt --depth 50 --target recall:0.9 -o policy.json
  taak calibrate dense.trec --with bm25.trec --qrels qrels.txt --costs tokens.tsv \\
      --target match:10 -o policy.json
  taak calibrate log.trec --abstain 0.05 -o policy.json
  taak cut new.trec --policy policy.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Your retriever's results, in any format with document ids; `-` or nothing is standard input
    #[arg(value_name = "RUN")]
    run: Option<PathBuf>,

    /// What to aim at: `f1`; `recall:0.9`, a mean recall to guarantee; `match:10`, the recall of
    /// the top 10 at the least cost; or `spend:800`, the most recall for that mean cost
    ///
    /// Without --costs or --cost-field each result costs 1. The top 10 of several runs is that of
    /// reciprocal rank fusion.
    #[arg(long, default_value_t)]
    target: Target,

    /// Keep nothing for a query whose best score is unusually low, refusing at most this share of
    /// queries like those of RUN, such as 0.05; this needs no labels
    #[arg(long, value_name = "ALPHA", value_parser = share)]
    abstain: Option<f64>,

    /// Where to save the policy; with `-`, standard output, and the report goes to standard error
    #[arg(long, short, value_name = "FILE.json")]
    output: PathBuf,

    /// Write the report as JSON
    #[arg(long)]
    json: bool,

    /// Also write the report as a page
    #[arg(long, value_name = "FILE.html")]
    html: Option<PathBuf>,

    #[command(flatten)]
    labels: LabelArgs,

    #[command(flatten)]
    lists: ListArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let calibrator = calibrator(args)?;
    refuse_to_overwrite_input(args)?;
    let only_abstains = args.abstain.is_some() && args.target == Target::F1 && args.html.is_none();
    let labels = (args.labels.are_given() || !only_abstains).then(|| args.labels.read());
    let labels = labels.transpose()?;
    let inputs = args.lists.inputs(&args.input, args.run.as_deref(), None)?;
    let mut run = inputs.read()?;
    let out: Box<dyn io::Write> = match args.output.to_str() {
        Some("-") => Box::new(io::stderr()),
        _ => Box::new(output::stdout()),
    };

    let Some(labels) = labels else {
        let mut log = LabelledRun::default();
        log.add_unlabelled(&run)?;
        let policy = calibrator.learn(&log.queries);
        let policy = policy.map_err(|error| log.error(&run, error))?;
        save_policy(&args.output, &policy.to_json())?;
        return write_unlabelled(&run.name, log.queries.len(), &policy, args.json, out);
    };
    let mut labelled = labels.join(&mut run, args.input.direction().unwrap_or_default())?;
    let with_labels = labelled.queries.len();
    if args.abstain.is_some() || matches!(args.target, Target::Spend(_)) {
        labelled.add_unlabelled(&run)?;
    }
    let left_out = |measured: usize| LeftOut {
        nothing_relevant_in_pool: with_labels - measured,
        ..labelled.left_out
    };
    let refused = |error| match error {
        taak_rag::Error::TooFewQueries { found: 0, .. } => labels.nothing_relevant(&run, &labelled),
        taak_rag::Error::TooFewQueries { found, .. } => {
            Error::data(format_args!("{} ({}): {error}", run.name, left_out(found)))
        }
        other => labelled.error(&run, other),
    };
    let report = calibrator.cross_validate(&labelled.queries);
    let report = report.map_err(refused)?;
    labels.warn(report.warnings());
    save_policy(&args.output, &report.policy().to_json())?;
    if let Some(path) = &args.html {
        save(path, &page(&report))?;
    }
    let findings = Findings {
        left_out: left_out(report.queries()),
        run: run.name,
        report,
    };
    write(&findings, args.json, out)
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|&own| own > 0.0 && own < 1.0);
    share.ok_or("give a share above 0 and below 1, such as 0.05")
}

fn calibrator(args: &Args) -> Result<Calibrator> {
    if args.input.missing() == Missing::Keep {
        return Err(Error::usage(
            "a result with no score has no rank to learn from; use --missing drop",
        ));
    }
    if args.html.as_deref() == Some(Path::new("-")) {
        return Err(Error::usage("give --html a file"));
    }
    let mut calibrator = Calibrator::new(args.target).missing(args.input.missing());
    if let Some(depth) = args.input.depth {
        calibrator = calibrator.depth(depth);
    }
    if let Some(direction) = args.input.direction() {
        calibrator = calibrator.direction(direction);
    }
    if let Some(alpha) = args.abstain {
        calibrator = calibrator.abstain(alpha);
    }
    Ok(calibrator)
}

fn refuse_to_overwrite_input(args: &Args) -> Result<()> {
    let Ok(output) = fs::canonicalize(&args.output) else {
        return Ok(());
    };
    let named = args.labels.paths().chain(args.lists.paths());
    let mut inputs = args.run.iter().chain(named);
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
