"""The editor features in one call each, from a module to a result."""

from fip_lsp.analysis.outcome_problems import outcome_problems
from fip_lsp.ide.facade import Analysis
from fip_lsp.ide.information import lenses as item_lenses
from fip_lsp.ide.item_cache import ItemCache
from fip_lsp.ide.name_index import NameIndex
from fip_lsp.ide.navigation import definitions
from fip_lsp.ide.navigation import references as occurrences
from fip_lsp.ide.refactoring import actions
from fip_lsp.messages.run_problems import word_run_problem
from fip_lsp.text.tasks import finish


def _ask(method, module, *arguments, **options):
    return finish(method(Analysis(module.workspace), module.file, *arguments, **options))


def inlay_hints(module, span, definitions=True, parameters=True, type_arguments=True):
    wanted = {"definitions": definitions, "parameters": parameters, "type arguments": type_arguments}
    return _ask(Analysis.inlay_hints, module, span, [kind for kind in wanted if wanted[kind]])


def folds(module, most=None):
    return _ask(Analysis.folds, module, most)


def prepare_rename(module, offset):
    return _ask(Analysis.prepare_rename, module, offset)


def rename(module, offset, new):
    return _ask(Analysis.rename, module, offset, new)


def lenses(module, outcome_of, steps):
    return [lens for item in module.items for lens in item_lenses.lenses(item, outcome_of, steps=steps)]


def references(module, offset, declarations=True):
    return finish(occurrences.references(module, offset, declarations=declarations))


def highlights(module, offset, links=None):
    return finish(occurrences.highlights(module, offset, links or ItemCache(needs_types=True)))


def implementations(module, offset, modules):
    return finish(definitions.implementations(module, offset, modules))


def code_actions(module, span, diagnostics, value_of, only=None):
    return finish(
        actions.code_actions(module, span, diagnostics, value_of, NameIndex(module.workspace), only)
    )


def outcome_diagnostics(item, outcome):
    return [word_run_problem(problem) for problem in outcome_problems(item, outcome)]
