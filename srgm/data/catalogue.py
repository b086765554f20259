"""The bundled series and where they come from."""

import csv
from functools import cache

from srgm.resources import data_file


@cache
def catalogue() -> dict[str, dict[str, str]]:
    with data_file("catalogue.csv").open(encoding="utf-8", newline="") as file:
        return {entry["name"]: entry for entry in csv.DictReader(file)}
