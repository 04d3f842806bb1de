//! `taak cut`: keeps each query's relevant results, in the format that they came in.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use taak_formats::cut::{Options, cut};
use taak_formats::error::{Error, Result};
use taak_formats::{Fields, fusion, output};

use crate::args::{InputArgs, LimitArgs, ListArgs, PolicyArg};

const EXAMPLES: &str = "\
Examples:
  taak cut run.trec > kept.trec
  taak cut run.trec --depth 100 --policy taak --summary
  taak cut results.csv --scores distance --max-k 20
  taak cut chunks.jsonl --budget 2000 --cost-field tokens
  taak cut bm25.trec --with dense.trec --budget 2000 --costs tokens.tsv
  taak cut run.trec.gz --policy calibrated.json
  curl -s localhost:9200/docs/_search?q=tides | taak cut
  echo .9 .89 .88 .87 .4 .39 .38 .37 | taak cut";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A TREC run, JSON Lines, JSON, CSV, TSV or bare scores [default: standard input]
    file: Option<PathBuf>,

    /// band, taak, knee, gap, autocut, relative:T, surprise, top:K, all, or a file from `taak calibrate`
    ///
    /// Options follow a colon, as in taak:window=sqrt,min-tail=10.
    #[arg(long, value_name = "SPEC|FILE.json", default_value = "band")]
    policy: PolicyArg,

    /// Write a line of JSON for each query instead: its n, k, threshold and reason
    #[arg(long)]
    summary: bool,

    /// Answer a bad line with {"error": …} and go on; the exit status is then 1
    ///
    /// Each line must be a JSON value or one query's scores. With --format json, a value may span lines.
    #[arg(long, conflicts_with_all = ["with", "with_field"])]
    keep_going: bool,

    /// Cut these JSON arrays with the scores too, or '' for none besides the usual ones
    ///
    /// The usual ones are ids, documents, texts, titles, metadatas, uris, labels, ranks and the like,
    /// and those that --id-field and --cost-field name.
    #[arg(
        long,
        value_name = "NAME,…",
        value_delimiter = ',',
        help_heading = "Input"
    )]
    also_cut: Option<Vec<String>>,

    /// How many threads to use; the output is the same [default: one for each core, up to 8]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=256))]
    threads: Option<usize>,

    #[command(flatten)]
    limits: LimitArgs,

    /// Keep the best results whose costs add up to at most N
    #[arg(long, value_name = "N", requires = "cost", help_heading = "Limits")]
    budget: Option<f64>,

    #[command(flatten)]
    lists: ListArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let mut truncator = args.input.truncator(args.policy.load()?);
    if let Some(budget) = args.budget {
        truncator = truncator.budget(budget);
    }
    let truncator = args.limits.apply(truncator)?;
    let (input, file) = (&args.input, args.file.as_deref());
    let inputs = args.lists.inputs_for(input, file, &truncator)?;
    if args.lists.has_costs() && !truncator.needs_costs() {
        let unused =
            "nothing reads the costs; pass --budget, or a policy that was learned with costs";
        match inputs.costs {
            Some(_) => output::note(unused),
            None => return Err(Error::usage(unused)),
        }
    }
    if inputs.lists() > 1 {
        return fusion::cut(&inputs, &truncator, args.summary, &mut output::stdout());
    }
    let options = Options {
        truncator,
        format: inputs.format,
        costs: inputs.read_costs()?,
        fields: Fields {
            also_cut: args.also_cut.clone(),
            ..inputs.fields
        },
        summary: args.summary,
        keep_going: args.keep_going,
        threads: args.threads,
    };
    let source = input.open(file)?;
    cut(source, options, &mut output::stdout())
}
