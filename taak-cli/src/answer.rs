//! `taak answer`: how often a language model answers rightly from each policy's context.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use taak_formats::error::{Error, Result};
use taak_formats::output;
use taak_llm::Texts;
use taak_llm::answer::{Cases, Examiner, Form, Grading, Method, Plan, Sources};
use taak_llm::chat::{Endpoint, Key};
use taak_rag::policy::All;
use taak_rag::{Missing, Policy};

use crate::args::{CallArgs, InputArgs, LimitArgs, ListArgs, ModelArgs, PolicyArg};

const DEFAULT_POLICIES: [&str; 3] = ["top:5", "band", "taak"];
const DEFAULT_SELF_ROUTE: &str = "top:5";

const EXAMPLES: &str = "\
Examples:
  taak answer run.trec --corpus corpus.jsonl --queries queries.jsonl --qrels qrels.tsv \\
      --endpoint http://127.0.0.1:8000/v1 --model my-model --depth 30 --limit 50
  taak answer run.trec --corpus corpus.jsonl --queries queries.jsonl \\
      --endpoint \"$URL\" --model my-model --key-env OPENAI_API_KEY \\
      --policy top:10 --policy band --self-route band --grade model --json
  taak answer bm25.trec --with dense.trec --costs tokens.tsv --policy top:5 --policy policy.json \\
      --corpus corpus.jsonl --queries queries.jsonl --endpoint \"$URL\" --model my-model

The questions and passages are sent to the endpoint. If it wants a key, set TAAK_API_KEY.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The results, in any format with document ids; `-` or nothing is standard input
    run: Option<PathBuf>,

    /// The passages (BEIR JSONL)
    #[arg(long, value_name = "FILE")]
    corpus: PathBuf,

    /// The questions, with gold `answers` (BEIR JSONL)
    #[arg(long, value_name = "FILE")]
    queries: PathBuf,

    /// Relevance judgements for F1 and Diff-k [default: a passage that holds an answer is relevant]
    #[arg(long, value_name = "FILE")]
    qrels: Option<PathBuf>,

    /// The lowest grade that counts as relevant
    #[arg(long, value_name = "G", default_value_t = 1)]
    #[arg(allow_negative_numbers = true, requires = "qrels")]
    min_grade: i64,

    /// A policy to choose the context; repeat it for several. The first is the baseline
    /// [default: top:5, band and taak, and --self-route top:5]
    #[arg(long = "policy", value_name = "SPEC|FILE.json")]
    policies: Vec<PolicyArg>,

    /// Self-Route with this policy's short context, then the whole pool; repeat it for several
    #[arg(long = "self-route", value_name = "SPEC|FILE.json")]
    self_routes: Vec<PolicyArg>,

    /// Ask only the run's first N questions
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,

    /// Write JSON instead of a table
    #[arg(long)]
    json: bool,

    /// Add each question's reply and result to the JSON
    #[arg(long, requires = "json")]
    per_query: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    grading: GradingArgs,

    #[command(flatten)]
    calls: CallArgs,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    lists: ListArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Grading")]
struct GradingArgs {
    /// How to tell a right reply
    #[arg(long, value_enum, value_name = "HOW", default_value = "match")]
    grade: Grade,

    /// The model that grades [default: the one that answers]
    #[arg(long, value_name = "NAME")]
    judge_model: Option<String>,

    /// Its endpoint [default: the same]
    #[arg(long, value_name = "URL")]
    judge_endpoint: Option<String>,

