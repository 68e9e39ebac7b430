"""In a trait's body or a record, the patterns and fields that its interface still lacks."""

from itertools import pairwise

from fip_lsp.calculus.shapes import conjuncts
from fip_lsp.calculus.types import TOP, And, Type, intersect
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.members import Member, missing_members
from fip_lsp.checking.trait_types import as_trait
from fip_lsp.ide.completion.entries import Completions, Entry, matcher
from fip_lsp.ide.completion.slots import MemberSlot
from fip_lsp.ide.completion.typed import Typed
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Span

_IN_BODY = (tree.Paren, tree.Merge, tree.Let, tree.Open)  # What may stand between a trait and its record.


def complete_member(typed: Typed, slot: MemberSlot) -> Completions:
    text, (start, end) = typed.item.parsed.text, typed.word
    wanted, inherited = _lacking(typed, slot)
    members, matches = inherited if slot.overrides else wanted, matcher(typed.prefix)
    members.sort(key=lambda member: not member.path.startswith(typed.prefix))
    if len(slot.head) > 1:  # The pattern is written up to its dot.
        constructor = _constructor(slot.head)
        methods = {
            member.label: member
            for member in members
            if member.constructor and constructor in (None, member.constructor) and matches(member.label)
        }
        heads = [(member, member.head.partition(").")[2]) for member in methods.values()]
    elif slot.head:
        apart = slot.head[0].end < start  # If the `(` stands apart from the word, it stays.
        start, end = start - (not apart), end + text.startswith(")", end)  # The editor may have closed it.
        patterns = [member for member in members if member.constructor and matches(member.path)]
        heads = [(member, member.head[apart:]) for member in patterns]
    else:
        heads = [(member, member.head) for member in members if matches(member.path)]
    rest = text[end:].partition("\n")[0].strip()
    entries = [_entry(member, head, rest) for member, head in heads]
    if inherited and not (slot.head or slot.overrides) and matches("override"):
        entries.append(Entry("override", "keyword"))
    return Completions(Span(start, end), entries)


def _constructor(head: list[tree.Token]) -> str | None:
    """None in a default pattern."""
    kinds = [token.kind for token in head]
    opening = 0 if kinds[0] == "(" else kinds.index("@") + 1 if "@" in kinds else len(head)
    return head[opening + 1].text if opening + 1 < len(head) else None


def _entry(member: Member, head: str, rest: str) -> Entry:
    """`rest` is what follows on the line."""
    entry = Entry(
        head, "method" if member.constructor else "field", show_type(member.type, 80), site=member.site
    )
    if rest and not rest.startswith(("}", ";", "--")):
        if "=" in rest and not head.startswith("("):  # Only the label is being changed.
            return entry._replace(text=member.label)
        return entry
    return entry._replace(text=f"{head} = ", snippet=f"{head} = $0{'' if rest[:1] in ('}', ';') else ';'}")


def _lacking(typed: Typed, slot: MemberSlot) -> tuple[list[Member], list[Member]]:
    """The members that are wanted, and the inherited ones that could be overridden."""
    checked, record = typed.item.module.checked(typed.item), slot.path[-1]
    assert isinstance(record, tree.Record)
    fact = checked.facts.get(record)
    wanted = (fact.contextual or fact.expected) if fact else None
    around = reversed(list(pairwise(slot.path)))
    owner, body = next(((up, node) for up, node in around if not isinstance(up, _IN_BODY)), (None, record))
    if isinstance(owner, tree.Trait) and body is owner.body:
        inherited, given = _inherited(owner, checked), _given(body, record, typed, checked)
    else:
        inherited, given = TOP, _given(record, record, typed, checked)
    return missing_members(wanted or TOP, And(inherited, given)), missing_members(inherited, given)


def _given(body: tree.Node, record: tree.Record, typed: Typed, checked: Checked) -> Type:
    """What `body` provides, default patterns included, less the field of `record` that is at the cursor."""
    own = {field: checked.facts[field].type for field in record.fields if field in checked.facts}
    whole = checked.facts[body].synthesized if body in checked.facts else None
    unfinished = [a for field, a in own.items() if _is_being_typed(field, typed)]
    return intersect(
        [part for part in (conjuncts(whole) if whole else own.values()) if part not in unfinished]
    )


def _is_being_typed(field: tree.Field | tree.MethodPattern, typed: Typed) -> bool:
    names = [field.label] if isinstance(field, tree.Field) else [field.constructor, field.method]
    return any(name and name.start == typed.word.start < typed.word.end for name in names)


def _inherited(trait: tree.Trait, checked: Checked) -> Type:
    fact = trait.inherits and checked.facts.get(trait.inherits)
    parent = fact and as_trait(fact.type)
    return parent.result if parent else TOP
