"""A value of the wrong form: not a function, not a trait, not a number."""

from collections.abc import Sequence

from fip_lsp.calculus.shapes import conjuncts, distribute, of_form
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import DOUBLE, INT, STRING, Array, Arrow, Forall, Or, Type, Var, unalias
from fip_lsp.checking import hints
from fip_lsp.checking.context import Context
from fip_lsp.checking.errors.echoes import is_infix
from fip_lsp.checking.errors.edits import insert, source_of
from fip_lsp.checking.errors.mismatch import Related, narrow
from fip_lsp.checking.errors.paths import name_of, short, subject
from fip_lsp.checking.projection import labels_of
from fip_lsp.checking.scope import Binding
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, plural
from fip_lsp.text.spans import Edit, Span


def report_not_applicable(cx: Context, e: tree.Apply, index: int, a: Type) -> None:
    if hints.is_unknown(a):
        return
    argument, form = e.arguments[index], distribute(a)
    who = f"`{name_of(e)}`" if name_of(e) else "this"
    span = narrow(cx, argument.span)
    related: Related = [(narrow(cx, e.function.span), f"this is {short(cx.out.calls[e][0])}")]
    if isinstance(argument, tree.TypeArgument):
        code, message = "not-polymorphic", f"{who} takes no type argument here: it is {short(a)}"
        help = "it wants a term first" if isinstance(form, Arrow) else "remove this argument"
    elif isinstance(form, Forall):
        code, message = (
            "missing-type-argument",
            f"{who} needs a type for `{form.name or 'X'}` before this argument",
        )
        help = "type arguments are never inferred: give one with `@Type`"
        if isinstance(argument, tree.Constructor):
            help = f"if `{argument.name.text}` is that type, write `@{argument.name.text}`"
    elif not isinstance(form, Arrow) and (arrows := of_form(a, Arrow)):
        other = next(part for part in conjuncts(a) if not isinstance(part, Arrow))
        code, message = (
            "not-a-function",
            f"{who} is a function merged with {short(other)}, so it can't be applied",
        )
        help = f"pick out the function first: `(… : {show_type(arrows[0], 50)})`"
    else:
        given = sum(not isinstance(other, tree.TypeArgument) for other in e.arguments)
        taken = sum(not isinstance(other, tree.TypeArgument) for other in e.arguments[:index])
        code, message = "not-a-function", f"{who} takes {plural(taken, 'argument')}, but is given {given}"
        if not index:
            message = f"{subject(e.function, 'this')} is {short(a)}, not a function, but is given an argument"
        help = _surplus_cure(cx, e, index, a)
    cx.report(Message(code, message, span, "this argument", tuple(related), help=help))


def _surplus_cure(cx: Context, e: tree.Apply, index: int, a: Type) -> str:
    argument, before = e.arguments[index], e.arguments[index - 1] if index else e.function
    if any(end in cx.parsed.text[before.end : argument.start] for end in "\r\n"):
        return "is a `;` missing at the end of the line before?"
    if is_infix(argument):
        return "backticks make a document, not an operator: write `f a b`, or `/` and `%` to divide"
    if isinstance(argument, tree.Array) and isinstance(unalias(a), Array):
        return "an element is written `xs !! 0`"
    if isinstance(argument, tree.Record) and labels_of(a):
        return "an update is written `{ r with a = 1 }`, and a merge `r , { b = 2 }`"
    if any(isinstance(other, tree.Constructor) for other in e.arguments[:index]):
        return "a constructor with arguments needs parentheses to be an argument itself"
    return "is an operator or a bracket missing?"


def report_not_trait(cx: Context, e: tree.Node, a: Type) -> None:
    """`e` is what needs one: `new`, a constructor, `inherits`, `^`, or a piece of a document."""
    if hints.is_unknown(a):
        return
    operand, user = e, ""
    match e:
        case tree.New():
            operand, user = e.trait, "new"
        case tree.Trait() if e.inherits:
            operand, user = e.inherits, "inherits"
        case tree.Binary():
            operand, user = e.left, "^"
    if isinstance(operand, tree.Merge) and (odd := _odd_one_out(cx, operand)):
        operand, a = odd, cx.out.facts[odd].type
    name, missing = name_of(operand), [len(signature.params) for signature in hints.signatures(a)]
    head = operand.function if isinstance(operand, tree.Apply) else operand
    fixes: tuple[Fix, ...] = ()
    if fewest := min(missing or [0]):
        who = f"`{name}`" if name else "this"
        kind = "type argument" if isinstance(distribute(a), Forall) and fewest == 1 else "argument"
        message = f"{who} needs {plural(fewest, f'more {kind}')} to be a trait"
        help = f"so far it is {short(a)}" + (
            f"; `${name}` is the plain function" if name and not user else ""
        )
        if not user and cx.parsed.text[head.start - 1 : head.start] == "\\":
            help = f"so far it is {short(a)}; arguments follow at once, as in `\\{name}(value)[text]`"
        elif kind == "type argument" and user:
            help += "; give one with `@Type`"
    elif user:
        message, help = f"`{user}` needs a trait, but this is {short(a)}", "make one with `trait => …`"
        if isinstance(head, tree.Constructor):
            help = f"`{name}` already implies `new`: its trait is `${name}`"
            fixes = (Fix(f"Write `${name}`", (insert(head.start, "$"),)),)
        elif isinstance(head, tree.New):
            help = "one `new` covers the whole merge, so remove this one"
        elif user == "^" and a.bare in (INT, DOUBLE):
            help = "`^` gives a trait its self, and there is no operator for powers"
        elif user == "inherits" and isinstance(head, tree.Variable) and labels_of(a):
            help = f"this is an object: its trait would have the type `Trait<{show_type(a, 40)}>`"
        elif missing:
            help = "merge only traits here, or pick them out with an annotation"
    elif name:
        message = f"an upper-case name implies `new`, but `{name}` gives {short(a)}, not a trait"
        help = f"write `${name}` for the plain value"
        fixes = (
            (Fix(f"Write `${name}`", (insert(head.start, "$"),)),)
            if cx.parsed.text[head.start - 1] != "\\"
            else ()
        )
    else:
        message, help = f"the constructors of a document must give traits, but one gives {short(a)}", ""
    span = narrow(cx, operand.span)
    cx.report(
        Message("not-a-trait", message, span, help=help, fixes=fixes), once=None if name or user else message
    )


