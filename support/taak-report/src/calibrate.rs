//! What a calibration found, as text or JSON.

use std::io::Write;

use serde_json::json;
use taak_formats::error::Result;
use taak_formats::labels::LeftOut;
use taak_rag::calibrate::{Report, Target, Winner};
use taak_rag::metrics::Outcome;

use crate::{Table, percent, printable};

#[derive(Debug)]
pub struct Findings {
    pub run: String,
    pub depth: usize,
    pub left_out: LeftOut,
    pub report: Report,
}

pub fn write(findings: &Findings, as_json: bool, mut out: impl Write) -> Result<()> {
    if as_json {
        let mut fields = json!(findings.report);
        fields["run"] = json!(findings.run);
        fields["depth"] = json!(findings.depth);
        fields["left_out"] = json!(findings.left_out);
        writeln!(out, "{fields:#}")?;
        return Ok(out.flush()?);
    }
    let report = &findings.report;
    writeln!(
        out,
        "{}: {} queries at depth {}; {}\n\n{}",
        printable(&findings.run),
        report.queries(),
        findings.depth,
        findings.left_out,
        table(report),
    )?;
    writeln!(
        out,
        "Each query was cut by what was learned without it (5-fold cross-validation)."
    )?;
    writeln!(out, "{}", verdict(report))?;
    Ok(out.flush()?)
}

fn table(report: &Report) -> Table {
    let mut table = Table::new(["policy", "precision", "recall", "F1", "mean k"]);
    for (name, outcome) in [
        ("calibrated", report.calibrated()),
        ("fixed k", report.fixed()),
        ("band (default)", report.band()),
    ] {
        table.row([
            name.to_owned(),
            percent(outcome.precision()),
            percent(outcome.recall()),
            percent(outcome.f1()),
            format!("{:.1}", outcome.mean_k()),
        ]);
    }
    table
}

fn verdict(report: &Report) -> String {
    const NO_BETTER: &str = "The policy is no better than";
    let (calibrated, fixed, band) = (report.calibrated(), report.fixed(), report.band());
    let top = format!("--policy top:{}", report.fixed_k());
    match (report.target(), report.winner()) {
        (Target::Recall(level), winner) => {
            let promise = format!("a mean recall of {level} on queries like these");
            if winner == Winner::Calibrated {
                let saved = fixed.mean_k() - calibrated.mean_k();
                format!(
                    "The policy guarantees {promise},\n\
                     with {saved:.1} fewer results a query than a fixed k."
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
