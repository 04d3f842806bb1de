//! `taak explain`: one query's scores, its cut, and the policy's grounds for it.

use std::io::Write;
use std::path::PathBuf;

use taak_formats::Run;
use taak_formats::error::{Error, Result, quote, quote_all};
use taak_formats::labels::Labels;
use taak_formats::output;
use taak_rag::{Direction, Policy};
use taak_report::explain::{Explanation, picture, terminal};

use crate::args::{InputArgs, LabelArgs, LimitArgs, PolicyArg};

const EXAMPLES: &str = "\
Examples:
  echo '.9 .89 .88 .87 .4 .39 .38 .37 .36 .35' | taak explain
  taak explain run.trec --query 264014 --qrels qrels.txt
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
    let policy = args.policy.load()?;
    let direction = args.input.direction().or(policy.direction());
    let truncator = args.limits.apply(args.input.truncator(policy))?;
    let mut run = args.input.read_run(args.file.as_deref())?;
    let position = choose(&run, args.query.as_deref())?;
    let labels = args.labels.are_given().then(|| args.labels.read());
    let labels = labels.transpose()?;
    if let Some(labels) = &labels {
        labels.check_overlap(&run)?;
    }
    run.queries = vec![run.queries.swap_remove(position)];

    let relevant = match &labels {
        Some(labels) => mark(&mut run, labels, direction.unwrap_or_default())?,
        None => None,
    };
    let query = &run.queries[0];
    let name = args.policy.to_string();
    let explanation = Explanation::new(query, relevant.as_deref(), name, truncator)
        .map_err(|error| run.error(query, error))?;

    if let Some(path) = &args.output {
        return taak_report::save(path, &picture::svg(&explanation));
    }
    let mut out = output::stdout();
    terminal::write(&explanation, output::colour(), &mut out)?;
    Ok(out.flush()?)
}

/// Which results of the one query in `run` are relevant, or a warning if the labels cannot say.
fn mark(run: &mut Run, labels: &Labels, direction: Direction) -> Result<Option<Vec<bool>>> {
    let id = &run.queries[0].id;
    if !labels.mention(id) {
        output::warn(format_args!("query {} has no labels", quote(id)));
        return Ok(None);
    }
    let labelled = labels.join(run, direction)?;
    let relevant = labelled.queries.first().map(|q| q.relevant().to_vec());
    if relevant.is_none() {
        output::warn("the labels cannot mark any result of this query as relevant");
    }
    Ok(relevant)
}

/// The position in `run` of the query that was asked for.
fn choose(run: &Run, wanted: Option<&str>) -> Result<usize> {
    let ids = || run.queries.iter().map(|query| query.id.as_str());
    let Some(wanted) = wanted else {
        if let count @ 2.. = run.queries.len() {
            output::note(format_args!(
                "showing the first of {count} queries; choose another with --query"
            ));
        }
        return Ok(0);
    };
    ids().position(|id| id == wanted).ok_or_else(|| {
        let (name, wanted, known) = (&run.name, quote(wanted), quote_all(ids()));
        Error::data(format_args!("{name} has no query {wanted}; it has {known}"))
    })
}
