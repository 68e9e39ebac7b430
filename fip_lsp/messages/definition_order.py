"""Advises what to do about a name that is defined too late: further down, or by the item that uses it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fip_lsp.checking.facts import Checked, TermExport
from fip_lsp.messages.edits import insert, start_with_comments
from fip_lsp.messages.expression_edits import source_at
from fip_lsp.messages.phrases import MAX_CODE_LENGTH, Advice, CheckedItem, advice
from fip_lsp.messages.scoping import adding_result_type
from fip_lsp.parsing import tree
from fip_lsp.parsing.items import parse_items
from fip_lsp.text.english import abbreviated, listing
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Edit, Span

_RULE = "an item sees only what comes before it"
_MAX_SHOWN = 3


class Needed(NamedTuple):
    """An item that a later definition needs, itself included. It is the one with the problem, or below it."""

    offset: int  # From the start of the item with the problem.
    parsed: tree.ParsedItem
    checked: Checked
    is_mutual: bool  # Whether it needs the item with the problem in turn.
    is_movable: bool  # Whether no name would come to mean another definition, were it moved up.


def recursion_advice(item: CheckedItem) -> Iterator[Advice]:
    """Yield the ways to let the definition `item` mention itself."""
    node, name = item.parsed.node, item.parsed.name
    if isinstance(node, tree.Definition):
        help = f"a definition can use itself only if it has a result type: `{name} … : T = …`"
        if edits := adding_result_type(item, node, node.body):
            yield advice(
                help.replace(" : T", abbreviated(edits[0].text, MAX_CODE_LENGTH)),
                "Add the result type",
                edits,
                "guess",
            )
        yield Advice(help)
    elif isinstance(node, tree.TypeDefinition):
        help = "an alias can't mention itself"
        if isinstance(node.body, tree.RecordType):
            equals = next(token for token in item.parsed.tokens if token.kind == "=")
            edits = [
                Edit(Span(node.start, node.start + len("type")), "interface"),
                Edit(Span(equals.start, node.body.start), ""),
            ]
            yield advice(f"{help}: use `interface {name}`", "Make it an `interface`", edits)
        yield advice(
            f"{help}: use `fix {name}. …`", f"Add `fix {name}.`", [insert(node.body.start, f"fix {name}. ")]
        )
        yield Advice(
            f"{help}: in an `interface`, its name stands alone for the same type with the same arguments"
        )


def order_advice(item: CheckedItem, name: str, needed: Sequence[Needed]) -> Advice:
    """Say how `item` can use `name`, whose definition is below it and needs these items."""
    mutual = [each for each in needed if each.is_mutual]
    others = [each for each in needed if not each.is_mutual]
    can_move = bool(needed) and all(each.is_movable and not each.parsed.problems for each in needed)
    if not mutual:
        what = "the `open` that brings it" if needed and not needed[-1].parsed.name else "its definition"
        helpers = [each.parsed.name for each in others if each.parsed.name not in (name, "")]
        help = f"{_RULE}: move {what} up" + (f", with {listing(helpers)}" if helpers else "")
        return (
            advice(help, f"Move `{name}` up", _moved_up(item, others, "", []), "sure")
            if can_move
            else Advice(_RULE)
        )
    names = [each.parsed.name for each in mutual]
    if not all(isinstance(each.parsed.node, tree.Definition) for each in mutual):
        example = f"interface {names[0]} {{ … : {{ … : {names[0]} }} }}"
        return Advice(
            f"{listing(names)} mention each other, but {_RULE}: "
            f"write one out inside the other, as in `{example}`"
        )
    record = names[0] + "".join([each[0].upper() + each[1:] for each in names[1:_MAX_SHOWN]])
    while item.trials.export(record) or any(record in each.parsed.mentions for each in needed):
        record += "'"
    types = [_declared_type(item, each) for each in mutual]
    more = "; …" * (len(names) > _MAX_SHOWN)
    shown = [(name, abbreviated(a, 40) or "…") for name, a in zip(names[:_MAX_SHOWN], types, strict=False)]
    header = "; ".join([f"{name} : {a}" for name, a in shown]) + more
    fields = "; ".join([f"{name} … = …" for name, _ in shown]) + more
    help = (
        f"{listing(names)} call each other, but {_RULE}: make them the fields of one recursive record, "
        f"`{record} : {{ {header} }} = open {record} in {{ {fields} }}`"
    )
    if not (can_move and all(types)):
        return Advice(help)
    edits = _moved_up(item, others, _as_record(record, mutual, types), mutual)
    return advice(help, "Make them the fields of a recursive record", edits, "sure")


def _declared_type(item: CheckedItem, definition: Needed) -> str:
    """Write the type of a definition, if it has a result type or its body shows one."""
    export = definition.checked.export
    return source_at(item, export.type, 0) if isinstance(export, TermExport) else ""


def _code(parsed: tree.ParsedItem) -> str:
    """Return an item with the comments about it, and with its `;`."""
    start, last = start_with_comments(parsed), parsed.tokens[-1]
    return (parsed.text[start : last.end] + ";" * (last.kind != ";") + parsed.text[last.end :]).strip()


def _moved_up(
    item: CheckedItem, moved: Sequence[Needed], text: str, replaced: Sequence[Needed]
) -> list[Edit]:
    """Put some items above `item`, and `text` in place of the `replaced` ones, which start with it."""
    start = start_with_comments(item.parsed)
    above = "".join([_code(each.parsed) + "\n" for each in moved])
    end = len(item.parsed.text.rstrip()) if replaced else start
    edits = [Edit(Span(start, end), above + text)]
    for each in [*moved, *replaced[1:]]:
        before = each.parsed.text[: start_with_comments(each.parsed)]
        edits.append(
            Edit(Span(len(before) if before.strip() else 0, len(each.parsed.text)).shift(each.offset), "")
        )
    return edits


def _as_record(record: str, members: Sequence[Needed], types: Sequence[str]) -> str:
    names = [each.parsed.name for each in members]
    header = "; ".join([f"{name} : {a}" for name, a in zip(names, types, strict=True)])
    lines = [
        f"{record} : {{ {header} }} = open {record} in {{",
        *[_as_field(each.parsed) for each in members],
        "};",
    ]
    return "\n".join([*lines, *[f"{name} = {record}.{name};" for name in names]])


def _as_field(parsed: tree.ParsedItem) -> str:
    """Indent a definition. One without parameters loses its type, which a field can't have."""
    node, text = parsed.node, _code(parsed)
    assert isinstance(node, tree.Definition)
    if node.result and not node.params:
        text = text.replace(parsed.text[node.start : node.result.end], node.name.text, 1)
    if any(LINE_END.search(parsed.text, token.start, token.end) for token in parsed.tokens):
        return "  " + text  # Its other lines may be in a document.
    return "\n".join([f"  {line}".rstrip() for line in LINE_END.split(text)])


