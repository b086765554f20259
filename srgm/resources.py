"""Where the bundled data and notebooks are, in a checkout and in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent

# The book reruns a notebook only when a data file that it opened has changed.
opened: set[str] = set()


def data_file(name: str) -> Path:
    opened.add(name)
    return ROOT / "data" / name
