"""Print the reports of `taak answer --json --per-query` as Markdown, with the server's costs."""

import argparse
import json
from pathlib import Path
from typing import Any

COLUMNS = [
    "Context",
    "Accuracy (95% CI)",
    "Against the first row",
    "k",
    "Words",
    "Tokens read",
    "Calls",
    "Truncated",
    "F1",
    "Diff-k",
]


def interval(share: dict[str, float] | None, sign: str = "") -> str:
    if share is None:
        return ""
    estimate, lower, upper = (100 * share[end] for end in ("estimate", "lower", "upper"))
    return f"{estimate:{sign}.1f} ({lower:{sign}.1f} to {upper:{sign}.1f})"


def number(value: float | None, places: int, scale: int = 1) -> str:
    return "" if value is None else f"{scale * value:.{places}f}"


def cells(method: dict[str, Any], window: int) -> list[str]:
    calls = [tokens for query in method["per_query"] for tokens in query["prompt_tokens"]]
    return [
        f"{'Self-Route from ' if method['self_route'] else ''}`{Path(method['policy']).name}`",
        interval(method["accuracy"]),
        interval(method["gain"], "+"),
        number(method["mean_k"], 1),
        number(method["mean_words"], 0),
        number(method["mean_prompt_tokens"], 0),
        str(method["calls"]),
        # The server counts what it read, so a prompt that it cut fills the window exactly.
        str(calls.count(window)),
        number(method["f1"], 1, scale=100),
        number(method["diff_k"], 1),
    ]


def print_report(path: Path, window: int) -> None:
    report = json.loads(path.read_text(encoding="utf-8"))
    methods = report["methods"]
    ungraded = sum(method["failed"] + method["overlong"] for method in methods)
    print(
        f"{path.stem}: {report['questions']} questions, {report['with_relevant']} with a "
        f"relevant passage in the pool; {ungraded} replies not graded\n"
    )
    rule = ["---"] + ["--:"] * (len(COLUMNS) - 1)
    for row in [COLUMNS, rule, *(cells(method, window) for method in methods)]:
        print(f"| {' | '.join(row)} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", type=Path, nargs="+")
    parser.add_argument("--window", type=int, required=True, help="the server's --window")
    parser.add_argument("--log", type=Path, required=True, help="the server's --log")
    args = parser.parse_args()

    for path in args.reports:
        print_report(path, args.window)
    calls = [json.loads(line) for line in args.log.read_text(encoding="utf-8").splitlines()]
    truncated = sum(call["dropped"] > 0 for call in calls)
    minutes = sum(call["cpu_seconds"] for call in calls) / 60
    print(f"Server: {len(calls)} calls, {truncated} truncated, {minutes:.1f} CPU minutes")


if __name__ == "__main__":
    main()
