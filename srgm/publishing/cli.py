"""The srgm command. Bad input exits with 2, any other failure with 1."""

import argparse
import ast
import json
import os
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

import srgm
from srgm import models
from srgm.data.catalogue import catalogue
from srgm.data.options import Options
from srgm.errors import InputError
from srgm.publishing.notebooks import CHAPTERS, NotebookError, chapter_path
from srgm.resources import ROOT

DATA = "a bundled name, or a CSV, TSV, Excel or JSON file"


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser("srgm", description="Software reliability growth models.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=srgm.__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: Any, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(action=action)
        return sub

    assess = command("assess", _run, "Is reliability growing, how many faults are left, and when can we ship?")
    assess.add_argument("data", help=DATA)
    assess.set_defaults(chapter="assess")
    run = command("run", _run, "Run one chapter, on its paper's data or on yours.")
    run.add_argument("chapter", help=", ".join(CHAPTERS))
    run.add_argument("--data", help=f"{DATA}; for the league, a folder")
    for sub in (assess, run):
        sub.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write to")
        sub.add_argument("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="set a parameter")

    fit = command("fit", _fit, "Fit one model.")
    fit.add_argument("data", help=DATA)
    fit.add_argument("--model", required=True, help="a name from 'srgm list'")
    fit.add_argument("--method", default="lse", choices=("lse", "mle", "pso"), help="default: lse")
    fit.add_argument("--tau", type=float, help="the change point; searched for if left out")
    fit.add_argument("--delay", help="add a correction curve with this delay")
    fit.add_argument("--effort-curve", help="run the model on this effort curve")
    fit.add_argument("--seed", type=int, default=0, help="the seed of the search")
    fit.add_argument("--json", action="store_true", help="print JSON")
    for sub in (assess, run, fit):
        group = sub.add_argument_group("how to read the file")
        for field in fields(Options):
            flag, choices = "--" + field.name.replace("_", "-"), field.metadata["choices"] or None
            group.add_argument(flag, choices=choices, help=field.metadata["meaning"])

    command("list", _list, "List the chapters, datasets and models.")
    command("book", _book, "Build the site in _build/html.")
    students = command("students", _students, "Write the lessons and paper chapters without their solutions.")
    students.add_argument("--out", type=Path, required=True, metavar="DIR", help="a new folder")
    students.add_argument("--class-size", type=int, default=0, metavar="N", help="also simulate N project datasets")
    students.add_argument("--seed", type=int, default=0, help="the seed of those datasets")
    return top


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows pipe may have no τ
    arguments = parser().parse_args(argv)
    try:
        arguments.action(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as 'head', has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, NotebookError, OSError) as error:
        print(f"srgm: {error}", file=sys.stderr)
        return 1 if isinstance(error, NotebookError) else 2
    except KeyboardInterrupt:
        print("srgm: interrupted; earlier output is untouched.", file=sys.stderr)
        return 130
    return 0


def _reading(arguments: argparse.Namespace) -> dict[str, Any]:
    return {f.name: value for f in fields(Options) if (value := getattr(arguments, f.name)) is not None}


def _load(source: str, reading: dict[str, Any]) -> Any:
    data = srgm.load(source, **reading)
    print(
        f"Read {data.name}: {data.summary()}.",
        *(f"  {note}" for note in data.notes),
        sep="\n",
        file=sys.stderr,
    )
    return data


def _value(name: str, text: str) -> Any:
    if name == "dataset":
        return text
    for parse in (json.loads, ast.literal_eval):
        try:
            return parse(text)
        except (ValueError, SyntaxError):
            continue
    return text


def _run(arguments: argparse.Namespace) -> None:
    from srgm.publishing import report

    chapter_path(arguments.chapter)
    parameters = {name: _value(name, text) for name, text in arguments.p}
    if reading := _reading(arguments):
        parameters["reading"] = reading
    if arguments.data is not None:
        parameters["dataset"] = arguments.data
        if arguments.chapter != "league" and reading == parameters.get("reading", {}):
            _load(arguments.data, reading)  # a bad file is refused before a kernel starts
    print(report.run(arguments.chapter, parameters, arguments.out))
    print(f"Wrote {arguments.out / arguments.chapter}.html, with the notebook and its tables.", file=sys.stderr)


def _fit(arguments: argparse.Namespace) -> None:
    models.get(arguments.model)
    data = _load(arguments.data, _reading(arguments))
    options = {name: getattr(arguments, name) for name in ("tau", "delay", "effort_curve", "seed")}
    fit = srgm.fit(arguments.model, data, arguments.method, **options)
    if arguments.json:
        print(json.dumps(fit.to_dict(), indent=2, allow_nan=False))
        return
    print(f"{fit.declared.title}, by {fit.method}")
    for name, value in (fit.params | {"SSE": fit.sse, "log-likelihood": fit.loglik}).items():
        print(f"  {name:<16}{value:.7g}")
    for warning in fit.warnings:
        print(f"Note: {warning}")


def _list(arguments: argparse.Namespace) -> None:
    sections = {
        "Chapters": CHAPTERS,
        "Datasets": {name: entry["title"] for name, entry in catalogue().items()},
        "Models": {
            name: model.title + (f" (needs {' and '.join(model.needs)})" if model.needs else "")
            for name, model in models.MODELS.items()
        }
        | {alias: f"Another name for {name}" for alias, name in models.ALIASES.items()},
        "Delays (--delay)": {name: delay.title for name, delay in models.delays.DELAYS.items()},
        "Effort curves (--effort-curve)": {"measured": "As measured"} | {n: e.title for n, e in models.EFFORTS.items()},
    }
    blocks = [
        "\n".join([title, *(f"  {name:<30}{text}" for name, text in rows.items())]) for title, rows in sections.items()
    ]
    print("\n\n".join(blocks))


def _book(arguments: argparse.Namespace) -> None:
    from srgm.publishing import book

    print(f"The site is ready: {book.build(Path.cwd() if Path('_toc.yml').is_file() else ROOT)}")


def _students(arguments: argparse.Namespace) -> None:
    from srgm.publishing import students

    students.write(arguments.out, arguments.class_size, arguments.seed)
    print(f"Wrote {arguments.out}.")
