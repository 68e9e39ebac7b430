"""Every definition of the library is documented, has an example, and means the same to both evaluators."""

from collections import Counter

import pytest

from fip_lsp.analysis.expectations import agrees, expectations_of
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.running import run_file
from fip_lsp.calculus.signatures import LIBRARY_PRIMITIVES
from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.terms import Prim
from fip_lsp.host.bare import BareHost
from fip_lsp.ide.comments import documentation, example
from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.markup import Code, Comment
from fip_lsp.ide.paper.core import core_text
from tests.calculus.observing import observed, reducer_for
from tests.library.manual import PAGE, definitions, modules, page
from tests.support import at_cursor, error_codes, mistyped_cores, module_of, on_deep_stack, run, values

MODULES = modules()
each_module = pytest.mark.parametrize("module", MODULES.values(), ids=list(MODULES))


@each_module
def test_each_definition_has_a_comment_and_an_example(module):
    assert diagnostics(module) == []
    assert [
        each[0].name for each in definitions(module) if not (documentation(*each) and example(*each))
    ] == []


@each_module
def test_the_examples_give_their_values(module):
    for item, value in zip(module.expressions, values(module), strict=True):
        (expected,) = expectations_of(item)
        assert agrees(expected.value, Value(value)), item.parsed.text


@each_module
def test_the_examples_reduce_to_their_values(module):
    for item in module.expressions:
        checked = module.checked(item)
        reduced = on_deep_stack(lambda c=checked: observed(reducer_for(module), c.core, c.type))
        assert agrees(expectations_of(item)[0].value, Value(reduced)), item.parsed.text


@each_module
def test_the_core_checker_accepts_it(module):
    assert mistyped_cores(module) == []


def test_no_name_is_defined_twice():
    names = Counter(item.name for module in MODULES.values() for item, _ in definitions(module))
    assert [name for name, count in names.items() if count > 1] == []


def test_every_primitive_is_used_and_only_the_library_can_name_one():
    cores = [module.checked(item).core for module in MODULES.values() for item, _ in definitions(module)]
    used = {e.operator for core in filter(None, cores) for e in subterms(core) if type(e) is Prim}
    assert used >= set(LIBRARY_PRIMITIVES)
    assert error_codes("open std/string; primOrd 'a'") == ["unknown-name"]
    assert run("open std/string; primOrd = 1; ord 'a' + primOrd") == ["98"]


def test_the_core_listing_of_a_user_of_the_library_reads_back():
    module = module_of("open std/array; open std/string; fromChars (map chr (range 97 100)) !! 1")
    assert run(core_text(module, module.items)) == ["'b'"]


def test_hover_shows_the_comment_and_the_example():
    blocks = hover(*at_cursor("open std/array; $0sum")).blocks
    assert Comment("The sum of some integers.") in blocks
    assert Code("sum [1; 2; 3];  --> 6") in blocks


def test_it_runs_on_the_bare_host():
    module, traced = module_of('open std/array; open std/debug; trace "now" (sum (range 0 5))'), []
    with Executor(BareHost(), on_trace=traced.append) as executor:
        assert list(run_file(executor, module, None)) == [Value("10")]
    assert traced == ["now"]


def test_the_manual_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run `make docs`"
