"""Whole programs: a few files of items, which open each other."""

from tests.generation.choices import DeadEnd
from tests.generation.generator import Generator
from tests.generation.items import TERM_ITEMS, TYPE_ITEMS
from tests.generation.near_misses import NEAR_MISSES
from tests.generation.observations import EXPRESSIONS
from tests.generation.rules import (  # noqa: F401 (They register their rules.)
    basics,
    data,
    functions,
    interfaces,
    polymorphism,
    records,
    sorts,
    traits,
    unions,
    uses,
)
from tests.generation.scope import Scope
from tests.generation.tree import ATOM, Program, names_in, node


def generate(seed):
    g = Generator(seed)
    near_miss = g.chance(0.2)
    files, meanings = {}, {}
    for file in [*g.sample(["base", "import", "self"], g.choice([0, 0, 1, 2])), "main"]:
        main, others = file == "main", list(files)
        plan = [TYPE_ITEMS] * g.randint(0, 2) + [TERM_ITEMS] * (g.randint(1, 2) if main else 1)
        if not main or g.chance(0.3):
            g.shuffle(plan)
        for other in others:
            if other == others[-1] or g.chance(0.3):
                plan.insert(g.choice([0, 0, 1]), other)
        items = files[file] = []
        for step in plan + [NEAR_MISSES] * (main and near_miss):
            if isinstance(step, str):
                items.append(node("import", ATOM, f"open {step}"))
                continue
            scope = Scope().add(*[meanings[name] for name in _defined(files, items, set())])
            for item, meaning in _make(g, scope, step):
                items.append(item)
                if meaning:
                    meanings[meaning.name] = meaning
    return Program(files, g.labels, near_miss)


def _make(g, scope, makers):
    while True:
        g.steps = 0
        try:
            return g.choices(list(makers), makers.values())[0](g, scope)
        except DeadEnd:
            continue


def _defined(files, items, opened):
    """The names that `items` define or import, in order. Each file counts once."""
    for item in items:
        if item.construct == "import":
            if (file := item.template.removeprefix("open ")) not in opened:
                opened.add(file)
                yield from _defined(files, files[file], opened)
        elif item.construct not in EXPRESSIONS:
            yield item.children[0]


def is_well_scoped(program):
    """Whether each use of a top-level name still means its own definition, after items were removed."""
    imports = {
        item.template for items in program.files.values() for item in items if item.construct == "import"
    }
    if not imports <= {f"open {file}" for file in program.files}:
        return False
    for items in program.files.values():
        for index, item in enumerate(items):
            visible = {name.text: name for name in _defined(program.files, items[:index], set())}
            used = [name for name in names_in(item) if name.kind == "top-level"]
            own = item.children[:1] if item.construct not in EXPRESSIONS else ()
            if any(name not in own and visible.get(name.text) is not name for name in used):
                return False
    return True
