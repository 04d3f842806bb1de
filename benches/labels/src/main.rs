//! Prints, as Markdown, the tables of the README beside it.
//!
//! ```sh
//! cargo run --release -p taak-labels -- RUNS [MODEL_LABELS]
//! ```

mod adaptive;
mod trial;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use taak_formats::read_qrels;
use taak_rag::policy::Band;

use crate::trial::{Labels, Trial};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The collection that the models' published grades are of.
const REPLAYED: &str = "dl19";

fn main() -> Result<()> {
    let mut args = env::args_os().skip(1).map(PathBuf::from);
    let folder = args
        .next()
        .ok_or("usage: taak-labels RUNS [MODEL_LABELS]")?;
    let mut runs = BTreeMap::<String, Vec<PathBuf>>::new();
    for entry in fs::read_dir(&folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if let Some((collection, _)) = name.split_once('.').filter(|_| name.ends_with(".trec")) {
            runs.entry(collection.into())
                .or_default()
                .push(path.clone());
        }
    }
    match args.next() {
        Some(grades) => replay(&folder, runs.get(REPLAYED).ok_or("no dl19 run")?, &grades),
        None => true_labels(&folder, &runs),
    }
}

fn replay(folder: &Path, runs: &[PathBuf], grades: &Path) -> Result<()> {
    let gpt = read_qrels(&grades.join("dl19.umbrela-gpt4o.qrels"))?;
    let llama = read_qrels(&grades.join("dl19.binary-llama3.2.qrels"))?;
    let trials = Trial::read_all(folder, REPLAYED, runs)?;
    println!("| Policy | F1 |\n|---|--:|");
    let row = |name: &str, f1: &dyn Fn(&Trial) -> Result<f64>| -> Result<()> {
        println!("| {name} | {:.1} |", 100.0 * mean(trials.iter().map(f1))?);
        Ok(())
    };
    row("The best fixed k in hindsight", &|trial| {
        let all = trial.evaluation()?;
        Ok(all.fixed(all.best_fixed_k()).f1())
    })?;
    row("`band`", &band)?;
    row("All of NIST's labels", &|trial| {
        trial.f1(&trial.truth, Labels::All)
    })?;
    row("600 of NIST's labels", &|trial| {
        trial.f1(&trial.truth, Labels::Sample(600))
    })?;
    for (name, grades, min_grade, unpublished, labels) in [
        ("All of GPT-4o's grades", &gpt, 2, Some(false), Labels::All),
        (
            "600 calls to GPT-4o",
            &gpt,
            2,
            Some(false),
            Labels::Sample(600),
        ),
        (
            "The same, failing where it has no grade",
            &gpt,
            2,
            None,
            Labels::Sample(600),
        ),
        (
            "300 calls to GPT-4o",
            &gpt,
            2,
            Some(false),
            Labels::Sample(300),
        ),
        (
            "300, chosen adaptively",
            &gpt,
            2,
            Some(false),
            Labels::Adaptive(300),
        ),
        (
            "600 calls to Llama 3.2",
            &llama,
            1,
            Some(false),
            Labels::Sample(600),
        ),
    ] {
        row(name, &|trial| {
            trial.f1(&trial.judged_by(grades, min_grade, unpublished)?, labels)
        })?;
    }
    Ok(())
}

fn true_labels(folder: &Path, runs: &BTreeMap<String, Vec<PathBuf>>) -> Result<()> {
    let budgets = [
        Labels::All,
        Labels::AllOf(30),
        Labels::Sample(600),
        Labels::Sample(300),
        Labels::Adaptive(300),
    ];
    println!(
        "| Collection | `band` | All labels | All of 30 queries | 600 | 300 | 300, adaptive |"
    );
    println!("|---|{}", "--:|".repeat(1 + budgets.len()));
    let mut means = vec![0.0; 1 + budgets.len()];
    for (collection, paths) in runs {
        let trials = Trial::read_all(folder, collection, paths)?;
        let mut row = vec![mean(trials.iter().map(band))?];
        for labels in budgets {
            row.push(mean(
                trials.iter().map(|trial| trial.f1(&trial.truth, labels)),
            )?);
        }
        print_row(collection, &row, 1);
        for (mean, f1) in means.iter_mut().zip(row) {
            *mean += f1 / runs.len() as f64;
        }
    }
    print_row("**Mean**", &means, 2);
    Ok(())
}

fn band(trial: &Trial) -> Result<f64> {
    Ok(trial.evaluation()?.measure(Band::default())?.f1())
}

fn mean(values: impl Iterator<Item = Result<f64>>) -> Result<f64> {
    let values = values.collect::<Result<Vec<_>>>()?;
    Ok(values.iter().sum::<f64>() / values.len() as f64)
}

fn print_row(name: &str, f1s: &[f64], places: usize) {
    let cells = f1s.iter().map(|f1| format!(" {:.places$} |", 100.0 * f1));
    println!("| {name} |{}", String::from_iter(cells));
}
