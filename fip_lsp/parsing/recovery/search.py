"""Searches for the small change to the tokens that lets the parser go on furthest."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from fip_lsp.parsing import driver
from fip_lsp.parsing.tokens import END, Token
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, KEYWORDS, NAMES, OPERAND_ENDS, TYPE_KEYWORDS
from fip_lsp.text.english import nearest
from fip_lsp.text.lines import LINE_END

_WINDOW = 30  # How many tokens ahead repairs are compared.
_MIN_PROGRESS = 3  # How many tokens must parse after a repair for it to count.
_LOOK_BACK = 16  # How many tokens before the error the mistake may be.
_MAX_INSERTED = 8

# The first of these that fits is always a step towards the end.
_TOWARDS_END: tuple[str, ...] = (
    *(END, "DOCUMENT_END", ")", "]", "}", "then", "else", "in", "with", "=", ">", "=>", "case", "->", "."),
    *("INTERFACE_BRACE", "MISSING", "MISSING_TYPE", ":", "*", "<-", "@", "<", "NAME", "UPPER_NAME", "("),
)
# `>` and `->` end nothing where they would be read as operators, which is where `+` or `&` fits too.
_OPERATOR_IF_FITS = {">": "+", "->": "&"}
# The kinds of token that are often meant in place of each.
_CONFUSED = {
    "NAME": ("UPPER_NAME",),
    "UPPER_NAME": ("NAME",),
    "_": ("NAME",),
    "=>": ("->", "."),
    "->": ("=>", "."),
    ",": (";",),
    ";": ("in",),
    "=": (":", "=>", "->", "=="),
    ":": ("=",),
    ":=": ("=",),
    "==": ("=",),
}
_TERM_KEYWORDS = sorted(KEYWORDS - TYPE_KEYWORDS)
_SYNCHRONIZING = CLOSERS | {";", "=", "in", "then", "else", END}


class State(NamedTuple):
    """The parser's state within one item or field. The token `END` stands for the end of either."""

    stack: driver.Stack
    open: tuple[Token, Any] | None  # The unclosed brackets as a linked list, innermost first.
    in_field: bool

    @property
    def bracket(self) -> str:
        """The kind of the innermost unclosed bracket, if any."""
        return self.open[0].kind if self.open else ""

    def after(self, kind: str, token: Token | None = None) -> "State | None":
        """The state after a token of this kind, or None if it does not fit."""
        brackets = self.open
        if kind == END and self.in_field:
            kind = "" if brackets else ";"
        elif kind in CLOSERS:
            if brackets is None:
                return None
            brackets = brackets[1]
        elif kind in CLOSER_OF:
            brackets = (token or Token(0, 0, kind, ""), brackets)
        stack = driver.advance(self.stack, kind)
        return stack and State(stack, brackets, self.in_field)

    def accepts(self, kind: str) -> bool:
        return self.after(kind) is not None


class Repair(NamedTuple):
    """A change to the tokens: at the index `position`, take `removed` tokens out and put `inserted` in.

    `kind` tells `diagnosis` what the change is for:

        replace, insert, remove    one token is wrong, missing or extra
        let                        a top-level definition starts with `let`
        comma                      a `,` ends a field
        separator                  a `;` is missing
        argument                   an argument such as `if …` lacks parentheses, and is read after a `,`
        label                      no label touches a `.`
        skip                       nothing small helps, so tokens are dropped
    """

    kind: Literal["replace", "let", "comma", "separator", "argument", "label", "insert", "remove", "skip"]
    position: int
    removed: int
    inserted: tuple[str, ...]


def shortest_ending(state: State, whole: bool = False) -> Iterator[tuple[str, State]]:
    """The tokens that end the item or field soonest, each with the state before it.

    Only the first few are given, unless `whole` is set.
    """
    has_case = False
    for _ in range(_MAX_INSERTED * (driver.depth(state.stack) + 1)) if whole else range(_MAX_INSERTED):
        kinds = _TOWARDS_END
        if state.bracket == "(" and _just_opened(state):
            kinds = ("MISSING", "MISSING_TYPE", *kinds)
        elif has_case:  # In `switch switch x`, the inner one would take every further `case`.
            kinds = ("as", *kinds)
        for kind in kinds:
            following = state.after(kind)
            if following and not (kind in _OPERATOR_IF_FITS and state.accepts(_OPERATOR_IF_FITS[kind])):
                break
        yield kind, state
        if kind == END or following is None:
            return
        state = following
        has_case |= kind == "case"


def _just_opened(state: State) -> bool:
    """Whether the last token was a `(`. A `)` would then turn unfinished code into the unit value."""
    return state.accepts(")") and (state.accepts("if") or state.accepts("forall"))


def _insertions_before(kind: str, state: State, whole: bool = False) -> tuple[str, ...] | None:
    """The tokens to insert before one of this kind fits."""
    inserted: list[str] = []
    for step, current in shortest_ending(state, whole):
        if current.accepts(kind):
            return tuple(inserted)
        inserted.append(step)
    return None


