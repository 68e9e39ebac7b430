"""Words the problems with type arguments that can't be inferred, or that lack their `@`."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import permutations

from fip_lsp.calculus.failure_paths import mismatches
from fip_lsp.calculus.substitution import free_variables
from fip_lsp.calculus.subtyping import equivalent
from fip_lsp.calculus.types import Or, Type, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.blame import absent_field
from fip_lsp.checking.facts import InferredArguments
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.type_matching import Candidate
from fip_lsp.messages.conversions import lacks_argument
from fip_lsp.messages.edits import insert, insert_type_arguments
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.mismatches import describe_mismatch, mismatch_advice
from fip_lsp.messages.phrases import (
    MAX_TYPE_LENGTH,
    CheckedItem,
    Related,
    message,
    name_of,
    quote_name,
    quote_type,
)
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import abbreviated, listing, nearest

_MAX_CANDIDATES = 4


def cannot_infer_type_argument(item: CheckedItem, problem: problems.CannotInferTypeArgument) -> Message:
    call, index = problem.call, problem.index
    name = f"`{problem.name}`" if problem.name not in ("", "_") else "a type argument"
    text = f"cannot infer {name} in this call of {quote_name(call, 'a polymorphic function')}"
    lower = [each for each in problem.candidates if each.is_lower]
    distinct = list({each.type.bare: each for each in lower or problem.candidates}.values())
    related: Related = []
    wanted, fixes = "@Type", []
    if distinct:
        shown, types = distinct[:_MAX_CANDIDATES], [each.type for each in distinct]
        verb, place = ("gives", "above") if lower else ("takes", "below")
        failures = mismatches(types[-1], types[0])
        if (
            failures
            and (absent := absent_field(failures[0]))
            and nearest(absent.label, labels_of(failures[0].left))
        ):
            cure = item.advise(problem, mismatch_advice(item, problem, failures[0], None))
            return message(problem, text, notes=[describe_mismatch(failures).text], advice=cure)
        related = [(item.first_line(e), f"this {verb} {quote_type(a)}") for a, _, e in shown if e]
        names = listing([show_type(each.type, MAX_TYPE_LENGTH, brief=True) for each in shown])
        why = f"the arguments suggest {names}, and none of these is {place} the rest"
        if unapplied := _unapplied(shown):
            help = f"{quote_name(unapplied, 'one of them')} is a function: is an argument missing?"
            return message(problem, text, related=related, notes=[why], help=help)
        covering = reduce(Or, types) if lower else intersect(types)
        written = [source_at(item, a, call.start, atom=True) for a in [*problem.earlier, covering]]
        edit = insert_type_arguments(item.parsed, InferredArguments(call, index, []), written)
        wanted = f"@{abbreviated(written[-1], MAX_TYPE_LENGTH)}"
        title = f"Write `{' '.join([f'@{abbreviated(each, MAX_TYPE_LENGTH)}' for each in written])}`"
        fixes = item.working(problem, [Fix(title, (edit,))] if edit else [])
        if not fixes:
            hidden = [x.name for x in free_variables(covering) if not source_at(item, x, call.start)]
            notes = [
                f"the `{x}` that they mean is hidden by another `{x}` here, so it can't be written"
                for x in hidden[:1]
            ]
            help = f"rename one of the two `{hidden[0]}`s" if hidden else ""
            return message(problem, text, related=related, notes=[why, *notes], help=help)
    elif problem.untyped:
        related = [(item.first_line(problem.untyped), "this needs the types of its parameters")]
        why = f"only a function could tell {name}, and nothing gives the types of its parameters"
    else:
        why = f"neither an argument nor an expected type says what {name} is"
    before = f"{name_of(call) or '…'}{' …' if index else ''}"
    help = f"write it: `{before} {_written(problem.earlier)}{' ' if problem.earlier else ''}{wanted} …`"
    if problem.untyped and not distinct:
        help += ", or annotate the parameters"
    return message(problem, text, related=related, notes=[why], help=help, fixes=fixes)


def _unapplied(candidates: Sequence[Candidate]) -> tree.Expr | None:
    """Find the source of a candidate that is a function, and would agree with another if it were applied."""
    for one, other in permutations(candidates, 2):
        if not one.type.free and lacks_argument(one.type, partial(equivalent, other.type)):
            return one.source
    return None


def _written(types: Sequence[Type]) -> str:
    return " ".join([f"@{show_type(a, MAX_TYPE_LENGTH, atom=True)}" for a in types])


def type_as_term_argument(item: CheckedItem, problem: problems.TypeAsTermArgument) -> Message:
    name = problem.name
    fix = Fix(f"Write `@{name}`", (insert(problem.span.start, "@"),))
    call = item.innermost(tree.Apply, problem.span.start)
    is_followed = call and problem.span.end < call.end  # Only a later argument could tell the type.
    help = f"write `@{name}`" + (", or leave it out to have it inferred" if is_followed else "")
    return message(problem, f"`{name}` is a type, so as an argument it needs an `@`", help=help, fixes=[fix])
