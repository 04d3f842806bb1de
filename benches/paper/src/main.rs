//! Repeats the experiments of Song et al., "Tail-Aware Adaptive-k", and prints the tables of
//! this folder's README.

mod figures;
mod pools;
mod tables;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Repeats the TAA-k paper's experiments. With no folders, only on simulated pools.
#[derive(Debug, Parser)]
struct Args {
    /// Holds {2wiki,musique}.{bm25,minilm,minilm64}.trec and {2wiki,musique}.qrels
    #[arg(requires = "collections")]
    runs: Option<PathBuf>,

    /// Holds {2wiki,musique}/{queries,corpus}.jsonl
    collections: Option<PathBuf>,

    /// Also draw the figures, into this folder
    #[arg(long, value_name = "FOLDER")]
    images: Option<PathBuf>,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    let mut sets = vec![pools::simulated()?];
    let mut by_qrels = Vec::new();
    if let (Some(runs), Some(collections)) = (&args.runs, &args.collections) {
        sets.extend(pools::labelled_by_answers(runs, collections)?);
        by_qrels = pools::labelled_by_qrels(runs)?;
    }

    tables::pools(&sets);
    tables::main_results(&sets)?;
    if !by_qrels.is_empty() {
        tables::f1("F1 with supporting passages as the labels", &by_qrels)?;
    }
    tables::ablations(&sets)?;
    tables::exhaustive(&sets)?;
    if let Some(folder) = &args.images {
        figures::draw(&sets, folder)?;
    }
    Ok(())
}
