//! taak-rag: fusing two lists and cutting them by a learned policy, beside one default cut.

use std::collections::HashMap;
use std::hint::black_box;

use criterion::Criterion;
use taak_rag::Truncator;
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::fusion::{Fusion, Joined};
use taak_rag::metrics::LabelledQuery;
use taak_speed::{real_lists, top_lists};

type Lists = [Vec<(u32, f64)>; 2];

/// The sample's keyword and vector runs, with integer ids.
pub fn real() -> Vec<Lists> {
    let mut numbers = HashMap::new();
    let [keyword, vector] = [
        include_str!("../../../../data/2wiki.bm25.trec"),
        include_str!("../../../../data/2wiki.minilm.trec"),
    ]
    .map(|run| {
        let lines: Vec<Vec<&str>> = run.lines().map(|line| line.split(' ').collect()).collect();
        let mut hit = |line: &Vec<&'static str>| {
            let next = numbers.len() as u32;
            (
                *numbers.entry(line[2]).or_insert(next),
                line[4].parse().unwrap(),
            )
        };
        let queries = lines.chunk_by(|a, b| a[0] == b[0]);
        Vec::from_iter(queries.map(|lines| lines.iter().map(&mut hit).collect()))
    });
    keyword.into_iter().zip(vector).map(Lists::from).collect()
}

/// Pairs of lists that share a third of their ids.
pub fn simulated(size: usize) -> Vec<Lists> {
    let numbered = |scores: &[f64], step| (0..).step_by(step).zip(scores.to_vec()).collect();
    let lists = top_lists(40, size);
    Vec::from_iter(
        lists
            .chunks(2)
            .map(|pair| [numbered(&pair[0], 1), numbered(&pair[1], 3)]),
    )
}

pub fn join(lists: &Lists) -> Joined {
    Fusion::default().join(lists, |hit| hit.0).unwrap()
}

pub fn all(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("learned");
    let (default, lists) = (Truncator::default(), real_lists());
    let mut lists = lists.iter().cycle();
    group.bench_function("default-cut/real-100", |bencher| {
        bencher.iter(|| default.cut(black_box(lists.next().unwrap())).unwrap());
    });
    let costs: Vec<f64> = (0..2000).map(|at| f64::from(40 + at * 37 % 160)).collect();
    for (name, queries) in [
        ("real-100", real()),
        ("100", simulated(100)),
        ("1000", simulated(1000)),
    ] {
        let label = |lists: &Lists| {
            let joined = join(lists);
            let results = 0..joined.len();
            let labels: Vec<_> = results.map(|at| Some(at < 6 && at % 2 == 0)).collect();
            let query = LabelledQuery::joined(joined, &labels).unwrap();
            query.with_costs(&costs[..labels.len()]).unwrap()
        };
        let labelled: Vec<_> = queries.iter().map(label).collect();
        let truncator =
            Truncator::new(Calibrator::new(Target::Match(10)).learn(&labelled).unwrap());
        let mut queries = queries.iter().cycle();
        group.bench_function(format!("fuse-and-cut/{name}"), |bencher| {
            bencher.iter(|| {
                let joined = join(black_box(queries.next().unwrap()));
                truncator
                    .cut_joined(&joined, Some(&costs[..joined.len()]))
                    .unwrap()
            });
        });
    }
}
