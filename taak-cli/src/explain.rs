//! `taak explain`: one query's scores, its cut, and the policy's grounds for it.

use std::io::Write;
use std::path::PathBuf;

use taak_formats::error::Result;
use taak_formats::output;
use taak_report::explain::{Explanation, picture, single_out, terminal};

use crate::args::{InputArgs, LabelArgs, LimitArgs, ListArgs, PolicyArg};

const EXAMPLES: &str = "\
Examples:
  echo '.9 .89 .88 .87 .4 .39 .38 .37 .36 .35' | taak explain
  taak explain run.trec --query 264014 --qrels qrels.txt
  taak explain bm25.trec --with dense.trec --query 264014
  taak explain run.trec --query 264014 --policy taak -o cut.svg";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The results; `-` or nothing is standard input
    file: Option<PathBuf>,

    /// The query to show [default: the first]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    query: Option<String>,

    /// The policy that makes the cut
    #[arg(long, value_name = "SPEC|FILE.json", default_value = "band")]
    policy: PolicyArg,

    /// Draw an SVG picture instead; `-` is standard output
    #[arg(long, short, value_name = "FILE.svg", value_parser = svg_path)]
    output: Option<PathBuf>,

    #[command(flatten)]
    labels: LabelArgs,

    #[command(flatten)]
    lists: ListArgs,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    input: InputArgs,
}

/// Refuses a name such as `cut.png`, which no viewer would open.
fn svg_path(typed: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(typed);
    match path.extension() {
        Some(ending) if !ending.eq_ignore_ascii_case("svg") => {
            Err("the picture is SVG, so end its name with .svg")
        }
        _ => Ok(path),
    }
}

pub fn run(args: &Args) -> Result<()> {
    let truncator = args
        .limits
        .apply(args.input.truncator(args.policy.load()?))?;
    let inputs = args
        .lists
        .inputs_for(&args.input, args.file.as_deref(), &truncator)?;
    let mut run = inputs.read()?;
    let labels = || {
        args.labels
            .are_given()
            .then(|| args.labels.read())
            .transpose()
    };
    let relevant = single_out(
        &mut run,
        args.query.as_deref(),
        labels,
        truncator.get_direction(),
    )?;
    let query = &run.queries[0];
    let name = args.policy.to_string();
    let explanation = Explanation::new(query, relevant.as_deref(), name, truncator)
        .map_err(|error| run.error(query, error))?
        .with_list_names(inputs.names());

    if let Some(path) = &args.output {
        return taak_report::save(path, &picture::svg(&explanation));
    }
    let mut out = output::stdout();
    terminal::write(&explanation, output::colour(), &mut out)?;
    Ok(out.flush()?)
}
