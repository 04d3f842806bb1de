//! The moving average that DSPOT measures from.

use super::finite;

/// The latest values, in a ring.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Window {
    /// Each value over the ring's size, so that the mean is their sum and stays in range.
    parts: Vec<f64>,
    next: usize,
    mean: f64,
}

impl Window {
    pub(super) fn len(&self) -> usize {
        self.parts.len()
    }

    /// 0 for a ring of no size.
    pub(super) fn mean(&self) -> f64 {
        self.mean
    }

    #[inline]
    pub(super) fn push(&mut self, value: f64, size: usize) {
        if size == 0 {
            return;
        }
        let part = value / size as f64;
        match self.parts.get_mut(self.next) {
            Some(oldest) => self.mean = finite(self.mean - std::mem::replace(oldest, part) + part),
            None => self.parts.push(part),
        }
        self.next += 1;
        if self.next == size {
            // Summing afresh on each lap keeps rounding errors from building up.
            (self.next, self.mean) = (0, finite(self.parts.iter().sum()));
        }
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_valid(&self, size: usize) -> bool {
        let is_in_place = match self.len() {
            0 => self.next == 0 && self.mean == 0.0,
            len if len < size => self.next == len,
            len => len == size && self.next < size,
        };
        is_in_place && self.parts.iter().chain([&self.mean]).all(|x| x.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Window;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_running_mean_is_the_plain_one(
            values in prop::collection::vec(-1e3..1e3, 20..100),
            size in 1_usize..20,
        ) {
            let mut window = Window::default();
            values.iter().for_each(|&value| window.push(value, size));
            let plain = values.iter().rev().take(size).sum::<f64>() / size as f64;
            prop_assert!((window.mean() - plain).abs() < 1e-9);
        }
    }
}
