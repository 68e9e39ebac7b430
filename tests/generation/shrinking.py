"""Smaller versions of a program, which are well typed if it is."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

from tests.generation.choices import DeadEnd
from tests.generation.generator import Generator
from tests.generation.programs import is_well_scoped
from tests.generation.relations import is_same
from tests.generation.tree import ATOM, Name, Node, names_in, node, walk
from tests.generation.types import is_data


def smaller(program):
    """The largest cuts come first."""
    yield from filter(is_well_scoped, _in_one_file(program))
    yield from filter(is_well_scoped, _without_items(program))
    yield from filter(is_well_scoped, _lifted(program))
    for file, items in program.files.items():
        for index, item in enumerate(items):
            for simpler in _simplified(item, program.labels):
                yield _with_items(program, file, [*items[:index], simpler, *items[index + 1 :]])


def _with_items(program, file, items):
    return replace(program, files=program.files | {file: items})


def _in_one_file(program):
    if len(program.files) > 1:
        items = [item for items in program.files.values() for item in items if item.construct != "import"]
        yield replace(program, files={"main": items})


def _without_items(program):
    for file, items in reversed(program.files.items()):
        if file != "main":
            others = {other: kept for other, kept in program.files.items() if other != file}
            yield replace(program, files=others)
        for length in range(len(items) - 1):
            yield _with_items(program, file, items[:length])
        for index in reversed(range(len(items))):
            yield _with_items(program, file, items[:index] + items[index + 1 :])


def _lifted(program):
    """With a file ending in an expression from inside one of its items, in place of that item."""
    for file, items in program.files.items():
        for index, item in enumerate(items):
            for e in sorted(_expressions(item), key=_size):
                if _size(e) + 2 < _size(item) and all(each.name.kind == "top-level" for each in _used(e)):
                    if is_data(e.type):
                        last = node("observation", ATOM, "%2", e)
                    else:
                        last = node("definition", ATOM, "%0 = %9", Name("lifted", "top-level"), e)
                    yield _with_items(program, file, [*items[:index], last])


def _size(e):
    return sum(1 for _ in walk(e))


def _simplified(e, labels):
    """`e` with one expression replaced by a smaller one of its type."""
    if e.type:
        yield from sorted((other for other in _replacements(e, labels) if _size(other) < _size(e)), key=_size)
    for index, child in enumerate(e.children):
        for simpler in _simplified(child, labels) if isinstance(child, Node) else ():
            yield replace(e, children=(*e.children[:index], simpler, *e.children[index + 1 :]))


def _replacements(e, labels):
    g = Generator(e.seed, labels)
    g.numbers = count(100 + e.seed % 900)
    with suppress(DeadEnd):
        yield g.synthesize(e.scope.type_variables_only(), e.type, -2)
    for inner in _expressions(e):
        if is_same(inner.type, e.type) and all(e.scope.sees(meaning) for meaning in _used(inner)):
            yield replace(inner, scope=e.scope)


def _expressions(e):
    return [part for part in walk(e) if isinstance(part, Node) and part.synthesizes]


def _used(e):
    """What `e` may use from its scope."""
    names = set(names_in(e))
    return [meaning for meaning in e.scope.meanings.values() if meaning.name in names]
