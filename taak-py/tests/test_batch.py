import multiprocessing
import sys
import threading

import faiss
import numpy as np
import pytest
import taak
from corpus import BREAD, PASSAGES, TIDES, embed

SCORES = np.random.default_rng(3).exponential(size=(400, 40))


@pytest.mark.parametrize("threads", [None, 1, 2, 10**6])
@pytest.mark.parametrize(
    "scores",
    [SCORES, SCORES.astype(np.float32), np.asfortranarray(SCORES), SCORES[::2, ::3]],
    ids=["float64", "float32", "column-major", "strided"],
)
def test_a_batch_is_its_rows_cut_one_by_one(scores, threads):
    assert taak.cut_batch(scores, threads=threads) == [taak.cut(row.copy()) for row in scores]


def test_rows_may_differ_in_length_or_be_padded():
    ragged = taak.cut_batch([[0.9, 0.8, 0.1], [], (0.9, 0.1)], "relative:0.5")
    padded = np.array([[0.9, 0.8, 0.1], [np.nan] * 3, [0.9, 0.1, np.nan]])
    padded = taak.cut_batch(padded, "relative:0.5", missing="drop")
    assert [cut.indices for cut in ragged] == [cut.indices for cut in padded] == [[0, 1], [], [0]]
    assert taak.cut_batch(np.empty((0, 5))) == []


def test_each_row_has_its_own_costs():
    cuts = taak.cut_batch([[3, 2, 1]] * 2, "all", budget=4, costs=[[1, 1, 1], [3, 3, 3]])
    assert [cut.k for cut in cuts] == [3, 1]


def test_errors_name_the_row():
    with pytest.raises(ValueError, match="query 1: .*position 0"):
        taak.cut_batch([[1.0], [None], [None]])
    with pytest.raises(TypeError, match=r"scores\[1\]\[0\]"):
        taak.cut_batch([[1.0], ["x"]])
    with pytest.raises(TypeError, match=r"scores\[0\]"):
        taak.cut_batch([0.9, 0.1])
    with pytest.raises(ValueError, match="2 rows and `costs` has 1"):
        taak.cut_batch([[1.0], [1.0]], budget=1, costs=[[1]])
    with pytest.raises(ValueError, match="`threads` is 0"):
        taak.cut_batch([[1.0]], threads=0)


def test_another_thread_runs_during_a_batch():
    """With no forced switches, the other thread gets the GIL only if the batch gives it up."""
    rows = SCORES.tolist()
    truncator = taak.Truncator("taak")
    gate, ran = threading.Lock(), []
    gate.acquire()
    other = threading.Thread(target=lambda: ran.append(gate.acquire()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.release()
        for _ in range(200):
            truncator.cut_batch(rows, threads=1)
            if ran:
                break
        ran_meanwhile = bool(ran)
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert ran_meanwhile


@pytest.mark.skipif(sys.platform != "linux", reason="fork is safe only on Linux")
def test_a_forked_worker_can_batch_after_its_parent_did():
    expected = taak.cut_batch(SCORES)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(taak.cut_batch, (SCORES,)).get(timeout=120) == expected


@pytest.mark.parametrize(
    ("kind", "direction"), [(faiss.IndexFlatL2, "distance"), (faiss.IndexFlatIP, "similarity")]
)
def test_the_padding_of_faiss_is_no_result(kind, direction):
    index, queries = kind(3), np.array([embed(BREAD), embed(TIDES)], dtype=np.float32)
    empty, _ = index.search(queries, 100)
    assert [cut.k for cut in taak.cut_batch(empty, direction=direction)] == [0, 0]

    index.add(np.array([embed(text) for text in PASSAGES], dtype=np.float32))
    scores, ids = index.search(queries, 100)
    cuts = taak.cut_batch(scores, direction=direction)
    assert [ids[row, cut.indices].tolist() for row, cut in enumerate(cuts)] == [
        [0, 1, 2, 3],
        [4, 5],
    ]
    assert taak.cut(scores[0].tolist(), "all", direction=direction).k == len(PASSAGES)
    fused = taak.fuse(
        [zip(*row, strict=True) for row in zip(ids, scores, strict=True)], direction=direction
    )
    assert sorted(hit.id for hit in fused) == list(range(len(PASSAGES)))
