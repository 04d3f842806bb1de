//! `taak fuse`: joins the runs of a hybrid search into one.

use std::path::PathBuf;

use taak_formats::error::{Error, Result};
use taak_formats::fusion::{fuse, learned};
use taak_formats::output;

use crate::args::{CostArgs, FusionArgs, InputArgs, ListArgs, PolicyArg};

const EXAMPLES: &str = "\
TREC runs give a TREC run. Any other input gives JSON Lines with each result's query, id, rank and
score, and under `result` all that its first list had of it.

Examples:
  taak fuse bm25.trec dense.trec > fused.trec
  taak fuse bm25.trec dense.trec --method rrf --depth 100
  taak fuse elastic.json faiss.csv --scores similarity,distance --weights 1,2
  taak fuse hits.jsonl --score-field cosine --with-field rerank
  taak fuse bm25.trec dense.trec --policy learned.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The runs, in any format that `cut` reads and that names the documents; `-` is standard input
    #[arg(value_name = "RUN", required = true)]
    runs: Vec<PathBuf>,

    /// Score each result by its probability of relevance, under a policy from `taak calibrate`
    #[arg(long, value_name = "FILE.json", conflicts_with_all = ["method", "weights"])]
    policy: Option<PolicyArg>,

    #[command(flatten)]
    fusion: FusionArgs,

    #[command(flatten)]
    costs: CostArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let lists = ListArgs {
        with: args.runs[1..].to_vec(),
        fusion: args.fusion.clone(),
        costs: args.costs.clone(),
    };
    let spec = args.policy.as_ref().map(PolicyArg::load).transpose()?;
    let policy = spec.as_ref().and_then(learned);
    if spec.is_some() && policy.is_none() {
        return Err(Error::usage(
            "--policy takes a file that `taak calibrate` learned from labels",
        ));
    }
    let reader = args.input.truncator(spec.clone().unwrap_or_default());
    let inputs = lists.inputs_for(&args.input, Some(&args.runs[0]), &reader)?;
    if inputs.lists() == 1 && policy.is_none() {
        return Err(Error::usage("give a second run to fuse, or --with-field"));
    }
    fuse(&inputs, policy, &mut output::stdout())
}
