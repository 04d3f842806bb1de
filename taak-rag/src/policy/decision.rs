//! A policy's answer, before the limits.

use crate::{Evidence, Ranked, Reason};

/// The k that a [`Policy`](crate::Policy) wants. One larger than the list means all of it.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Decision {
    k: usize,
    may_split_tie: bool,
    /// Whether k includes the pins above the results that were judged.
    counts_pins: bool,
    /// The ranks to keep, most wanted first, if they need not be the first k.
    chosen: Option<Vec<usize>>,
    reason: Reason,
    evidence: Option<Box<Evidence>>,
}

impl Decision {
    /// Keep the best `k`, and any that tie with the last of them.
    pub fn keep(k: usize) -> Self {
        Self {
            k,
            may_split_tie: false,
            counts_pins: false,
            chosen: None,
            reason: Reason::Policy,
            evidence: None,
        }
    }

    /// Keep the best `k`, even if that splits a tie.
    pub fn exactly(k: usize) -> Self {
        Self {
            may_split_tie: true,
            ..Self::keep(k)
        }
    }

    /// Keep `k` in all, with any pins above `ranked`.
    pub(crate) fn in_all(k: usize, ranked: &Ranked) -> Self {
        Self {
            counts_pins: ranked.is_below_pins(),
            ..Self::exactly(k)
        }
    }

    /// Keep these ranks, each given once. A limit takes from the end.
    pub(crate) fn choose(ranks: Vec<usize>) -> Self {
        let mut decision = Self::exactly(ranks.len());
        decision.chosen = Some(ranks);
        decision
    }

    /// Marks the decision as a fallback.
    pub fn because(mut self, reason: Reason) -> Self {
        self.reason = reason;
        self
    }

    /// Attaches evidence, which is gathered only if the caller asked for it.
    pub fn with_evidence(mut self, ranked: &Ranked, gather: impl FnOnce(&mut Evidence)) -> Self {
        if ranked.wants_evidence() {
            gather(self.evidence.get_or_insert_default());
        }
        self
    }

    /// The k that this comes to on `ranked`, and why.
    pub(crate) fn settle(&self, ranked: &Ranked) -> (usize, Reason) {
        match ranked.len() {
            n if self.may_split_tie || self.k == 0 => (self.k.min(n), self.reason),
            1 => (1, Reason::TooFew),
            n if ranked.is_flat() => (n, Reason::AllEqual),
            _ => (ranked.through_tie(self.k), self.reason),
        }
    }

    /// Turns a decision on the results below some pins into one on the whole list.
    pub(crate) fn after_pins(mut self, pins: usize, others: &Ranked) -> Self {
        if self.counts_pins {
            return self;
        }
        let (k, reason) = self.settle(others);
        if let Some(chosen) = &mut self.chosen {
            *chosen = (0..pins)
                .chain(chosen.iter().map(|rank| rank + pins))
                .collect();
        }
        (self.k, self.may_split_tie) = (pins + k, true);
        self.because(reason)
    }

    pub(crate) fn take_chosen(&mut self) -> Option<Vec<usize>> {
        self.chosen.take()
    }

    pub(crate) fn into_evidence(self) -> Option<Box<Evidence>> {
        self.evidence
    }
}
