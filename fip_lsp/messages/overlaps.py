"""Words the failures of disjointness: the path to the overlap, the type that is shared, and both origins."""

from collections.abc import Iterator, Sequence

from fip_lsp.calculus.consistency import consistent, is_closed_prevalue
from fip_lsp.calculus.difference import Inseparable
from fip_lsp.calculus.disjointness import is_disjoint
from fip_lsp.calculus.failure_paths import Overlap
from fip_lsp.calculus.shapes import conjuncts, fields, ordinary_parts
from fip_lsp.calculus.term_variables import FreeVariables
from fip_lsp.calculus.terms import Merge, TopValue
from fip_lsp.calculus.types import BOT, Array, Record, Type, Var, intersect
from fip_lsp.checking import problems
from fip_lsp.checking.blame import labels_on, unconstrained_variable
from fip_lsp.checking.conflicts import conflict, first_overlap, remainder, unfold_conflicting
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.messages import edits
from fip_lsp.messages.call_advice import separating_arguments
from fip_lsp.messages.cascading_errors import CommasInArray
from fip_lsp.messages.conversions import unfolding
from fip_lsp.messages.expression_edits import enclose, source_at
from fip_lsp.messages.phrases import (
    MAX_CODE_LENGTH,
    Advice,
    CheckedItem,
    Related,
    access_path,
    advice,
    container,
    declaration_site,
    message,
    quote_name,
    quote_type,
    whole_name,
)
from fip_lsp.parsing import tree
from fip_lsp.parsing.precedence import Level
from fip_lsp.parsing.strict import PRAGMA
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message, Problem
from fip_lsp.text.english import abbreviated, listing
from fip_lsp.text.spans import Edit, Site, Span

_BOTH_SIDES = "both sides of this merge"
_REMOVALS = tree.Remove | tree.Exclude | tree.Rename | tree.Update
_MAX_OPERANDS_SEARCHED = 200  # For the one that the right side of a merge overlaps.


def _overlap_of(problem: problems.NotDisjoint) -> Overlap:
    return first_overlap(problem.left, problem.right) or Overlap((), problem.left, problem.right)


def _describe_shared(found: Overlap) -> str:
    """Say what both sides provide, such as `Lit(_).eval : Int`."""
    text = show_type(found.shared or found.right, 60, brief=True)
    what = f"`{access_path(found.path)} : {text}`" if access_path(found.path) else f"`{text}`"
    if not container(found.path):
        return what
    return (
        f"a function whose result has {what}"
        if access_path(found.path)
        else f"a function that returns {what}"
    )


def _not_known_disjoint(x: Var, other: Type) -> str:
    return f"`{x.name}` is not known to be disjoint from {quote_type(other)}"


def _describe_overlap(found: Overlap, who: str) -> str:
    """Say in a sentence how the two sides, which `who` names, overlap."""
    if variable := unconstrained_variable(found):
        at = f" at `{access_path(found.path)}`" if access_path(found.path) else ""
        return f"{who} may overlap{at}: {_not_known_disjoint(*variable)}"
    return f"{who} provide {_describe_shared(found)}"


def _notes(found: Overlap) -> tuple[str, ...]:
    if BOT in (found.left, found.right):
        return ("`Bot` is below every type, so it overlaps all but the top-like ones",)
    if isinstance(found.left, Array) and found.left.bare is not found.right.bare:
        return ("any two arrays overlap, since both are a `[Top]`",)
    if container(found.path):
        return ("merged functions are all applied to the argument, so their results must be disjoint",)
    return ()


def _origins(found: Overlap, sides: Sequence[tuple[str, Span | Site]], verb: str = "provides") -> Related:
    """Point to each side's declaration, or else to the side itself. `sides` give their names and places."""
    sites = [declaration_site(found.path, "left"), declaration_site(found.path, "right")]
    if sites[0] == sites[1]:
        sites = [None, None]
    related: Related = []
    for site, (who, span), part in zip(sites, sides, (found.left, found.right), strict=True):
        text = (
            f"{who} is {quote_type(part)} here" if unconstrained_variable(found) else f"{who} {verb} it here"
        )
        related.append((site or span, text))
    return related