def joining_signature(item: CheckedItem, below: str) -> Iterator[Advice]:
    """Yield the edit that makes one item of the signature `item` and of its definition, which is `below`."""
    definition = parse_items(below)[0]
    node, code = (
        definition.node,
        [token for token in item.parsed.tokens if token.kind != ";" or token is not item.parsed.tokens[-1]],
    )
    first = next((token for token in code[1:] if token.text not in (":", "::")), None)
    if not (first and isinstance(node, tree.Definition)) or node.result or definition.problems:
        return
    written = item.parsed.text[first.start : code[-1].end]
    params = " ".join([below[param.start : param.end] for param in node.params])
    equals = next(
        token
        for token in definition.tokens
        if token.kind == "=" and token.start >= [node.name, *node.params][-1].end
    )
    head = f"{node.name.text} : {written} =" + (f" \\{params} ->" if params else "")
    whole = Span(0, len(item.parsed.text))
    outcome = item.trials.outcome([Edit(whole, head + below[equals.end :])])
    if outcome and outcome.is_clean:
        between = below[: node.start] if below[: node.start].strip() else ""
        edit = Edit(Span(code[0].start, whole.end + equals.end), between.lstrip() + head)
        yield advice(
            f"write the two as one: `{abbreviated(' '.join(head.split()), 80)} …`",
            "Join them",
            [edit],
            "sure",
        )
