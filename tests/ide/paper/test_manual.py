"""docs/calculus.md stays true."""

import pkgutil
import re

from tests.support import ROOT

PAGE = (ROOT / "docs/calculus.md").read_text(encoding="utf-8")
RULE = re.compile(r"\b(?:Sp|BL|TL|AD|S|D|Typ|PT|C|IS|Cast|EW|PApp|Step)-[a-z]\w*")


def text_of(folder):
    return "".join(path.read_text(encoding="utf-8") for path in (ROOT / folder).glob("*.py"))


def test_the_functions_exist():
    modules = "|".join(path.stem for path in (ROOT / "fip_lsp/calculus").glob("*.py"))
    names = set(re.findall(rf"`((?:{modules})\.[\w.]+)`", PAGE))
    assert len(names) > 10
    for name in names:
        assert callable(pkgutil.resolve_name(f"fip_lsp.calculus.{name}"))


def test_the_tests_exist_and_every_theorem_is_listed():
    listed = set(re.findall(r"`(test_\w+)`", PAGE))
    files = [ROOT / "tests/calculus" / name for name in ("test_theorems.py", "test_lemmas.py")]
    theorems = "".join(path.read_text(encoding="utf-8") for path in files)
    assert set(re.findall(r"def (test_\w+)", theorems)) <= listed
    assert listed <= set(re.findall(r"def (test_\w+)", text_of("tests/calculus")))


def test_the_rules_are_those_that_the_code_names():
    assert set(RULE.findall(PAGE)) == set(RULE.findall(text_of("fip_lsp/calculus")))
