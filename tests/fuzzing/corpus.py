"""The programs that the fuzzer starts from."""

import tomllib
from pathlib import Path
from typing import NamedTuple

from fip_lsp.analysis.import_paths import SUFFIXES
from fip_lsp.parsing.strict import PRAGMA
from tests.support import ROOT, imported_files, module_at, module_of


class Program(NamedTuple):
    name: str
    text: str
    files: dict[str, str]  # What it opens.

    def module(self):
        return module_of(self.text, self.files, self.name)


STRICT = """
type Pair A = {a : A; b : A};
one = 1;
id = (ΛX. λx:X. x) : ∀X. X → X;
tag = ΛX. λx:X. x ,, one;
both = λx:Int. (one ,, 1) ,, true;
pair : Pair Int = fix self:Pair Int. ({a = one} : {a : Int}) ,, ({b = (self : {a : Int}).a} : {b : Int});
(tag : ∀X*Int. X → X & Int) Bool (id Bool true);
(both : (Int → Int) & (Int → Bool)) (pair : {b : Int}).b;
(one ,, 'c') ,, (1 ,, true);
"""


def strict_seeds():
    """Some terms from the conformance cases, and a program with definitions, as strict files."""
    path = ROOT / "tests/conformance/cases/calculus.toml"
    cases = tomllib.loads(path.read_text(encoding="utf-8"))["case"]
    sources = [case["source"] for case in cases if case["name"].startswith("term-")][::4] + [STRICT] * 10
    return [Program("main.fip", f"{PRAGMA}\n{source}", {}) for source in sources]


def seeds(folders=()):
    """The conformance cases, some strict files, the examples, and every program under `folders`."""
    programs = strict_seeds()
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
