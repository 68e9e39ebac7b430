"""All that the generator asks of fip-lsp. A program is a map from file names, without suffix, to texts."""

import os
from itertools import pairwise

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.refactoring.move_files import edits_for_move
from fip_lsp.ide.refactoring.rename import RenameError
from fip_lsp.messages.edits import add_type_arguments
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import walk
from fip_lsp.runtime.top_level import show_value
from fip_lsp.text.limits import LimitExceeded
from fip_lsp.text.spans import Edit, Span, apply_edits
from fip_lsp.text.tasks import finish
from tests.calculus.observing import observed, reducer_for, same_as_observed
from tests.engines import in_node, roots_of
from tests.features import code_actions, rename
from tests.support import FOLDER, mistyped_cores, on_deep_stack

__all__ = ["EVALUATORS", "Analysis", "on_deep_stack", "same_as_observed"]

REDUCER_WORK = 6_000  # Call by name can take far longer than call by need.


def _path(file):
    return os.path.normpath(os.path.join(FOLDER, f"{file}.fip"))


class Analysis:
    """A program's files, checked together."""

    def __init__(self, texts):
        self.texts = texts
        self._workspace = Workspace()
        self._modules = {file: self._workspace.set_text(_path(file), text) for file, text in texts.items()}
        self._diagnostics = {file: diagnostics(module) for file, module in self._modules.items()}

    def errors(self):
        """The code and message of each."""
        found = [each for in_file in self._diagnostics.values() for each in in_file]
        return [(each.code, each.message) for each in found if each.severity == "error"]

    def _items(self):
        return [item for module in self._modules.values() for item in module.items]

    def _expressions(self):
        return [(item, item.module.checked(item)) for item in self._items() if item.is_expression]

    def unsound_items(self):
        return [item.parsed.text for item in self._items() if not item.module.is_sound(item)]

    def mistyped_cores(self):
        return [text for module in self._modules.values() for text in mistyped_cores(module)]

    def core_listings(self):
        return {file: core_text(module, module.items) for file, module in self._modules.items()}

    def run(self):
        """The printed value of each expression item of each file."""
        definitions = Definitions(self._workspace)
        return [show_value(definitions.of(item), each.type, 10**6).text for item, each in self._expressions()]

    def step(self):
        """The same by small steps, with None where that is too much work."""
        values = []
        for item, checked in self._expressions():
            try:
                reducer = reducer_for(item.module, REDUCER_WORK)
                values.append(observed(reducer, checked.core, checked.type))
            except LimitExceeded:
                values.append(None)
        return values

    def run_in_node(self):
        """The same in the Node.js engine."""
        roots = [root for module in self._modules.values() for root in roots_of(module)]
        return list(map(str, in_node(roots)))

    def fixes(self):
        """The title of each quick fix on offer, and the program after it."""
        places = [(file, each.span.start) for file, found in self._diagnostics.items() for each in found]
        return [fix for file, offset in places for fix in self._actions(file, offset, "quickfix")]

    def rewrites(self, file, offset):
        """The same for the rewrites at a place."""
        return self._actions(file, offset, "refactor.rewrite")

    def expressions(self):
        """The text, file and span of each expression, and of each two neighbours in a merge."""
        found = []
        for file, module in self._modules.items():
            for item in module.items:
                for e in walk(item.parsed.node) if item.parsed.node else ():
                    spans = [Span(a.start, b.end) for a, b in pairwise(getattr(e, "operands", ()))]
                    if isinstance(e, tree.Expr) and not isinstance(e, tree.Variable | tree.Paren):
                        spans.append(e.span)
                    found += [
                        (item.parsed.text[slice(*span)], file, span.shift(item.start)) for span in spans
                    ]
        return found

    def extractions(self, file, span):
        return self._actions(file, span.start, "refactor.extract", span.end)

    def inlinings(self, file, offset):
        return self._actions(file, offset, "refactor.inline")

    def _actions(self, file, offset, kind, end=None):
        module, span = self._modules[file], Span(offset, end or offset)
        offered = code_actions(module, span, self._diagnostics[file], lambda _: None, [kind])
        return [(each.title, self._edited({module.file: each.edits})) for each in offered if each.edits]

    def renamed(self, file, offset, new):
        """The program after a rename, or None if that is refused."""
        try:
            return self._edited(rename(self._modules[file], offset, new))
        except RenameError:
            return None

    def with_type_arguments(self):
        """The program with all inferred type arguments written out, or None if some can't be."""
        edits = {}
        for item in self._items():
            for inferred in item.module.checked(item).inferred.values():
                edit = add_type_arguments(item.parsed, inferred)
                if edit is None:
                    return None
                edits.setdefault(item.module.file, []).append(Edit(edit.span.shift(item.start), edit.text))
        return self._edited(edits)

    def moved(self, file, new):
        """The program after the editor has moved a file."""
        moves = {self._modules[file].file: _path(new)}
        texts = self._edited(finish(edits_for_move(self._modules.values(), moves)).edits)
        return {new if name == file else name: text for name, text in texts.items()}

    def _edited(self, edits):
        return {
            file: apply_edits(each.text, edits.get(each.file, ())) for file, each in self._modules.items()
        }


EVALUATORS = {"step": Analysis.step, "node": Analysis.run_in_node}
"""Those that must agree with `Analysis.run`."""
