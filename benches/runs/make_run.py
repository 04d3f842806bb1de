"""Turn a collection in BEIR layout into a TREC run, or the labels or word counts of one."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

import collection
from collection import BadInputError, Ranking, Texts

Run = Iterable[tuple[str, Ranking]]

# Each system imports its libraries itself: BM25 should not need PyTorch.
# A search fetches one result more than the depth, in case it finds the query itself.


def bm25(args: argparse.Namespace, corpus: Texts, queries: Texts) -> Run:
    import lexical

    return lexical.search(corpus, queries, args.depth + 1)


def dense(args: argparse.Namespace, corpus: Texts, queries: Texts) -> Run:
    import neural

    encoder = neural.Encoder(args.model, args.bfloat16, args.batch_size, args.cache)
    questions = neural.shorten(encoder.embed(queries, args.query_prefix), args.dimensions)
    passages = neural.shorten(encoder.embed(corpus, args.passage_prefix), args.dimensions)
    return neural.search(corpus, passages, queries, questions, args.depth + 1)


def rerank(args: argparse.Namespace, corpus: Texts, queries: Texts) -> Run:
    first_stage = collection.read_run(args.run)
    chosen = ((query, first_stage[query]) for query in queries if query in first_stage)
    candidates = {
        query: [document for document, _ in ranking] for query, ranking in trimmed(args, chosen)
    }
    if not candidates:
        raise BadInputError(f"{args.run} holds none of the chosen queries")
    for documents in candidates.values():
        if unknown := [document for document in documents if document not in corpus]:
            raise BadInputError(f"{args.run}: the corpus has no passage {unknown[0]!r}")

    import neural

    return neural.rerank(
        args.model, corpus, queries, candidates, bfloat16=args.bfloat16, batch_size=args.batch_size
    )


def trimmed(args: argparse.Namespace, run: Run) -> Run:
    """Each query's best, less the passage with its own id, which BEIR leaves out too.

    Quora's and ArguAna's queries are in their corpora, and each would find itself first.
    """
    for query, ranking in run:
        yield query, [hit for hit in ranking if args.keep_own_id or hit[0] != query][: args.depth]


def count_words(args: argparse.Namespace) -> dict[str, int]:
    runs = map(collection.read_run, args.runs)
    found = {document for run in runs for ranking in run.values() for document, _ in ranking}
    corpus = collection.read_corpus(args.folder)
    if unknown := found - corpus.keys():
        raise BadInputError(f"the corpus has no passage {min(unknown)!r}")
    return {key: len(text.split()) + args.plus for key, text in corpus.items() if key in found}


def positive(text: str) -> int:
    if (value := int(text)) < 1:
        raise ValueError(text)
    return value


def query_range(text: str) -> slice:
    bounds = [int(part) if part else None for part in text.split(":")]
    if len(bounds) not in (2, 3) or bounds[2:] == [0]:
        raise ValueError(text)
    return slice(*bounds)


def parser() -> argparse.ArgumentParser:
    files = argparse.ArgumentParser(add_help=False)
    files.add_argument("folder", type=Path, help="holds corpus.jsonl, queries.jsonl and labels")
    files.add_argument("-o", "--output", type=Path, required=True)

    common = argparse.ArgumentParser(add_help=False, parents=[files])
    common.add_argument("--split", default="test", help="which qrels/SPLIT.tsv (default: test)")
    common.add_argument(
        "--queries",
        type=query_range,
        default=slice(None),
        metavar="START:STOP[:STEP]",
        help="which of the labelled queries, as a Python slice (default: all)",
    )

    ranked = argparse.ArgumentParser(add_help=False, parents=[common])
    ranked.add_argument("--depth", type=positive, default=100, help="results per query (100)")
    ranked.add_argument("--tag", help="the run's last column (default: the command's name)")
    ranked.add_argument(
        "--keep-own-id", action="store_true", help="keep a passage that has its query's id"
    )

    model = argparse.ArgumentParser(add_help=False, parents=[ranked])
    model.add_argument("--model", required=True, help="a Hugging Face name, or a folder")
    model.add_argument("--batch-size", type=positive, default=4, help="raise it on a GPU")
    model.add_argument("--bfloat16", action="store_true", help="faster; scores stay float32")

    root = argparse.ArgumentParser(description=__doc__)
    commands = root.add_subparsers(dest="command", required=True)
    commands.add_parser("qrels", parents=[common], help="the labels, in TREC form")
    commands.add_parser("bm25", parents=[ranked], help="BM25").set_defaults(system=bm25)

    command = commands.add_parser("words", parents=[files], help="word counts, for --costs")
    command.add_argument("runs", type=Path, nargs="+", help="count the passages in these runs")
    command.add_argument("--plus", type=positive, default=0, help="words of wrapping per passage")

    command = commands.add_parser("dense", parents=[model], help="cosine of embeddings")
    command.add_argument("--dimensions", type=positive, help="keep only the leading dimensions")
    command.add_argument("--query-prefix", default="", help="for e5: 'query: '")
    command.add_argument("--passage-prefix", default="", help="for e5: 'passage: '")
    command.add_argument("--cache", type=Path, default=Path("target/embeddings"))
    command.set_defaults(system=dense)

    command = commands.add_parser("rerank", parents=[model], help="a cross-encoder over a run")
    command.add_argument("--run", type=Path, required=True, help="the first stage's TREC run")
    command.set_defaults(system=rerank)
    return root


def make(args: argparse.Namespace) -> None:
    if args.command == "words":
        collection.write_costs(args.output, count_words(args))
        return

    labels = collection.read_labels(args.folder, args.split)
    labelled = list(collection.read_queries(args.folder, labels).items())
    queries = dict(labelled[args.queries])
    if not queries:
        raise BadInputError(f"--queries selects none of the {len(labelled)} labelled queries")

    if args.command == "qrels":
        collection.write_qrels(args.output, {query: labels[query] for query in queries})
    else:
        run = trimmed(args, args.system(args, collection.read_corpus(args.folder), queries))
        collection.write_run(args.output, run, "-".join((args.tag or args.command).split()))


if __name__ == "__main__":
    try:
        make(parser().parse_args())
    except (BadInputError, OSError) as error:
        sys.exit(f"error: {error}")
