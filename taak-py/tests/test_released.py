"""Pickles and saved pipelines of each release open whole, and cut as they did."""

import json
import pickle
from pathlib import Path

import pytest
from record_released import load, observe

RECORDS = [
    pytest.param(index.with_name(name), seen, id=f"{index.parent.name}/{name}")
    for index in sorted(Path(__file__).parent.glob("released/*/observed.jsonl"))
    for name, seen in map(json.loads, index.read_text().splitlines())
]


def without_new_fields(now, then):
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: without_new_fields(now[key], then[key]) for key in then}
    return now


@pytest.mark.parametrize(("path", "then"), RECORDS)
def test_a_stored_object_is_what_it_was(path, then):
    thing = load(path)
    assert without_new_fields(observe(thing), then) == then
    assert type(thing).__name__ in repr(thing)
    if path.suffix == ".pickle":
        assert observe(pickle.loads(pickle.dumps(thing))) == observe(thing)
