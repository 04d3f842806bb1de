"""Works out what fixtures/policy-v2.json does, from the documented formulas alone.

python3 policy_v2.py > policy_v2.json
"""

import json
import math
from pathlib import Path

POLICY = json.loads((Path(__file__).parent.parent / "fixtures/policy-v2.json").read_text())
Hits = list[tuple[int, float]]


def background(s: list[float]) -> float:
    """The score expected at rank 200, by the mean spacing from 40% to 90% down the list."""
    if len(s) == 1:
        return s[0]
    first, last = max(1, len(s) * 4 // 10), len(s) * 9 // 10
    spacings = [i * (s[i - 1] - s[i]) for i in range(first, last + 1)]
    return s[last] - sum(spacings) / len(spacings) * math.log(200 / (last + 1))


def measures(hits: Hits, result: int) -> dict[str, float]:
    ids, s = [hit[0] for hit in hits], [hit[1] for hit in hits]
    b = background(s) if s else -math.inf
    drops = [min(2, (s[0] - own) / (s[0] - b)) if s[0] > b else 0 for own in s]
    crowd = math.log(max(1, sum(max(0, 1 - drop) ** 2 for drop in drops)))
    at = ids.index(result) if result in ids else None
    score, rank, drop = (b, 200, 1) if at is None else (s[at], at + 1, drops[at])
    height = max(0, 1 - drop)
    return {
        "score": score,
        "log-rank": math.log(rank),
        "drop": drop,
        "background": b,
        "crowd": crowd,
        "height": height,
        "crowded-height": height * crowd,
    }


def probability(
    intercept: float, terms: dict[str, dict[str, float]], values: dict[str, float]
) -> float:
    odds = intercept + sum(
        t["weight"] * min(1, max(0, (values[name] - t["low"]) / (t["high"] - t["low"])))
        for name, t in terms.items()
    )
    return 1 / (1 + math.exp(-odds))


def case(similar: Hits, distant: Hits) -> dict[str, object]:
    depth, model, abstain = POLICY["depth"], POLICY["model"], POLICY["abstain"]
    lists = [similar[:depth], [(result, -score) for result, score in distant[:depth]]]
    results = sorted({result for hits in lists for result, _ in hits})
    each = {result: [measures(hits, result) for hits in lists] for result in results}
    fused = {result: sum(own["height"] for own in each[result]) / 2 for result in results}
    crowd = math.log(sum((own / max(fused.values())) ** 2 for own in fused.values()))
    cost = {result: 10 + result * 37 % 200 for result in results}
    p = {}
    for result in results:
        values = {f"{n}.{k}": v for n, own in enumerate(each[result], 1) for k, v in own.items()}
        values["fused.log-rank"] = math.log(1 + sum(v > fused[result] for v in fused.values()))
        values["fused.crowd"], values["log-cost"] = crowd, math.log(cost[result])
        terms = {term["name"]: term for term in model["features"]}
        p[result] = probability(model["intercept"], terms, values)
    total, least, most = sum(p.values()), model["rule"]["min-share"], max(p.values())
    kept = [own for own in results if p[own] / total / cost[own] >= least or p[own] == most]
    scales = zip(lists, abstain["lists"], strict=True)
    best = sum((hits[0][1] if hits else own["empty"]) / own["unit"] for hits, own in scales)
    return {
        "lists": [similar, distant],
        "probabilities": [(own, round(p[own], 12)) for own in results],
        "kept": kept if best >= abstain["below"] else [],
    }


def curve(start: float, change: float, bend: float, count: int, step: int) -> Hits:
    return [(i * step % 47, round(start + change * (i / count) ** bend, 5)) for i in range(count)]


CASES = [
    case(curve(15, -10, 0.3, 36, 1), curve(0.2, 0.5, 0.4, 30, 3)),
    case(curve(9, -3, 1.0, 8, 5), curve(0.3, 0.3, 0.2, 20, 2)),
    case([], curve(0.15, 0.6, 0.5, 12, 7)),
    case(curve(12, -1, 1.0, 1, 1), curve(0.4, 0.2, 0.7, 10, 4)),
    case(curve(4, -2, 0.5, 10, 1), curve(0.6, 0.1, 1.0, 10, 2)),
]
if __name__ == "__main__":
    print("[\n" + ",\n".join(map(json.dumps, CASES)) + "\n]")
