"""Run every measurement, and write results.md for the book."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import srgm
from benchmarks import peers, reliability
from srgm.analysis.simulate import simulate
from srgm.data.catalogue import catalogue

ROOT = Path(__file__).resolve().parent.parent
Row = tuple[str, str, str, bool]

# Each paper's own models on its own data, at its change point and with τ searched.
PAPER_FITS = [
    *(
        (model, data, None)
        for model in ("queued-correction", "queued-correction-steady")
        for data in ("rtccs", "musa-sys1")
    ),
    ("queued-correction", "rtccs", 5),
    *(("fault-dependency", data, tau) for data in ("wu2007", "musa-t2") for tau in (10, None)),
    ("burr-linear", "musa-t1", None),
    ("burr-exponential", "musa-t1", None),
    *(("belief", "ohba-pl1", tau) for tau in (6, None)),
    *(("coverage-effort", "tandem-1", tau) for tau in (8, None)),
    ("coverage-effort-steady", "tandem-1", None),
]


def timed(action: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return action(), time.perf_counter() - began


def likelihood() -> list[Row]:
    runs = []
    for data in (srgm.load(name) for name in catalogue() if name.startswith(("musa-sys", "musa-ss"))):
        theirs = peers.pysrat_data(data)
        for model in peers.PYSRAT_MODELS:
            fit, seconds = timed(partial(srgm.fit, model, data, "mle"))
            runs.append((fit.loglik, seconds, *timed(partial(peers.pysrat_loglik, model, theirs))))
    ours, our_time, peer, peer_time = np.array(runs).T
    worst, total, median = (
        np.nanmax(peer - ours),
        peer_time.sum() / our_time.sum(),
        np.median(peer_time) / np.median(our_time),
    )
    name = f"Likelihood against pysrat, {len(runs)} fits"
    return [
        (f"{name}: worst shortfall", "at most 0.001", f"{max(worst, 0):.6f}", worst <= 0.001),
        (
            "… total speed",
            "20 times",
            f"{total:.1f} times ({our_time.sum():.1f} s against {peer_time.sum():.0f} s)",
            total >= 20,
        ),
        ("… speed of the median fit", "no slower", f"{median:.1f} times", median >= 1),
    ]


def least_squares() -> list[Row]:
    runs = []
    for model, name, tau in PAPER_FITS * 3:  # the margin is thin, so time both sides three times
        fit, seconds = timed(partial(srgm.fit, model, srgm.load(name), tau=tau))
        runs.append((fit.sse, seconds, *timed(partial(peers.evolution_sse, fit))))
    ours, our_time, peer, peer_time = np.array(runs).T
    worst, total = np.max(ours / peer - 1), peer_time.sum() / our_time.sum()
    missed = f"{max(worst, 0):.3%}; the peer is over 0.1% worse in {np.sum(peer > 1.001 * ours) // 3}"
    return [
        (
            f"Least squares against differential evolution, {len(PAPER_FITS)} fits: worst excess",
            "at most 0.1%",
            missed,
            worst <= 0.001,
        ),
        (
            "… total speed",
            "30 times",
            f"{total:.1f} times ({our_time.sum():.1f} s against {peer_time.sum():.0f} s)",
            total >= 30,
        ),
    ]


def optimum() -> list[Row]:
    runs = reliability.all_runs()
    share = (runs.excess <= 0.001).groupby(runs.search).mean()
    found = f"{share['srgm']:.1%}; particle swarm {share['swarm']:.1%}, `curve_fit` {share['curve_fit']:.1%}"
    return [
        (f"Runs within 0.1% of the best SSE, of {(runs.search == 'srgm').sum():,}", "99%", found, share["srgm"] >= 0.99)
    ]


def growth() -> list[Row]:
    def fit_all(data: Any) -> None:
        for model in ("goel-okumoto", "weibull", "gamma", "zhao"):
            for method in ("lse", "mle"):
                srgm.fit(model, data, method)

    seconds, megabytes = [], []
    for size in (1_000, 10_000, 100_000):
        data = simulate("goel-okumoto", {"a": size / 0.95, "b": 0.1}, 30, grouped=False)
        seconds.append(timed(partial(fit_all, data))[1])
        tracemalloc.start()
        fit_all(data)
        megabytes.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()

    def linear(values: list[float]) -> bool:
        return bool(values[1] <= 10 * values[0] and values[2] <= 10 * values[1])

    return [
        (
            "Eight fits to 1,000, 10,000 and 100,000 failure times",
            "linear",
            ", ".join(f"{s:.2f}" for s in seconds) + " s",
            linear(seconds),
        ),
        (
            "… peak allocation",
            "linear, under 1 GB",
            ", ".join(f"{m:.0f}" for m in megabytes) + " MB",
            linear(megabytes) and megabytes[2] < 1000,
        ),
    ]


def start_up() -> list[Row]:
    scripts = ("import srgm; srgm.fit('goel-okumoto', 'rtccs')", "import numpy, scipy.optimize, pandas")
    seconds = [
        [timed(partial(subprocess.run, [sys.executable, "-c", s], check=True))[1] for s in scripts] for _ in range(9)
    ]
    ours, peer = np.median(seconds, axis=0)
    return [
        (
            "Import and one fit, against importing NumPy, SciPy and pandas",
            "1.5 times",
            f"{ours / peer:.2f} times",
            ours <= 1.5 * peer,
        )
    ]


def book() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "_build"))
        build = partial(
            subprocess.run, [sys.executable, "-m", "srgm", "book"], cwd=folder, check=True, capture_output=True
        )
        first, again = timed(build)[1], timed(build)[1]
    return [("Building the book", "under 300 s", f"{first:.0f} s; {again:.0f} s with nothing changed", first < 300)]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line.split(":")[1].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    return names[0] if names else platform.processor()


def main() -> None:
    rows: list[Row] = []
    with threadpool_limits(1):
        for measure in (likelihood, least_squares, growth, start_up, optimum, book):
            print(f"Measuring: {measure.__name__}", file=sys.stderr)
            rows += measure()
    lines = [f"| {name} | {target} | {found} | {'yes' if met else '**no**'} |" for name, target, found, met in rows]
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pysrat"))
    method = (
        "The likelihood fits are pysrat's eleven models on Musa's "
        "sixteen systems, timed and grouped, with its defaults. "
        "The least-squares fits, timed three times over, are each paper's models on its "
        "data; differential evolution has SciPy's defaults and our "
        "objective, coordinates and bounds. The share of runs covers "
        "every model on every bundled series that it can take, "
        f"from {len(reliability.SEEDS)} seeds; `curve_fit` runs once, from rates of 1/T and shapes of 1."
    )
    machine = (
        f"Measured on {os.cpu_count()} cores of an {processor()}, with Python {platform.python_version()}, {libraries}."
    )
    text = "\n".join(["| Measure | Target | Result | Met |", "|---|---|---|---|", *lines, "", method, "", machine, ""])
    (ROOT / "benchmarks" / "results.md").write_text(text, encoding="utf-8")
    print(text)


main()
