//! Tests of the public interface, one module a topic.

mod allocation;
mod band;
mod calibrate;
mod hard_inputs;
mod limits;
mod metrics;
#[cfg(feature = "serde")]
mod policy_file;
mod pool;
mod retriever;
mod rivals;
mod sample;
mod self_route;
mod sentinels;
mod spelling;
#[cfg(feature = "serde")]
mod stored_cut;
mod surprise;
mod tail_aware;
