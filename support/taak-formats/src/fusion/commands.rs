//! From runs to fused results, whole or cut.

use std::io::Write;

use taak_rag::calibrate::Calibrated;
use taak_rag::{Cut, Policy, Spec, Truncator};

use super::Inputs;
use super::write::{Line, Writer};
use crate::Query;
use crate::error::Result;
use crate::summary::summarise;

/// Writes every result once, best first: by its probability if there is a `policy`, and otherwise
/// by its fused score.
pub fn fuse(inputs: &Inputs, policy: Option<&Calibrated>, out: &mut impl Write) -> Result<()> {
    let merge = inputs.merge(true)?;
    let (name, mut writer) = (merge.name(), Writer::new(merge.layouts()));
    for query in merge {
        let query = query?;
        let lines = lines(&query, policy).map_err(|error| query.refusal(&name, &error))?;
        writer.write(&query, lines.into_iter(), out)?;
    }
    Ok(out.flush()?)
}

/// Writes what [`fuse`] would, less what is cut; or, for a `summary`, a line for each query.
pub fn cut(
    inputs: &Inputs,
    truncator: &Truncator<Spec>,
    summary: bool,
    out: &mut impl Write,
) -> Result<()> {
    let merge = inputs.merge(!summary)?;
    let (name, mut writer) = (merge.name(), Writer::new(merge.layouts()));
    for query in merge {
        let query = query?;
        let refusal = |error| query.refusal(&name, &error);
        let cut = query.cut(truncator).map_err(refusal)?;
        if summary {
            summarise(&query.id, &cut, out)?;
            continue;
        }
        let lines = lines(&query, learned(truncator.policy())).map_err(refusal)?;
        let kept = lines.into_iter().filter(|line| cut.keeps(line.result));
        writer.write(&query, kept, out)?;
    }
    Ok(out.flush()?)
}

/// The policy, if it gives probabilities.
pub fn learned(policy: &Spec) -> Option<&Calibrated> {
    match policy {
        Spec::Calibrated(policy) if policy.queries() > 0 => Some(policy),
        _ => None,
    }
}

fn lines(query: &Query, policy: Option<&Calibrated>) -> Result<Vec<Line>, taak_rag::Error> {
    let line = |(result, &score)| Line {
        result,
        rank: result + 1,
        score,
    };
    let Some(policy) = policy else {
        return Ok(query.scores.iter().enumerate().map(line).collect());
    };
    let probabilities = query.probabilities(policy)?;
    let mut lines: Vec<Line> = probabilities.iter().enumerate().map(line).collect();
    // A result with no score has no probability, and stays last.
    lines.sort_by(|a, b| b.score.max(-1.0).total_cmp(&a.score.max(-1.0)));
    (1..)
        .zip(&mut lines)
        .for_each(|(rank, line)| line.rank = rank);
    Ok(lines)
}

impl Query {
    fn known_costs(&self) -> Option<&[f64]> {
        (!self.costs.is_empty()).then_some(&self.costs)
    }

    /// Cuts the query's lists, or its one list, with any costs.
    pub fn cut(&self, truncator: &Truncator<impl Policy>) -> Result<Cut, taak_rag::Error> {
        match (&self.joined, self.known_costs()) {
            (Some(joined), costs) => truncator.cut_joined(joined, costs),
            (None, Some(costs)) => truncator.cut_with_costs(&self.scores, costs),
            (None, None) => truncator.cut(&self.scores),
        }
    }

    /// The probability that each result is relevant.
    pub fn probabilities(&self, policy: &Calibrated) -> Result<Vec<f64>, taak_rag::Error> {
        match &self.joined {
            Some(joined) => policy.probabilities_joined(joined, self.known_costs()),
            None => policy.probabilities(&self.scores, self.known_costs()),
        }
    }
}
