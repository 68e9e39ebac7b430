"""Reads the files in `cases`. A case is a table with a `name`, a `source`, and a `value` or an `error`."""

import tomllib
from pathlib import Path

from tests.support import module_of

FOLDER = Path(__file__).parent / "cases"
CASE_FILES = sorted(FOLDER.glob("*.toml"))


def cases_in(path):
    """The cases of a file, each with its `file_name` and the `files` that it may open."""
    group = tomllib.loads(path.read_text(encoding="utf-8"))
    return [
        {"file_name": "main" + case.get("suffix", group["suffix"]), "files": {}, **case}
        for case in group["case"]
    ]


def all_cases():
    return [case for path in CASE_FILES for case in cases_in(path)]


def calculus_terms():
    """The cases that are one term of the calculus."""
    return [case for case in cases_in(FOLDER / "calculus.toml") if case["name"].startswith("term-")]


def module_of_case(case):
    return module_of(case["source"], case["files"], case["file_name"])
