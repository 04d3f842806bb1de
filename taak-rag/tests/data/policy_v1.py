"""Prints the cuts that tests/it/policy_file.rs expects of the version 1 fixtures."""

import json
from pathlib import Path

from policy_v2 import measures, probability

CURVES = [(0.9, 0.2, 80), (0.9, 1.0, 50), (0.6, 0.5, 50), (0.6, 2.0, 50)]
CURVES += [(1.4, 0.7, 30), (0.45, 0.35, 12), (0.8, 1.5, 6), (0.7, 1.0, 1)]

# The recall fixture gets the distances 1 - s, which negated are s - 1.
for name, shift in [("f1", 0), ("recall", -1)]:
    file = Path(__file__).parent.parent / f"fixtures/policy-v1-{name}.json"
    policy, cuts = json.loads(file.read_text()), []
    for best, bend, n in CURVES:
        hits = [(i, shift + best - 0.4 * (i / n) ** bend) for i in range(min(n, policy["depth"]))]
        rows = [measures(hits, result) for result, _ in hits]
        p = [probability(policy["intercept"], policy["features"], row) for row in rows]
        ks, rule = range(1, len(p) + 1), policy["rule"]
        if name == "f1":
            f1s = [sum(p[:k]) / (k + rule["relevant-weight"] * sum(p)) for k in ks]
            cuts.append(1 + f1s.index(max(f1s)))
        else:
            cuts.append(max(k for k in ks if p[k - 1] / sum(p) >= rule["min-share"]))
    print(name, cuts)