def _constraint_help(
    item: CheckedItem, problem: Problem, found: Overlap, a: Type, b: Type
) -> tuple[str, list[Fix]]:
    """Return the help and the fix that constrain a type variable, if one makes `a` and `b` overlap."""
    variable = unconstrained_variable(found)
    if variable is None:
        return "", []
    x, other = variable
    if not found.path:  # It will need all the parts of that side, not just the first.
        side = b if x is found.left else a
        other = intersect([part for part in conjuncts(side) if not is_disjoint(x, part)] or [other])
    whole = show_type(edits.constraint_with(x, other), 60)
    fixes = item.working(problem, edits.constrain(item.checked, x, other))
    # Without a fix, the constraint can't be written there, or would not be enough.
    if not fixes and x.site in item.checked.declarations:
        return f"`{x.name}` needs a constraint that keeps it apart from {quote_type(other)}", []
    return f"give `{x.name}` the constraint `({x.name} * {whole})`", fixes


def merge_overlap(item: CheckedItem, problem: problems.MergeOverlap) -> Message:
    a, b, found = problem.left, problem.right, _overlap_of(problem)
    operator, right = problem.merge.operators[problem.index], problem.merge.operands[problem.index + 1]
    help, fixes = _constraint_help(item, problem, found, a, b)
    biased = [
        Fix(f"Keep the {which} side, with `{text}`", (Edit(operator.span, text),))
        for which, text, loser, winner in (("left", "+,", b, a), ("right", ",+", a, b))
        if operator.text in (",", ",,") and _separable(loser, winner)
    ]
    biased = item.working(problem, biased)
    fixes += biased
    notes = _notes(found)
    clashing = dict.fromkeys(part.head for part in conjuncts(b) if conflict(a, part))
    only_fields = all(isinstance(part, Record) for part in conjuncts(b) if part.head in clashing)
    if only_fields and not unconstrained_variable(found):
        fixes += item.working(problem, edits.remove_labels(right, list(clashing)))
        if len(clashing) > 1:
            notes += (f"they also overlap at {listing(list(clashing)[1:])}",)
    if not help and biased:
        help = f"keep one side with {listing([fix.edits[0].text for fix in biased], conjunction='or')}"
    cure = item.advise(problem, _removing_repeat(item, problem))
    if operator.text == "," and not found.path and _looks_like_tuple(item, problem.merge):
        notes += ("`,` merges, and makes no tuple: write a call as `f a b`, and a pair as a record",)
        call = item.innermost(tree.Apply, operator.start)
        if call and (separated := item.advise(problem, separating_arguments(item, call))).fixes:
            cure = separated
    sides = [
        (quote_name(side, f"the {which} side"), item.first_line(side))
        for side, which in ((_left_culprit(problem, found), "left"), (right, "right"))
    ]
    text = _describe_overlap(
        found, "the two sides of this merge" if unconstrained_variable(found) else _BOTH_SIDES
    )
    if operator.text == ",," and not item.parsed.strict and _is_consistent(item, operator):
        text += ", and Typ-mergev applies only in strict files"
        notes += (f"the two sides agree, as in the terms of a trace: check those after `{PRAGMA}`",)
    return message(
        problem,
        text,
        _ambiguous_use(found) or "a use of it could mean either side",
        related=_origins(found, sides),
        notes=notes,
        help=help or "put the two under different labels",
        fixes=() if cure.fixes else fixes,
        advice=cure,
    )


def _is_consistent(item: CheckedItem, operator: tree.Token) -> bool:
    """Whether Typ-mergev would accept the merge at `operator`."""
    e = item.checked.facts[operator].core
    return (
        isinstance(e, Merge) and is_closed_prevalue(e, FreeVariables()) and bool(consistent(e.left, e.right))
    )


