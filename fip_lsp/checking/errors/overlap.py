"""Failures of disjointness: the path to the overlap, the type that both sides share, and both origins."""

from collections.abc import Sequence

from fip_lsp.calculus.difference import Inseparable, difference
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.reasons import Overlap, overlap
from fip_lsp.calculus.shapes import conjuncts
from fip_lsp.calculus.types import BOT, Array, Forall, Record, Type, Var, intersect
from fip_lsp.checking.context import Context, Member
from fip_lsp.checking.errors import edits
from fip_lsp.checking.errors.mismatch import Related, narrow
from fip_lsp.checking.errors.paths import access, holder, labels, name_of, origin, short
from fip_lsp.checking.facts import Failure
from fip_lsp.checking.hints import as_trait
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import path_to
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing
from fip_lsp.text.limits import MAX_PROBLEMS_PER_ITEM
from fip_lsp.text.spans import Edit, Site, Span


def _find(cx: Context, span: Span, a: Type, b: Type) -> Overlap:
    cx.out.failures.append(Failure(span, "disjoint", a, b))
    return overlap(a, b) or Overlap((), a, b)


def _variable(found: Overlap) -> tuple[Var, Type] | None:
    """The type variable that lacks a constraint, and the other side."""
    sides = [
        (x, other)
        for x, other in ((found.left, found.right), (found.right, found.left))
        if isinstance(x, Var)
    ]
    distinct = found.left.bare is not found.right.bare
    return max(sides, key=lambda side: side[0].level) if sides and distinct else None


def _shared(found: Overlap) -> str:
    """What both sides provide, such as `Lit(_).eval : Int`."""
    text = show_type(found.shared or found.right, 60)
    what = f"`{access(found.path)} : {text}`" if access(found.path) else f"`{text}`"
    if not holder(found.path):
        return what
    return f"a function whose result has {what}" if access(found.path) else f"a function that returns {what}"


def _clash(found: Overlap, who: str) -> str:
    if variable := _variable(found):
        at = f" at `{access(found.path)}`" if access(found.path) else ""
        return (
            f"{who} may overlap{at}: "
            f"`{variable[0].name}` is not known to be disjoint from {short(variable[1])}"
        )
    return f"{who} provide {_shared(found)}"


def _notes(found: Overlap) -> tuple[str, ...]:
    if BOT in (found.left, found.right):
        return ("`Bot` is below every type, so it overlaps all but the top-like ones",)
    if isinstance(found.left, Array) and found.left.bare is not found.right.bare:
        return ("any two arrays overlap, since both are a `[Top]`",)
    if holder(found.path):
        return ("merged functions are all applied to the argument, so their results must be disjoint",)
    return ()


def _origins(found: Overlap, sides: Sequence[tuple[str, Span | Site]], verb: str = "provides") -> Related:
    """Each side's declaration, or else the side itself. `sides` give their names and places."""
    sites = [origin(found.path, "left"), origin(found.path, "right")]
    if sites[0] == sites[1]:
        sites = [None, None]
    related: Related = []
    for site, (who, span), part in zip(sites, sides, (found.left, found.right), strict=True):
        text = f"{who} is {short(part)} here" if _variable(found) else f"{who} {verb} it here"
        related.append((site or span, text))
    return related


def _constraint_help(cx: Context, found: Overlap, a: Type, b: Type) -> tuple[str, tuple[Fix, ...]]:
    variable = _variable(found)
    if variable is None:
        return "", ()
    x, other = variable
    if not found.path:  # It will need all the parts of that side, not just the first.
        side = b if x is found.left else a
        other = intersect([part for part in conjuncts(side) if not is_disjoint(x, part)] or [other])
    whole = show_type(edits.constraint_with(x, other), 60)
    return f"give `{x.name}` the constraint `({x.name} * {whole})`", edits.constrain(cx, x, other)


