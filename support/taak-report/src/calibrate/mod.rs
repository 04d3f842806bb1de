//! What a calibration found, as text, JSON or a page.

mod html;

use std::io::Write;

use serde_json::json;
use taak_formats::error::Result;
use taak_formats::labels::LeftOut;
use taak_rag::Policy;
use taak_rag::calibrate::{Calibrated, Report, Target, Winner};
use taak_rag::metrics::Outcome;

pub use self::html::page;
use crate::{Table, percent, printable, significant};

#[derive(Debug)]
pub struct Findings {
    pub run: String,
    pub left_out: LeftOut,
    pub report: Report,
}

pub fn write(findings: &Findings, as_json: bool, mut out: impl Write) -> Result<()> {
    let (report, policy) = (&findings.report, findings.report.policy());
    if as_json {
        let mut fields = json!(report);
        fields["run"] = json!(findings.run);
        fields["depth"] = json!(policy.depth());
        fields["left_out"] = json!(findings.left_out);
        if is_about_cost(report) {
            fields["saving"] = json!(report.saving().ok());
            fields["verdict"] = json!(verdict(report));
        }
        if is_about_cost(report) || lists(policy) > 1 {
            fields["reliability"] = json!(report.reliability());
        }
        if report.is_estimated() {
            fields["estimated"] = json!(true);
        }
        if let Some(alpha) = policy.abstains() {
            fields["abstain"] = json!(alpha);
            fields["refused"] = json!(refused(report));
        }
        writeln!(out, "{fields:#}")?;
    } else {
        let heading = heading(&findings.run, report.queries(), policy);
        writeln!(out, "{heading}; {}\n\n{}", findings.left_out, table(report))?;
        writeln!(out, "{}\n{}", notes(report).join("\n"), verdict(report))?;
    }
    Ok(out.flush()?)
}

/// With no labels there is nothing to measure, only a policy that abstains.
pub fn write_unlabelled(
    run: &str,
    queries: usize,
    policy: &Calibrated,
    as_json: bool,
    mut out: impl Write,
) -> Result<()> {
    if as_json {
        let (depth, abstain) = (policy.depth(), policy.abstains());
        let fields = json!({"run": run, "depth": depth, "queries": queries, "abstain": abstain});
        writeln!(out, "{fields:#}")?;
    } else {
        let heading = heading(run, queries, policy);
        let abstention = abstention(policy).unwrap_or_default();
        writeln!(out, "{heading}; no labels\n\n{abstention}")?;
        writeln!(out, "Other queries are cut as by the default, band.")?;
    }
    Ok(out.flush()?)
}

fn heading(run: &str, queries: usize, policy: &Calibrated) -> String {
    let (run, depth) = (printable(run), policy.depth().unwrap_or_default());
    match lists(policy) {
        1 => format!("{run}: {queries} queries at depth {depth}"),
        lists => format!("{run}: {queries} queries of {lists} lists at depth {depth}"),
    }
}

fn lists(policy: &Calibrated) -> usize {
    policy.directions().map_or(1, <[_]>::len)
}

fn is_about_cost(report: &Report) -> bool {
    matches!(report.target(), Target::Match(_) | Target::Spend(_))
}

fn unit(report: &Report) -> &'static str {
    report.fixed().mean_cost().map_or("results", |_| "tokens")
}

fn rows(report: &Report) -> [(String, &Outcome); 3] {
    let fixed = match (is_about_cost(report), lists(report.policy())) {
        (false, _) => "fixed k".to_owned(),
        (true, 1) => format!("top {}", report.fixed_k()),
        (true, _) => format!("top {} by RRF", report.fixed_k()),
    };
    [
        ("calibrated".to_owned(), report.calibrated()),
        (fixed, report.fixed()),
        ("band (default)".to_owned(), report.band()),
    ]
}

