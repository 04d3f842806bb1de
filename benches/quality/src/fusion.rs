//! Fusion with no labels: how well each method ranks, and how well its scores are cut.

use std::collections::HashMap;

use taak_rag::Truncator;
use taak_rag::fusion::{Fusion, Joined, Method};
use taak_rag::metrics::{Evaluation, LabelledQuery, Quality, RecallBase};
use taak_rag::policy::Band;

use crate::Result;
use crate::hybrid::{by_collection, pairs, side_by_side, with_summary};
use crate::runs::{DEPTH, Run, mean, read_lists, read_trec};
use crate::table::Table;

/// The exponents of the crowd to choose among. The default's is the first.
const EXPONENTS: [f64; 9] = [1.0 / 3.0, 0.15, 0.2, 0.25, 0.3, 0.4, 0.45, 0.5, 0.6];

fn evaluation(queries: &[LabelledQuery]) -> Result<Evaluation> {
    Ok(Evaluation::new(
        queries,
        &Truncator::default(),
        RecallBase::Pool,
    )?)
}

/// nDCG@10 with graded gains, as trec_eval has it, of each list alone and of each method.
pub fn order(runs: &[Run]) -> Result<Table> {
    let header = [
        "BM25", "Neural", "RRF", "Min-max", "DBSF", "Heights", "Over RRF",
    ];
    by_collection(runs, header, |run| {
        let mut judged = HashMap::<_, HashMap<_, _>>::new();
        let qrels = run.folder.join(format!("{}.qrels", run.collection));
        for ((query, id), grade) in read_trec(&qrels, 3)? {
            judged.entry(query).or_default().insert(id, grade as i64);
        }
        let keyword = read_lists(&run.folder, &format!("{}.bm25", run.collection))?;
        let queries = side_by_side(keyword, read_lists(&run.folder, &run.name)?);
        let ndcg = |fusion: Fusion| -> Result<f64> {
            let (fusion, mut labelled) = (fusion.depth(DEPTH), Vec::new());
            for (query, lists) in &queries {
                let Some(judged) = judged.get(query) else {
                    continue;
                };
                let joined = fusion.join(lists, |hit| &hit.0)?;
                let grade = |(list, at): (usize, usize)| judged.get(&lists[list][at].0);
                let grades = joined
                    .sources()
                    .map(|source| grade(source).copied().unwrap_or(0));
                let (grades, all) = (
                    Vec::from_iter(grades),
                    Vec::from_iter(judged.values().copied()),
                );
                let labels: Vec<_> = grades.iter().map(|&grade| Some(grade > 0)).collect();
                let relevant = all.iter().filter(|&&grade| grade > 0).count();
                let query = LabelledQuery::joined(joined, &labels)?.with_grades(&grades, &all)?;
                labelled.push(query.judged_relevant(relevant)?);
            }
            let measured = Evaluation::new(&labelled, &Truncator::default(), RecallBase::Judged)?;
            Ok(measured.keep_all().ndcg().ok_or("no nDCG")?)
        };
        let alone = |weights: [f64; 2]| ndcg(Fusion::new(Method::RRF).weights(weights));
        let by = |method| ndcg(Fusion::new(method));
        let (rrf, heights) = (by(Method::RRF)?, by(Method::Heights)?);
        let (min_max, dbsf) = (by(Method::MinMax)?, by(Method::Distribution)?);
        Ok([
            alone([1.0, 0.0])?,
            alone([0.0, 1.0])?,
            rrf,
            min_max,
            dbsf,
            heights,
            heights - rrf,
        ])
    })
}

fn joined(query: &LabelledQuery) -> Result<Joined> {
    let ranked = query.rank(&Truncator::default())?;
    Ok(ranked.joined().ok_or("one list")?.clone())
}

/// The fused scores alone, as a file of them gives them.
fn as_one_list(run: &Run, method: Method) -> Result<Evaluation> {
    let fused = |query: &LabelledQuery| {
        let joined = joined(query)?.with_method(method);
        Ok(LabelledQuery::new(joined.scores(), query.relevant())?)
    };
    evaluation(&run.queries.iter().map(fused).collect::<Result<Vec<_>>>()?)
}

/// The F1 of a twin of the default at each exponent, checked against the default at its own.
fn f1_by_exponent(query: &LabelledQuery) -> Result<[f64; EXPONENTS.len()]> {
    let joined = joined(query)?;
    let cut = Truncator::default()
        .evidence(true)
        .cut_joined(&joined, None)?;
    let mut crowds = [0.0; 2];
    for share in (0..joined.len()).flat_map(|result| joined.shares(result)) {
        crowds[share.list] += (2.0 * share.part).powi(2);
    }
    let has_groups = cut.evidence().is_none_or(|own| own.background.is_none());
    let (scores, crowd) = (joined.scores(), f64::sqrt(crowds[0] * crowds[1]));
    let ks = EXPONENTS.map(|exponent| {
        if has_groups || crowd == 0.0 {
            return cut.k();
        }
        let edge = scores[0] * crowd.powf(-exponent) - 1e-12;
        let inside = scores
            .windows(2)
            .take_while(|pair| 2.0 * pair[1] - pair[0] >= edge);
        joined.ranked().through_tie(1 + inside.count())
    });
    if ks[0] != cut.k() {
        return Err("the twin differs from the default".into());
    }
    let hits = |k: usize| query.relevant()[..k].iter().filter(|&&is| is).count();
    Ok(ks.map(|k| Quality::new(hits(k), k, hits(joined.len())).f1()))
}

pub fn cut(runs: &[Run]) -> Result<Table> {
    let pairs = pairs(runs)?;
    let of_run = |run: &Run| mean(run.usable(DEPTH)?.iter().map(f1_by_exponent));
    let f1s = pairs.iter().map(of_run).collect::<Result<Vec<_>>>()?;
    let mut rows = Vec::new();
    for (run, own) in pairs.iter().zip(&f1s) {
        let of_others = |at: usize| f1s.iter().map(|all| all[at]).sum::<f64>() - own[at];
        let chosen = (0..own.len()).max_by(|&a, &b| of_others(a).total_cmp(&of_others(b)));
        let band =
            |method| -> Result<_> { Ok(as_one_list(run, method)?.measure(Band::default())?) };
        let (rrf, plain) = (as_one_list(run, Method::RRF)?, band(Method::Heights)?);
        let default = evaluation(&run.queries)?.measure(Band::default())?;
        let row = [
            rrf.fixed(10).f1(),
            band(Method::RRF)?.f1(),
            rrf.fixed(rrf.best_fixed_k()).f1(),
            band(Method::MinMax)?.f1(),
            band(Method::Distribution)?.f1(),
            plain.f1(),
            default.f1(),
            own[chosen.unwrap_or_default()],
            // The table shows hundredths.
            plain.mean_k() / 100.0,
            default.mean_k() / 100.0,
        ];
        rows.push((run.collection.clone(), row));
    }
    let header = [
        "Collection",
        "RRF, top 10",
        "RRF, `band`",
        "RRF, best k",
        "Min-max",
        "DBSF",
        "Heights as one list",
        "Default",
        "Left out",
        "k as one list",
        "k, default",
    ];
    Ok(with_summary(Table::new(header), rows))
}
