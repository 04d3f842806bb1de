"""Prints the expected values of `measures_match_trec_eval`. Needs pytrec-eval-terrier."""

from collections.abc import Callable
from statistics import mean

import pytrec_eval

Scores = dict[str, float]
MEASURES = ["set_P", "set_recall", "set_F", "ndcg_cut_10"]


def score(query: int, document: int) -> int:
    return (document * 37 + query * 11) % 101


def grade(query: int, document: int) -> int:
    is_relevant = (document * 7 + query) % (query + 3) == 1 or score(query, document) > 90
    return 1 + document % 3 if is_relevant else 0


def top_five(scores: Scores) -> float:
    return sorted(scores.values())[-5]


def relative(scores: Scores) -> float:
    return 0.3 * min(scores.values()) + 0.7 * max(scores.values())


def measure(floor: Callable[[Scores], float], judged: int) -> list[float]:
    qrels = {str(q): {str(d): grade(q, d) for d in range(judged)} for q in range(6)}
    run = {}
    for query in range(6):
        scores = {str(d): float(score(query, d)) for d in range(30)}
        run[str(query)] = {d: s for d, s in scores.items() if s >= floor(scores)}
    results = pytrec_eval.RelevanceEvaluator(qrels, set(MEASURES)).evaluate(run).values()
    return [round(mean(result[name] for result in results), 12) for name in MEASURES]


for policy in (top_five, relative):
    print(policy.__name__, "judged", measure(policy, 40), "pool", measure(policy, 30)[:3])
