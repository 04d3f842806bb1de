//! taak-rag: fusing two lists by heights and cutting them, beside one default cut.

use std::hint::black_box;

use criterion::{BatchSize, Criterion};
use taak_rag::{Truncator, fuse};
use taak_speed::real_lists;

use crate::learned::{join, real, simulated};

pub fn all(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("fusion");
    let (truncator, lists) = (Truncator::default(), real_lists());
    let mut lists = lists.iter().cycle();
    group.bench_function("default-cut/real-100", |bencher| {
        bencher.iter(|| truncator.cut(black_box(lists.next().unwrap())).unwrap());
    });
    for (name, queries) in [
        ("real-100", real()),
        ("100", simulated(100)),
        ("1000", simulated(1000)),
    ] {
        let mut queries = queries.iter().cycle();
        group.bench_function(format!("join-and-cut/{name}"), |bencher| {
            bencher.iter(|| {
                truncator
                    .cut_joined(&join(black_box(queries.next().unwrap())), None)
                    .unwrap()
            });
        });
        group.bench_function(format!("fuse-and-select/{name}"), |bencher| {
            let select = |lists| {
                truncator
                    .select(fuse(lists, |hit: &(u32, f64)| hit.0).unwrap())
                    .unwrap()
            };
            bencher.iter_batched(
                || queries.next().unwrap().clone(),
                select,
                BatchSize::NumIterations(16),
            );
        });
    }
}
