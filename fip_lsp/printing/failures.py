"""The English for what fails in the calculus: a judgement with no derivation, or a step with no result."""

from collections.abc import Sequence

from fip_lsp.calculus import failures
from fip_lsp.calculus.subtyping import subtyping
from fip_lsp.calculus.terms import Term
from fip_lsp.calculus.types import (
    BOT,
    TOP,
    Array,
    Arrow,
    Forall,
    Record,
    Ref,
    Type,
    Var,
    unalias,
    variable_name,
)
from fip_lsp.printing.documents import Keyword, Name, Text, render
from fip_lsp.printing.terms import term_text
from fip_lsp.printing.types import type_text
from fip_lsp.text.english import abbreviated
from fip_lsp.text.terminal import visible

MAX_SHOWN_INDEX = 2**63
MAX_ERROR_LENGTH = 2_000  # Characters in the message that a program gives to `error`.
_MAX_CODE = 200  # Characters of a type or term in a sentence.
_MAX_SHORT_CODE = 80  # The same, in most reasons.
_LACKING = {
    "top-like": " is not top-like",
    "bottom-like": " is not bottom-like",
    "ordinary": " splits, so it is not ordinary",
    "splittable": " is ordinary, so it does not split",
    "applicable": " distributes to no applicable form, so only to itself",
}

Sentence = Sequence[str]
"""Runs of words, with a `Text` for each piece of code between them."""


def show_sentence(sentence: Sentence) -> str:
    """The sentence as plain text, with its code between backticks."""
    return "".join([f"`{part}`" if isinstance(part, Text) else part for part in sentence])


def explain_reason(reason: failures.Reason) -> Sentence:
    """Say why a judgement fails although none of its premises does."""
    match reason:
        case failures.NotRelated(relation, a, b):
            return _not_below(a, b) if relation is subtyping else _not_disjoint(a, b)
        case failures.NotConsistent(left, right):
            return _short(left), " and ", _short(right), " differ, and their types overlap"
        case failures.NotApplicable(a, form) if form is Forall:
            return _type(a), " does not distribute to a ", render("∀"), " type"
        case failures.NotApplicable(a, form):
            return _type(a), f" does not distribute to a {'function' if form is Arrow else 'record'} type"
        case failures.UnboundVariable(name):
            return _name(name), " is not in Γ"
        case failures.UnboundTypeVariable(x):
            return _name(variable_name(x)), " is not in Δ"
        case failures.WrongLabel(record, label):
            return "the label of ", _type(record), " is not ", _name(label)
        case failures.NotRecursive(a):
            return _type(a), " is not a recursive type"
        case failures.NeedsAnnotation():
            return ("this form can only be checked, so it needs an annotation",)
        case failures.WrongForm(a):
            return "no rule checks this form against ", _type(a)
        case failures.LacksShape(a, shape):
            return _short(a), _LACKING[shape]
        case failures.NotIsomorphic(a, b):
            return _short(a), " is neither ", _short(b), " nor an intersection of its halves"
        case failures.WrongSyntacticClass(term, wanted):
            return _short(term), " is a value" if wanted == "reducible term" else f" is not a {wanted}"
        case failures.NoCast(value, a):
            return "no rule casts ", _short(value), " to ", _short(a), ", which is not top-like"
        case failures.NoApplication(value):
            return "no rule applies ", _short(value), " to such an argument"
        case failures.OtherOutput():
            return ("the rules give another output",)


def _not_below(a: Type, b: Type) -> Sentence:
    match unalias(a), unalias(b):
        case Record(label), Record(wanted):
            return "the labels ", _name(label), " and ", _name(wanted), " differ"
        case Var() as x, _:
            return _name(variable_name(x)), " is below only itself and top-like types"
    return "no rule puts ", _short(a), " below ", _short(b), ", which is not top-like"


def _not_disjoint(a: Type, b: Type) -> Sentence:
    if BOT in (unalias(a), unalias(b)):
        return _type(BOT), " is disjoint from top-like types only"
    if isinstance(unalias(a), Array):
        return _type(Array(TOP)), " is above all arrays, and is not top-like"
    if isinstance(unalias(a), Ref):
        return _short(a), " and ", _short(b), " may be equivalent"
    return _short(a), " is above both sides, and is not top-like"


def _type(a: Type) -> Text:
    return type_text(a, _MAX_CODE, paper=True)


def _short(x: Type | Term) -> Text:
    return type_text(x, _MAX_SHORT_CODE, paper=True) if isinstance(x, Type) else term_text(x, _MAX_SHORT_CODE)


def _name(name: str) -> Text:
    return render(Name(name))


def explain_stuck(term: Term) -> Sentence:
    """Say that a term which is no value has no step."""
    return "no rule applies to ", term_text(term, _MAX_CODE)


def explain_cause(cause: failures.Cause) -> Sentence:
    """Say why a built-in operation has no result. `javascript/support/messages.mjs` has the same words."""
    match cause:
        case failures.DivisionByZero():
            return ("division by zero",)
        case failures.Undefined():
            return render(Keyword("undefined")), " was evaluated"
        case failures.OutOfBounds(index, length, in_string):
            shown = f"index {index}" if abs(index) < MAX_SHOWN_INDEX else "the index"
            kind = "a string" if in_string else "an array"
            return (f"{shown} is out of bounds for {kind} of length {length}",)
        case failures.ErrorCalled(message):
            line = " ".join(abbreviated(message, MAX_ERROR_LENGTH).splitlines())
            return (visible(line) or "an error with no message",)
        case failures.UsesReferences(operator):
            code = render(Keyword(operator) if operator.isalpha() else operator)
            return "references are type-checked but can't be run, and ", code, " needs them"


def show_cause(cause: failures.Cause) -> str:
    """`explain_cause` as plain text."""
    return show_sentence(explain_cause(cause))
