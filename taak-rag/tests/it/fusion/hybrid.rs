//! The hybrid retriever.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Poll;

use taak_rag::Direction::{Distance, Similarity};
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::fusion::{Fused, Fusion, Hybrid};
use taak_rag::metrics::LabelledQuery;
use taak_rag::policy::All;
use taak_rag::{AsyncRetriever, RetrieveError, Retriever, Truncator};

use super::{Hit, list};

/// An index whose noise has ids of its own. With a negative unit it gives distances.
struct Index(u32, f64);

impl Retriever for Index {
    type Item = Hit;
    type Error = &'static str;

    fn retrieve(&self, query: &str, limit: usize) -> Result<Vec<Hit>, Self::Error> {
        match query {
            "" => Err("no query"),
            _ => Ok(list(limit as u32, self.0, self.1)),
        }
    }
}

impl AsyncRetriever for Index {
    type Item = Hit;
    type Error = &'static str;

    async fn retrieve_async(&self, query: &str, limit: usize) -> Result<Vec<Hit>, Self::Error> {
        self.retrieve(query, limit)
    }
}

fn id(hit: &Hit) -> u32 {
    hit.0
}

fn ids(hits: &[Fused<Hit>]) -> Vec<u32> {
    hits.iter().map(|hit| hit.0).collect()
}

fn block_on_sendable<T>(future: impl Future<Output = T> + Send) -> T {
    pollster::block_on(future)
}

#[test]
fn blocking_and_async_searches_keep_what_the_lists_agree_on() {
    let hybrid = Hybrid::new((Index(100, 1.0), Index(300, -0.01), Index(500, 9.0)), id);
    let hybrid = hybrid.fusion(Fusion::default().directions([Similarity, Distance, Similarity]));
    let retriever = Truncator::default().wrap(hybrid);
    assert_eq!(ids(&retriever.search("q").unwrap()), [0, 1, 2]);
    assert_eq!(
        ids(&block_on_sendable(retriever.search_async("q")).unwrap()),
        [0, 1, 2]
    );
}

#[test]
fn a_limit_bounds_the_results_and_a_pool_bounds_each_list() {
    let hybrid = Hybrid::new(vec![Index(100, 1.0), Index(300, 1.0)], id);
    assert_eq!(hybrid.retrieve("q", 10).unwrap().len(), 10);
    assert_eq!(
        block_on_sendable(hybrid.retrieve_async("q", 10))
            .unwrap()
            .len(),
        10
    );
    let retriever = Truncator::new(All).wrap(hybrid).pool(10);
    assert_eq!(retriever.search("q").unwrap().len(), 3 + 7 + 7);
    assert_eq!(
        block_on_sendable(retriever.search_async("q"))
            .unwrap()
            .len(),
        3 + 7 + 7
    );
}

#[test]
fn a_searchs_error_comes_through() {
    let hybrid = Hybrid::new((Index(100, 1.0), Index(300, 1.0)), id);
    assert_eq!(
        hybrid.retrieve("", 5).unwrap_err(),
        RetrieveError::Retriever("no query")
    );
}

#[test]
fn async_searches_run_at_once() {
    let started = AtomicUsize::new(0);
    let search = async |_: &str, _: usize| {
        started.fetch_add(1, Ordering::SeqCst);
        let mut has_waited = false;
        let wait_once = std::future::poll_fn(|context| {
            context.waker().wake_by_ref();
            if std::mem::replace(&mut has_waited, true) {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        });
        wait_once.await;
        match started.load(Ordering::SeqCst) {
            2 => Ok(list(5, 0, 1.0)),
            _ => Err("finished before the other began"),
        }
    };
    let hybrid = Hybrid::new((&search, &search), id);
    assert_eq!(
        pollster::block_on(hybrid.retrieve_async("q", 5))
            .unwrap()
            .len(),
        5
    );
}

#[test]
fn a_learned_policy_reads_every_list_in_the_directions_that_it_learned() {
    let labelled = |nth: u32| {
        let lists = [list(30, 100, 1.0 + f64::from(nth)), list(30, 300, -0.01)];
        let fusion = Fusion::default().directions([Similarity, Distance]);
        let joined = fusion.join(&lists, id).unwrap();
        let sources = joined.sources();
        let labels = sources.map(|(list, at)| Some(lists[list][at].0 < 3));
        LabelledQuery::joined(joined.clone(), &labels.collect::<Vec<_>>()).unwrap()
    };
    let queries: Vec<_> = (0..40).map(labelled).collect();
    let truncator = Truncator::new(Calibrator::new(Target::F1).learn(&queries).unwrap());

    let hybrid = |indexes| Hybrid::new(indexes, id).fusion(truncator.fusion());
    let right = hybrid(vec![Index(100, 5.0), Index(300, -0.01)]);
    let kept = ids(&truncator.clone().wrap(right).search("q").unwrap());
    assert_eq!(kept, [0, 1, 2]);

    let wrong = hybrid(vec![Index(100, 5.0), Index(300, -0.01), Index(500, 1.0)]);
    assert!(matches!(
        truncator.clone().wrap(wrong).search("q"),
        Err(RetrieveError::Cut(_))
    ));
}
