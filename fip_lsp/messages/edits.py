"""Builds the edits behind quick fixes. They go by an item's tokens, and keep its comments and layout."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter

from fip_lsp.calculus.types import TOP, And, Type, Var
from fip_lsp.checking.facts import Checked, InferredArguments
from fip_lsp.parsing import tree
from fip_lsp.parsing.comments import first_line_expectation
from fip_lsp.parsing.precedence import Level, least_level, level_of
from fip_lsp.parsing.strict import is_pragma
from fip_lsp.parsing.walk import children, path_to
from fip_lsp.printing.types import fitting_type, show_type
from fip_lsp.text.diagnostics import Change, Fix
from fip_lsp.text.english import listing
from fip_lsp.text.lines import LINE_END, indent_at, line_end_of, starts_line
from fip_lsp.text.spans import Edit, Span

_MAX_SOURCE_LENGTH = 4000  # Of a type that a fix writes.
_MAX_REMOVED_LABELS = 6


def insert(offset: int, text: str) -> Edit:
    return Edit(Span(offset, offset), text)


def with_line_ends_of(text: str, edit: Edit) -> Edit:
    """Give an edit the kind of line ends that `text` has."""
    return Edit(edit.span, LINE_END.sub(line_end_of(text), edit.text))


def respellings(span: Span, words: Sequence[str], *, changes: Change = "nothing") -> list[Fix]:
    """Offer each of `words` in place of what is at `span`."""
    return [Fix(f"Change to `{word}`", (Edit(span, word),), changes) for word in words]


def source_of(a: Type, *, atom: bool = False, paper: bool = False) -> str:
    """Write `a` as source code. The result is empty if it is too long, or an error has hidden a part."""
    return "" if a.unknowns else fitting_type(a, _MAX_SOURCE_LENGTH, atom=atom, paper=paper) or ""


def add_type_arguments(parsed: tree.ParsedItem, arguments: InferredArguments) -> Edit | None:
    """Write out type arguments, if their types can be written."""
    return insert_type_arguments(parsed, arguments, [source_of(a, atom=True) for a in arguments.types])


def insert_type_arguments(
    parsed: tree.ParsedItem, arguments: InferredArguments, written: Sequence[str]
) -> Edit | None:
    """Put the `written` types where `arguments` are left out, unless one of them is empty."""
    call, at = arguments.call, arguments.offset
    if not all(written):
        return None
    if parsed.text[call.start - 1 : call.start] == "\\":  # In a document, a space would end the command.
        return insert(at, "".join([f"@{each}" for each in written]))
    gap = " " if at == call.arguments[arguments.position].start else ""
    return insert(at, "".join([f" @{each}" for each in written]) + gap)


def constraint_with(x: Var, other: Type) -> Type:
    """Return the constraint of `x` with `other` added."""
    return other if x.constraint is TOP else And(x.constraint, other)


def constrain(checked: Checked, x: Var, other: Type) -> list[Fix]:
    """Offer to add `other` to the constraint of `x`, if that is written and can mention it."""
    declaration = checked.declarations.get(x.site) if x.site else None
    if not declaration or not isinstance(declaration.node, tree.TypeParam) or declaration.inferred:
        return []
    constraint = source_of(constraint_with(x, other))
    if other.free > x.level or not constraint:
        return []
    text = f"({x.name} * {constraint})"
    title = f"Add the constraint `{x.name} * {show_type(other, 50)}`"
    return [Fix(title, (Edit(declaration.node.span, text),))]


def remove_labels(operand: tree.Expr, labels: Sequence[str]) -> list[Fix]:
    """Offer to remove these labels from the right operand of a merge."""
    if len(labels) > _MAX_REMOVED_LABELS:
        return []
    removed = "".join(f" \\ {label}" for label in labels)
    changes = [insert(operand.end, removed)]
    if level_of(operand) < Level.ARGUMENT:
        changes = [insert(operand.start, "("), insert(operand.end, ")" + removed)]
    return [Fix(f"Remove {listing(labels, _MAX_REMOVED_LABELS)} from the right side", tuple(changes))]


def _removal(parsed: tree.ParsedItem, span: Span) -> Edit:
    """Remove the code in `span`. Its comments stay, each with the white space that follows it."""
    kept = [
        parsed.text[comment.start : min(span.end, _next_start(parsed, comment.end))]
        for comment in parsed.comments
        if span.start <= comment.start < span.end
    ]
    return Edit(span, "".join(kept))


def removal_with_space(parsed: tree.ParsedItem, span: Span) -> Edit:
    """Remove the code in `span`, and the white space before it unless a comment ends there."""
    start = previous_end(parsed, span.start)
    is_after_comment = any(comment.end == start for comment in parsed.comments)
    return _removal(parsed, Span(span.start if is_after_comment else start, span.end))


def start_with_comments(parsed: tree.ParsedItem) -> int:
    """Return where an item and the comments about it start. A file's header, such as a licence, is before."""
    text, start = parsed.text, parsed.tokens[0].start
    expectation = first_line_expectation(parsed)
    for comment in () if isinstance(parsed.node, tree.Import) else reversed(parsed.comments):
        if comment.start < start:
            is_apart = len(LINE_END.findall(text, comment.end, start)) > 1
            if is_apart or is_pragma(comment) or (expectation and comment.start <= expectation.start):
                break
            start = comment.start
    return len(text[:start].rstrip(" \t"))


