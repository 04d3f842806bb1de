//! `taak label`: has a model, or a person, grade a sample of a run's results.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Args as _, CommandFactory};
use serde::Serialize;
use taak_formats::error::{Error, Result};
use taak_formats::sampled::Form;
use taak_formats::{output, read_text};
use taak_llm::Texts;
use taak_llm::judge::{Prompt, SCALE};
use taak_llm::label::{Labeller, People, Selection};
use taak_rag::Missing;
use taak_rag::sample::Sampler;

use crate::args::{CallArgs, InputArgs, ListArgs, ModelArgs, positive};
use crate::command::Taak;

const EXAMPLES: &str = "\
Examples:
  taak label run.trec --queries queries.jsonl --corpus corpus.jsonl --dry-run
  taak label bm25.trec --with dense.trec --queries queries.jsonl --corpus corpus.jsonl \\
      --endpoint http://127.0.0.1:8000/v1 --model my-model -o model.qrels
  taak label run.trec --queries queries.jsonl --corpus corpus.jsonl --calls 300 --sheet sheet.csv

The questions and passages are sent to the endpoint. If it wants a key, set TAAK_API_KEY.";

fn only_to_call(arg: clap::Arg) -> clap::Arg {
    arg.required(false)
        .required_unless_present_any(["dry_run", "sheet"])
}

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("endpoint", |arg| only_to_call(arg).requires("name")))]
#[command(mut_arg("name", |arg| only_to_call(arg).requires("endpoint")))]
#[command(mut_arg("output", only_to_call))]
pub struct Args {
    /// The results, in any format with document ids; `-` or nothing is standard input
    run: Option<PathBuf>,

    /// The questions (BEIR JSONL)
    #[arg(long, value_name = "FILE")]
    queries: PathBuf,

    /// The passages (BEIR JSONL)
    #[arg(long, value_name = "FILE")]
    corpus: PathBuf,

    /// Where to save the grades, as TREC qrels; with `-`, the report goes to standard error
    #[arg(long, short, value_name = "QRELS")]
    output: Option<PathBuf>,

    /// How many pairs to judge, at one call each
    #[arg(long = "calls", value_name = "N", default_value_t = 600, value_parser = positive)]
    budget: usize,

    /// Draws other pairs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Count the calls and tokens; send and write nothing
    #[arg(long)]
    dry_run: bool,

    /// Write the pairs as a sheet for a person to grade, which --qrels then reads
    #[arg(long, value_name = "FILE.csv")]
    sheet: Option<PathBuf>,

    /// Your own prompt, with {question} and {passage} in it, which become JSON strings
    #[arg(long, value_name = "FILE")]
    prompt: Option<PathBuf>,

    /// The lowest grade that counts as relevant; it is saved with the grades
    #[arg(long, value_name = "G", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=3))]
    min_grade: u8,

    /// Labels that you trust, to give the model's agreement with
    #[arg(long, value_name = "FILE")]
    qrels: Option<PathBuf>,

    /// Their lowest relevant grade [default: their own; or 2 if they reach 3; or 1]
    #[arg(
        long,
        value_name = "G",
        requires = "qrels",
        allow_negative_numbers = true
    )]
    qrels_min_grade: Option<i64>,

    /// Write the report as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: Option<ModelArgs>,

    #[command(flatten)]
    calls: CallArgs,

    #[command(flatten)]
    lists: ListArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    if !args.dry_run && args.model.is_some() != args.output.is_some() {
        return Err(Error::usage(
            "a model's grades need all of --endpoint, --model and -o",
        ));
    }
    if args.sheet.is_some() && args.sheet == args.output {
        return Err(Error::usage("--sheet and -o name the same file"));
    }
    let mut labeller = Labeller {
        prompt: args
            .prompt
            .as_deref()
            .map_or_else(|| Ok(Prompt::default()), read_prompt)?,
        calls: args.calls.calls(),
    };
    // A dry run makes no folder.
    labeller
        .calls
        .cache
        .take_if(|folder| args.dry_run && !folder.is_dir());
    let connect = |model: &ModelArgs| {
        let (endpoint, key) = model.access()?;
        labeller.calls.connect(endpoint, key, &model.name)
    };
    let chat = args.model.as_ref().map(connect).transpose()?;
    for (form, path) in [(Form::Qrels, &args.output), (Form::Sheet, &args.sheet)] {
        path.iter().try_for_each(|path| form.check(path))?;
    }
    let people = args
        .qrels
        .as_deref()
        .map(|path| People::read(path, args.qrels_min_grade));
    let people = people.transpose()?;
    let mut selection = select(args)?;

    if args.dry_run {
        return report(args, &labeller.estimate(&selection, chat.as_ref()), None);
    }
    if let Some(sheet) = &args.sheet {
        Form::Sheet.save(sheet, &selection.pairs)?;
    }
    if let (Some(chat), Some(qrels)) = (&chat, &args.output) {
        let summary = labeller.label(&mut selection, chat, people.as_ref())?;
        Form::Qrels.save(qrels, &selection.pairs)?;
        return report(args, &summary, Some(qrels));
    }
    let advice = format!(
        "{} pairs from {} queries. Fill in the `grade` column; a blank is unknown.\n{SCALE}\n",
        selection.pairs.len(),
        selection.queries()
    );
    report(args, &advice, args.sheet.as_deref())
}

