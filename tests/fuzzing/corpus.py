"""The programs that the fuzzer starts from."""

import tomllib
from pathlib import Path
from typing import NamedTuple

from fip_lsp.analysis.import_paths import SUFFIXES
from tests.support import ROOT, imported_files, module_at, module_of


class Program(NamedTuple):
    name: str
    text: str
    files: dict[str, str]  # What it opens.

    def module(self):
        return module_of(self.text, self.files, self.name)


def seeds(folders=()):
    """The conformance cases, the examples, and every program under `folders`."""
    programs = []
    for path in sorted((ROOT / "tests/conformance/cases").glob("*.toml")):
        group = tomllib.loads(path.read_text(encoding="utf-8"))
        name = "main" + group["suffix"]
        programs += [Program(name, case["source"], case.get("files", {})) for case in group["case"]]
    for folder in (ROOT / "examples", *map(Path, folders)):
        for path in sorted(path for path in folder.rglob("*") if path.suffix in SUFFIXES):
            module = module_at(path)
            files = imported_files(module)
            programs += [Program(path.name, module.text, files)] * 3  # They are few, and have more in them.
    return programs