fn table(report: &Report) -> Table {
    let cost = report.fixed().mean_cost().map(|_| "mean cost");
    let header = ["policy", "precision", "recall", "F1", "mean k"];
    let mut table = Table::new(header.into_iter().chain(cost));
    for (name, outcome) in rows(report) {
        let cells = [
            name,
            percent(outcome.precision()),
            percent(outcome.recall()),
            percent(outcome.f1()),
            format!("{:.1}", outcome.mean_k()),
        ];
        let cost = outcome.mean_cost().map(|cost| match cost {
            100.0..1e7 => format!("{cost:.0}"),
            _ => significant(cost, 3),
        });
        table.row(cells.into_iter().chain(cost));
    }
    table
}

/// How the table was made, and what the policy does besides.
fn notes(report: &Report) -> Vec<String> {
    let mut notes =
        vec!["Each query was cut by what was learned without it (5-fold cross-validation).".into()];
    if report.is_estimated() {
        notes.push("Only some results have labels, so the figures are estimates.".into());
    }
    if let Some(abstention) = abstention(report.policy()) {
        let (refused, queries) = (refused(report), report.queries());
        notes.push(abstention);
        notes.push(format!(
            "It refused {refused} of these {queries}, and the figures include that loss."
        ));
    }
    notes
}

/// Unless it abstains, a calibrated policy keeps something.
fn refused(report: &Report) -> usize {
    let cuts = report.calibrated().queries().iter();
    cuts.filter(|cut| cut.k() == 0).count()
}

/// What a policy's abstention does and does not do, if it has any.
pub fn abstention(policy: &Calibrated) -> Option<String> {
    Some(format!(
        "The policy keeps nothing when the best score is unusually low, as for small talk or\n\
         another topic. It refuses at most {}% of queries like these, on average. It mostly cannot\n\
         catch a question on the topic whose answer is missing.",
        significant(100.0 * policy.abstains()?, 6)
    ))
}

/// The answer, which ends the report.
pub fn verdict(report: &Report) -> String {
    const NO_BETTER: &str = "The policy is no better than";
    let (calibrated, fixed, band) = (report.calibrated(), report.fixed(), report.band());
    let top = format!("--policy top:{}", report.fixed_k());
    match (report.target(), report.winner()) {
        _ if is_about_cost(report) => match report.saving() {
            Ok(saving) => saving.to_string(),
            Err(error) => format!("The saving cannot be measured: {error}."),
        },
        (Target::Recall(level), winner) => {
            let promise = format!("a mean recall of {level} on queries like these");
            if winner == Winner::Calibrated {
                let cost = |own: &Outcome| own.mean_cost().unwrap_or(own.mean_k());
                let (saved, unit) = (cost(fixed) - cost(calibrated), unit(report));
                let unless = report
                    .policy()
                    .abstains()
                    .map_or("", |_| " less what it refuses,");
                format!(
                    "The policy guarantees {promise},{unless}\n\
                     with {saved:.1} fewer {unit} a query than a fixed k."
                )
            } else {
                format!("{NO_BETTER} a fixed k here:\n{top} also guarantees {promise}.")
            }
        }
        (_, Winner::Calibrated) if band.f1() > fixed.f1() => gain(calibrated, band, "the default"),
        (_, Winner::Calibrated) => gain(calibrated, fixed, "a fixed k"),
        (_, Winner::Band) => {
            format!("{NO_BETTER} the default here; use that, or label more queries.")
        }
        _ => format!("{NO_BETTER} a fixed k here; use {top}, or label more queries."),
    }
}

fn gain(calibrated: &Outcome, rival: &Outcome, name: &str) -> String {
    let points = percent(calibrated.f1() - rival.f1());
    let lead = format!("The policy's F1 is {points} points above that of {name}");
    match calibrated.gain_over(rival) {
        Ok(gain) => {
            let doubt = if gain.lower() > 0.0 {
                ""
            } else {
                ",\nwhich could be chance"
            };
            let (lower, upper) = (percent(gain.lower()), percent(gain.upper()));
            format!("{lead} (95% interval {lower} to {upper}){doubt}.")
        }
        Err(_) => format!("{lead}."),
    }
}
