//! Fusion of any lists: each id comes out once, best first, with a finite score that its shares
//! add up to, and the cut keeps the best.

#![no_main]

use std::collections::HashSet;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use taak_fuzz::Values;
use taak_rag::fusion::{Fusion, Method, Overlap, rank_fusion_warning};
use taak_rag::{Direction, Missing, Scored, Truncator};

#[derive(Debug, Arbitrary)]
struct List {
    ids: Vec<u8>,
    scores: Values,
    is_distance: bool,
    weight: Option<f32>,
}

#[derive(Debug, Arbitrary)]
struct Case {
    lists: Vec<List>,
    method: u8,
    depth: Option<u8>,
    cut_depth: Option<u8>,
    keeps_missing: bool,
}

fuzz_target!(|case: Case| {
    let methods = [
        Method::Heights,
        Method::RRF,
        Method::MinMax,
        Method::Distribution,
    ];
    let missing = if case.keeps_missing {
        Missing::Keep
    } else {
        Missing::Drop
    };
    let direction = |list: &List| match list.is_distance {
        true => Direction::Distance,
        false => Direction::Similarity,
    };
    let fusion = Fusion::new(methods[usize::from(case.method) % methods.len()])
        .directions(case.lists.iter().map(direction))
        .weights(
            case.lists
                .iter()
                .map(|list| list.weight.map_or(1.0, f64::from)),
        )
        .depth(case.depth.map_or(usize::MAX, usize::from))
        .missing(missing);
    let lists = case.lists.iter().map(|list| {
        let (ids, scores) = (
            list.ids.iter().copied().chain(0..=u8::MAX),
            list.scores.to_vec::<f64>(),
        );
        rank_fusion_warning(&scores);
        ids.zip(scores).collect()
    });
    let Ok(fused) = fusion.fuse(lists, |hit| hit.0) else {
        return;
    };
    assert_eq!(
        fused.iter().map(|hit| hit.0).collect::<HashSet<_>>().len(),
        fused.len()
    );
    assert!(fused.is_sorted_by(|a, b| a.score() >= b.score()));
    for hit in &fused {
        assert!(hit.score().is_none_or(f64::is_finite));
        assert_eq!(
            hit.score(),
            hit.shares().map(|share| share.part).reduce(|a, b| a + b)
        );
    }
    if let Some((joined, _)) = fused.first().and_then(Scored::joined) {
        Overlap::default().add(joined);
    }

    let truncator = Truncator::default().missing(Missing::Drop);
    let cut = truncator.cut_items(&fused).unwrap();
    assert!(cut.indices().eq(0..cut.k()));
    assert_eq!(
        cut.k() > 0,
        fused.first().is_some_and(|hit| hit.score().is_some())
    );
    let shallow = truncator.depth(case.cut_depth.map_or(1, usize::from).max(1));
    let some: Vec<_> = fused.iter().step_by(2).collect();
    assert!(shallow.cut_items(&some).unwrap().k() <= some.len());
});
