"""Search one collection with the questions of others, for the `abstention` section.

usage: off_topic.py OUT CORPUS_FOLDER [OTHER_FOLDER]...

The folders are in BEIR layout. Writes OUT/CORPUS.QUESTIONS.{minilm,bm25}.trec, for the corpus's own
questions, those of each other folder, and small-talk.txt. Needs bm25s, PyStemmer, onnxruntime,
tokenizers<1 and huggingface_hub.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from onnxruntime import InferenceSession, SessionOptions
from tokenizers import Tokenizer

sys.path.append(str(Path(__file__).parent.parent / "runs"))
import collection
import lexical
from collection import Ranking, Texts

MODEL = "Xenova/all-MiniLM-L6-v2"
QUESTIONS, DEPTH, TOKENS = 400, 100, 256


def embed(texts: Texts) -> NDArray[np.float32]:
    """Unit vectors, by mean pooling of the 8-bit model."""
    tokenizer: Any = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
    tokenizer.no_padding()
    tokenizer.enable_truncation(TOKENS)
    options = SessionOptions()
    options.intra_op_num_threads = 1
    session = InferenceSession(hf_hub_download(MODEL, "onnx/model_quantized.onnx"), options)
    vectors = []
    for text in texts.values():
        ids = np.array([tokenizer.encode(text).ids])
        inputs = {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0}
        mean = session.run(None, inputs)[0][0].mean(axis=0)
        vectors.append(mean / np.linalg.norm(mean))
    return np.array(vectors)


def search(
    ids: list[str], passages: NDArray[np.float32], asked: Texts
) -> Iterator[tuple[str, Ranking]]:
    for query, scores in zip(asked, embed(asked) @ passages.T, strict=True):
        yield query, [(ids[i], float(scores[i])) for i in np.argsort(-scores)[:DEPTH]]


def questions(folder: Path) -> Texts:
    """Spread evenly over the file, which may be in order of topic."""
    every = list(collection.read_queries(folder, collection.read_labels(folder, "test")).items())
    return dict(every[:: max(1, len(every) // QUESTIONS)][:QUESTIONS])


def main(out: Path, home: Path, *others: Path) -> None:
    sets = {folder.name: questions(folder) for folder in (home, *others)}
    lines = Path(__file__).with_name("small-talk.txt").read_text(encoding="utf-8").splitlines()
    sets["small-talk"] = {f"s{number}": line for number, line in enumerate(lines)}
    corpus = collection.read_corpus(home)
    passages = embed(corpus)
    out.mkdir(parents=True, exist_ok=True)
    for name, asked in sets.items():
        dense = search(list(corpus), passages, asked)
        for system, run in [("minilm", dense), ("bm25", lexical.search(corpus, asked, DEPTH))]:
            collection.write_run(out / f"{home.name}.{name}.{system}.trec", run, system)


if __name__ == "__main__":
    if not sys.argv[2:]:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
