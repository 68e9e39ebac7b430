"""Runs items in the Node.js engine, from this process. Many programs can share one module."""

from functools import cache
from types import SimpleNamespace

from fip_lsp.analysis.jobs.definitions import Definitions
from fip_lsp.calculus.terms import Place
from fip_lsp.compiler.definitions import Definition, Root, discard
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.host.native.node import NodeProcess
from fip_lsp.javascript.engine import NodeEngine
from fip_lsp.runtime.errors import RunError
from fip_lsp.runtime.top_level import MAX_FRAMES, show_value
from fip_lsp.text.limits import MAX_MEMORY, LimitExceeded
from fip_lsp.text.spans import Span
from tests.support import errors, module_of, on_deep_stack

node = cache(NATIVE.find_node)

# Its type argument grows with each call, which only the Node.js engine limits.
GROWING = "nest A (n : Int) (x : A) : Int = if n == 0 then 0 else 1 + nest @[A] (n - 1) [x];"


def root_of(term, a):
    return Root(Definition(term, {}), a, Place(0, Span(0, 0)))


def roots_of(module, trace=discard):
    """The expressions of a module."""
    definitions = Definitions(module.workspace, trace)
    return [definitions.root(item) for item in module.expressions]


def _results(roots, show, frames=MAX_FRAMES):
    """For each root, its text, or the cause and the span of its error, or the limit that it passed."""

    def result(root):
        try:
            return show(root).text
        except RunError as error:
            return error.cause, error.span
        except LimitExceeded as error:
            return error.limit

    return on_deep_stack(lambda: [result(root) for root in roots], frames)


def in_python(roots, length=10**6, frames=MAX_FRAMES):
    return _results(roots, lambda root: show_value(root.definition, root.type, length), frames)


def in_node(roots, length=10**6, trace=discard):
    supervisor = SimpleNamespace(start_node=lambda program: NodeProcess(program, MAX_MEMORY))
    engine = NodeEngine(supervisor, node(), roots, trace)
    try:
        return _results(roots, lambda root: engine.show_value(root.definition, length, True))
    finally:
        engine.close()


def in_both(source, length=10**6, frames=MAX_FRAMES):
    """The results of a program's expressions, which must be the same in both engines, as must its traces."""
    module = on_deep_stack(lambda: module_of(source))
    assert errors(module) == []
    traces, node_traces = [], []
    results = in_python(roots_of(module, traces.append), length, frames)
    assert in_node(roots_of(module), length, node_traces.append) == results
    assert node_traces == traces
    return (results, traces) if traces else results