def commas_in_array(item: CheckedItem, problem: CommasInArray) -> Message:
    plain = merge_overlap(item, problem.symptom)
    commas = [Edit(comma.span, ";") for comma in problem.symptom.merge.operators if comma.text == ","]
    return message(
        problem,
        _describe_overlap(_overlap_of(problem.symptom), _BOTH_SIDES),
        related=plain.related,
        help="`,` merges: the elements of an array are separated by `;`",
        fixes=[Fix("Separate the elements with `;`", tuple(commas)), *plain.fixes],
    )


def _left_culprit(problem: problems.MergeOverlap, found: Overlap) -> tree.Expr:
    """Find the nearest operand on the left that has a part in the overlap."""
    for index in range(problem.index, -1, -1)[:_MAX_OPERANDS_SEARCHED]:
        own = problem.operand_types[index]
        trait = as_trait(own) if problem.of_traits else None
        if first_overlap(trait.result if trait else own, problem.right) == found:
            return problem.merge.operands[index]
    return problem.merge.operands[problem.index]


def _ambiguous_use(found: Overlap) -> str:
    labels = labels_on(found.path)
    return f"a use of `{labels[-1]}` could mean either" if labels else ""


def _looks_like_tuple(item: CheckedItem, e: tree.Merge) -> bool:
    """Whether a merge is written `(a, b)`, with no space before the comma."""
    comma = e.operators[0].start
    return e.operands[0].end == comma and any(
        isinstance(node, tree.Paren) and node.inner is e for node in item.nodes_at(comma)
    )


def _removing_repeat(item: CheckedItem, problem: problems.MergeOverlap) -> Iterator[Advice]:
    """Yield the removal of the right operand, if it is a name that the merge already has."""
    *left, right = problem.merge.operands[max(0, problem.index - _MAX_OPERANDS_SEARCHED) : problem.index + 2]
    if (name := whole_name(right)) and item.text_of(right) in map(item.text_of, left):
        removal = edits.removal_with_space(
            item.parsed, Span(problem.merge.operators[problem.index].start, right.end)
        )
        yield advice(f"`{name}` is merged twice: remove one", f"Remove the second `{name}`", [removal])


def _separable(loser: Type, winner: Type) -> bool:
    """Whether a biased merge of the two would check."""
    try:
        _, unfolded = unfold_conflicting(TopValue(), loser, winner)
        return not conflict(remainder(unfolded, winner), winner)
    except Inseparable:
        return False


def field_overlap(item: CheckedItem, problem: problems.FieldOverlap) -> Message:
    found, earlier, later = _overlap_of(problem), problem.earlier, problem.later
    help, fixes = _constraint_help(item, problem, found, problem.left, problem.right)
    removals = [edits.remove_field(item.parsed, *each) for each in ((later, "second"), (earlier, "first"))]
    fixes += item.working(problem, removals)
    first = tree.inner_label(earlier)
    return message(
        problem,
        _describe_overlap(found, "two fields of this record"),
        _ambiguous_use(found),
        related=[(first.span, "the first is here"), (item.first_line(later), "and the second here")],
        notes=_notes(found),
        help=help or "remove or rename one of them",
        fixes=fixes,
    )


def inherited_overlap(item: CheckedItem, problem: problems.InheritedOverlap) -> Message:
    found, parent = _overlap_of(problem), quote_name(problem.parent, "the parent")
    help, fixes = _constraint_help(item, problem, found, problem.left, problem.body)
    cure = Advice(help, fixes) if help else item.advise(problem, _overriding(item, problem))
    return message(
        problem,
        _describe_overlap(found, f"{'' if problem.variable_part else 'both '}this trait and {parent}"),
        related=_origins(found, [(parent, item.first_line(problem.parent)), ("this trait", problem.span)]),
        notes=_notes(found),
        advice=cure,
    )