def report_merge(cx: Context, e: tree.Merge, index: int, a: Type, b: Type) -> None:
    operator, right = e.operators[index], e.operands[index + 1]
    first, second = as_trait(a), as_trait(b)
    if first and second:
        a, b = first.result, second.result
    found = _find(cx, operator.span, a, b)
    left = e.operands[index]
    for operand in e.operands[index::-1][:200]:  # The nearest that has a part in it.
        own = cx.out.facts[operand].type
        trait = as_trait(own) if first and second else None
        if found in [overlap(trait.result if trait else own, b)]:
            left = operand
            break
    sides = [
        (f"`{name_of(side)}`" if name_of(side) else f"the {which} side", narrow(cx, side.span))
        for side, which in ((left, "left"), (right, "right"))
    ]
    help, fixes = _constraint_help(cx, found, a, b)
    biased = [
        Fix(f"Keep the {which} side, with `{text}`", (Edit(operator.span, text),))
        for which, text, loser, winner in (("left", "+,", b, a), ("right", ",+", a, b))
        if operator.text in (",", ",,") and _separable(loser, winner)
    ]
    clashing = list(dict.fromkeys(part.head for part in conjuncts(b) if not is_disjoint(a, part)))
    removable = all(isinstance(part, Record) for part in conjuncts(b) if part.head in clashing)
    fixes += (
        *biased,
        *(edits.remove_labels(cx, right, clashing) if removable and not _variable(found) else ()),
    )
    notes = _notes(found)
    if removable and len(clashing) > 1 and not _variable(found):
        notes += (f"they also overlap at {listing(clashing[1:])}",)
    if operator.text == "," and _is_element(cx, e):
        help = "`,` merges: the elements of an array are separated by `;`"
        commas = tuple(Edit(comma.span, ";") for comma in e.operators if comma.text == ",")
        cx.report(
            Message(
                "not-disjoint",
                _clash(found, "both sides of this merge"),
                operator.span,
                "",
                tuple(_origins(found, sides)),
                (),
                help,
                (Fix("Separate the elements with `;`", commas), *fixes),
            ),
            once=e,
        )
        return
    if not help:
        help = (
            f"keep one side with {listing([fix.edits[0].text for fix in biased], conjunction='or')}"
            if biased
            else "put the two under different labels"
        )
    if operator.text == "," and not found.path and _is_tuple(cx, e):
        notes += ("`,` merges, and makes no tuple: write a call as `f a b`, and a pair as a record",)
    path = labels(found.path)
    label = f"a use of `{path[-1]}` could mean either" if path else "a use of it could mean either side"
    message = _clash(found, "the two sides of this merge" if _variable(found) else "both sides of this merge")
    cx.report(
        Message(
            "not-disjoint", message, operator.span, label, tuple(_origins(found, sides)), notes, help, fixes
        )
    )


def _is_element(cx: Context, e: tree.Merge) -> bool:
    around = path_to(cx.parsed.node, e.operators[0].start) if cx.parsed.node else []
    return any(isinstance(node, tree.Array) and node.elements == [e] for node in around)


def _is_tuple(cx: Context, e: tree.Merge) -> bool:
    """Whether it is written `(a, b)`, with no space before the comma."""
    around = path_to(cx.parsed.node, e.operators[0].start) if cx.parsed.node else []
    tight = e.operands[0].end == e.operators[0].start
    return tight and any(isinstance(node, tree.Paren) and node.inner is e for node in around)


def _separable(loser: Type, winner: Type) -> bool:
    try:
        return is_disjoint(difference(loser, winner), winner)
    except Inseparable:
        return False


def member_span(member: Member) -> Span:
    node = member.node
    return node.label.span if isinstance(node, tree.Field) else node.method.span


def report_fields(cx: Context, earlier: Member, later: Member) -> None:
    span = member_span(later)
    found = _find(cx, span, earlier.type, later.type)
    help, fixes = _constraint_help(cx, found, earlier.type, later.type)
    message = _clash(found, "two fields of this record")
    related = ((member_span(earlier), "the first is here"), (later.node.span, "and the second here"))
    fixes += (edits.remove_field(cx, later.node, "second"), edits.remove_field(cx, earlier.node, "first"))
    label = f"a use of `{labels(found.path)[-1]}` could mean either" if labels(found.path) else ""
    help = help or "remove or rename one of them"
    related = (related[0], (narrow(cx, related[1][0]), related[1][1]))
    cx.report(Message("not-disjoint", message, span, label, related, _notes(found), help, fixes))