def _odd_one_out(cx: Context, e: tree.Merge) -> tree.Expr | None:
    """The only operand that is no trait."""
    odd = [one for one in e.operands if one in cx.out.facts and not hints.as_trait(cx.out.facts[one].type)]
    return odd[0] if len(odd) == 1 else None


def report_not_recursive(cx: Context, e: tree.Fold, a: Type) -> None:
    if not hints.is_unknown(a):
        message = f"`{e.keyword.text}` needs a recursive type, but this is {short(a)}"
        cx.error(
            "not-recursive", e.type.span, message, help="declare one with `interface`, or with `fix X. …`"
        )


def report_uncovered(cx: Context, e: tree.Switch, uncovered: Sequence[Type]) -> None:
    names = [show_type(arm, 200) for arm in uncovered]
    fixes: tuple[Fix, ...] = ()
    if e.cases and all(map(source_of, uncovered)):  # First, so that no inner `switch` takes them.
        added = "".join(f"case {source_of(arm)} => ?rest " for arm in uncovered)
        fixes = (Fix("Add the missing cases", (insert(e.cases[0].start, added),)),)
        if any(is_subtype(cx.out.types[case.type].type, arm) for case in e.cases for arm in uncovered):
            fixes = ()
    related = ((narrow(cx, e.subject.span), f"this is {short(cx.out.facts[e.subject].type)}"),)
    message = f"this `switch` has no case for {listing(names, conjunction='or')}"
    span = Span(e.start, e.start + len("switch"))
    cx.report(
        Message("missing-case", message, span, "", related, help=f"add `case {names[0]} => …`", fixes=fixes)
    )


def report_operand(cx: Context, operator: tree.Token, operand: tree.Expr, wanted: str) -> None:
    message = f"`{operator.text}` needs {wanted}, but this is {short(cx.out.facts[operand].type)}"
    cx.error("type-mismatch", narrow(cx, operand.span), message)


def report_operands(
    cx: Context, at: tree.Node, operator: str, operands: Sequence[tree.Expr], bases: Sequence[Type]
) -> None:
    types = [cx.out.facts[operand].type for operand in operands]
    fitting = [[base for base in bases if is_subtype(a, base)] for a in types]
    culprit = 1 if fitting[0] and len(operands) == 2 else 0
    a, other = types[culprit], fitting[1 - culprit] if len(operands) == 2 else []
    who = f"`{cx.text(at)}`" if isinstance(at, tree.Token) else "`\\(…)`"
    related: Related = []
    if other and len(other) < len(bases):
        wanted = _kind(other[0])
        related = [(narrow(cx, operands[1 - culprit].span), f"this is {short(types[1 - culprit])}")]
        message = f"{who} needs {wanted} on both sides, but this is {short(a)}"
    else:
        kinds = [_kind(base) for base in bases]
        message = f"{who} works on {', '.join(kinds[:-1])} or {kinds[-1]}, but this is {short(a)}"
    help, fixes = _operator_cure(at, operator, types, a)
    cx.report(
        Message(
            "type-mismatch", message, narrow(cx, operands[culprit].span), "", tuple(related), (), help, fixes
        )
    )


def _kind(base: Type) -> str:
    return "an array" if isinstance(base, Array) else short(base)


def _operator_cure(at: tree.Node, operator: str, types: list[Type], odd: Type) -> tuple[str, tuple[Fix, ...]]:
    bare = {a.bare for a in types}
    if operator == "+" and (bare == {STRING} or all(isinstance(a, Array) for a in bare)):
        return "join them with `++`", (Fix("Change to `++`", (Edit(at.span, "++"),)),)
    if bare == {INT, DOUBLE}:
        return "`Int` and `Double` don't mix: write `1.0` for `1`", ()
    if operator in ("+", "++") and STRING in bare and bare & {INT, DOUBLE}:
        return "`toString` makes a `String` of a number, and `++` joins strings", ()
    match inner := unalias(odd):
        case Or():
            return "tell the cases apart with `switch e as x`, and use `x` in each", ()
        case Arrow() if operator == "-" and odd is types[0] and len(types) == 2:
            return "this is a function: is an argument missing? A negative one is written `f (-1)`", ()
        case Arrow() if not inner.trait:
            return "this is a function: is an argument missing?", ()
        case Var():
            return f"`{inner.name}` could be any type: ask for `{inner.name} & Int`, say", ()
    labels = list(labels_of(odd))
    return f"did you mean its field, `.{labels[0]}`?" if len(labels) == 1 else "", ()


def report_document_form(cx: Context, span: Span, binding: Binding, arguments: int) -> None:
    if not hints.is_unknown(binding.type):
        message = (
            f"a document gives `{binding.name}` {plural(arguments, 'argument')}, "
            f"but it is {short(binding.type)}"
        )
        related = tuple((site, f"`{binding.name}` is declared here") for site in binding.sites[:1])
        cx.report(Message("not-a-function", message, span, related=related), once=message)
