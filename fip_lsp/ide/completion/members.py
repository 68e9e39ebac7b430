"""Completes the patterns and fields that a trait's body or a record still lacks."""

from itertools import pairwise

from fip_lsp.calculus.shapes import conjuncts
from fip_lsp.calculus.types import TOP, And, Type, intersect
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.members import InterfaceMember, missing_members
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.ide.completion.context import CompletionContext
from fip_lsp.ide.completion.entries import MAX_DETAIL, CompletionEntry, Completions, matcher
from fip_lsp.ide.completion.positions import MemberPosition
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Span

_IN_BODY = (tree.Paren, tree.Merge, tree.Let, tree.Open)  # What may stand between a trait and its record.


def complete_member(context: CompletionContext, position: MemberPosition) -> Completions:
    """The members that are lacking or, after `override`, those that are inherited."""
    text, (start, end), field = context.item.parsed.text, context.word, position.field
    wanted, inherited = _lacking(position, context.checked)
    members, matches = inherited if field.override else wanted, matcher(context.prefix)
    members.sort(key=lambda member: not member.path.startswith(context.prefix))
    if isinstance(field, tree.Field):
        heads = [(member, member.left_side) for member in members if matches(member.path)]
    elif position.name is field.method:
        constructor = field.constructor and field.constructor.text
        methods = {
            member.label: member
            for member in members
            if member.constructor and constructor in (None, member.constructor) and matches(member.label)
        }
        heads = [(member, member.left_side.partition(".")[2]) for member in methods.values()]
    else:
        apart = text[start - 1 : start] != "("  # If the `(` stands apart from the word, it stays.
        start, end = start - (not apart), end + text.startswith(")", end)  # The editor may have closed it.
        patterns = [member for member in members if member.constructor and matches(member.path)]
        heads = [(member, member.left_side[apart:]) for member in patterns]
    rest = LINE_END.split(text[end:], maxsplit=1)[0].strip()
    entries = [_entry(member, head, rest) for member, head in heads]
    if inherited and context.marked.accepts("override") and matches("override"):
        entries.append(CompletionEntry("override", "keyword"))
    return Completions(Span(start, end), entries)


def _entry(member: InterfaceMember, head: str, rest: str) -> CompletionEntry:
    """The entry that inserts `head`, and its ` = ` too unless the `rest` of the line has code."""
    entry = CompletionEntry(
        head,
        "method" if member.constructor else "field",
        show_type(member.type, MAX_DETAIL),
        site=member.site,
    )
    if rest and not rest.startswith(("}", ";", "--")):
        if "=" in rest and not head.startswith("("):  # Only the label is being changed.
            return entry._replace(text=member.label)
        return entry
    return entry._replace(text=f"{head} = ", snippet=f"{head} = $0{'' if rest[:1] in ('}', ';') else ';'}")


def _lacking(
    position: MemberPosition, checked: Checked
) -> tuple[list[InterfaceMember], list[InterfaceMember]]:
    """The members that are wanted, and the inherited ones that could be overridden."""
    record = position.path[-1]
    assert isinstance(record, tree.Record)
    fact = checked.facts.get(record)
    wanted = (fact.contextual or fact.expected) if fact else None
    around = reversed(list(pairwise(position.path)))
    owner, body = next(((up, node) for up, node in around if not isinstance(up, _IN_BODY)), (None, record))
    if isinstance(owner, tree.Trait) and body is owner.body:
        inherited, given = _inherited(owner, checked), _given(body, record, position.field, checked)
    else:
        inherited, given = TOP, _given(record, record, position.field, checked)
    return missing_members(wanted or TOP, And(inherited, given)), missing_members(inherited, given)


def _given(body: tree.Node, record: tree.Record, edited: tree.Node, checked: Checked) -> Type:
    """What `body` provides, default patterns included, less the `edited` field of `record`."""
    own: dict[tree.Node, Type] = {
        field: checked.facts[field].type for field in record.fields if field in checked.facts
    }
    whole = checked.facts[body].synthesized if body in checked.facts else None
    parts = conjuncts(whole) if whole else own.values()
    return intersect([part for part in parts if edited not in own or part is not own[edited]])


def _inherited(trait: tree.Trait, checked: Checked) -> Type:
    fact = trait.inherits and checked.facts.get(trait.inherits)
    parent = fact and as_trait(fact.type)
    return parent.result if parent else TOP