fn read_prompt(path: &Path) -> Result<Prompt> {
    Prompt::new(read_text(path)?).map_err(|error| Error::file(path, error))
}

fn select(args: &Args) -> Result<Selection> {
    if args.input.missing() == Missing::Keep {
        return Err(Error::usage(
            "a result with no score has no rank to draw by; use --missing drop",
        ));
    }
    let run = args
        .lists
        .inputs(&args.input, args.run.as_deref(), None)?
        .read()?;
    let mut sampler = Sampler::new(args.budget)
        .seed(args.seed)
        .missing(args.input.missing());
    if let Some(depth) = args.input.depth {
        sampler = sampler.depth(depth);
    }
    let direction = args.input.direction();
    if let Some(direction) = direction {
        sampler = sampler.direction(direction);
    }
    let texts = Texts {
        queries: args.queries.clone(),
        corpus: args.corpus.clone(),
    };
    Selection::draw(
        run,
        direction.unwrap_or_default(),
        &sampler,
        &texts,
        args.min_grade,
    )
}

/// Ends with what to type next, if `labels` were written.
fn report(args: &Args, findings: &(impl Display + Serialize), labels: Option<&Path>) -> Result<()> {
    let next = labels.map(|labels| calibrate_command(args, labels));
    let text = match (args.json, next) {
        (true, next) => {
            let mut fields = serde_json::json!(findings);
            if !fields.is_object() {
                fields = serde_json::json!({"advice": fields});
            }
            fields["next"] = next.into();
            format!("{fields:#}\n")
        }
        (false, Some(next)) => format!("{findings}\nNext:\n{next}\n"),
        (false, None) => findings.to_string(),
    };
    let standard = Path::new("-");
    if [&args.output, &args.sheet]
        .iter()
        .any(|path| path.as_deref() == Some(standard))
    {
        return Ok(io::stderr().write_all(text.as_bytes())?);
    }
    output::write_file(standard, text.as_bytes())
}

/// It repeats the options that decide the lists, since the chances hold for those lists only.
fn calibrate_command(args: &Args, labels: &Path) -> String {
    let named = |path: Option<&Path>, stand_in: &str| match path.filter(|&path| path != "-") {
        Some(path) => path.display().to_string(),
        None => stand_in.to_owned(),
    };
    let mut words = vec![named(args.run.as_deref(), "RUN")];
    let shared = InputArgs::augment_args(ListArgs::augment_args(clap::Command::default()));
    let matches = Taak::command().get_matches();
    let typed = matches.subcommand().map_or(&matches, |(_, own)| own);
    for option in shared.get_arguments() {
        let id = option.get_id().as_str();
        if typed.value_source(id) == Some(ValueSource::CommandLine) {
            for values in typed.get_raw_occurrences(id).into_iter().flatten() {
                words.push(format!("--{}", option.get_long().unwrap_or(id)));
                let values = Vec::from_iter(values.map(|value| value.to_string_lossy()));
                words.extend(option.get_action().takes_values().then(|| values.join(",")));
            }
        }
    }
    words.extend(["--qrels".into(), named(Some(labels), "QRELS")]);
    // Only a NUL cannot be quoted, and no argument holds one.
    let words = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    format!("taak calibrate {words} -o policy.json")
}