def remove_let(parsed: tree.ParsedItem, e: tree.Let) -> Fix:
    """Offer to replace a `let` by its body, in parentheses if an operator beside it could take a part."""
    assert parsed.node
    parent = next((node for node in path_to(parsed.node, e.start) if e in children(node)), None)
    head = _removal(parsed, Span(e.start, e.body.start))
    edits: tuple[Edit, ...] = (head,)
    if level_of(e.body) < least_level(parent, e):
        edits = Edit(head.span, head.text + "("), insert(e.end, ")")
    return Fix(f"Remove `{e.name.text}`", edits)


def remove_open(parsed: tree.ParsedItem, before: str) -> Edit:
    """Remove an `open`, with its line if nothing else is on it. `before` is the previous item's text."""
    text, start = parsed.text, parsed.tokens[0].start
    end = _next_start(parsed, parsed.tokens[-1].end)
    if end == len(text):  # The item takes the end of its line.
        alone = starts_line(before + text, len(before) + start)
        start, end = (start - len(indent_at(text, start)), end) if alone else (start, parsed.tokens[-1].end)
    return _removal(parsed, Span(start, end))


def remove_field(parsed: tree.ParsedItem, field: tree.Node, which: str) -> Fix:
    """Offer to remove a field with its `;`. `which` tells it from the other field with its label."""
    semicolon = _semicolon_after(parsed, field)
    end = (semicolon or field).end
    before, after = previous_end(parsed, field.start), _next_start(parsed, end)
    following = _first_from(parsed.tokens, end)
    is_last = following and following.start == after and following.kind == "}"
    has_comments = any(before <= comment.end <= end for comment in parsed.comments)
    # The last field takes the white space before it, so that the brace stays where it is.
    span = Span(before, end) if is_last and not has_comments else Span(field.start, after)
    return Fix(f"Remove the {which} field", (_removal(parsed, span),))


def add_cases(parsed: tree.ParsedItem, e: tree.Switch, cases: Sequence[str]) -> tuple[Edit, ...]:
    """Put `cases` last in a `switch`, each on a line of its own unless the `switch` is on one line."""
    text = parsed.text
    # A `switch` that ends the last case would take the new ones.
    inner = next((n for n in path_to(e, e.end)[1:] if isinstance(n, tree.Switch) and n.end == e.end), None)
    opening, closing = ((insert(inner.start, "("),), ")") if inner else ((), "")
    if not LINE_END.search(text, e.start, e.end):
        return (*opening, insert(e.end, closing + "".join(f" {case}" for case in cases)))
    indents = [indent_at(text, case.start) for case in e.cases if starts_line(text, case.start)]
    indent = indents[-1] if indents else indent_at(text, e.start) + "  "
    added = "".join(f"\n{indent}{case}" for case in cases)
    # A comment stays on the line of the case that it is about. Any `;` or bracket before it moves down.
    line_end = LINE_END.search(text, e.end)
    rest = Span(e.end, line_end.start() if line_end else len(text))
    trailing = next((comment for comment in parsed.comments if rest.touches(comment.start)), None)
    if trailing and not trailing.text.startswith("-->") and _next_start(parsed, trailing.end) >= rest.end:
        between = [token for token in parsed.tokens if e.end <= token.start < trailing.start]
        if all(token.kind in (";", ")", "]", "}") for token in between):
            split = previous_end(parsed, trailing.start)
            moved = closing + text[split : trailing.end] + added + text[e.end : split]
            return (*opening, Edit(Span(e.end, trailing.end), moved))
    return (*opening, insert(e.end, closing + added))


def add_fields(parsed: tree.ParsedItem, record: tree.Record, fields: Sequence[str]) -> tuple[Edit, ...]:
    """Put `fields` last in a record, each on a line of its own unless the record is on one line."""
    text, end = parsed.text, previous_end(parsed, record.end - 1)
    if not record.fields:
        outer = indent_at(text, record.start)
        lines = "".join(f"\n{outer}  {field};" for field in fields) + f"\n{outer}"
        is_braced = text[record.start] == "{"  # Or else it is `⊤`.
        return (Edit(Span(end, record.end - 1), lines) if is_braced else Edit(record.span, f"{{{lines}}}"),)
    last = record.fields[-1]
    if LINE_END.search(text, record.start, record.end):
        added = "".join(f"\n{indent_at(text, last.start)}{field};" for field in fields)
    else:
        added = " " + "; ".join(fields)
    if _semicolon_after(parsed, last):
        return (insert(end, added),)
    return (insert(end, ";" + added),) if end == last.end else (insert(last.end, ";"), insert(end, added))


def previous_end(parsed: tree.ParsedItem, offset: int) -> int:
    """Return where the last token or comment before `offset` ends."""
    ends = [
        tokens[count - 1].end
        for tokens in (parsed.tokens, parsed.comments)
        if (count := bisect_left(tokens, offset, key=attrgetter("start")))
    ]
    return max(ends, default=0)


def _next_start(parsed: tree.ParsedItem, offset: int) -> int:
    """Return where the first token or comment from `offset` on starts, or else the end of the item."""
    following = _first_from(parsed.tokens, offset), _first_from(parsed.comments, offset)
    return min((each.start for each in following if each), default=len(parsed.text))


def _first_from(tokens: Sequence[tree.Token], offset: int) -> tree.Token | None:
    index = bisect_left(tokens, offset, key=attrgetter("start"))
    return tokens[index] if index < len(tokens) else None


def _semicolon_after(parsed: tree.ParsedItem, field: tree.Node) -> tree.Token | None:
    following = _first_from(parsed.tokens, field.end)
    return following if following and following.kind == ";" else None
