"""Errors about self: `new` on a trait that lacks something, and inheritance."""

from fip_lsp.calculus.reasons import Mismatch, mismatches
from fip_lsp.calculus.shapes import fields, meet, of_form
from fip_lsp.calculus.subtyping import is_subtype
from fip_lsp.calculus.types import Arrow, Record, Type
from fip_lsp.checking import hints
from fip_lsp.checking.context import Context, Member
from fip_lsp.checking.errors.edits import insert, source_of
from fip_lsp.checking.errors.mismatch import Related, absent_field, account, narrow
from fip_lsp.checking.errors.paths import labels, name_of, short
from fip_lsp.checking.facts import Failure
from fip_lsp.checking.projection import labels_of
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.diagnostics import Fix, Message
from fip_lsp.text.english import listing, nearest
from fip_lsp.text.spans import Edit, Site, Span

Asker = tuple[str, Span | Site]


def report_incomplete(cx: Context, span: Span, e: tree.Node, whole: Type, trait: Arrow) -> None:
    """`new` needs the output to be below the self type."""
    output, needs = trait.result, trait.param
    cx.out.failures.append(Failure(span, "subtype", output, needs))
    failures = mismatches(output, needs)
    absent = [(failure, field) for failure in failures if (field := _lacking(failure))]
    askers = _dependents(output, absent) or _askers(cx, e, whole, output)
    names = list(dict.fromkeys(name for name, _ in askers if name))
    who = listing(names, 3) if names else "its own self type"
    related: Related = [
        (place, f"`{name}` asks for it" if name else "this asks for it") for name, place in askers[:3]
    ]
    built = f"`{name_of(e)}`" if name_of(e) else "this trait" if isinstance(e, tree.New) else "this document"
    notes: tuple[str, ...] = ()
    if absent:
        lacking = list(dict.fromkeys(field.label for _, field in absent))
        message = f"{built} is incomplete: it lacks {listing(lacking)}, needed by {who}"
        declared = {field.label: field for _, field in absent}
        related += [
            (field.site, f"`{label}` is declared here") for label, field in declared.items() if field.site
        ][:3]
        notes = tuple(_where(field, absent) for field in list(declared.values())[:5])
        help = f"merge in a trait that provides {listing(lacking, 3)}"
        help += "" if isinstance(e, tree.New) else ", where the constructors are put together"
    else:
        detail = account(cx, failures)
        message = f"{built} can't be the self that {who} asks for: {detail.message}"
        related, help = related + detail.related, detail.help
    problem = Message(
        "incomplete-trait", message, span, "self must have all that it asks for", tuple(related), notes, help
    )
    cx.report(problem, once=None if isinstance(e, tree.New) else (tuple(names), notes[:1] or message))


def _lacking(failure: Mismatch) -> Record | None:
    """The field that the output lacks. Or else one that a constructor's self lacks."""
    turns = [step for step in failure.path if step.into in ("parameter", "constraint")]
    return absent_field(failure) if len(turns) <= 1 else None


def _where(field: Record, absent: list[tuple[Mismatch, Record]]) -> str:
    holders = [
        path[0] for failure, other in absent if other.label == field.label and (path := labels(failure.path))
    ]
    member = f"`{field.label} : {show_type(field.field, 50)}`"
    return (
        f"{member} is missing from {listing(list(dict.fromkeys(holders)))}"
        if holders
        else f"self needs {member}"
    )


def _dependents(output: Type, absent: list[tuple[Mismatch, Record]]) -> list[Asker]:
    """The traits whose constructors depend, by `=>`, on a method that is missing."""
    found: dict[str, Asker] = {}
    for failure, field in absent:
        for constructor in labels(failure.path)[:1]:
            for record in fields(output, constructor):
                for _, trait in hints.signatures(record.field):
                    if (
                        record.site
                        and fields(trait.param, field.label)
                        and not fields(trait.result, field.label)
                    ):
                        found.setdefault(record.site.owner, (record.site.owner, record.site))
    return list(found.values())


def _askers(cx: Context, e: tree.Node, whole: Type, output: Type) -> list[Asker]:
    """The operands, or else the conjuncts, whose self type isn't met."""
    if isinstance(e, tree.New):
        inner = e.trait
        while isinstance(inner, tree.Paren):
            inner = inner.inner
        return [
            (
                name_of(operand),
                narrow(cx, (operand.self or operand if isinstance(operand, tree.Trait) else operand).span),
            )
            for operand in (inner.operands if isinstance(inner, tree.Merge) else [inner])
            if (trait := hints.as_trait(cx.out.facts[operand].type)) and not is_subtype(output, trait.param)
        ]
    unmet = [trait for trait in of_form(whole, Arrow) if not is_subtype(output, trait.param)]
    sites = [record.site for trait in unmet for record in of_form(trait.result, Record)[:1] if record.site]
    return [(site.owner, site) for site in sites if site.owner]


def report_parent_self(cx: Context, e: tree.Trait, parent: tree.Expr, own: Type, needs: Type) -> None:
    span = narrow(cx, parent.span)
    cx.out.failures.append(Failure(span, "subtype", own, needs))
    who = f"`{name_of(parent)}`" if name_of(parent) else "the parent"
    failures = mismatches(own, needs)
    absent = [field for failure in failures if not failure.path and (field := absent_field(failure))]
    what = listing([field.label for field in absent]) if absent else short(failures[0].right)
    message = f"{who} needs {what} from self, which this trait's self type doesn't promise"
    if not e.self:
        message = f"{who} needs {what} from self, but this trait declares no self"
    related: Related = [
        (field.site, f"`{field.label}` is declared here") for field in absent[:3] if field.site
    ]
    text = show_type(meet([own, needs]))
    name = e.self.name.text if e.self else "self"
    fixes: tuple[Fix, ...] = ()
    if source_of(meet([own, needs])) and (not e.self or e.self.type):
        edit = (
            Edit(e.self.type.span, text)
            if e.self and e.self.type
            else insert(e.start + len("trait"), f" [self : {text}]")
        )
        fixes = (Fix("Ask for it in the self type", (edit,)),)
    help = f"declare it: `trait [{name} : {text if len(text) < 60 else '…'}] …`"
    cx.report(Message("unmet-self-type", message, span, "inherited here", tuple(related), (), help, fixes))


def report_needless_override(cx: Context, member: Member, parent: Type | None) -> None:
    keyword = member.node.override
    assert keyword
    similar = nearest(member.label, labels_of(parent)) if parent else []
    why = "the parent has no such field" if parent else "this trait inherits nothing"
    rest = cx.parsed.text[keyword.end :]
    fix = Fix(
        "Remove `override`", (Edit(Span(keyword.start, keyword.end + len(rest) - len(rest.lstrip())), ""),)
    )
    help = f"did you mean `{similar[0]}`?" if similar else "remove `override`"
    message = f"`{member.label}` overrides nothing"
    cx.report(
        Message("needless-override", message, keyword.span, why, help=help, fixes=(fix,), severity="warning")
    )