def report_inherited(
    cx: Context, e: tree.Trait, parent: tree.Expr, members: Sequence[Member], inherited: Type, body: Type
) -> None:
    who = f"`{name_of(parent)}`" if name_of(parent) else "the parent"
    clashing: list[Member | None] = [one for one in members if not is_disjoint(inherited, one.type)]
    for member in clashing[:MAX_PROBLEMS_PER_ITEM] or [None]:
        own = member.type if member else body
        span = member_span(member) if member else narrow(cx, e.body.span)
        found = _find(cx, span, inherited, own)
        help, fixes = _constraint_help(cx, found, inherited, body)
        if member and not help:
            help = f"mark it `override` to replace the inherited `{member.label}`"
            fixes = (Fix("Add `override`", (Edit(Span(member.node.start, member.node.start), "override "),)),)
        message = _clash(found, f"this trait and {who}" if _variable(found) else f"both this trait and {who}")
        related = _origins(found, [(who, narrow(cx, parent.span)), ("this trait", span)])
        help = help or "remove the overlap from the parent with `\\\\`"
        problem = Message("not-disjoint", message, span, "", tuple(related), _notes(found), help, fixes)
        cx.report(problem, once=_variable(found) and (e, found.left, "variable"))


def report_type_argument(
    cx: Context, e: tree.Apply, argument: tree.TypeArgument, a: Type, form: Forall
) -> None:
    span = argument.type.span
    found = _find(cx, span, a, form.constraint)
    who = f"`{name_of(e)}`" if name_of(e) else "this function"
    name = f"`{form.name}`" if form.name not in ("", "_") else "its type argument"
    message = f"{who} needs {name} to be disjoint from {short(form.constraint)}, but "
    if variable := _variable(found):
        message += f"`{variable[0].name}` is not known to be disjoint from {short(variable[1])}"
    else:
        itself = a.bare is form.constraint.bare
        message += (
            f"it is given {short(a)} itself" if itself else f"{short(a)} also provides {_shared(found)}"
        )
    function = e.function
    token = function.label if isinstance(function, tree.Project) else getattr(function, "name", None)
    declared = cx.out.references.get(token, ()) if token else ()
    source = declared[0] if len(declared) == 1 else narrow(cx, function.span)
    related = _origins(found, [("the argument", argument.span), (f"the constraint of {who}", source)], "has")
    help, fixes = _constraint_help(cx, found, a, form.constraint)
    help = help or "pass a type without that part: the function accounts for it already"
    cx.report(
        Message(
            "not-disjoint",
            message,
            span,
            "this overlaps the constraint",
            tuple(related),
            _notes(found),
            help,
            fixes,
        )
    )


def report_rename(cx: Context, e: tree.Rename, rest: Type, moved: Type) -> None:
    found = _find(cx, e.new.span, rest, moved)
    help, fixes = _constraint_help(cx, found, rest, moved)
    message = _clash(found, f"the renamed `{e.old.text}` and the rest")
    related = _origins(found, [("the rest", narrow(cx, e.record.span)), ("the renaming", e.old.span)])
    cx.report(
        Message(
            "not-disjoint", message, e.new.span, "", tuple(related), (), help or "choose another label", fixes
        )
    )


def report_inseparable(cx: Context, span: Span, error: Inseparable, *, update: bool = False) -> None:
    part, removed = error.part, error.removed
    found = Overlap((), part, removed)
    help, fixes = _constraint_help(cx, found, part, removed)
    if isinstance(part, Var):
        what = f"a field `{removed.label}`" if isinstance(removed, Record) else short(removed)
        action = "can't be updated" if update else "can't be removed"
        message = f"{what} {action} here, since `{part.name}` may have it too"
    else:
        message = f"{short(removed)} can't be removed from {short(part)}: no type says what would be left"
        help = help or "annotate the value with the type that you want to keep"
    cx.report(Message("cannot-subtract", message, span, help=help, fixes=fixes))
