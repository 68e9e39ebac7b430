"""Small programs with known results. Each file in `cases` says where its results come from."""

import pytest

from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.runtime.errors import RunError
from tests.conformance.loading import CASE_FILES, cases_in, module_of_case
from tests.support import errors, values

KINDS = {"syntax-error": "syntax", "not-disjoint": "disjoint"}
NEVER = {"internal-error", "too-complex", "unreadable-file"}


CASES = [
    pytest.param(case, id=f"{path.stem}/{case['name']}") for path in CASE_FILES for case in cases_in(path)
]


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    module = module_of_case(case)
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
