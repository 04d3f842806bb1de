"""Print the share of questions whose context holds every supporting passage, as Markdown."""

import argparse
import os
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import NormalDist, fmean, stdev

TAAK = os.environ.get("TAAK", "taak")
FOLDS = 2

Passages = dict[str, set[str]]
"""Passage ids by question."""


def taak(*arguments: str | Path) -> str:
    return subprocess.run([TAAK, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def passages(lines: list[str]) -> Passages:
    found: Passages = defaultdict(set)
    for query, _, passage, *_ in map(str.split, lines):
        found[query].add(passage)
    return found


def held_out(lists: list[str | Path], qrels: list[str]) -> Passages:
    """What `match:5` keeps of each question, when learned from the other folds' labels."""
    questions = list(passages(qrels))
    kept: Passages = {}
    with tempfile.TemporaryDirectory() as folder:
        labels, policy = Path(folder, "qrels"), Path(folder, "policy.json")
        for fold in range(FOLDS):
            unseen = set(questions[fold::FOLDS])
            seen = [line for line in qrels if line.split()[0] not in unseen]
            labels.write_text("\n".join(seen), encoding="utf-8")
            taak("calibrate", *lists, "--qrels", labels, "--target", "match:5", "-o", policy)
            cut = passages(taak("cut", *lists, "--policy", policy).splitlines())
            kept |= {question: cut[question] for question in unseen}
    return kept


def print_rows(stem: Path) -> None:
    keyword, dense, words = (Path(f"{stem}.{end}") for end in ("bm25.trec", "minilm.trec", "words"))
    lists: list[str | Path] = [keyword, "--with", dense, "--depth", "100"]
    top = passages(taak("cut", *lists, "--method", "rrf", "--policy", "top:5").splitlines())
    qrels = Path(f"{stem}.qrels").read_text(encoding="utf-8").splitlines()
    qrels = [line for line in qrels if line.split()[0] in top and int(line.split()[3]) > 0]
    supporting = passages(qrels)
    costs = dict(map(str.split, words.read_text(encoding="utf-8").splitlines()))

    def complete(kept: Passages) -> list[int]:
        return [100 * (needed <= kept[question]) for question, needed in supporting.items()]

    for name, kept in [
        ("Hybrid top 5", top),
        ("`match:5` by results", held_out(lists, qrels)),
        ("`match:5` by tokens", held_out([*lists, "--costs", words], qrels)),
    ]:
        gains = [own - other for own, other in zip(complete(kept), complete(top), strict=True)]
        gain, margin = fmean(gains), NormalDist().inv_cdf(0.975) * stdev(gains) / len(gains) ** 0.5
        against = (
            "" if kept is top else f"{gain:+.1f} ({gain - margin:+.1f} to {gain + margin:+.1f})"
        )
        k = fmean(len(kept[question]) for question in supporting)
        cost = fmean(sum(int(costs[id_]) for id_ in kept[question]) for question in supporting)
        share = fmean(complete(kept))
        print(f"| {stem.name} | {name} | {share:.1f} | {against} | {k:.1f} | {cost:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "stems", type=Path, nargs="+", help="STEM has .bm25.trec, .minilm.trec, .qrels and .words"
    )
    stems = parser.parse_args().stems
    print("| Collection | Context | Complete | Against top 5 (95% CI) | k | Words |")
    print("|---|---|--:|--:|--:|--:|")
    for stem in stems:
        print_rows(stem)


if __name__ == "__main__":
    main()
