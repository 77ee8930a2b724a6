"""The media type of each format, and the name that an answer gets."""

import re
from typing import NamedTuple

_LONGEST_STEM = 200
_MODEL_SUFFIXES = re.compile(r"(?i)(\.(ifc|ifczip|ifcjson|json|ndjson|jsonl|stp|step|spf|p21))?(\.gz|\.zip)?\Z")


class Media(NamedTuple):
    type: str
    suffix: str


MEDIA = {
    "spf": Media("application/x-step", ".ifc"),
    "json": Media("application/json", ".json"),
    "ndjson": Media("application/x-ndjson", ".ndjson"),
    "text": Media("text/plain; charset=utf-8", ".txt"),
    "github": Media("text/plain; charset=utf-8", ".txt"),
    "html": Media("text/html; charset=utf-8", ".html"),
    "csv": Media("text/csv; charset=utf-8", ".csv"),
    "sarif": Media("application/sarif+json", ".sarif"),
    "junit": Media("application/xml", ".xml"),
    "bcf": Media("application/zip", ".bcf"),
    "parquet": Media("application/vnd.apache.parquet", ".parquet"),
    "xlsx": Media("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx"),
    "typescript": Media("text/plain; charset=utf-8", ".ts"),
}


def answer_name(model_name: str, ending: str, format: str) -> str:
    return _stem(model_name) + ending + MEDIA[format].suffix


def _stem(name: str) -> str:
    """A model's name without its suffix, and without what a header, a file system or a reader could take amiss."""
    stem = _MODEL_SUFFIXES.sub("", name, count=1)
    plain = "".join(each if each.isprintable() and each not in '/\\:*?"<>|%' else "_" for each in stem)
    return plain.encode()[:_LONGEST_STEM].decode(errors="ignore").strip(" .") or "model"
