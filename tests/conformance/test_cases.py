"""Small programs with known results. Each file in `cases` says where its results come from."""

import tomllib
from pathlib import Path

import pytest

from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.runtime.errors import RunError
from tests.support import errors, module_of, values

KINDS = {"syntax-error": "syntax", "not-disjoint": "disjoint"}
NEVER = {"internal-error", "too-complex", "unreadable-file"}


def cases():
    for path in sorted((Path(__file__).parent / "cases").glob("*.toml")):
        group = tomllib.loads(path.read_text(encoding="utf-8"))
        for case in group["case"]:
            yield pytest.param({"suffix": group["suffix"], **case}, id=f"{path.stem}/{case['name']}")


@pytest.mark.parametrize("case", list(cases()))
def test_case(case):
    module = module_of(case["source"], case.get("files"), "main" + case["suffix"])
    if "value" in case:
        got = [*["()"], *values(module)][-1]
        assert same_value(got, case["value"]), got
    elif case["error"] == "runtime":
        with pytest.raises(RunError):
            values(module)
    else:
        codes = {error.code for error in errors(module)}
        assert case["error"] in {KINDS.get(code, "type") for code in codes}
        assert not codes & NEVER
