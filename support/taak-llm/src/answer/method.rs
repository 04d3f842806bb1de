//! The ways of choosing a context that are compared.

use taak_rag::policy::All;
use taak_rag::{Spec, Truncator};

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
