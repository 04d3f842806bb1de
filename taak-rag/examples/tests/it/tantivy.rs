use std::sync::Mutex;

use taak_rag::adapters::tantivy::AdaptiveCollector;
use taak_rag::calibrate::{Calibrator, Target};
use taak_rag::metrics::LabelledQuery;
use taak_rag::policy::All;
use taak_rag::{Direction, Policy, Spec, Truncator};
use tantivy::collector::{Collector, Count, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::query::{Query, QueryParser};
use tantivy::schema::{FAST, INDEXED, Schema, TEXT};
use tantivy::{DocAddress, DocId, Index, Score, Searcher, SegmentReader, TantivyError, Term, doc};

const DOCUMENTS: u64 = 300;
const RELEVANT: [u64; 5] = [3, 40, 41, 170, 171];

/// Every document holds `common` once, and the [`RELEVANT`] ones `rare` too. The lengths vary,
/// and the scores with them.
struct Corpus {
    searcher: Searcher,
}

impl Corpus {
    fn new(segments: u64, deleted: &[u64]) -> Self {
        let mut schema = Schema::builder();
        let id = schema.add_u64_field("id", FAST | INDEXED);
        let body = schema.add_text_field("body", TEXT);
        let index = Index::create_in_ram(schema.build());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        writer.set_merge_policy(Box::new(NoMergePolicy));
        for number in 0..DOCUMENTS {
            let text = if RELEVANT.contains(&number) {
                "common rare".to_owned() + &" filler".repeat(20)
            } else {
                "common".to_owned() + &" filler".repeat(5 + number as usize % 31)
            };
            writer
                .add_document(doc!(id => number, body => text))
                .unwrap();
            if (number + 1) % (DOCUMENTS / segments) == 0 {
                writer.commit().unwrap();
            }
        }
        for &number in deleted {
            writer.delete_term(Term::from_field_u64(id, number));
        }
        writer.commit().unwrap();
        let searcher = index.reader().unwrap().searcher();
        assert_eq!(searcher.segment_readers().len() as u64, segments);
        Self { searcher }
    }

    fn query(&self, text: &str) -> Box<dyn Query> {
        let body = self.searcher.schema().get_field("body").unwrap();
        let parser = QueryParser::for_index(self.searcher.index(), vec![body]);
        parser.parse_query(text).unwrap()
    }

    fn search<C: Collector>(&self, text: &str, collector: C) -> tantivy::Result<C::Fruit> {
        self.searcher.search(&self.query(text), &collector)
    }

    fn ids<T>(&self, hits: &[(T, DocAddress)]) -> Vec<u64> {
        let id = |address: DocAddress| {
            let fields = self
                .searcher
                .segment_reader(address.segment_ord)
                .fast_fields();
            fields.u64("id").unwrap().first(address.doc_id).unwrap()
        };
        let mut ids: Vec<_> = hits.iter().map(|&(_, address)| id(address)).collect();
        ids.sort_unstable();
        ids
    }
}

fn pool() -> impl Collector<Fruit = Vec<(Score, DocAddress)>> {
    TopDocs::with_limit(100).order_by_score()
}

fn adaptive(truncator: Truncator<impl Policy>) -> impl Collector<Fruit = Vec<(Score, DocAddress)>> {
    AdaptiveCollector::new(pool(), truncator)
}

/// Most of the six segments hold nothing relevant, and a cut of each would keep its best noise.
#[test]
fn the_cut_does_not_depend_on_the_segments() {
    for segments in [1, 2, 6] {
        let corpus = Corpus::new(segments, &[]);
        let hits = corpus.search("common rare", adaptive(Truncator::default()));
        assert_eq!(corpus.ids(&hits.unwrap()), RELEVANT, "{segments} segments");
    }
}

#[test]
fn deleted_documents_neither_return_nor_shape_the_cut() {
    let corpus = Corpus::new(6, &[3, 171, 200]);
    let hits = corpus.search("common rare", adaptive(Truncator::default()));
    assert_eq!(corpus.ids(&hits.unwrap()), [40, 41, 170]);

    let corpus = Corpus::new(6, &RELEVANT);
    let hits = corpus.search("common rare", adaptive(Truncator::default()));
    let ids = corpus.ids(&hits.unwrap());
    assert!(!ids.is_empty() && ids.iter().all(|id| !RELEVANT.contains(id)));
}

#[test]
fn every_policy_keeps_what_it_would_of_top_docs() {
    let corpus = Corpus::new(6, &[41, 62]);
    for spec in ["band", "taak", "knee", "gap", "autocut", "top:7", "all"] {
        let truncator = Truncator::new(spec.parse::<Spec>().unwrap());
        for query in ["common rare", "common", "rare"] {
            let top = corpus.search(query, pool()).unwrap();
            let k = truncator.cut_by(&top, |hit| hit.0).unwrap().k();
            let hits = corpus.search(query, adaptive(truncator.clone())).unwrap();
            assert_eq!(hits, top[..k], "{spec} on {query}");
        }
    }
}

/// In a tuple, tantivy feeds each collector hit by hit instead of calling `collect_segment`.
#[test]
fn it_combines_with_other_collectors() {
    let corpus = Corpus::new(6, &[3]);
    let both = (Count, adaptive(Truncator::default()));
    let (count, hits) = corpus.search("common rare", both).unwrap();
    assert_eq!((count, corpus.ids(&hits)), (299, vec![40, 41, 170, 171]));
}

#[test]
fn it_cuts_tweaked_scores() {
    let boosted = TopDocs::with_limit(100).tweak_score(|segment: &SegmentReader| {
        let ids = segment.fast_fields().u64("id").unwrap();
        move |doc: DocId, score: Score| match ids.first(doc) {
            Some(7 | 250) => 100.0,
            _ => f64::from(score),
        }
    });
    let corpus = Corpus::new(6, &[]);
    let hits = corpus.search(
        "common",
        AdaptiveCollector::new(boosted, Truncator::default()),
    );
    assert_eq!(corpus.ids(&hits.unwrap()), [7, 250]);
}

#[test]
fn limits_apply_to_the_merged_hits() {
    let corpus = Corpus::new(6, &[]);
    let kept = |truncator| {
        corpus
            .search("common rare", adaptive(truncator))
            .unwrap()
            .len()
    };
    assert_eq!(kept(Truncator::default().max_k(2)), 2);
    assert_eq!(kept(Truncator::default().min_k(9)), 9);
    assert_eq!(kept(Truncator::default().floor(1e3)), 0);
}

#[test]
fn no_match_and_equal_scores_are_no_errors() {
    let corpus = Corpus::new(2, &[]);
    let kept = |query| {
        corpus
            .search(query, adaptive(Truncator::default()))
            .unwrap()
            .len()
    };
    assert_eq!((kept("absent"), kept("*")), (0, 100));
}

#[test]
fn a_failed_cut_is_a_tantivy_error_with_the_cause() {
    let corpus = Corpus::new(1, &[]);
    let message = |truncator| match corpus.search("common rare", adaptive(truncator)) {
        Err(TantivyError::InvalidArgument(message)) => message,
        other => panic!("expected a failed cut, got {other:?}"),
    };
    assert!(message(Truncator::new(All).budget(10.0)).contains("no cost"));
    assert!(message(Truncator::new(All).direction(Direction::Distance)).contains("`similarity`"));
}

struct Recorder(Mutex<Vec<String>>);

impl log::Log for Recorder {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("taak")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            self.0.lock().unwrap().push(record.args().to_string());
        }
    }

    fn flush(&self) {}
}

#[test]
fn a_pool_much_shorter_than_the_one_learned_from_is_logged_once() {
    static LOG: Recorder = Recorder(Mutex::new(Vec::new()));
    log::set_logger(&LOG).unwrap();
    log::set_max_level(log::LevelFilter::Warn);

    let corpus = Corpus::new(1, &[]);
    let hits = corpus.search("common rare", pool()).unwrap();
    let scores: Vec<Score> = hits.iter().map(|hit| hit.0).collect();
    let relevant: Vec<bool> = (0..100).map(|rank| rank < RELEVANT.len()).collect();
    let queries = vec![LabelledQuery::new(&scores, &relevant).unwrap(); 30];
    let policy = Calibrator::new(Target::F1).learn(&queries).unwrap();

    for (limit, logged) in [(100, 0), (10, 1), (20, 1)] {
        let pool = TopDocs::with_limit(limit).order_by_score();
        let collector = AdaptiveCollector::new(pool, Truncator::new(&policy));
        assert!(!corpus.search("common rare", collector).unwrap().is_empty());
        assert_eq!(LOG.0.lock().unwrap().len(), logged);
    }
    assert!(LOG.0.lock().unwrap()[0].contains("lists of 100 results and got one of 10"));
}
