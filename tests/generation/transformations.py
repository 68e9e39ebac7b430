"""Changes to a program's tree that must change no value."""

from dataclasses import replace

from tests.generation import forms
from tests.generation.choices import DeadEnd
from tests.generation.generator import Generator
from tests.generation.random_types import supertype
from tests.generation.tree import ANY, Name, node
from tests.generation.types import TOP


def swapped(program):
    """With the sides of each merge, and the fields of each record, in the opposite order."""

    def swap(e):
        if e.construct not in ("merge", "biased merge", "record"):
            return e
        template = e.template.replace("+,", ",+") if "+," in e.template else e.template.replace(",+", "+,")
        return replace(e, template=template, children=e.children[::-1])

    return program.rewritten(swap).texts()


def _change_some(program, share, change):
    def maybe(e):
        if e.synthesizes and e.type != TOP and e.seed % 100 < 100 * share:
            try:
                return change(Generator(e.seed, program.labels), e.scope.type_variables_only(), e)
            except DeadEnd:
                pass
        return e

    return program.rewritten(maybe).texts()


def annotated(program):
    """With some expressions annotated with the types that they synthesize."""
    return _change_some(program, 0.4, lambda g, scope, e: forms.annotation(g, scope, e, e.type))


def widened(program):
    """With an unused copy of some expressions, which is annotated with a supertype."""

    def widen(g, scope, e):
        copy = forms.annotation(g, scope, e, supertype(g, scope, e.type))
        return forms.let(Name("unused", "local"), copy, e)

    return _change_some(program, 0.15, widen)


# Each gives back its `%9` at the type that this synthesizes, by way of inferred type arguments.
_POLYMORPHIC_CALLS = (
    "(/\\Any. \\(it : Any) -> it) (%9)",
    "(/\\Any. \\(it : { it : Any; other : Int }) -> it.it) { it = %9; other = 0 }",
    "map (\\_ -> %9) [0] !! 0",
    "map (\\it -> it) [%9] !! 0",
    "foldl (\\it _ -> it) (%9) [1; 2]",
)


def through_the_library(program):
    """With some expressions passed through polymorphic functions, whose type arguments are left out."""

    def call(g, _scope, e):
        return node("inferred call", ANY, g.choice(_POLYMORPHIC_CALLS), e)

    return {file: f"open std/array;\n{text}" for file, text in _change_some(program, 0.2, call).items()}


def without_type_arguments(program):
    """With the last type argument before each term argument left out. It may fail, or mean something else.

    Its names are apart, so that any type that is inferred can be written.
    """

    def drop(e):
        if e.construct == "application" and e.children[0].construct == "type application":
            function, argument = e.children
            return replace(e, children=(function.children[0], argument))
        return e

    return renamed_apart(program.rewritten(drop))


def renamed_apart(program):
    """With a spelling of its own for each binder and label, so that none shadows another."""

    def spelling(name):
        return name.text if name.kind == "fixed" else f"{name.text}_{name.seed}"

    return program.layout(spelling)[0]
