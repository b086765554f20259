"""Course material made from the book's own source: notebooks without solutions, and a dataset for each student."""

from pathlib import Path

import numpy as np
import pandas as pd

from srgm.analysis.simulate import simulate
from srgm.errors import InputError, require_between
from srgm.publishing import notebooks
from srgm.resources import ROOT

SEEN, HELD_BACK = 30, 8  # weeks


def write(out: Path, class_size: int = 0, seed: int = 0) -> None:
    require_between("The class size", class_size, 0, 10_000, closed=True)
    require_between("The seed", seed, 0, np.inf, closed=True)
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"'{out}' is not empty, and may hold someone's work. Give a new folder as --out.")
    (out / "notebooks").mkdir(parents=True)
    for path in (
        *sorted((ROOT / "book" / "lessons").glob("*.ipynb")),
        *map(notebooks.chapter_path, notebooks.PAPERS),
    ):
        notebook = notebooks.read(path)
        for cell in notebook.cells:
            if "solution" in notebooks.tags(cell):
                cell.source, cell.metadata["tags"] = "# Your answer here", []
        (out / "notebooks" / path.name).write_text(notebooks.to_text(notebook), encoding="utf-8")
    if class_size:
        (out / "project").mkdir()
        key = [_project(out / "project" / f"simulated-{n:02}.csv", [seed, n]) for n in range(1, class_size + 1)]
        pd.DataFrame(key).to_csv(out / "instructor-key.csv", index=False)


def _project(path: Path, seed: list[int]) -> dict[str, object]:
    """Write one simulated history, and return the truth behind it."""
    rng = np.random.default_rng(seed)
    shapes = {
        "goel-okumoto": {"b": rng.uniform(0.05, 0.1)},
        "delayed-s": {"b": rng.uniform(0.12, 0.2)},
        "inflection-s": {"b": rng.uniform(0.13, 0.2), "beta": rng.uniform(3, 8)},
    }
    model, dispersion = str(rng.choice(list(shapes))), float(rng.choice([1, 1.5, 2.5]))
    params = {"a": float(rng.integers(150, 500)), **shapes[model]}
    whole = simulate(model, params, 10 * SEEN, seed=int(rng.integers(2**31)), dispersion=dispersion)
    seen = whole.until(SEEN)
    seen.to_frame().astype(int).rename(columns={"time": "week"}).to_csv(path, index=False)
    later = {f"next_{HELD_BACK}_weeks": whole.until(SEEN + HELD_BACK).faults, "remaining": whole.faults}
    return {"file": path.name, "model": model, "dispersion": dispersion, **params} | {
        name: faults - seen.faults for name, faults in later.items()
    }