    /// The environment variable that holds its key [default: no key for another endpoint]
    #[arg(long, value_name = "VARIABLE")]
    judge_key_env: Option<String>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Grade {
    /// The reply holds a gold answer as whole words, whatever the case, accents, punctuation and
    /// leading article; a yes or no must be its first word. One that names several candidates passes
    Match,
    /// The reply is a gold answer and nothing more, likewise normalised
    Exact,
    /// A model compares the reply with the gold answers, and says PASS or FAIL; anything else is a
    /// failed call
    Model,
}

pub fn run(args: &Args) -> Result<()> {
    if args.input.missing() == Missing::Keep {
        return Err(Error::usage(
            "a result with no score has no place in a ranked context; use --missing drop",
        ));
    }
    let plan = plan(args)?;
    let mut policies = plan.methods.iter().map(|method| method.truncator.policy());
    let learned = policies.find_map(Policy::directions).map(<[_]>::to_vec);
    let inputs = args
        .lists
        .inputs(&args.input, args.run.as_deref(), learned)?;
    let examiner = examiner(args)?;
    let sources = Sources {
        texts: Texts {
            queries: args.queries.clone(),
            corpus: args.corpus.clone(),
        },
        qrels: args.qrels.clone(),
        min_grade: args.min_grade,
        limit: args.limit.map(NonZeroUsize::get),
    };
    let cases = Cases::load(
        inputs.at_depth(plan.reading.get_depth()).read()?,
        &sources,
        &plan,
    )?;
    let form = match (args.json, args.per_query) {
        (false, _) => Form::Table,
        (true, false) => Form::Json,
        (true, true) => Form::JsonPerQuery,
    };
    taak_llm::answer::run(&examiner, &cases, &plan.methods, form, output::stdout())
}

fn plan(args: &Args) -> Result<Plan> {
    let (mut policies, mut self_routes) = (args.policies.clone(), args.self_routes.clone());
    if policies.is_empty() && self_routes.is_empty() {
        for spelling in DEFAULT_POLICIES {
            policies.push(spelling.parse().map_err(Error::usage)?);
        }
        self_routes.push(DEFAULT_SELF_ROUTE.parse().map_err(Error::usage)?);
    }
    let named = || policies.iter().chain(&self_routes);
    let specs = named().map(PolicyArg::load).collect::<Result<Vec<_>>>()?;
    let reading = args.input.truncator(All).shared_with(&specs);
    let methods = named()
        .zip(specs)
        .enumerate()
        .map(|(index, (policy, spec))| {
            if spec.needs_costs() && !args.lists.has_costs() {
                let advice = "pass --costs or --cost-field";
                return Err(Error::usage(format_args!(
                    "{policy} weighs costs; {advice}"
                )));
            }
            Ok(Method {
                policy: policy.to_string(),
                self_route: index >= policies.len(),
                truncator: args.limits.apply(reading.with_policy(spec))?,
            })
        });
    Ok(Plan {
        methods: methods.collect::<Result<_>>()?,
        reading,
    })
}

fn examiner(args: &Args) -> Result<Examiner> {
    let GradingArgs {
        grade,
        judge_model,
        judge_endpoint,
        judge_key_env,
    } = &args.grading;
    let grading = match grade {
        Grade::Match => Grading::Match,
        Grade::Exact => Grading::Exact,
        Grade::Model => Grading::Model,
    };
    let judge_options = [judge_model, judge_endpoint, judge_key_env];
    if grading != Grading::Model && judge_options.iter().any(|option| option.is_some()) {
        return Err(Error::usage("the --judge options need --grade model"));
    }
    let (endpoint, key) = args.model.access()?;
    let judge_endpoint = match judge_endpoint {
        Some(url) => Endpoint::parse(url)?,
        None => endpoint.clone(),
    };
    let judge_key = match judge_key_env {
        Some(variable) => Key::from_env(Some(variable))?,
        None => key.clone().filter(|_| judge_endpoint == endpoint),
    };
    let (model, calls) = (&args.model.name, args.calls.calls());
    let judge = || {
        calls.connect(
            judge_endpoint,
            judge_key,
            judge_model.as_ref().unwrap_or(model),
        )
    };
    Ok(Examiner {
        reader: calls.connect(endpoint, key, model)?,
        judge: (grading == Grading::Model).then(judge).transpose()?,
        grading,
        calls,
    })
}
