//! The ways of choosing a context that are compared.

use taak_formats::error::{Error, Result};
use taak_rag::policy::All;
use taak_rag::{Policy, Spec, Truncator};

use super::Args;
use crate::args::PolicyArg;

const DEFAULT_POLICIES: [&str; 3] = ["top:5", "band", "taak"];
const DEFAULT_SELF_ROUTE: &str = "top:5";

#[derive(Debug)]
pub struct Method {
    /// The policy, as it was typed.
    pub policy: String,
    /// Whether the model may decline the policy's context and get the whole pool.
    pub self_route: bool,
    pub truncator: Truncator<Spec>,
}

/// The methods, and how all of them read the scores.
#[derive(Debug)]
pub struct Plan {
    pub methods: Vec<Method>,
    pub reading: Truncator<All>,
}

impl Plan {
    pub fn new(args: &Args) -> Result<Self> {
        let mut chosen = Vec::new();
        for (policy, self_route) in named_or_default(args)? {
            chosen.push((policy.to_string(), self_route, policy.load()?));
        }

        // All must see the same pool, so a calibrated policy sets the depth and the direction.
        let specs = || chosen.iter().map(|(.., spec)| spec);
        let mut reading = args.input.truncator(All);
        if let Some(depth) = args.input.depth.or_else(|| specs().find_map(Spec::depth)) {
            reading = reading.depth(depth);
        }
        let learned = specs().find_map(Spec::direction);
        if let Some(direction) = args.input.direction().or(learned) {
            reading = reading.direction(direction);
        }

        let methods = chosen.into_iter().map(|(policy, self_route, spec)| {
            Ok(Method {
                policy,
                self_route,
                truncator: args.limits.apply(reading.with_policy(spec))?,
            })
        });
        Ok(Self {
            methods: methods.collect::<Result<_>>()?,
            reading,
        })
    }
}

/// Each policy, with whether it is for Self-Route.
fn named_or_default(args: &Args) -> Result<Vec<(PolicyArg, bool)>> {
    let (mut policies, mut self_routes) = (args.policies.clone(), args.self_routes.clone());
    if policies.is_empty() && self_routes.is_empty() {
        for spelling in DEFAULT_POLICIES {
            policies.push(spelling.parse().map_err(Error::usage)?);
        }
        self_routes.push(DEFAULT_SELF_ROUTE.parse().map_err(Error::usage)?);
    }
    let policies = policies.into_iter().map(|policy| (policy, false));
    let self_routes = self_routes.into_iter().map(|policy| (policy, true));
    Ok(policies.chain(self_routes).collect())
}
