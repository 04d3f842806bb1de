//! Tests of the public interface, one module a topic.

mod abstention;
mod allocation;
mod band;
mod calibrate;
mod fusion;
mod hard_inputs;
mod learned;
mod limits;
mod metrics;
mod partial_labels;
#[cfg(feature = "serde")]
mod policy_file;
mod pool;
mod retriever;
mod rivals;
mod sample;
mod self_route;
mod sentinels;
mod simulated;
mod spelling;
#[cfg(feature = "serde")]
mod stored_cut;
mod surprise;
mod tail_aware;
