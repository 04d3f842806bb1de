"""Read a collection in BEIR layout; read and write TREC runs."""

import csv
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

Texts = dict[str, str]
"""Text by id, in file order."""

Ranking = list[tuple[str, float]]
"""Document ids with their scores, best first."""

Labels = dict[str, dict[str, int]]
"""Grades by query id, then by document id."""


class BadInputError(Exception):
    """A file that cannot be used; the message says where and why."""


def read_corpus(folder: Path) -> Texts:
    """Each passage as its title and text, joined the way BEIR's own baselines join them."""
    return _read_texts(folder / "corpus.jsonl")


def read_queries(folder: Path, labels: Labels) -> Texts:
    """The queries that have labels: BEIR keeps all splits in one file."""
    path = folder / "queries.jsonl"
    queries = {query: text for query, text in _read_texts(path).items() if query in labels}
    if not queries:
        raise BadInputError(f"{path}: no query has a label; check --split")
    return queries


def read_labels(folder: Path, split: str) -> Labels:
    """Read `qrels/SPLIT.tsv`, or `qrels.tsv` where the collection has no splits."""
    path = (
        folder / "qrels" / f"{split}.tsv" if (folder / "qrels").is_dir() else folder / "qrels.tsv"
    )
    labels: Labels = defaultdict(dict)
    for number, line in _lines(path):
        fields = next(csv.reader([line], delimiter="\t"))
        if fields[0].lower() == "query-id":
            continue
        try:
            query, document, grade = fields
            labels[query][document] = int(grade)
        except ValueError:
            raise BadInputError(
                f"{path}:{number}: expected query-id, corpus-id and a whole score, with tabs"
            ) from None
    return dict(labels)


def read_run(path: Path) -> dict[str, Ranking]:
    run: dict[str, Ranking] = defaultdict(list)
    for number, line in _lines(path):
        try:
            query, _, document, _, score, _ = line.split()
            run[query].append((document, float(score)))
        except ValueError:
            raise BadInputError(
                f"{path}:{number}: expected `query Q0 document rank score tag`"
            ) from None
    return {query: best_first(ranking) for query, ranking in run.items()}


def best_first(results: Iterable[tuple[str, float]]) -> Ranking:
    return sorted(results, key=lambda result: -result[1])


def write_run(path: Path, run: Iterable[tuple[str, Ranking]], tag: str) -> None:
    with _replacing(path) as file:
        for query, ranking in run:
            for rank, (document, score) in enumerate(ranking, start=1):
                file.write(f"{query} Q0 {document} {rank} {score:.7g} {tag}\n")


def write_qrels(path: Path, labels: Mapping[str, Mapping[str, int]]) -> None:
    with _replacing(path) as file:
        for query, grades in labels.items():
            for document, grade in grades.items():
                file.write(f"{query} 0 {document} {grade}\n")


def write_costs(path: Path, costs: Mapping[str, int]) -> None:
    with _replacing(path) as file:
        file.writelines(f"{document}\t{cost}\n" for document, cost in costs.items())


def _read_texts(path: Path) -> Texts:
    texts: Texts = {}
    for number, line in _lines(path):
        try:
            record: dict[str, Any] = json.loads(line)
            key = str(record["_id"])
            text = f"{record.get('title') or ''} {record['text']}".strip()
        except (ValueError, KeyError, TypeError):
            raise BadInputError(
                f"{path}:{number}: expected a JSON object with `_id` and `text`"
            ) from None
        if key.split() != [key]:
            raise BadInputError(f"{path}:{number}: a TREC run cannot hold the id {key!r}")
        if key in texts:
            raise BadInputError(f"{path}:{number}: the id {key!r} appears twice")
        texts[key] = text
    if not texts:
        raise BadInputError(f"{path} is empty")
    return texts


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    try:
        with path.open(encoding="utf-8-sig") as file:
            yield from ((number, line) for number, line in enumerate(file, 1) if line.strip())
    except UnicodeDecodeError:
        raise BadInputError(f"{path} is not UTF-8; convert it, for example with iconv") from None


@contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    """Write beside `path` and rename, so that an interrupted job leaves no partial run."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.partial")
    try:
        with partial.open("w", encoding="utf-8", newline="\n") as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
