//! `taak eval`: compares policies on labelled queries.

use std::io::Write;
use std::path::PathBuf;

use clap::ValueEnum;
use taak_formats::error::{Error, Result};
use taak_formats::output;
use taak_rag::metrics::RecallBase;
use taak_rag::{Missing, Policy, Spec};
use taak_report::eval::{Findings, Plan, html, json, tables};

use crate::args::{InputArgs, LabelArgs, LimitArgs, ListArgs, PolicyArg};

const DEFAULT_POLICIES: &str = "band taak gap autocut relative:0.5 surprise top:5 top:10";

const EXAMPLES: &str = "\
Examples:
  taak eval run.trec --qrels qrels.txt
  taak eval run.trec --qrels qrels.txt --policy band --policy mine.json --html report.html
  taak eval bm25.trec dense.trec --qrels qrels.txt --min-grade 2 --depth 100 --json
  taak eval bm25.trec --with dense.trec --qrels qrels.txt --costs tokens.tsv
  taak eval run.trec --queries queries.jsonl --corpus corpus.jsonl";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The results to cut, in any format with document ids; `-` or nothing is standard input
    #[arg(value_name = "RUN", default_value = "-", hide_default_value = true)]
    runs: Vec<PathBuf>,

    /// A policy to measure; repeat it for several
    /// [default: band taak gap autocut relative:0.5 surprise top:5 top:10]
    #[arg(long = "policy", value_name = "SPEC|FILE.json")]
    policies: Vec<PolicyArg>,

    /// Which relevant documents recall is a share of
    #[arg(long, value_enum, default_value_t = Recall::Pool)]
    recall: Recall,

    /// Write JSON instead of a table
    #[arg(long)]
    json: bool,

    /// Add each query's result to the JSON
    #[arg(long, requires = "json")]
    per_query: bool,

    /// Also write a self-contained page with charts and the worst queries
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    #[command(flatten)]
    labels: LabelArgs,

    #[command(flatten)]
    lists: ListArgs,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Recall {
    /// Those among the results, down to --depth
    Pool,
    /// All in the qrels, retrieved or not
    Judged,
}

pub fn run(args: &Args) -> Result<()> {
    let page_to_stdout = args
        .html
        .as_ref()
        .is_some_and(|path| path.as_os_str() == "-");
    if page_to_stdout && args.json {
        return Err(Error::usage(
            "--json needs standard output; give --html a file",
        ));
    }
    let plan = plan(args)?;
    let labels = args.labels.read()?;
    let learned = plan.policies.iter().find_map(|named| named.1.directions());
    let measure = |path: &PathBuf| {
        let inputs = args
            .lists
            .inputs(&args.input, Some(path), learned.map(<[_]>::to_vec))?;
        plan.measure(inputs.read()?, &labels)
    };
    let findings = Findings {
        runs: args.runs.iter().map(measure).collect::<Result<_>>()?,
        relevant: labels.to_string(),
        recall: plan.recall,
    };

    if let Some(path) = &args.html {
        taak_report::save(path, &html::page(&findings))?;
    }
    if page_to_stdout {
        return Ok(());
    }
    let mut out = output::stdout();
    if args.json {
        json::write(&findings, args.per_query, &mut out)?;
    } else {
        tables::write(&findings, &mut out)?;
    }
    Ok(out.flush()?)
}

fn plan(args: &Args) -> Result<Plan> {
    if args.input.missing() == Missing::Keep {
        return Err(Error::usage(
            "a result with no score has no rank to measure; use --missing drop",
        ));
    }
    let recall = match args.recall {
        Recall::Pool => RecallBase::Pool,
        Recall::Judged if args.labels.are_answers() => {
            return Err(Error::usage(
                "--recall judged needs --qrels: gold answers label only the retrieved passages",
            ));
        }
        Recall::Judged => RecallBase::Judged,
    };
    let mut policies = Vec::new();
    for policy in &args.policies {
        policies.push((policy.to_string(), policy.load()?));
    }
    if args.policies.is_empty() {
        for name in DEFAULT_POLICIES.split(' ') {
            policies.push((name.to_owned(), name.parse().map_err(Error::usage)?));
        }
    }

    let truncator = args.limits.apply(args.input.truncator(Spec::default()))?;
    let truncator = truncator.shared_with(policies.iter().map(|named| &named.1));
    for (name, policy) in &policies {
        if policy.needs_costs() && !args.lists.has_costs() {
            return Err(Error::usage(format_args!(
                "--policy {name} weighs each result's cost; give --costs FILE or --cost-field NAME"
            )));
        }
        let checked = truncator.with_policy(policy).validate();
        checked.map_err(|error| Error::usage(format_args!("--policy {name}: {error}")))?;
    }
    Ok(Plan {
        policies,
        truncator,
        wants_curve: args.json || args.html.is_some(),
        are_defaults: args.policies.is_empty(),
        recall,
    })
}