def _overriding(item: CheckedItem, problem: problems.InheritedOverlap) -> Iterator[Advice]:
    """Yield the ways to let a trait's member win over the inherited one."""
    member, label = problem.member, problem.label
    is_one_of_several = isinstance(member, tree.MethodPattern) and any(
        not conflict(part, problem.body) for part in ordinary_parts(intersect(fields(problem.left, label)))
    )  # Then `override` would take the constructor's other methods too.
    overriding = (
        advice(
            f"mark it `override` to replace the inherited `{label}`",
            "Add `override`",
            [edits.insert(member.start, "override ")],
        )
        if member
        else None
    )
    if overriding and not is_one_of_several:
        yield overriding
    if written := source_at(item, problem.right, problem.parent.start, atom=True):
        help = f"remove the overlap from the parent with `\\\\ {abbreviated(written, MAX_CODE_LENGTH)}`"
        removal = enclose(
            item, problem.parent, "", f" \\\\ {written}", takes=Level.ARGUMENT, gives=Level.ARGUMENT
        )
        yield advice(help, "Remove it from the parent", removal)
    if overriding:
        yield overriding._replace(help=f"{overriding.help}, with all its methods")


def type_argument_overlap(item: CheckedItem, problem: problems.TypeArgumentOverlap) -> Message:
    a, constraint, found = problem.left, problem.right, _overlap_of(problem)
    who = quote_name(problem.call, "this function")
    name = f"`{problem.name}`" if problem.name not in ("", "_") else "its type argument"
    if variable := unconstrained_variable(found):
        reason = _not_known_disjoint(*variable)
    elif a.bare is constraint.bare:
        reason = f"it is given {quote_type(a)} itself"
    else:
        reason = f"{quote_type(a)} also provides {_describe_shared(found)}"
    function = problem.call.function
    token = function.label if isinstance(function, tree.Project) else getattr(function, "name", None)
    declared = item.checked.references.get(token, ()) if token else ()
    source = declared[0] if len(declared) == 1 else item.first_line(function)
    sides = [("the argument", problem.span), (f"the constraint of {who}", source)]
    help, fixes = _constraint_help(item, problem, found, a, constraint)
    inference = [f"{name} was inferred to be {quote_type(a)}"] if problem.inferred else []
    what = "value" if problem.inferred else "type"
    return message(
        problem,
        f"{who} needs {name} to be disjoint from {quote_type(constraint)}, but {reason}",
        "this overlaps the constraint",
        related=_origins(found, sides, "has"),
        notes=[*inference, *_notes(found)],
        help=help or f"pass a {what} without that part: the function accounts for it already",
        fixes=fixes,
    )


def rename_overlap(item: CheckedItem, problem: problems.RenameOverlap) -> Message:
    e, found = problem.rename, _overlap_of(problem)
    help, fixes = _constraint_help(item, problem, found, problem.left, problem.right)
    return message(
        problem,
        _describe_overlap(found, f"the renamed `{e.old.text}` and the rest"),
        related=_origins(found, [("the rest", item.first_line(e.record)), ("the renaming", e.old.span)]),
        help=help or "choose another label",
        fixes=fixes,
    )


def cannot_subtract(item: CheckedItem, problem: problems.CannotSubtract) -> Message:
    part, removed, action = problem.part, problem.removed, "updated" if problem.updating else "removed"
    help, fixes = _constraint_help(item, problem, Overlap((), part, removed), part, removed)
    if isinstance(part, Var):
        what = f"a field `{removed.label}`" if isinstance(removed, Record) else quote_type(removed)
        text = f"{what} can't be {action} here, since `{part.name}` may have it too"
    elif is_disjoint(part, removed):
        text = f"{quote_type(removed)} can't be {action} here, since it is also inside a recursive type"
        e = next(
            (
                each.record
                for each in reversed(item.nodes_at(problem.span.start))
                if isinstance(each, _REMOVALS)
            ),
            None,
        )
        cure = item.advise(problem, unfolding(item, e, item.checked.facts[e].type) if e else ())
        help, fixes = cure.help, list(cure.fixes)
    else:
        text = (
            f"{quote_type(removed)} can't be removed from {quote_type(part)}: no type says what would be left"
        )
        help = help or "annotate the value with the type that you want to keep"
    return message(problem, text, help=help, fixes=fixes)
