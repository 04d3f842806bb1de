"""Calibration with no labelling by hand."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterable, Mapping, MutableMapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from . import _native
from ._fusion import fuse
from ._labelled import CrossValidation
from ._policy import Policy
from ._results import Cost, Result, identifier, pricer, read
from ._types import Directions, Missing, Scores, each


class Judgement(NamedTuple):
    """A judge's grade of one passage for one question.

    Attributes:
        question: Its position among the questions.
        id: The passage's.
        grade: From 0 to 3; None if the reply held none.
        chance: That this pair would be chosen.
    """

    question: int
    id: Hashable
    grade: int | None
    chance: float


@dataclass(frozen=True)
class Learned:
    """What `learn` gives. It prints as its grades and its verdict, and is a page in a notebook.

    Attributes:
        policy: For `cut`, `Fused.select` and the adapters.
        report: How it did in cross-validation, as the judge sees it.
        spread: How many passages got each grade, from 0 to 3.
        failed: How many replies held no grade.
        judgements: Each pair that was put to the judge.
    """

    policy: Policy
    report: CrossValidation
    spread: tuple[int, ...]
    failed: int
    judgements: list[Judgement] = field(repr=False)

    def __str__(self) -> str:
        return f"{self._grades()}\n{self.report.verdict}"

    def _repr_html_(self) -> str:
        return f"<p>{self._grades()}</p>{self.report._repr_html_()}"

    def _grades(self) -> str:
        counts = ", ".join(map(str, self.spread))
        return (
            f"Model-labelled. Passages graded 0, 1, 2 and 3: {counts}; unreadable: {self.failed}."
        )


def learn(
    retrievers: object,
    questions: Iterable[str],
    judge: Callable[[str], object],
    target: str = "f1",
    *,
    calls: int = 600,
    abstain: float | None = None,
    cost: Cost = None,
    cost_field: str | None = None,
    id_field: str | None = None,
    direction: Directions = None,
    depth: int | None = None,
    missing: Missing = "error",
    best_first: bool = True,
    prompt: str | None = None,
    min_grade: int = 2,
    seed: int = 0,
    concurrency: int = 1,
    cache: MutableMapping[str, str] | None = None,
) -> Learned:
    """Learn a policy from questions that have no labels, with a language model as the judge.

    It searches for each question, chooses which results to have graded, and calibrates on those.

    Args:
        retrievers: One, or a list of several to fuse. Each is a function from a question to
            `(id, text, score)` results or a framework's own; a LlamaIndex retriever; a Haystack
            retriever that takes a `query`; or what `taak.langchain.HybridRetriever` takes.
        questions: Like those that you will serve; 30 at least.
        judge: From a prompt to the reply: text, or an object with a `text`. If it raises an
            exception, so does this, and only a `cache` keeps the replies so far.
        target, abstain: As for `calibrate`.
        calls: The most prompts to send.
        cost: A passage's cost, to state the target in: "words", or a function of its text.
        cost_field, id_field: The metadata fields that hold a passage's cost and its id, if any.
            Give an adapter the same retrievers, and the same of these three settings.
        direction, missing: As for `fuse`.
        best_first: Refuse results that are sorted worst first, which shows a wrong direction.
        depth: How many of each retriever's results to read. Those that take a number are asked
            for this many, or 100; set the others yourself.
        prompt: Your own, with `{question}` and `{passage}`, that asks for a grade from 0 to 3.
        min_grade: The lowest grade that is relevant.
        seed: For the choice of results.
        concurrency: How many prompts to have under way, each on a thread.
        cache: Replies by prompt, such as a dict or a `shelve`: read first, and added to.

    Raises:
        ValueError: A setting or a result is invalid, which is found before any call of the judge;
            or too few questions have a passage that it found relevant.

    Warns:
        TaakWarning: Replies held no grade, or nearly all or nearly nothing was called relevant.
    """
    searches = list(retrievers) if isinstance(retrievers, list | tuple) else [retrievers]
    if min_grade not in (1, 2, 3):
        raise ValueError(f"`min_grade` is {min_grade}; it must be 1, 2 or 3")
    if not searches or isinstance(questions, str):
        raise ValueError("give at least one retriever, and a list of questions")
    questions = list(questions)
    directions = each("direction", direction, len(searches))
    identify, price = identifier(id_field), pricer(cost, cost_field)
    lone = directions[0] if len(searches) == 1 else None
    calibrator = _native.Calibrator(target, abstain, depth, lone, missing)
    watch = _native.Watch()

    def search(question: str) -> tuple[Scores, list[Result]]:
        lists = [list(map(read, _search(own, question, depth or 100))) for own in searches]
        rows = [[result.score for result in results] for results in lists]
        for scores, own in zip(rows, directions, strict=True):
            watch.check(Policy()._native, scores, own, best_first)
        if len(lists) == 1:
            return rows[0], lists[0]
        fused = fuse(
            lists,
            id=identify,
            key=attrgetter("score"),
            direction=directions,
            missing=missing,
            _watch=watch,
        )
        return fused, [hit.item for hit in fused]

    found = [search(question) for question in questions]
    pools = [results for _, results in found]
    costs = None if price is None else [list(map(price, results)) for results in pools]
    queries = _native.Queries([scores for scores, _ in found], costs=costs)
    sample = _native.Sample(queries, calls, seed, prompt, depth, lone, missing)
    sample.rehearse(calibrator)
    pairs = [(query, pools[query][at], chance) for query, at, chance in sample.pairs()]
    ids = [identify(result) for _, result, _ in pairs]

    prompts = [sample.prompt(questions[query], result.text) for query, result, _ in pairs]
    replies = _ask(judge, prompts, concurrency, {} if cache is None else cache)
    graded = sample.grade([replies[text] for text in prompts], min_grade)
    report = CrossValidation._from_fields(calibrator.cross_validate(graded["queries"]))
    judgements = [
        Judgement(query, key, grade, chance)
        for (query, _, chance), key, grade in zip(pairs, ids, graded["grades"], strict=True)
    ]
    assert report.policy is not None
    return Learned(report.policy, report, tuple(graded["spread"]), graded["failed"], judgements)


def _search(retriever: Any, question: str, pool: int) -> Any:
    if any(kind.__module__.startswith("langchain_core") for kind in type(retriever).__mro__):
        from ._langchain_search import search

        return search(retriever, question, pool, {})
    if hasattr(retriever, "retrieve"):
        return retriever.retrieve(question)
    if hasattr(retriever, "__haystack_input__"):
        return retriever.run(query=question, top_k=pool)["documents"]
    return retriever(question)


def _ask(
    judge: Callable[[str], object],
    prompts: list[str],
    concurrency: int,
    cache: MutableMapping[str, str],
) -> Mapping[str, str]:
    """The cache is touched only from this thread, since a `shelve` allows no other."""
    replies = {prompt: cache[prompt] for prompt in prompts if prompt in cache}
    unasked = [prompt for prompt in dict.fromkeys(prompts) if prompt not in replies]
    with closing(_answers(judge, unasked, concurrency)) as answers:
        for prompt, answer in answers:
            text = getattr(answer, "text", answer)
            if not isinstance(text, str | int | None):
                raise TypeError(f"the judge gave a {type(text).__name__}; it must give text")
            replies[prompt] = "" if text is None else str(text)
            if replies[prompt]:
                cache[prompt] = replies[prompt]
    return replies


def _answers(
    judge: Callable[[str], object], prompts: list[str], concurrency: int
) -> Generator[tuple[str, object], None, None]:
    """Each answer as soon as it comes, so that a failure loses only those under way."""
    if concurrency == 1:
        yield from ((prompt, judge(prompt)) for prompt in prompts)
        return
    threads = ThreadPoolExecutor(concurrency)
    try:
        calls = {threads.submit(judge, prompt): prompt for prompt in prompts}
        yield from ((calls[call], call.result()) for call in as_completed(calls))
    finally:
        threads.shutdown(cancel_futures=True)
