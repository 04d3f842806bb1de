//! The experiments, each printed as a Markdown table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use taak_rag::metrics::{Comparison, Outcome};
use taak_rag::policy::{TailAware, Window};
use taak_rag::{Spec, Truncator};
use taak_report::percent;

use crate::Result;
use crate::pools::Set;

const POLICIES: [&str; 4] = ["gap", "surprise", "taak", "band"];

const TIMING_ROUNDS: usize = 10;

pub fn pools(sets: &[Set]) {
    let header = [
        "Pools",
        "Queries",
        "Size",
        "Relevant, %",
        "Left out: yes or no",
        "Left out: no answer in the pool",
    ];
    let row = |set: &Set| {
        let everything = set.evaluation.keep_all();
        vec![
            set.name.clone(),
            set.scores.len().to_string(),
            format!("{:.0}", everything.mean_k()),
            percent(everything.precision()),
            set.left_out.yes_no.to_string(),
            set.left_out.nothing_relevant_in_pool.to_string(),
        ]
    };
    print("The pools", header, sets.iter().map(row));
}

/// The paper's tables of main results, of optimality and of robustness.
pub fn main_results(sets: &[Set]) -> Result<()> {
    let comparisons = compare(sets)?;
    by_policy("Precision / recall / F1", sets, &comparisons, triple);
    by_policy("Diff-k / ΔF1", sets, &comparisons, |outcome| {
        format!("{:.1} / {}", outcome.diff_k(), percent(outcome.delta_f1()))
    });
    Ok(())
}

pub fn f1(title: &str, sets: &[Set]) -> Result<()> {
    by_policy(title, sets, &compare(sets)?, |outcome| {
        percent(outcome.f1())
    });
    Ok(())
}

pub fn ablations(sets: &[Set]) -> Result<()> {
    let windows = [
        ("Δ = 0", Window::Fixed(0)),
        ("Δ = ⌈√N⌉", Window::Sqrt),
        ("Δ = ⌈√(N ln N)⌉", Window::SqrtLog),
    ];
    let windows = windows.map(|(name, window)| (name.into(), TailAware::default().window(window)));
    ablation("The window", sets, windows)?;
    let tails = [5, 10, 15].map(|n| (format!("n_min = {n}"), TailAware::default().min_tail(n)));
    ablation("The least tail", sets, tails)
}

fn ablation(title: &str, sets: &[Set], variants: [(String, TailAware); 3]) -> Result<()> {
    let mut rows = Vec::new();
    for set in sets {
        let mut row = vec![set.name.clone()];
        for (_, policy) in &variants {
            row.push(triple(&set.evaluation.measure(policy)?));
        }
        rows.push(row);
    }
    let names = variants.iter().map(|(name, _)| name.as_str());
    print(title, ["Pools"].into_iter().chain(names), rows);
    Ok(())
}

/// Each cell has the exhaustive search first, then the windowed one.
pub fn exhaustive(sets: &[Set]) -> Result<()> {
    let searches = [Window::Exhaustive, Window::SqrtLog].map(|w| TailAware::default().window(w));
    let mut rows = Vec::new();
    for set in sets {
        let all = set.evaluation.measure(&searches[0])?;
        let near = set.evaluation.measure(&searches[1])?;
        let (slow, fast) = (
            microseconds(&searches[0], set)?,
            microseconds(&searches[1], set)?,
        );
        rows.push(vec![
            set.name.clone(),
            format!("{} / {}", percent(all.f1()), percent(near.f1())),
            format!("{:.1} / {:.1}", all.diff_k(), near.diff_k()),
            format!("{slow:.1} / {fast:.1}"),
            format!("{:.1}×", slow / fast),
        ]);
    }
    let header = ["Pools", "F1", "Diff-k", "µs per query", "Speed-up"];
    print("Exhaustive / windowed", header, rows);
    Ok(())
}

/// The mean time of a cut. Each query counts at its fastest, which leaves out interruptions.
fn microseconds(policy: &TailAware, set: &Set) -> Result<f64> {
    let truncator = Truncator::new(policy);
    let mut fastest = vec![Duration::MAX; set.scores.len()];
    for _ in 0..TIMING_ROUNDS {
        for (scores, fastest) in set.scores.iter().zip(&mut fastest) {
            let start = Instant::now();
            black_box(truncator.cut(black_box(scores))?);
            *fastest = start.elapsed().min(*fastest);
        }
    }
    Ok(1e6 * fastest.iter().sum::<Duration>().as_secs_f64() / fastest.len() as f64)
}

fn compare(sets: &[Set]) -> Result<Vec<Comparison>> {
    let mut policies = Vec::new();
    for spelling in POLICIES {
        policies.push((format!("`{spelling}`"), spelling.parse::<Spec>()?));
    }
    let comparisons = sets
        .iter()
        .map(|set| set.evaluation.compare(policies.clone()));
    comparisons.map(|comparison| Ok(comparison?)).collect()
}

/// A row for each set, and a column for each policy and reference.
fn by_policy(title: &str, sets: &[Set], results: &[Comparison], cell: impl Fn(&Outcome) -> String) {
    let names = results[0].rows().iter().map(|row| row.name());
    let rows = sets.iter().zip(results).map(|(set, comparison)| {
        let cells = comparison.rows().iter().map(|row| cell(row.outcome()));
        [set.name.clone()].into_iter().chain(cells).collect()
    });
    print(title, ["Pools"].into_iter().chain(names), rows);
}

fn triple(outcome: &Outcome) -> String {
    let shares = [outcome.precision(), outcome.recall(), outcome.f1()];
    shares.map(percent).join(" / ")
}

fn print<'a>(
    title: &str,
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = Vec<String>>,
) {
    let header: Vec<_> = header.into_iter().collect();
    println!("## {title}\n\n| {} |", header.join(" | "));
    println!("|{}", "---|".repeat(header.len()));
    for row in rows {
        println!("| {} |", row.join(" | "));
    }
    println!();
}
