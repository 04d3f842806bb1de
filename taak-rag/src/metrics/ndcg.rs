//! Normalised discounted cumulative gain (Järvelin and Kekäläinen, 2002), as trec_eval's `ndcg_cut`.

/// The rank at which it is cut off.
const DEPTH: usize = 10;

/// A query's graded results.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Gains {
    /// The positive ones, by rising position.
    positive: Vec<(usize, f64)>,
    ideal: f64,
}

impl Gains {
    /// Takes the grade of each result, and of every judged document.
    pub fn new(results: impl Iterator<Item = f64>, judged: impl Iterator<Item = f64>) -> Self {
        let mut best: Vec<f64> = judged.filter(|&grade| grade > 0.0).collect();
        best.sort_unstable_by(|a, b| b.total_cmp(a));
        Self {
            positive: results.enumerate().filter(|item| item.1 > 0.0).collect(),
            ideal: discounted(best.into_iter()),
        }
    }

    /// Of the results at these positions, in this order.
    pub fn ndcg(&self, positions: impl Iterator<Item = usize>) -> f64 {
        let gain = |position| {
            let found = self.positive.binary_search_by_key(&position, |item| item.0);
            found.map_or(0.0, |index| self.positive[index].1)
        };
        normalised(discounted(positions.map(gain)), self.ideal)
    }
}

/// Of results that are relevant or not, when `relevant` documents are in all.
pub(super) fn binary(labels: impl Iterator<Item = bool>, relevant: usize) -> f64 {
    let ideal = discounted(std::iter::repeat_n(1.0, relevant));
    normalised(discounted(labels.map(f64::from)), ideal)
}

fn discounted(gains: impl Iterator<Item = f64>) -> f64 {
    let ranked = (2_u8..).zip(gains.take(DEPTH)).filter(|item| item.1 > 0.0);
    ranked.fold(0.0, |sum, (below, gain)| {
        sum + gain / f64::from(below).log2()
    })
}

fn normalised(gain: f64, ideal: f64) -> f64 {
    if gain > 0.0 {
        gain / ideal.max(gain)
    } else {
        0.0
    }
}
