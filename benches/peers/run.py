"""Times taak beside other GPD fitters on the same inputs, and checks their answers against ours.

Needs NumPy. SciPy and R's evd take part if they are installed. Exits 1 if any peer finds a higher
likelihood than ours at a shape of -1 or more.
"""

import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Command = list[str]

HERE = Path(__file__).resolve().parent
TARGET = HERE.parents[1] / "target" / "peers"
RUST = str(TARGET / "release" / "taak-peers")
ONE_CORE = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
GPD_FITTERS = ("gpd_fit_mle", "GPD::fit_mle", "fpot", "genpareto.fit")
GEV_FITTERS = ("gev_fit_mle", "GEV::fit", "fgev", "genextreme.fit")

# Log-likelihoods a point: within AGREE of ours is the same answer; ROUNDING above it is a loss.
AGREE = 1e-5
ROUNDING = 1e-9
BEATS_OURS = "HIGHER THAN OURS"
HEADING = "| Work | Fitter | Time | Ratio | Its fits against ours |\n|---|---|--:|--:|---|"


@dataclass
class Workload:
    title: str
    source: str
    # How many queries every fitter cuts; None for a single fit.
    queries: int | None = None


@dataclass
class Results:
    seconds: float
    fits: list[Array]


WORKLOADS = [
    Workload("TAA-k, real lists of 100", "real", queries=20),
    Workload("TAA-k, pools of 200", "pools", queries=20),
    Workload("TAA-k, lists of 1,000", "deep", queries=5),
    Workload("One fit, n = 100", "100"),
    Workload("One fit, n = 10⁴", "10000"),
    Workload("One fit, n = 10⁶", "1000000"),
]


def run(command: Command, lists: Sequence[Array] = ()) -> list[Array]:
    text = "".join(" ".join(map(repr, values.tolist())) + "\n" for values in lists)
    output = subprocess.check_output(command, input=text, text=True, env=ONE_CORE)
    return [np.array(line.split(), dtype=float) for line in output.splitlines()]


def works(command: Command) -> bool:
    if shutil.which(command[0]) is None:
        return False
    return subprocess.run(command, input=b"", capture_output=True, check=False).returncode == 0


def find_peers(scirs2: bool, gev: bool = False) -> dict[str, Command]:
    features = ["--features", "scirs2"] if scirs2 else []
    build = ["cargo", "build", "--quiet", "--release", "--target-dir", str(TARGET), *features]
    subprocess.run(build, cwd=HERE, check=True)
    simplex, second, evd, scipy = GEV_FITTERS if gev else GPD_FITTERS
    peers = {"our careful solver": [RUST, "careful"]}
    if scirs2:
        peers[f"scirs2-stats, `{simplex}`"] = [RUST, "scirs2-function"]
        peers[f"scirs2-stats, `{second}`"] = [RUST, "scirs2-method"]
    if works(["Rscript", "-e", "library(evd)"]):
        peers[f"R, `evd::{evd}`"] = ["Rscript", str(HERE / "evd.R")]
    else:
        print("R's evd is not installed, and is left out", file=sys.stderr)
    if importlib.util.find_spec("scipy"):
        peers[f"SciPy, `{scipy}`"] = [sys.executable, str(HERE / "scipy_fit.py")]
    else:
        print("SciPy is not installed, and is left out", file=sys.stderr)
    return peers


def log_likelihood(
    sample: Array, shape: float, scale: float, location: float | None = None
) -> float:
    """The mean over the sample, computed here so that no fitter marks its own work."""
    if location is not None:
        z = (sample - location) / scale
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.exp(-np.log1p(shape * z) / shape if shape else -z)
            decay = 0 if shape == -1 else (1 + shape) * np.log(rate)
            return float(np.nan_to_num(np.mean(decay - rate) - np.log(scale), nan=-np.inf))
    if not scale > 0 or shape * sample.max() < -scale:
        return -np.inf
    if shape == -1:
        return float(-np.log(scale))
    if shape == 0:
        return float(-np.log(scale) - sample.mean() / scale)
    with np.errstate(divide="ignore"):
        return float(-np.log(scale) - (1 + 1 / shape) * np.log1p(shape * sample / scale).mean())


def verdict(sample: Array, ours: Array, theirs: Array) -> str:
    if np.isnan(theirs).any():
        return "failed"
    if theirs[0] < -1:
        return "shape below −1"
    lead = log_likelihood(sample, *ours) - log_likelihood(sample, *theirs)
    if not lead >= -ROUNDING:
        return BEATS_OURS
    return "agree" if lead <= AGREE else "lower likelihood"


def duration(seconds: float) -> str:
    unit, size = ("s", 1.0) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{seconds / size:.3g} {unit}"


def compare(workload: Workload, lists: list[Array], peers: dict[str, Command]) -> bool:
    """Prints the workload's rows, and says whether no peer beat our likelihood."""
    if workload.queries is None:
        samples, flags = lists, []
        timing, *our_fits = run([RUST, "taak"], lists)
    else:
        # The peers are handed each candidate's excesses, ready made; we start from the scores.
        timing, *candidates = run([RUST, "cut"], lists)
        cuts = [(lists[int(row[0])], int(row[1])) for row in candidates]
        samples, flags = [scores[k - 1] - scores[k:] for scores, k in cuts], ["--test"]
        our_fits = [row[2:] for row in candidates]
        if works([RUST, "bare"]):
            peers = {"bare AVX2 loop": [RUST, "bare"], **peers}
    ours = Results(timing[0], our_fits)
    return report(workload.title, len(lists), samples, ours, peers, flags)


def report(
    title: str,
    jobs: int,
    samples: list[Array],
    taak: Results,
    peers: dict[str, Command],
    flags: list[str],
) -> bool:
    """Runs the peers on the samples of so many jobs, prints their rows, and says if none won."""
    ours = taak.seconds / jobs
    print(f"| **{title}** | **taak** | **{duration(ours)}** | | |", flush=True)

    unbeaten = True
    for name, command in peers.items():
        timing, *fits = run(command + flags, samples)
        theirs = timing[0] / jobs
        verdicts = Counter(map(verdict, samples, taak.fits, fits))
        unbeaten &= BEATS_OURS not in verdicts
        answers = ", ".join(f"{word} {count}" for word, count in verdicts.most_common())
        ratio = f"{theirs / ours:,.{0 if theirs > 10 * ours else 1}f}×"
        print(f"| | {name} | {duration(theirs)} | {ratio} | {answers} |", flush=True)
    return unbeaten


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-scirs2", action="store_true", help="skip that crate's long build")
    parser.add_argument("--only", nargs="+", choices=[work.source for work in WORKLOADS])
    parser.add_argument("--pools", type=Path, help="your own pools: best-first scores, one a line")
    options = parser.parse_args()

    peers = find_peers(scirs2=not options.no_scirs2)
    print(HEADING)
    unbeaten = True
    for workload in WORKLOADS:
        if options.only and workload.source not in options.only:
            continue
        own = workload.source == "pools" and options.pools
        lists = list(np.loadtxt(own, ndmin=2)) if own else run([RUST, "lists", workload.source])
        unbeaten &= compare(workload, lists[: workload.queries], peers)
    sys.exit(0 if unbeaten else "a peer found a higher likelihood than ours")


if __name__ == "__main__":
    main()
