//! The summary, for people.

use std::io::{self, Write};

use taak_report::{Table, percent, points, printable};

use super::grade::Grading;
use super::summary::{Row, Summary};

const HEADER: [&str; 12] = [
    "context", "accuracy", "95% CI", "vs first", "k", "words", "tokens", "calls", "F1", "Diff-k",
    "failed", "overlong",
];

pub fn write(summary: &Summary, out: &mut impl Write) -> io::Result<()> {
    let grading = match summary.grade {
        Grading::Match => "normalised match",
        Grading::Exact => "exact normalised match",
        Grading::Model => "a model",
    };
    let (model, questions) = (printable(summary.model), summary.questions);
    writeln!(
        out,
        "Questions: {questions}, answered by {model} and graded by {grading}.\n"
    )?;

    let mut table = Table::new(HEADER);
    for row in &summary.methods {
        table.row(cells(row));
    }
    writeln!(out, "{}\n", table.to_string().trim_end())?;

    writeln!(
        out,
        "k and words: the final context. tokens: all of a question's prompts."
    )?;
    let with_relevant = summary.with_relevant;
    writeln!(
        out,
        "F1 and Diff-k: questions with a relevant passage in the pool ({with_relevant})."
    )?;
    if summary.methods.iter().any(|row| row.graded < questions) {
        writeln!(
            out,
            "Failed and overlong questions are not graded, so the rows cover different questions; \
             `vs first` uses those that both rows have."
        )?;
    }
    writeln!(out, "Requests: {}.", summary.requests)?;
    match summary.judge_requests {
        Some(traffic) => writeln!(out, "Requests to the judge: {traffic}."),
        None => Ok(()),
    }
}

fn cells(row: &Row) -> [String; HEADER.len()] {
    let cell = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
    let decimal = |mean: Option<f64>, places: usize| cell(mean.map(|x| format!("{x:.places$}")));
    let prefix = if row.self_route { "self-route " } else { "" };
    [
        format!("{prefix}{}", row.policy),
        cell(row.accuracy.map(|share| percent(share.estimate()))),
        cell(
            row.accuracy
                .map(|share| format!("{} to {}", percent(share.lower()), percent(share.upper()))),
        ),
        cell(row.gain.map(|gain| {
            let [estimate, lower, upper] =
                [gain.estimate(), gain.lower(), gain.upper()].map(points);
            format!("{estimate} ({lower} to {upper})")
        })),
        decimal(row.mean_k, 1),
        decimal(row.mean_words, 0),
        decimal(row.mean_prompt_tokens, 0),
        row.calls.to_string(),
        cell(row.f1.map(percent)),
        decimal(row.diff_k, 1),
        row.failed.to_string(),
        row.overlong.to_string(),
    ]
}
