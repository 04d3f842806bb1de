"""Records what the installed package stores, for `test_released.py` to open in every later one.

Install the release, then: python taak-py/tests/record_released.py taak-py/tests/released/VERSION
"""

import dataclasses
import json
import os
import pickle
import sys
from pathlib import Path

os.environ["HAYSTACK_TELEMETRY_ENABLED"] = "false"

import numpy as np
import stacks
import taak
from corpus import BREAD, TIDES, embed
from haystack import Document, Pipeline
from haystack.components.retrievers.in_memory import InMemoryEmbeddingRetriever
from llama_index.core.schema import NodeWithScore, TextNode
from taak.haystack import AdaptiveSelector
from taak.langchain import AdaptiveRetriever
from taak.llama_index import AdaptivePostprocessor

LISTS = [
    [round(0.4 - 0.1 * np.log(rank) + 0.4 * (rank <= relevant), 4) for rank in range(1, 31)]
    for relevant in (0, 1, 3, 7, 12)
]
SETTINGS = {"direction": "similarity", "missing": "drop", "depth": 30, "min_k": 1, "max_k": 9}
SETTINGS |= {"floor": 0.2, "budget": 75.0}


def observe(thing):
    """What a user sees of a stored object, as JSON's types: its fields, and what it cuts."""
    seen = {"type": type(thing).__name__}
    if isinstance(thing, taak.Policy):
        seen |= {"spelling": str(thing), "cuts": [taak.cut(row, thing).indices for row in LISTS]}
    elif isinstance(thing, taak.Truncator):
        seen |= dataclasses.asdict(thing)
        seen["cuts"] = [thing.cut(row, costs=[10] * len(row)).indices for row in LISTS]
    elif isinstance(thing, AdaptiveRetriever):
        seen |= thing.model_dump(exclude={"vectorstore"})
        seen["cuts"] = [[each.page_content for each in thing.invoke(q)] for q in (BREAD, TIDES)]
    elif isinstance(thing, AdaptivePostprocessor):
        node = TextNode(metadata={"tokens": 10})
        pools = [[NodeWithScore(node=node, score=score) for score in row] for row in LISTS]
        seen |= thing.to_dict()
        seen["cuts"] = [[each.score for each in thing.postprocess_nodes(pool)] for pool in pools]
    elif isinstance(thing, AdaptiveSelector):
        pools = [[Document(score=score, meta={"tokens": 10}) for score in row] for row in LISTS]
        seen |= thing.to_dict()["init_parameters"]
        seen["cuts"] = [[each.score for each in thing.run(pool)["documents"]] for pool in pools]
    else:
        seen |= dataclasses.asdict(thing)
    return json.loads(json.dumps(seen, default=str))


def load(path):
    if path.suffix == ".pickle":
        return pickle.loads(path.read_bytes())
    if path.suffix == ".yaml":
        pipeline = Pipeline.loads(path.read_text(), allowed_modules=["taak.haystack"])
        return pipeline.get_component("selector")
    if path.name.startswith("haystack"):
        return AdaptiveSelector.from_dict(json.loads(path.read_text()))
    return AdaptivePostprocessor.from_json(path.read_text())


def stored_forms():
    random = np.random.default_rng(7)
    relevant = np.arange(30) < random.integers(1, 9, (60, 1))
    scores = random.uniform(0.1, 0.5, relevant.shape) + 0.3 * relevant
    for_f1, for_recall = (taak.calibrate(scores, relevant, aim) for aim in ("f1", "recall:0.9"))
    comparison = taak.evaluate(scores, relevant, ["band", for_f1])
    report = taak.cross_validate(scores, relevant)
    settings = SETTINGS | {"policy": for_f1, "cost_field": "tokens"}
    selector, postprocessor = AdaptiveSelector(**settings), AdaptivePostprocessor(**settings)
    objects = {
        "policy-default": taak.Policy(),
        "policy-taak": taak.Policy("taak:window=sqrt,min-tail=10"),
        "policy-f1": for_f1,
        "policy-recall": for_recall,
        "truncator": taak.Truncator(for_recall, **SETTINGS, evidence=True),
        "cut-band": taak.cut(LISTS[2], evidence=True),
        "cut-taak": taak.cut([*LISTS[2], None], "taak:window=2", missing="keep", evidence=True),
        "comparison": comparison,
        "row": comparison.rows["band"],
        "cross-validation": report,
        "outcome": report.band,
        "fit": taak.stats.fit(random.pareto(3, 200)),
        "goodness-of-fit": taak.stats.goodness_of_fit(random.pareto(3, 200)),
        "knee": taak.stats.knee(LISTS[2]),
        "langchain": AdaptiveRetriever(
            vectorstore=stacks.langchain_store(), pool=35, search_kwargs={"k": 3}, **settings
        ),
        "llama-index": postprocessor,
        "haystack": selector,
    }
    forms = {f"{name}.pickle": pickle.dumps(thing) for name, thing in objects.items()}
    pipeline = stacks.haystack_pipeline(InMemoryEmbeddingRetriever)
    pipeline.add_component("selector", selector)
    pipeline.connect("retriever.documents", "selector.documents")
    assert pipeline.run({"retriever": {"query_embedding": embed(BREAD)}})["selector"]["documents"]
    return forms | {
        "haystack.yaml": pipeline.dumps().encode(),
        "haystack.json": json.dumps(selector.to_dict()).encode(),
        "llama-index.json": postprocessor.to_json().encode(),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True)
    lines = []
    for name, data in stored_forms().items():
        (folder / name).write_bytes(data)
        lines.append(json.dumps([name, observe(load(folder / name))]) + "\n")
    (folder / "observed.jsonl").write_text("".join(lines))
