//! Prints, as Markdown, the tables of the README beside it.
//!
//! ```sh
//! cargo run --release -p taak-quality -- RUNS [SECTION]...
//! ```
//!
//! RUNS is a folder of `COLLECTION.SYSTEM.trec` runs, with one `COLLECTION.qrels` per collection.
//! The section `abstention` stands alone, and takes the folder that `off_topic.py` fills.

mod abstention;
mod calibration;
mod constants;
mod fusion;
mod hybrid;
mod learned;
mod partial;
mod policies;
mod pools;
mod runs;
mod table;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use runs::Run;
use table::Table;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Section = (&'static str, fn(&[Run]) -> Result<Table>);

const SECTIONS: &[Section] = &[
    ("headline", policies::headline),
    ("collections", policies::by_collection),
    ("runs", policies::by_run),
    ("width", policies::by_width),
    ("depth", policies::by_depth),
    ("deep", policies::deep_lists),
    ("pools", pools::well_separated),
    ("constants", constants::left_out),
    ("fusion-order", fusion::order),
    ("fusion-cut", fusion::cut),
    ("labels", calibration::by_labels),
    ("short", calibration::short_lists),
    ("recall", calibration::guarantee),
    ("recall-folds", calibration::guarantee_by_folds),
    ("learned", learned::headline),
    ("learned-20", learned::few_queries),
    ("probabilities", learned::probabilities),
    ("sampled", partial::learning),
    ("estimates", partial::estimates),
];

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let names: Vec<_> = SECTIONS.iter().map(|section| section.0).collect();
    let usage = format!("usage: taak-quality RUNS [{}]...", names.join("|"));
    let mut args = std::env::args().skip(1);
    let folder = args.next().ok_or(usage.as_str())?;
    let chosen: Vec<String> = args.collect();
    if chosen == ["abstention"] {
        let table = abstention::off_topic(Path::new(&folder))?;
        return Ok(writeln!(io::stdout(), "## abstention\n\n{table}")?);
    }
    if folder.starts_with('-') || chosen.iter().any(|name| !names.contains(&name.as_str())) {
        return Err(usage.into());
    }
    let runs = runs::read_folder(Path::new(&folder))?;
    for &(name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|own| own == name) {
            writeln!(io::stdout(), "## {name}\n\n{}", section(&runs)?)?;
        }
    }
    Ok(())
}
