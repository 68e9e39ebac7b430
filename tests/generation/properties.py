"""What must hold of a generated program. Each property takes a `Subject`, and raises if it fails."""

import re
from functools import cached_property, partial
from textwrap import shorten
from zlib import crc32

from tests.fuzzing.failures import Violation
from tests.generation import transformations
from tests.generation.choices import CONSTRUCTOR_NAMES, TYPE_NAMES
from tests.generation.observations import EXPRESSIONS
from tests.generation.product import EVALUATORS, Analysis, same_as_observed
from tests.generation.tree import listing

MAX_FIXES, MAX_REWRITES = 4, 2  # For one program, as each needs a new analysis.


class Subject:
    """A program, and what the product makes of it."""

    def __init__(self, program):
        self.program = program
        self.texts, self.places = program.layout()

    @cached_property
    def analysis(self):
        return Analysis(self.texts)

    @cached_property
    def values(self):
        return self.analysis.run()

    def some_names(self, kind, count):
        """A random choice that keeps its names for as long as the shrinking program does."""
        return sorted((name for name in self.places if name.kind == kind), key=lambda name: name.seed)[:count]


def _without_names(text):
    return shorten(re.sub(r"`[^`]*`", "…", text), 60, placeholder=" …")


def _require_no_errors(analysis, what, *details):
    for code, message in analysis.errors():
        raise Violation(f"{what} is rejected with {code}: {_without_names(message)}", message, *details)


def _require_same(before, after, kind, *details, normalise=str):
    if len(before) != len(after):
        raise Violation(kind, f"{len(before)} values became {len(after)}", *details)
    for a, b in zip(before, after, strict=True):
        if b is not None and not same_as_observed(normalise(a), normalise(b)):
            raise Violation(kind, f"{a} became {b}", *details)


def _require_equivalent(subject, texts, what, *details, normalise=str):
    """The program `texts` checks, and has the subject's values."""
    if texts != subject.texts:
        analysis, details = Analysis(texts), (*details, f"After the change:\n{listing(texts)}Before:")
        _require_no_errors(analysis, what, *details)
        kind = f"{what} has other values"
        _require_same(subject.values, analysis.run(), kind, *details, normalise=normalise)


def checks(subject):
    errors = subject.analysis.errors()
    if not subject.program.near_miss or any(code in ("internal-error", "syntax-error") for code, _ in errors):
        _require_no_errors(subject.analysis, "the program")


def core_checks(subject):
    if items := subject.analysis.unsound_items():
        raise Violation("an error is hidden", *items)
    if items := subject.analysis.mistyped_cores():
        raise Violation("the core has another type", *items)


def runs(subject):
    """No generated program fails or loops."""
    if any(value.endswith("…") for value in subject.values):
        raise Violation("a value has no end")


def evaluators_agree(subject):
    for name, evaluate in EVALUATORS.items():
        _require_same(subject.values, evaluate(subject.analysis), f"`{name}` differs from `run`")


def casts_agree(subject):
    items = [item for items in subject.program.files.values() for item in items]
    expressions = [item for item in items if item.construct in EXPRESSIONS]
    for item, value in zip(expressions, subject.values, strict=True):
        if item.construct == "agreement" and value != "true":
            raise Violation("one field has two values")


def core_reads_back(subject):
    _require_equivalent(subject, subject.analysis.core_listings(), "the listing")


def swapping(subject):
    _require_equivalent(subject, transformations.swapped(subject.program), "the swapped program")


def annotating(subject):
    _require_equivalent(subject, transformations.annotated(subject.program), "the annotated program")


def widening(subject):
    _require_equivalent(subject, transformations.widened(subject.program), "the program with supertypes")


def renaming_apart(subject):
    texts = transformations.renamed_apart(subject.program)
    _require_equivalent(subject, texts, "the renamed program", normalise=partial(re.sub, r"_\d+", ""))


