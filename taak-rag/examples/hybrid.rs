//! Hybrid search: tantivy's keywords and usearch's vectors, fused and cut as one retriever.
//!
//! `cargo run -p taak-examples --features tantivy,usearch --example hybrid`

use taak_examples::{PASSAGES, dimensions, embed};
use taak_rag::Direction::{Distance, Similarity};
use taak_rag::fusion::{Fused, Fusion, Hybrid};
use taak_rag::{Retriever, Truncator};
use tantivy::collector::TopDocs;
use tantivy::query::QueryParser;
use tantivy::schema::{STORED, Schema, TEXT, Value};
use tantivy::{TantivyDocument, doc};
use usearch::{IndexOptions, MetricKind, ScalarKind};

/// The searches share a type of result, a passage's number with its score, and a type of error.
type Hit = (u64, f32);
type Error = Box<dyn std::error::Error>;

const QUERIES: [&str; 3] = ["sourdough bread", "moon tides", "comet tail"];

fn main() -> Result<(), Error> {
    for query in QUERIES {
        println!("{query}");
        for hit in search(query)? {
            println!("  {}", PASSAGES[hit.0 as usize]);
            for share in hit.shares() {
                let (list, rank) = (["keywords", "vectors"][share.list], share.rank + 1);
                println!("    {:.2} from rank {rank} by {list}", share.part);
            }
        }
    }
    Ok(())
}

fn search(query: &str) -> Result<Vec<Fused<Hit>>, Error> {
    let both = Hybrid::new((keywords()?, vectors()?), |hit: &Hit| hit.0)
        .fusion(Fusion::default().directions([Similarity, Distance]));
    let kept = Truncator::default().wrap(both).search(query);
    Ok(kept.map_err(|error| error.to_string())?)
}

fn keywords() -> Result<impl Retriever<Item = Hit, Error = Error>, Error> {
    let mut schema = Schema::builder();
    let number = schema.add_u64_field("number", STORED);
    let body = schema.add_text_field("body", TEXT);
    let index = tantivy::Index::create_in_ram(schema.build());
    let mut writer = index.writer_with_num_threads(1, 15_000_000)?;
    for (key, passage) in (0_u64..).zip(PASSAGES) {
        writer.add_document(doc!(number => key, body => passage))?;
    }
    writer.commit()?;
    let searcher = index.reader()?.searcher();
    let parser = QueryParser::for_index(&index, vec![body]);

    Ok(move |query: &str, limit| {
        let pool = TopDocs::with_limit(limit).order_by_score();
        let hits = searcher.search(&parser.parse_query(query)?, &pool)?;
        let numbered = hits.into_iter().map(|(score, address)| {
            let document: TantivyDocument = searcher.doc(address)?;
            let key = document.get_first(number).and_then(|value| value.as_u64());
            Ok((key.ok_or("a passage has no number")?, score))
        });
        numbered.collect()
    })
}

fn vectors() -> Result<impl Retriever<Item = Hit, Error = Error>, Error> {
    let index = usearch::Index::new(&IndexOptions {
        dimensions: dimensions(),
        metric: MetricKind::Cos,
        quantization: ScalarKind::F32,
        ..IndexOptions::default()
    })?;
    index.reserve(PASSAGES.len())?;
    for (key, passage) in (0..).zip(PASSAGES) {
        index.add(key, &embed(passage))?;
    }

    Ok(move |query: &str, limit| {
        let matches = index.search(&embed(query), limit)?;
        Ok(matches.keys.into_iter().zip(matches.distances).collect())
    })
}

#[test]
fn keeps_the_passages_that_both_searches_find_on_the_topic() {
    for (query, expected) in QUERIES.into_iter().zip([&[0, 1, 2, 3][..], &[4, 5], &[6]]) {
        let hits = search(query).unwrap();
        assert!(hits.iter().all(|hit| hit.shares().count() == 2));
        let mut keys: Vec<_> = hits.iter().map(|hit| hit.0).collect();
        keys.sort_unstable();
        assert_eq!(keys, expected, "{query}");
    }
}
