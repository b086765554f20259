"""From a file's bytes to a grid of text cells, indexed by the file's own row numbers."""

import codecs
import csv
import io
import json
import re
import warnings
import zipfile
from collections import Counter
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

import pandas as pd

from srgm.data.options import Options, remedy
from srgm.errors import InputError

MAX_ROWS = 2_000_000
MAX_BYTES = 500_000_000
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def check_size(rows: int = 0, size: int = 0) -> None:
    if rows > MAX_ROWS + 1 or size > MAX_BYTES:
        raise InputError(
            f"it is above the limit of {MAX_ROWS:,} rows or {MAX_BYTES // 10**6} MB. "
            "Count the faults by day, or drop unused columns."
        )


def read_grid(path: Path, options: Options, notes: list[str]) -> tuple[pd.DataFrame, str]:
    """The cells, and the separator that they were split on ('' where the format has none)."""
    check_size(size=path.stat().st_size)
    content = path.read_bytes()
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, options, notes), ""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or password-protected Excel file. Save it as plain .xlsx or .csv.")
    if options.sheet is not None:
        raise InputError("a sheet was named, but this is not a workbook. Leave the option out.")
    text = _decode(content, options.encoding, notes)
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text.replace("\r\n", "\n").replace("\r", "\n"))
    if path.suffix.lower() in (".json", ".jsonl", ".ndjson") or re.match(r'\s*(\[\s*[\[{]|\{\s*")', text):
        return _json(text), ""
    check_size(rows=text.count("\n"))
    return _delimited(text, options, notes)


def frame_grid(frame: pd.DataFrame) -> pd.DataFrame:
    """A DataFrame as a grid. Its header is row 0, so that the first record is row 1."""
    check_size(rows=len(frame))
    dated = isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    if dated or frame.index.name is not None:
        frame = frame.reset_index(names=frame.index.name or "date", allow_duplicates=True)
    named = not all(isinstance(name, int) for name in frame.columns)
    header = [str(name) if named else "" for name in frame.columns]
    return _grid([header, *frame.to_numpy(dtype=object).tolist()], first=0)


def _grid(rows: list[Any], first: int = 1) -> pd.DataFrame:
    grid = pd.DataFrame(dict(enumerate(zip_longest(*rows))), index=range(first, first + len(rows)), dtype=object)
    return grid.astype(str).where(grid.notna(), "").apply(lambda column: column.str.strip())


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"it cannot be read as {encoding}. Give {remedy('encoding', 'NAME')}.") from None
        notes.append("The text is not UTF-8, and was read as Windows-1252.")
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("it is not text. Save it as CSV, .xlsx or JSON.")
    return text.lstrip("\ufeff")


def _delimited(text: str, options: Options, notes: list[str]) -> tuple[pd.DataFrame, str]:
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    separator = SEPARATORS.get(options.separator or "") or (declared[1] if declared else _separator(text))
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    if separator not in ",\0":
        name = next((name for name, mark in SEPARATORS.items() if mark == separator), separator)
        notes.append(f"Fields are separated by {name}s.")
    csv.field_size_limit(MAX_BYTES)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = list(reader)
    if rows and rows[-1] and rows[-1][-1].endswith("\n") and text.count('"') % 2:
        raise InputError(f"row {len(rows)} opens a quotation mark that is never closed. Close or remove it.")
    blank = [number for number, row in enumerate(rows, 1) if not row or (len(row) == 1 and not row[0].strip())]
    lines = text.split("\n") if blank else []
    # A blank line is no row at all; a quoted empty field is an empty cell.
    return _grid(rows).drop(index=[number for number in blank if '"' not in lines[number - 1]]), separator


def _separator(text: str) -> str:
    """The separator that splits most rows alike. A one-column file gets one that never occurs."""
    sample = re.sub(r'"[^"]*"', "0", text[:200_000])  # what is quoted separates nothing

    def agreement(mark: str) -> float:
        rows = csv.reader(io.StringIO(sample), delimiter=mark, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if any(cell.strip() for cell in row))
        return max((count for width, count in widths.items() if width > 1), default=0) / max(widths.total(), 1)

    csv.field_size_limit(MAX_BYTES)
    lines = [line.strip() for line in sample.split("\n") if line.strip()]
    one_name = bool(lines) and re.fullmatch(r"[^\W\d][\w ()]*", lines[0]) and len(lines[0].split()) == 1
    if one_name and all(re.fullmatch(r"\d+(,\d+)?", line) for line in lines[1:-1]) and agreement(",") < 0.9:
        return "\0"
    # A comma may be a decimal mark or sit in prose, so the others win a near tie.
    scores = {mark: agreement(mark) * (0.8 if mark == "," else 1) for mark in "\t;|,"}
    best = max(scores, key=lambda mark: scores[mark])
    if scores[best] > 0.2:
        return best
    return " " if any(re.fullmatch(r"[\d.]+( +[\d.]+)+", line) for line in lines) else ","


def _workbook(content: bytes, options: Options, notes: list[str]) -> pd.DataFrame:
    import openpyxl

    try:
        check_size(size=sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()))
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers record a range smaller than the data
            filled = [sheet for sheet in book.worksheets if any(any(row) for row in sheet.values)]
            sheet = _choose_sheet(filled, options.sheet)
            notes.append(f"Sheet '{sheet.title}' was read.")
            return _grid(list(sheet.values))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets zip, XML and key errors through
        raise InputError(f"it is not a readable .xlsx workbook ({error}). Save it again, or as CSV.") from None


def _choose_sheet(sheets: list[Any], name: str | None) -> Any:
    if not sheets:
        raise InputError("the workbook is empty.")
    if name is not None:
        matches = [sheet for sheet in sheets if sheet.title.strip().lower() == str(name).strip().lower()]
    else:
        matches = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        matches = [sheet for sheet in matches if _has_figures(sheet)] or matches  # a page of notes is no rival
    if len(matches) == 1:
        return matches[0]
    problem = "the workbook has several sheets" if name is None else f"there is no sheet '{name}' with data"
    titles = ", ".join(sheet.title for sheet in sheets)
    raise InputError(f"{problem}. Give {remedy('sheet', 'NAME')}, one of: {titles}.")


def _has_figures(sheet: Any) -> bool:
    rows = (row for row in sheet.values if any(str(cell)[:1].isdigit() for cell in row))
    return len(list(islice(rows, 2))) == 2


def _json(text: str) -> pd.DataFrame:
    try:
        content = json.loads(text)
    except RecursionError:
        raise InputError("the JSON is nested too deeply. Give a list of records.") from None
    except json.JSONDecodeError as error:
        try:
            content = [json.loads(line) for line in text.split("\n") if line.strip()]
        except json.JSONDecodeError:
            raise InputError(f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}.") from None
    if isinstance(content, dict):
        lists = {name: values for name, values in content.items() if isinstance(values, list)}
        records = [values for values in lists.values() if values and isinstance(values[0], dict)]
        if len(records) != 1:
            return frame_grid(pd.DataFrame({name: pd.Series(v, dtype=object) for name, v in lists.items()}))
        content = records[0]
    if not isinstance(content, list):
        raise InputError("the JSON must be a list of records, or an object of lists.")
    check_size(rows=len(content))
    if content and all(isinstance(record, dict) for record in content):
        return frame_grid(pd.DataFrame(content, dtype=object))
    return _grid([row if isinstance(row, list) else [row] for row in content])
