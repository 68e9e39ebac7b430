"""What the checker of programs makes is Fi+, and means the same under both evaluators."""

from functools import cache

import pytest

from fip_lsp.analysis.value_comparison import same_value
from fip_lsp.calculus.subterms import same_term
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.ide.paper.core import core_text
from fip_lsp.printing.terms import show_term
from fip_lsp.text.limits import LimitExceeded
from tests.calculus.observing import observed, reducer_for, same_as_observed
from tests.calculus.random_terms import Terms
from tests.calculus.random_types import seeded
from tests.conformance.loading import CASE_FILES, cases_in, module_of_case
from tests.support import (
    EXAMPLES,
    imported_files,
    mistyped_cores,
    module_at,
    module_of,
    on_deep_stack,
    values,
)


@cache
def modules_of(path):
    """The programs in a file that run to a value."""
    if path.suffix == ".fip":
        return [module_at(path)]
    return [module_of_case(case) for case in cases_in(path) if "value" in case]


def expressions(module):
    return [module.checked(item) for item in module.expressions]


@pytest.fixture(params=CASE_FILES + EXAMPLES, ids=lambda path: path.name)
def modules(request):
    return modules_of(request.param)


def test_elaborated_programs_pass_the_core_checker(modules):
    assert [text for module in modules for text in mistyped_cores(module)] == []


def test_programs_reduce_to_the_values_that_they_run_to():
    compared = []

    def compare(module):
        for checked, value in zip(expressions(module), values(module), strict=True):
            try:
                reduced = observed(reducer_for(module, 8_000), checked.core, checked.type)
            except LimitExceeded:  # Call by name can take far longer than call by need.
                continue
            assert same_as_observed(value, reduced), module.text
            compared.append(value)

    for path in CASE_FILES + EXAMPLES:
        for module in modules_of(path):
            on_deep_stack(lambda module=module: compare(module))
    assert len(compared) >= 630


def test_the_core_listing_is_a_program_with_the_same_values(modules):
    for module in modules[:40]:
        imports = imported_files(module)
        listing = module_of(core_text(module, module.items), imports, module.name)
        for before, after in zip(values(module), values(listing), strict=True):
            assert same_value(before.replace("<trait>", "<function>"), after), module.text


@seeded(200)
def test_a_term_of_the_paper_reads_back_and_is_elaborated_to_itself(random):
    e, a = Terms(random).program()
    module = module_of(show_term(e, width=random.choice([0, 40])))
    (item,) = module.items
    assert module.is_sound(item), module.text
    fact = module.checked(item).facts[item.parsed.node]
    assert same_term(fact.core, e), module.text
    assert equivalent(fact.type, a)
