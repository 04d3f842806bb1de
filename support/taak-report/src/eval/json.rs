//! The results as one JSON document. Shares run from 0 to 1.

use std::io::{self, Write};

use serde::Serialize;
use taak_rag::metrics::{Quality, RecallBase, Role, Row};

use super::Findings;
use super::measure::{FixedK, Measured};
use super::tables::{Means, across};
use taak_formats::labels::LeftOut;

#[derive(Serialize)]
struct Document<'a> {
    recall_base: RecallBase,
    runs: Vec<Run<'a>>,
    mean: Vec<Mean<'a>>,
}

#[derive(Serialize)]
struct Run<'a> {
    run: &'a str,
    queries: usize,
    left_out: LeftOut,
    depth: usize,
    best_fixed_k: usize,
    policies: Vec<Policy<'a>>,
    estimated: bool,
    fixed_k: &'a [FixedK],
}

#[derive(Serialize)]
struct Policy<'a> {
    #[serde(flatten)]
    row: &'a Row,
    #[serde(skip_serializing_if = "Option::is_none")]
    per_query: Option<Vec<Query<'a>>>,
}

#[derive(Serialize)]
struct Query<'a> {
    query: &'a str,
    k: usize,
    precision: f64,
    recall: f64,
    f1: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<f64>,
}

#[derive(Serialize)]
struct Mean<'a> {
    policy: &'a str,
    role: Role,
    #[serde(flatten)]
    means: Means,
}

pub fn write(findings: &Findings, per_query: bool, out: &mut impl Write) -> io::Result<()> {
    let mean = across(&findings.runs).map(|(row, means)| Mean {
        policy: row.name(),
        role: row.role(),
        means,
    });
    let document = Document {
        recall_base: findings.recall,
        runs: findings.runs.iter().map(|r| run(r, per_query)).collect(),
        mean: mean.collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

fn run(run: &Measured, per_query: bool) -> Run<'_> {
    let policies = run.comparison.rows().iter().map(|row| {
        let queries = run.ids.iter().zip(row.outcome().queries()).map(query);
        let per_query = per_query.then(|| queries.collect());
        Policy { row, per_query }
    });
    Run {
        run: &run.name,
        queries: run.comparison.queries(),
        left_out: run.left_out,
        depth: run.depth,
        best_fixed_k: run.comparison.best_fixed_k(),
        policies: policies.collect(),
        estimated: run.is_estimated,
        fixed_k: &run.fixed,
    }
}

fn query<'a>((id, cut): (&'a String, &Quality)) -> Query<'a> {
    Query {
        query: id,
        k: cut.k(),
        precision: cut.precision(),
        recall: cut.recall(),
        f1: cut.f1(),
        cost: cut.cost(),
    }
}
