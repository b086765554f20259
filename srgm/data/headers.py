"""What a column's name says about its contents."""

import re
import unicodedata

UNITS = {"second", "minute", "hour", "day", "week", "month", "quarter", "year", "sprint"}
SHORT_UNITS = {"s": "second", "sec": "second", "min": "minute", "h": "hour", "hr": "hour", "wk": "week"}
FAULTS = {"fault", "failure", "bug", "defect", "error", "issue", "incident"}
CREATED = {"created", "creation", "opened", "opendate", "reported", "submitted", "createdat", "filed"}
CLOSED = {"corrected", "correction", "fixed", "fix", "fixe", "resolved", "closed", "removed", "repaired"}
CLOSED |= {"closedat", "resolutiondate"}
CUMULATIVE = {"cumulative", "cum", "cumul", "cumulated", "accumulated", "running", "cfc"}
PER_PERIOD = {"new", "per", "fc", "daily", "weekly", "monthly"}
# Words that make a column something other than a count of faults found or fixed.
OTHER = {"id", "key", "type", "rate", "severity", "priority", "name", "title", "summary", "description"}
OTHER |= {"remaining", "backlog", "cost", "note", "comment", "percent", "due", "estimate", "url", "reason"}
EXACT = {
    "t": "time",
    "ft": "failure_time",
    "if": "gap",
    "fn": "",
    "e": "effort",
    "type": "indicator",
    "total": "faults",
    "n": "faults",
    "open date": "created",
    "resolution date": "corrected",
    "failure number": "",
    "failure no": "",
    "fault number": "",
    "bug number": "",
    "issue number": "",
    "bug status": "status",
}


def words(name: str) -> list[str]:
    """Lower-case singular words, so that 'closedAt', 'Closed at' and 'CLOSED_AT' agree."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    found = re.findall(r"[^\W_]+", spaced.lower())
    return [word[:-1] if len(word) > 2 and word.endswith("s") and word != "status" else word for word in found]


def describes(name: str) -> bool:
    return bool(OTHER & set(words(name)))


def role(name: str) -> str:
    """The series that a header names, or '' for none."""
    bare = " ".join(words(re.sub(r"[(\[].*?[)\]]", "", name)))
    if bare in EXACT:
        return EXACT[bare]
    said = set(words(name))
    rules = (
        ("", describes(name) or bare.endswith(" by") or bare.startswith(("open ", "custom field"))),
        ("status", bare in ("status", "state")),
        ("indicator", "indicator" in said),
        ("gap", said & {"gap", "between", "interfailure", "inter", "tbf", "interarrival"}),
        ("effort", "effort" in said),
        ("corrected", said & CLOSED),
        ("changed", said & {"changed", "changeddate", "updated", "updatedat"}),
        ("created", said & CREATED),
        (
            "failure_time",
            said & (FAULTS | {"detection"}) and said & {"time", "timestamp"} and "per" not in said,
        ),
        ("time", "date" in said and not bare.endswith("to date")),
        ("faults", said & (FAULTS | {"detected", "found", "count", "fc", "cfc", "detection"})),
        (
            "effort",
            said & {"cpu", "execution", "person", "staff", "man", "tester"}
            or (said & {"test", "testing"} and "hour" in said),
        ),
        ("time", said & (UNITS | {"time", "timestamp", "period", "interval", "wk", "iteration"})),
        ("faults", said & {"cumulative", "cum", "new"}),
    )
    return next((found for found, matched in rules if matched), "")


def accumulation(name: str) -> str | None:
    """'cumulative' or 'per-period' where the header says so."""
    said = words(name)
    if "non" in said or "noncumulative" in said:
        return "per-period"
    if CUMULATIVE & set(said) or said[-2:] in (["to", "date"], ["so", "far"]):
        return "cumulative"
    return "per-period" if PER_PERIOD & set(said) else None


def time_unit(text: str) -> str | None:
    named = (SHORT_UNITS.get(word, word) for word in words(text))
    return next((word + "s" for word in named if word in UNITS), None)
