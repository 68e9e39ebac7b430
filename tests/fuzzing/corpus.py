"""The programs that the fuzzer starts from."""

from pathlib import Path
from typing import NamedTuple

from fip_lsp.analysis.import_paths import SUFFIXES
from fip_lsp.parsing.strict import PRAGMA
from tests.conformance.loading import all_cases, calculus_terms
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
    sources = [case["source"] for case in calculus_terms()[::4]] + [STRICT] * 10
    return [Program("main.fip", f"{PRAGMA}\n{source}", {}) for source in sources]


def seeds(folders=()):
    """The conformance cases, some strict files, the examples, and every program under `folders`."""
    programs = strict_seeds()
    programs += [Program(case["file_name"], case["source"], case["files"]) for case in all_cases()]
    for folder in (ROOT / "examples", *map(Path, folders)):
        for path in sorted(path for path in folder.rglob("*") if path.suffix in SUFFIXES):
            module = module_at(path)
            files = imported_files(module)
            programs += [Program(path.name, module.text, files)] * 3  # They are few, and have more in them.
    return programs