def find_repair(text: str, tokens: list[Token], index: int, states: list[State], may_search: bool) -> Repair:
    """Choose a repair for `tokens[index]`, which does not fit. Without `may_search`, drop all that is left.

    `states` are the parser's before each token since the last repair. The last one rejects this token.
    """
    if tokens[index].kind == "." and states[-1].accepts("TIGHT_DOT"):
        return Repair("label", index, 1, ("TIGHT_DOT", "NAME"))
    top_level = index == 0 and not (states[-1].in_field or states[-1].open) and states[-1].accepts("NAME")
    if top_level and tokens[0].kind in ("let", "letrec") and tokens[1].kind == "NAME":
        return Repair("let", 0, 1, ())
    ending = max(len(tokens) - 1, index + 2)  # Getting as far as the end will do, finished or not.
    best, furthest = None, min(index + _MIN_PROGRESS, ending, len(tokens)) - 1
    for repair in _candidates(text, tokens, index, states) if may_search else ():
        reached = _progress(repair, tokens, states[repair.position - index - 1], index + _WINDOW)
        if reached > furthest:
            best, furthest = repair, reached
    return best or _skip(tokens, index, states[-1], may_search)


def _progress(repair: Repair, tokens: list[Token], state: State, limit: int) -> int:
    """The index of the first token that does not fit after the repair."""
    resumed = repair.position + repair.removed
    kinds = (*repair.inserted, *(token.kind for token in tokens[resumed:limit]))
    for count, kind in enumerate(kinds):
        following = state.after(kind)
        if following is None:
            return resumed + count - len(repair.inserted) if count >= len(repair.inserted) else 0
        state = following
    return min(limit, len(tokens))


def _candidates(text: str, tokens: list[Token], index: int, states: list[State]) -> Iterator[Repair]:
    """The repairs that are worth trying, the likeliest first."""
    token, state = tokens[index], states[-1]
    earlier = range(index - 1, index - min(len(states), _LOOK_BACK), -1)
    previous = tokens[index - 1].kind if earlier else ""
    line_starts = [
        at
        for at in (index, *earlier)
        if at and token.kind != END and LINE_END.search(text, tokens[at - 1].end, tokens[at].start)
    ]
    inserted = _insertions_before(token.kind, state)
    insertion = [Repair("insert", index, 0, inserted)] if inserted else []

    # The `END` that stands for a written `;` has that as its text.
    if token.kind == END and not token.text and previous == "," and state.in_field:
        yield Repair("comma", index - 1, 1, ())
    for at in (index, *earlier):
        if tokens[at].kind == "NAME":
            yield from (Repair("replace", at, 1, (word,)) for word in _keywords_like(tokens[at].text))
    if token.kind in ("=", ":"):
        if previous in KEYWORDS:
            yield Repair("replace", index - 1, 1, ("NAME",))
        yield from (Repair("replace", at, 1, (";",)) for at in earlier if tokens[at].kind == ",")
    for at in line_starts:
        yield from _field_breaks(at, states[at - index - 1])
    if index in line_starts or token.kind in _SYNCHRONIZING & KEYWORDS:
        yield from insertion
    if previous in OPERAND_ENDS and token.kind not in CLOSERS and not state.accepts("MISSING_TYPE"):
        yield Repair("argument", index, 0, (",",))
    yield from (Repair("argument", at, 0, (",",)) for at in earlier if tokens[at].kind == "\\")
    if token.kind in ("=", ":") and previous in NAMES:
        yield Repair("separator", index - 1, 0, (";",))
    yield from _replacements(token, index, state)
    yield from insertion
    if token.kind != END:
        yield Repair("separator", index, 0, (";",))
        yield from (Repair("insert", index, 0, (kind,)) for kind in ("@", "{"))
        yield Repair("remove", index, 1, ())


def _keywords_like(name: str) -> list[str]:
    """The keywords that `name` may be a typo for. For a short one, only a doubled last letter counts."""
    words = nearest(name, _TERM_KEYWORDS) if len(name) > 2 else []
    return [word for word in words if len(word) > 3 or name == word + word[-1]]


def _field_breaks(index: int, state: State) -> Iterator[Repair]:
    """Repairs that finish the line above, so that the token at `index` starts a field."""
    inserted: tuple[str, ...] = ()
    for step, current in shortest_ending(state):
        if current.accepts(";"):
            yield Repair("separator", index, 0, (*inserted, ";"))
        if current.accepts("{"):
            yield Repair("insert", index, 0, (*inserted, "{"))
        inserted += (step,)


def _replacements(token: Token, index: int, state: State) -> Iterator[Repair]:
    kinds = ("NAME", "UPPER_NAME") if token.text in KEYWORDS else _CONFUSED.get(token.kind, ())
    if token.kind in (")", "]", "}") and state.open:
        kinds = (CLOSER_OF[state.bracket],)
    return (Repair("replace", index, 1, (kind,)) for kind in kinds)


def _skip(tokens: list[Token], index: int, state: State, may_search: bool) -> Repair:
    """Drop tokens up to a synchronizing one that fits once the unfinished forms before it are closed."""
    insertions: dict[str, tuple[str, ...] | None] = {}
    depth = 0
    for at in range(index, len(tokens)):
        kind, last = tokens[at].kind, at == len(tokens) - 1
        if last or (may_search and depth == 0 and kind in _SYNCHRONIZING):
            if kind not in insertions:
                insertions[kind] = _insertions_before(kind, state, whole=True)
            if (inserted := insertions[kind]) is not None:
                repair = Repair("skip", index, at - index, inserted)
                if last or _progress(repair, tokens, state, at + 2) >= min(at + 2, len(tokens)):
                    return repair
        depth = max(0, depth + (kind in CLOSER_OF) - (kind in CLOSERS))
    return Repair("skip", index, len(tokens) - index, ())
