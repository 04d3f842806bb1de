"""Prints the expected values in compare.rs and learn.rs. Needs SciPy and scikit-learn."""

import numpy as np
from scipy import stats
from sklearn.linear_model import LogisticRegression

WILSON = [(81, 100, 0.95), (0, 10, 0.95), (10, 10, 0.95), (1, 3, 0.5), (15, 148, 0.99)]
for successes, trials, confidence in WILSON:
    ends = stats.binomtest(successes, trials).proportion_ci(confidence, "wilson")
    print("wilson", successes, trials, confidence, *ends)

i = np.arange(60)
differences = i * i % 17 / 17 + 3 * (i % 20 == 0) - i * 7 % 11 / 11
result = stats.bootstrap([differences], np.mean, n_resamples=400_000, method="percentile", rng=0)
print("bootstrap", differences.mean(), *result.confidence_interval)

rows = np.array([[0.5, 1, 2, 2.5, 3, 4, 5, 3.5], [30, 12, 45, 20, 38, 15, 41, 27]]).T
mean, spread = rows.mean(axis=0), rows.std(axis=0)
labels = [0, 0, 0, 1, 0, 1, 1, 1]
for ridge, weights in [(1, np.ones(8)), (0.1, np.array([1, 2, 0.5, 1, 3, 1, 0.25, 2]))]:
    model = LogisticRegression(C=1 / ridge, solver="newton-cholesky", tol=1e-14)
    model.fit((rows - mean) / spread, labels, sample_weight=weights)
    slopes = model.coef_[0] / spread
    print("logistic", model.intercept_[0] - slopes @ mean, *slopes)
