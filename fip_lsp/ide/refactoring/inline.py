"""Inlines a `let` or a definition: one use of it, or all of them together with the name itself."""

from collections.abc import Callable
from itertools import count, islice, pairwise

from fip_lsp.analysis.module import Item, Module
from fip_lsp.ide.cursor import name_at
from fip_lsp.ide.navigation.related_files import importers_of
from fip_lsp.ide.refactoring.drafts import Draft
from fip_lsp.ide.refactoring.expansions import Binder, expansions
from fip_lsp.messages.edits import insert, start_with_comments
from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import inline_blanks_end
from fip_lsp.text.diagnostics import Fix
from fip_lsp.text.lines import LINE_END, indent_at, line_end_of, starts_line
from fip_lsp.text.spans import Edit, Site, Span
from fip_lsp.text.tasks import Task

# Editors ask whenever the cursor moves, and each trial checks a whole item.
_MAX_USES = 50
_MAX_WORK = 10_000  # An item's tokens times its uses, up to which each use gets trials of its own.


def inlinings(module: Module, span: Span) -> Task[list[Fix]]:
    """Offer to inline the name at `span`: there, if that is a use, and everywhere, if it is declared here."""
    cursor = name_at(module, span.start)
    if not (cursor and cursor.name and span.end <= cursor.place(cursor.name).end and len(cursor.sites) == 1):
        return []
    declared = module.workspace.declaration(site := cursor.sites[0])
    if not (declared and isinstance(node := declared[1].node, tree.Let | tree.Definition)):
        return []
    owner, draft = Draft.of(declared[0]), Draft.of(cursor.item)
    if not (owner and draft) or any(_inside(use, node) for use in _uses(owner, site)):  # It is recursive.
        return []
    if cursor.name is node.name:
        fix = yield from (_let(owner, node) if isinstance(node, tree.Let) else _definition(owner, site))
    elif isinstance(node, tree.Let) and len(_uses(draft, site)) == 1:
        fix = yield from _let(draft, node)
    else:
        after = yield from _without_use(draft, cursor.name, Binder(owner, node))
        fix = after.as_fix(f"Inline this use of `{node.name.text}`") if after else None
    return [fix] if fix else []


def is_on_definition(module: Module, offset: int) -> bool:
    """Whether `offset` is on the name of a top-level definition, which other files may use."""
    cursor = name_at(module, offset)
    return cursor is not None and len(cursor.path) == 2 and isinstance(cursor.path[0], tree.Definition)


def _uses(draft: Draft, site: Site) -> list[tree.Token]:
    """List the uses of a name in the order of the text."""
    declaration = draft.checked.declarations.get(site)
    uses = [token for token, sites in draft.checked.references.items() if sites == (site,)]
    return sorted(
        (use for use in uses if not declaration or use is not declaration.name), key=lambda use: use.start
    )


def _inside(use: tree.Token, node: tree.Let | tree.Definition) -> bool:
    return node.start <= use.start < tree.value_of(node).end


def _let(start: Draft, node: tree.Let) -> Task[Fix | None]:
    """Inline every use of a `let`, and remove it."""

    def find(draft: Draft) -> tuple[Binder, Site]:
        *_, let, name = draft.path_to(node.name.span)  # Its uses come after it, so it stays in its place.
        assert isinstance(let, tree.Let) and isinstance(name, tree.Token)
        return Binder(draft, let), draft.checked.references[name][0]

    name, uses = node.name.text, _uses(start, find(start)[1])
    if not 0 < len(uses) <= _MAX_USES:
        return None
    draft: Draft | None = start
    if any(
        token.text == name for token in start.parsed.tokens if _inside(token, node) and token is not node.name
    ):
        # Until it is removed, it would capture the `x` that `let x = x + 1` hides.
        unused = next(each for n in count() if (each := f"{name}{n}") not in start.parsed.mentions)
        draft = yield from start.edited([Edit(token.span, unused) for token in (node.name, *uses)])
    draft = (yield from _without_uses(draft, find)) if draft else None
    draft = (yield from draft.first_edited(_removals(draft, find(draft)[0]))) if draft else None
    return draft.as_fix(f"Inline `{name}`") if draft else None


