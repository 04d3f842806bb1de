//! What to fuse with a run, and what its results cost.

use std::path::{Path, PathBuf};

use taak_formats::Fields;
use taak_formats::error::{Error, Result};
use taak_formats::fusion::Inputs;
use taak_formats::output;
use taak_rag::fusion::{Fusion, Method};
use taak_rag::{Direction, Policy, Truncator};

use super::InputArgs;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct ListArgs {
    /// Fuse with this run first; repeat it for more. --depth applies to each run
    #[arg(long, value_name = "RUN", help_heading = "Fusion")]
    pub with: Vec<PathBuf>,

    #[command(flatten)]
    pub fusion: FusionArgs,

    #[command(flatten)]
    pub costs: CostArgs,
}

#[derive(Debug, Clone, Default, clap::Args)]
pub struct CostArgs {
    /// A cost for each document, such as its tokens: an id, a tab and a number on each line
    #[arg(long, value_name = "FILE", group = "cost", help_heading = "Costs")]
    costs: Option<PathBuf>,

    /// The column or JSON field of a result's cost, such as tokens or payload.tokens
    #[arg(long, value_name = "NAME", group = "cost", help_heading = "Costs")]
    pub cost_field: Option<String>,
}

#[derive(Debug, Clone, Default, clap::Args)]
pub struct FusionArgs {
    /// Fuse with this other score field of the first run; repeat it for more
    ///
    /// In --scores and --weights these lists come after the first run and before the others.
    #[arg(long, value_name = "NAME", help_heading = "Fusion")]
    with_field: Vec<String>,

    /// How to fuse: heights, min-max, dbsf, rrf, or such as rrf:60 [default: heights]
    #[arg(long, value_name = "METHOD", help_heading = "Fusion")]
    pub method: Option<Method>,

    /// A weight for each list [default: equal]
    #[arg(
        long,
        value_name = "W,…",
        value_delimiter = ',',
        help_heading = "Fusion"
    )]
    #[arg(allow_hyphen_values = true)]
    pub weights: Vec<f64>,
}

impl ListArgs {
    pub fn has_costs(&self) -> bool {
        self.costs.costs.is_some() || self.costs.cost_field.is_some()
    }

    /// The files that were named.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.with.iter().chain(&self.costs.costs)
    }

    /// As [`inputs`](Self::inputs), for a command that has one truncator.
    pub fn inputs_for(
        &self,
        input: &InputArgs,
        first: Option<&Path>,
        truncator: &Truncator<impl Policy>,
    ) -> Result<Inputs> {
        truncator.validate().map_err(Error::usage)?;
        if truncator.needs_costs() && !self.has_costs() {
            return Err(Error::usage(
                "the policy weighs each result's cost; pass --costs or --cost-field",
            ));
        }
        let learned = truncator.policy().directions().map(<[_]>::to_vec);
        let inputs = self.inputs(input, first, learned)?;
        if inputs.lists() == 1 && self.fusion.method.is_some() {
            output::note("--method has nothing to fuse; name another run with --with");
        }
        Ok(inputs.at_depth(truncator.get_depth()))
    }

    /// What to read, starting with `first`. A calibrated policy gives the `learned` direction of
    /// each list.
    pub fn inputs(
        &self,
        input: &InputArgs,
        first: Option<&Path>,
        learned: Option<Vec<Direction>>,
    ) -> Result<Inputs> {
        let FusionArgs {
            with_field,
            method,
            weights,
        } = &self.fusion;
        let mut inputs = Inputs {
            first: first.map(Path::to_owned),
            more_fields: with_field.clone(),
            more_runs: self.with.clone(),
            costs: self.costs.costs.clone(),
            format: input.format(),
            encoding: input.encoding,
            fields: Fields {
                cost: self.costs.cost_field.clone(),
                ..input.fields()
            },
            fusion: Fusion::default(),
        };
        let lists = inputs.lists();
        if let Some(learned) = learned
            .as_ref()
            .map(Vec::len)
            .filter(|&count| count != lists)
        {
            let lists_of = |count| {
                if count == 1 {
                    "one list".into()
                } else {
                    format!("{count} lists")
                }
            };
            return Err(Error::usage(format_args!(
                "the policy was learned on {} and is given {}; pass the same runs in the same \
                 order as to `taak calibrate` (see --with), or calibrate again on these",
                lists_of(learned),
                lists_of(lists)
            )));
        }
        let mut fusion = Fusion::new(method.unwrap_or_default()).missing(input.missing());
        if let Some(depth) = input.depth {
            fusion = fusion.depth(depth);
        }
        if !weights.is_empty() {
            fusion = fusion.weights(weights.iter().copied());
        }
        inputs.fusion = match (&input.directions()[..], learned) {
            ([], None) => fusion,
            ([], Some(learned)) => fusion.directions(learned),
            ([all], _) => fusion.direction(*all),
            (each, _) => fusion.directions(each.iter().copied()),
        };
        inputs.fields.direction = inputs.fusion.direction_of(0);
        inputs.check()?;
        Ok(inputs)
    }
}
