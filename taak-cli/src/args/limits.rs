//! Bounds on what a policy may keep.

use taak_formats::error::{Error, Result};
use taak_rag::{Policy, Truncator};

#[derive(Debug, Clone, Default, clap::Args)]
pub struct LimitArgs {
    /// Keep at least N results, unless another limit forbids it
    #[arg(long, value_name = "N", help_heading = "Limits")]
    min_k: Option<usize>,

    /// Keep at most N results
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_k: Option<usize>,

    /// Keep no score worse than X, even if that leaves nothing
    #[arg(
        long,
        value_name = "X",
        allow_hyphen_values = true,
        help_heading = "Limits"
    )]
    floor: Option<f64>,
}

impl LimitArgs {
    /// Adds the limits, and checks that all the truncator's settings go together.
    pub fn apply<P: Policy>(&self, mut truncator: Truncator<P>) -> Result<Truncator<P>> {
        if let Some(min_k) = self.min_k {
            truncator = truncator.min_k(min_k);
        }
        if let Some(max_k) = self.max_k {
            truncator = truncator.max_k(max_k);
        }
        if let Some(floor) = self.floor {
            truncator = truncator.floor(floor);
        }
        truncator.validate().map_err(Error::usage)?;
        Ok(truncator)
    }
}
