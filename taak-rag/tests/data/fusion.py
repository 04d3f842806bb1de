"""Writes fusion.json: simulated lists, and their fused scores by ranx, Qdrant's client and NumPy.

pip install ranx qdrant-client && python taak-rag/tests/data/fusion.py
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import ranx
from qdrant_client.http.models import ScoredPoint
from qdrant_client.hybrid.fusion import distribution_based_score_fusion, reciprocal_rank_fusion

Scores = dict[str, float]


def by_ranx(lists: list[Scores], norm: str | None, method: str, **params: Any) -> Scores:
    runs = [ranx.Run({"q": scores}) for scores in lists]
    return dict(ranx.fuse(runs, norm=norm, method=method, params=params).to_dict()["q"])


def points(lists: list[Scores]) -> list[list[ScoredPoint]]:
    return [[ScoredPoint(id=id, score=s, version=0) for id, s in own.items()] for own in lists]


def of_points(fused: list[ScoredPoint]) -> Scores:
    return {str(point.id): point.score for point in fused}


def by_heights(lists: list[Scores], weights: list[float]) -> Scores:
    fused: Scores = {}
    for scores, weight in zip(lists, weights, strict=True):
        s, n = np.array(list(scores.values())), len(scores)
        ranks = np.arange(max(n * 4 // 10, 1), n * 9 // 10 + 1)
        scale = np.mean(ranks * (s[ranks - 1] - s[ranks]))
        background = s[ranks[-1]] - scale * np.log(200 / (ranks[-1] + 1))
        heights = np.maximum(0, (s - background) / (s[0] - background))
        for id, height in zip(scores, heights, strict=True):
            fused[id] = fused.get(id, 0.0) + float(height) * weight / sum(weights)
    return fused


def case(rng: np.random.Generator, sizes: list[int]) -> dict[str, Any]:
    lists = []
    for size, (origin, unit) in zip(sizes, [(4, 2), (0.3, 0.05), (-9, 3)], strict=False):
        scores = np.sort(origin + unit * rng.exponential(size=size))[::-1].round(7)
        # A small corpus ends a list with a plunge, which lies below the background.
        scores[-1] -= 20 * unit
        ids = rng.choice(2 * max(sizes), size, replace=False)
        lists.append({str(id): float(score) for id, score in zip(ids, scores, strict=True)})
    weights = [0.2, 1.5, 0.7][: len(sizes)]
    even = [1.0] * len(sizes)
    expected = [
        ("rrf", even, by_ranx(lists, None, "rrf")),
        ("rrf:1", even, of_points(reciprocal_rank_fusion(points(lists), limit=1000))),
        ("min-max", even, by_ranx(lists, "min-max", "sum")),
        ("min-max", weights, by_ranx(lists, "min-max", "wsum", weights=weights)),
        ("dbsf", even, of_points(distribution_based_score_fusion(points(lists), limit=1000))),
        ("heights", even, by_heights(lists, even)),
        ("heights", weights, by_heights(lists, weights)),
    ]
    return {"lists": [list(own.items()) for own in lists], "expected": expected}


def main() -> None:
    rng = np.random.default_rng(12)
    cases = [json.dumps(case(rng, sizes)) for sizes in ([30, 30], [3, 12], [20, 8, 15])]
    Path(__file__).with_suffix(".json").write_text("[\n" + ",\n".join(cases) + "\n]\n")


if __name__ == "__main__":
    main()