def _without_uses(start: Draft, find: Callable[[Draft], tuple[Binder, Site]]) -> Task[Draft | None]:
    """Inline all the uses in an item: at once if the plainest text does for each, as it mostly does.

    Or else they go one by one, the last first, since a call's arguments may hold others. In a large item
    that would take too long, so all are written in the same way.
    """
    binder, site = find(start)
    uses = _uses(start, site)
    is_large = len(uses) * len(start.parsed.tokens) > _MAX_WORK
    ways = zip(*[expansions(start, use, binder) for use in uses], strict=False)
    attempts = (
        edits
        for edits in islice(ways, None if is_large else 1)
        if all(a.span.end <= b.span.start for a, b in pairwise(edits))
    )
    draft = yield from start.first_edited(attempts, binder.as_definition)
    if draft is None and not is_large:
        draft = start
        for _ in uses:
            binder, site = find(draft)
            if left := _uses(draft, site):
                draft = yield from _without_use(draft, left[-1], binder)
            if draft is None:
                break
    return draft if draft and not _uses(draft, find(draft)[1]) else None


def _without_use(draft: Draft, use: tree.Token, binder: Binder) -> Task[Draft | None]:
    return draft.first_edited([[edit] for edit in expansions(draft, use, binder)], binder.as_definition)


def _removals(draft: Draft, binder: Binder) -> list[list[Edit]]:
    """List the ways to replace a `let` by its body: as it is, and in parentheses."""
    let = binder.node
    head = Span(let.start, let.body.start)
    comments = _comments_around(draft, head, binder.value)
    return [[Edit(head, comments)], [Edit(head, comments + "("), insert(let.end, ")")]]


def _comments_around(draft: Draft, span: Span, value: tree.Expr) -> str:
    """Return the comments in `span` that `value` doesn't take along, ready for code to follow them."""
    text = draft.item.module.text
    new_line = line_end_of(text) + indent_at(draft.parsed.text, span.start)
    return "".join(
        draft.text_of(comment).rstrip() + (new_line if comment.text.startswith("--") else " ")
        for comment in draft.comments_in(span)
        if not value.start <= comment.start < value.end
    )


def _definition(owner: Draft, site: Site) -> Task[Fix | None]:
    """Inline every use of a definition in its file, and remove it unless another file uses it."""
    item, module, node = owner.item, owner.item.module, owner.root
    assert isinstance(node, tree.Definition)
    users = yield from _users(module, item)
    drafts = [*filter(None, map(Draft.of, users[: _MAX_USES + 1]))]
    if len(drafts) < len(users) or not 0 < sum(len(_uses(draft, site)) for draft in drafts) <= _MAX_USES:
        return None
    edits = []
    for start in drafts:
        draft = yield from _without_uses(start, lambda _: (Binder(owner, node), site))
        if draft is None:
            return None
        edits.append(draft.as_edit())
    for other in (yield from importers_of(module)):
        if (yield from _users(other, item)):
            return Fix(f"Inline `{item.name}` in this file", tuple(edits))
    return Fix(f"Inline `{item.name}`", (_removal(owner, node), *edits))


def _users(module: Module, definition: Item) -> Task[list[Item]]:
    """List the items of `module` that use a definition. One with an error may, if it mentions the name."""
    found = []
    for item in module.items:
        if definition.name in item.parsed.mentions and module.resolve(definition.name, item) is definition:
            yield from module.checking(item)
            if module.checked(item).faulty or definition.name in module.checked(item).uses:
                found.append(item)
    return found


def _removal(owner: Draft, node: tree.Definition) -> Edit:
    """Remove a definition with its line, and leave its comments."""
    item, text, lines = owner.item, owner.item.module.text, owner.item.module.lines
    code = Span(node.start, owner.parsed.tokens[-1].end)
    kept = _comments_around(owner, code, node.body)
    start, end = code.shift(item.start)
    rest = text[end : item.start + len(owner.parsed.text)]
    if kept:
        return Edit(Span(start, end), kept.rstrip(" "))
    # Its comment stays, and an empty line keeps that from the next item.
    has_comment = bool(owner.parsed.text[start_with_comments(owner.parsed) : node.start].strip())
    if rest.strip() or not rest.endswith(("\n", "\r")):
        return Edit(Span(start, inline_blanks_end(text, end, len(text))), "")
    following = end + len(rest)
    empty_line = LINE_END.match(text, following)
    if not starts_line(text, start) or (has_comment and not empty_line):
        return Edit(Span(start, end), "")
    start -= len(indent_at(text, start))
    is_spaced = start == 0 or not lines.line(lines.line_of(start) - 1).strip()  # One empty line will do.
    return Edit(Span(start, empty_line.end() if empty_line and is_spaced else following), "")
