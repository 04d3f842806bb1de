//! Draws the README's picture from the sample data. Run it from the root of the repository.
//!
//! It shows what a good cut looks like, not an average one: of the queries where the default
//! policy keeps one result, two, and five or more, the first with the highest F1.

use std::error::Error;
use std::path::Path;

use taak_formats::Run;
use taak_formats::labels::Labels;
use taak_formats::output::write_file;
use taak_rag::{Direction, Spec, Truncator};
use taak_report::explain::{Explanation, score_chart};
use taak_report::{Axis, figure};

fn main() -> Result<(), Box<dyn Error>> {
    let mut run = Run::open(Path::new("data/2wiki.minilm.trec"))?;
    let labels = Labels::from_qrels(Path::new("data/2wiki.qrels"), 1)?;
    let labelled = labels.join(&mut run, Direction::Similarity)?;

    let policy = Spec::default();
    let mut cuts = Vec::new();
    for (&position, query) in labelled.positions.iter().zip(&labelled.queries) {
        let (name, truncator) = (policy.to_string(), Truncator::new(policy.clone()));
        let relevant = Some(query.relevant());
        cuts.push(Explanation::new(
            &run.queries[position],
            relevant,
            name,
            truncator,
        )?);
    }
    let f1 = |cut: &Explanation| cut.quality.map_or(0.0, |(own, _)| own.f1());
    cuts.sort_by(|a, b| f1(b).total_cmp(&f1(a)));

    let mut charts = Vec::new();
    for (which, sizes) in [("One", 1..=1), ("Another", 2..=2), ("A third", 5..=100)] {
        let cut = cuts.iter().find(|cut| sizes.contains(&cut.kept));
        let cut = cut.ok_or("the sample has no cut of this size")?;
        let title = format!("{which} query: keep {} of {}", cut.kept, cut.results.len());
        charts.push(score_chart(cut, title, Axis::log("rank")).size(350, 300));
    }
    write_file(
        Path::new("docs/images/cuts.svg"),
        figure(&charts, 3).as_bytes(),
    )?;
    Ok(())
}