def inferring(subject):
    texts = transformations.through_the_library(subject.program)
    _require_equivalent(subject, texts, "the program with inferred calls")


def writing_out_type_arguments(subject):
    """Whatever is inferred is sound, and means what it does when it is written."""
    texts = transformations.without_type_arguments(subject.program)
    if texts == transformations.renamed_apart(subject.program):
        return
    inferred, details = Subject(subject.program), (f"Without type arguments:\n{listing(texts)}Before:",)
    inferred.texts = texts
    codes = {code for code, _ in inferred.analysis.errors()}
    if "internal-error" in codes:
        raise Violation("inference crashes", *details)
    if not codes:
        core_checks(inferred)
        if written := inferred.analysis.with_type_arguments():
            _require_equivalent(inferred, written, "the program with its type arguments written", *details)


def moving_a_file(subject):
    seed, files = subject.program.labels[0].seed, list(subject.texts)
    new = ("fold/a", "std/array", "../self/in")[seed % 3]
    _require_equivalent(
        subject, subject.analysis.moved(files[seed // 3 % len(files)], new), "the moved program"
    )


def renaming_in_the_editor(subject):
    for name in [name for kind in ("label", "top-level", "local") for name in subject.some_names(kind, 1)]:
        if name.text[0].isupper():
            options = ["Fresh", *(CONSTRUCTOR_NAMES if name.kind == "label" else TYPE_NAMES)]
        else:
            options = ["fresh", "fresh", "fresh", "self", "super", "import", "args", "x"]
        new, places = options[name.seed % len(options)], subject.places[name]
        file, offset = places[-(name.seed // 100 % 2)]
        if texts := subject.analysis.renamed(file, offset, new):
            what = f"the program with a renamed {name.kind}"
            change = f"`{name.text}` at offset {offset} of {file}.fip becomes `{new}`"
            with_old_label = partial(re.sub, rf"\b{new} =", f"{name.text} =")
            _require_equivalent(subject, texts, what, change, normalise=with_old_label)


def _apply_some(subject, actions, count):
    """The choice goes by the titles, so that it stays the same while the program shrinks."""
    distinct = {(title, *texts.values()): (title, texts) for title, texts in actions}.values()
    salt = subject.program.labels[0].seed
    for title, texts in sorted(distinct, key=lambda action: crc32(action[0].encode(), salt))[:count]:
        _require_equivalent(subject, texts, f"the program after “{_without_names(title)}”", title)


def applying_fixes(subject):
    _apply_some(subject, subject.analysis.fixes(), MAX_FIXES)


def applying_rewrites(subject):
    names = subject.some_names("local", 6) + subject.some_names("top-level", 2)
    offered = [each for name in names for each in subject.analysis.rewrites(*subject.places[name][0])]
    _apply_some(subject, offered, MAX_REWRITES)


def extracting(subject):
    salt = subject.program.labels[0].seed
    chosen = sorted(subject.analysis.expressions(), key=lambda each: crc32(each[0].encode(), salt))
    offered = [each for _, *place in chosen[:MAX_REWRITES] for each in subject.analysis.extractions(*place)]
    _apply_some(subject, offered, len(offered))


def inlining(subject):
    names = subject.some_names("local", 6) + subject.some_names("top-level", 1)
    places = [subject.places[name][-(name.seed % 2)] for name in names]  # The declaration, or the last use.
    _apply_some(
        subject, [each for place in places for each in subject.analysis.inlinings(*place)], MAX_REWRITES
    )


PREREQUISITES = (core_checks, runs)
"""Where one of these fails, the later properties would only repeat the fault."""

SOUNDNESS = (evaluators_agree, casts_agree, core_reads_back, swapping)
"""These hold of every program that the checker accepts, near misses too."""

STABILITY = (annotating, widening, renaming_apart, renaming_in_the_editor, applying_fixes, applying_rewrites)
STABILITY += (inferring, writing_out_type_arguments, moving_a_file, extracting, inlining)
