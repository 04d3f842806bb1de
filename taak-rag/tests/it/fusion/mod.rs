//! Fusion of several lists.

mod cut;
mod edges;
mod hybrid;
mod reference;
mod warnings;

use taak_rag::Scored;
use taak_rag::fusion::{Fusion, Method};

type Hit = (u32, f64);

const METHODS: [Method; 4] = [
    Method::Heights,
    Method::RRF,
    Method::MinMax,
    Method::Distribution,
];

/// Each result's id and fused score.
#[track_caller]
fn fused(fusion: &Fusion, lists: &[Vec<Hit>]) -> Vec<Hit> {
    let fused = fusion.fuse(lists.to_vec(), |hit| hit.0).unwrap();
    let pairs = fused
        .iter()
        .map(|hit| (hit.0, hit.score().unwrap_or(f64::NAN)));
    pairs.collect()
}

fn ids(hits: &[Hit]) -> Vec<u32> {
    hits.iter().map(|hit| hit.0).collect()
}

/// Ids 0 to 2 stand clear of `size - 3` results of noise, whose ids start at `noise`.
fn list(size: u32, noise: u32, unit: f64) -> Vec<Hit> {
    let hit = |rank: u32| match rank {
        0..3 => (rank, unit * (20.0 - f64::from(rank))),
        _ => (noise + rank, -unit * f64::from(rank).ln()),
    };
    (0..size).map(hit).collect()
}
