"""Splits the text of a judgement into its context, its form, and the types and terms that it is about."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from fip_lsp.messages.cascading_errors import visible_syntax_errors
from fip_lsp.messages.syntax import word_syntax_problem
from fip_lsp.parsing import problems, tree
from fip_lsp.parsing.items import parse_items, parse_type
from fip_lsp.parsing.lexer import lex_item, tokenize
from fip_lsp.parsing.typeset_words import plain_letters
from fip_lsp.parsing.vocabulary import CLOSER_OF, CLOSERS, NAMES, is_term_name, is_type_name
from fip_lsp.text.spans import Edit, apply_edits

Form = Literal["≤", "*", "∼", "≲", "⌉⌈", "⌋⌊", "°", "◁▷", "▷", "⇒", "⇐", "::", "≈", "↪A", "⇝A", "•", "↪"]

# What a line of a derivation has around its judgement.
_DECORATION = re.compile(r"\A[\s│├└─⋮✗]*(?:\[[A-Z]\w*-\w+(?:, [A-Z]\w*-\w+)*\])?|⋯\s*\Z")
_TURNSTILE = re.compile(r"(?<!\|)\|-|⊢")
_ENTRY = re.compile(r"\s*([^\s*:]+)\s*(?:([*:])(.*))?", re.DOTALL)

# The forms about one type, each in its symbols and as the word that may stand before the type.
_SHAPES: dict[Form, tuple[str, str]] = {
    "⌉⌈": (r"[⌉\]](.*)[⌈\[]", "top-?like"),
    "⌋⌊": (r"⌋(.*)⌊", "bottom-?like"),
    "°": (r"(.*)[°◦∘]", "ordinary"),
}
_LEFT_HALF, _RIGHT_HALF = re.compile(r"[◁⊲◃]|<\|"), re.compile(r"[▷⊳▹]|\|>")
_BULLET, _STEP, _WRAP = re.compile(r"•|@@"), re.compile(r"↪|[↩,]→|==>"), re.compile(r"[⇝↝]|~>")
_RELATION = re.compile(r"<:|≤|<=|\*")
_MODE = re.compile(r"=>|<=")
_LABEL = re.compile(r"\s*\{\s*([^\s{}]+)\s*\}\s*")
_MOST_SPLITS = 100
_NO_JUDGEMENT = "this is no judgement"
_FORMS = "write `A <: B`, `A * B` or an expression, perhaps after a context such as `X * Int |-`"


class BadJudgement(Exception):
    """The judgement does not parse, or names something unknown."""


class Part(NamedTuple):
    """The text of a type, a term or a label."""

    kind: Literal["type", "term", "label"]
    text: str


class Entry(NamedTuple):
    """`X * A` or `x : A`, in a context."""

    name: str  # That of a term may start with `$`.
    type: str


class Claim(NamedTuple):
    """A judgement without its context. Its inputs come first, and an output that is left out is None."""

    form: Form
    parts: list[Part | None]


def split_judgement(text: str, *, strict: bool, is_known: Callable[[str], bool]) -> tuple[list[Entry], Claim]:
    """Read a judgement, or raise `BadJudgement`. Typeset letters become plain, except in known names."""
    text = _plain(_DECORATION.sub("", text), is_known)
    if any("…" in token.text for token in lex_item(text.replace("…, ", "")).skipped):
        raise BadJudgement("a part of this judgement was too long to print, and `…` stands for it")
    turnstile = _TURNSTILE.search(_outermost(text))
    if turnstile is None:
        return [], _claim(text, strict)
    return list(_context(text[: turnstile.start()])), _claim(text[turnstile.end() :], strict)


def is_untyped(form: Form) -> bool:
    """Whether a judgement of this form is about terms of the calculus, which need not be well typed."""
    return form in ("::", "≈", "↪A", "⇝A", "•", "↪")


def _plain(text: str, is_known: Callable[[str], bool]) -> str:
    """Undo what copying from a PDF or a trace does, but leave the symbols of judgements."""
    names = [token for token in tokenize(text) if token.kind in NAMES and not token.text.isascii()]
    written = [(token.span, text[token.start : token.end]) for token in names]
    text = apply_edits(
        text, [Edit(span, plain_letters(word)) for span, word in written if not is_known(word)]
    )
    lexer = lex_item(text, strict=True)
    edits = [Edit(mark.span, "") for mark in lexer.comments if mark.text in ("«", "»")]
    for problem in lexer.problems:
        if isinstance(problem, problems.CurlyQuotes):
            edits += [Edit(place, problem.meant) for place in problem.places]
        elif isinstance(problem, problems.Lookalike) and text[problem.span.start] not in "⇒≤":
            edits.append(Edit(problem.span, problem.meant))
    return apply_edits(text, edits)


def _outermost(text: str) -> str:
    """Blank out the comments of `text`, and mask its literals and whatever is inside brackets."""
    kept, depth, end = list(text), 0, 0
    for token in tokenize(text):
        if depth:
            kept[end : token.end] = "0" * (token.end - end)
        elif token.kind in ("COMMENT", "STRING", "CHARACTER"):
            kept[token.start : token.end] = (" " if token.kind == "COMMENT" else "0") * (
                token.end - token.start
            )
        depth, end = max(0, depth + (token.kind in CLOSER_OF) - (token.kind in CLOSERS)), token.end
        if token.kind in CLOSERS and not depth:
            kept[end - 1] = text[end - 1]
    return "".join(kept)


def _context(text: str) -> Iterator[Entry]:
    cuts = [-1, *[cut.start() for cut in re.finditer("[,;]", _outermost(text))], len(text)]
    for start, end in pairwise(cuts):
        entry = text[start + 1 : end]
        if entry.strip() in ("", "·", "…"):
            continue
        found = _ENTRY.fullmatch(entry)
        name, symbol, written = found.groups("") if found else ("", "", "")
        is_variable = name == "_" or is_term_name(name) or (name[:1] == "$" and is_type_name(name[1:]))
        if is_type_name(name) and symbol != ":":
            yield Entry(name, _type(written if symbol else "Top", f"the constraint of `{name}`").text)
        elif is_variable and symbol == ":":
            yield Entry(name, _type(written, f"what follows `{name} :`").text)
        else:
            raise BadJudgement("a context is a list of `X * T` and `x : T`, with commas between them")


# The forms


class _Cut(NamedTuple):
    """A text on the two sides of a symbol."""

    left: str
    symbol: str
    right: str

    def on_left(self, read: Callable[[str, str], Part]) -> Part:
        return read(self.left, f"the left of `{self.symbol}`")

    def on_right(self, read: Callable[[str, str], Part]) -> Part:
        return read(self.right, f"the right of `{self.symbol}`")

    def output(self, read: Callable[[str, str], Part]) -> Part | None:
        return None if _is_left_out(self.right) else self.on_right(read)


def _cuts(text: str, symbol: re.Pattern[str] | str) -> list[_Cut]:
    """Cut `text` at each `symbol` that is outside all brackets."""
    outermost = _outermost(text) if re.search(symbol, text) else ""
    found = islice(re.finditer(symbol, outermost), _MOST_SPLITS)
    return [_Cut(text[: each.start()], each[0], text[each.end() :]) for each in found]


def _claim(text: str, strict: bool) -> Claim:
    return (
        _on_one_type(text)
        or _on_terms(text)
        or _typing(text, strict)
        or _on_types(text, strict)
        or _ascii_typing(text, strict)
    )


def _on_one_type(text: str) -> Claim | None:
    end = len(_outermost(text).rstrip())
    for form, (symbols, word) in _SHAPES.items():
        if found := re.fullmatch(symbols, text[:end].strip(), re.DOTALL):
            return Claim(form, [_type(found[1], f"what `{form}` is about")])
        if (found := re.match(rf"\s*{word}\b(.*)", text, re.DOTALL)) and not _type_error(found[1]):
            return Claim(form, [Part("type", found[1])])
    for cut in _cuts(text, _LEFT_HALF)[:1]:
        rest = next(iter(_cuts(cut.right, _RIGHT_HALF)), None)
        if rest is None:
            raise BadJudgement("write a splitting as `B ◁ A ▷ C`, or `B <| A |> C`")
        left = None if _is_left_out(cut.left) else cut.on_left(_type)
        return Claim("◁▷", [rest.on_left(_type), left, rest.output(_type)])
    for cut in _cuts(text, _RIGHT_HALF)[:1]:
        return Claim("▷", [cut.on_left(_type), cut.output(_type)])
    return None


def _on_terms(text: str) -> Claim | None:
    for cut in _cuts(text, _BULLET)[:1]:
        rest = next(iter(_cuts(cut.right, _STEP)), _Cut(cut.right, "", ""))
        return Claim("•", [cut.on_left(_term), _argument(rest.left), rest.output(_term)])
    for cut in _cuts(text, _WRAP)[:1]:
        return Claim("⇝A", [cut.on_left(_term), *_subscript_and_output(cut)])
    for cut in _cuts(text, _STEP)[:1]:
        if _is_result(cut.right) or not (cut.right.startswith("_") or _type_prefixes(cut.right)):
            return Claim("↪", [cut.on_left(_term), cut.output(_term)])
        return Claim("↪A", [cut.on_left(_term), *_subscript_and_output(cut)])
    for cut in _cuts(text, "≈|~=|~~")[:1]:
        return Claim("≈", [cut.on_left(_term), cut.on_right(_term)])
    for cut in _cuts(text, "::")[:1]:
        return Claim("::", [cut.on_left(_term), cut.output(_type)])
    return None


def _is_result(text: str) -> bool:
    """Whether `text` can be what follows an arrow and its type: a term, or nothing."""
    return _is_left_out(text) or not (_starts_with_type(text) or _expression_error(text, strict=True))


def _starts_with_type(text: str) -> bool:
    """Whether `text` starts with a capitalised name, as no term of the calculus does."""
    return text.lstrip("( ")[:1].isupper() and text.lstrip("( ")[0] != "Λ"


def _argument(text: str) -> Part:
    """Read the `arg` of `v • arg`: a label in braces, a type, perhaps after `@`, or a term."""
    if (label := _LABEL.fullmatch(text)) and (is_term_name(label[1]) or is_type_name(label[1])):
        return Part("label", label[1])
    if text.lstrip().startswith("@"):
        return _type(text.lstrip()[1:], "the argument")
    is_type = (_starts_with_type(text) or _expression_error(text, strict=True)) and not _type_error(text)
    return Part("type", text) if is_type else _term(text, "the argument")


def _type_prefixes(text: str) -> list[tuple[str, str]]:
    """List the ways to cut `text` into a type and the rest, the shortest type first."""
    ends = [
        each.end() for each in islice(re.finditer(r"[)}\]]|\S(?=[\s(]|\Z)", _outermost(text)), _MOST_SPLITS)
    ]
    cuts = [(text[:end], text[end:]) for end in ends]
    # LaTeX puts a subscript in braces.
    cuts += [(a.strip()[1:-1], rest) for a, rest in cuts[:1] if a.strip()[:1] + a[-1] == "{}"]
    return [(a, rest) for a, rest in cuts if not _type_error(a)]


def _subscript_and_output(cut: _Cut) -> tuple[Part, Part | None]:
    """Read the `A u` that follows an arrow, where `A` may have a `_` before it."""
    prefixes = _type_prefixes(cut.right.removeprefix("_"))
    for a, rest in prefixes:
        if _is_result(rest):
            return Part("type", a), cut._replace(right=rest).output(_term)
    if prefixes:
        _term(prefixes[-1][1], f"the right of `{cut.symbol}`")
    raise BadJudgement(f"a type follows `{cut.symbol}`, as in `1 {cut.symbol}_(Int & Top)`")


def _typing(text: str, strict: bool) -> Claim | None:
    return next((_typing_at(cut, strict) for cut in _cuts(text, "[⇒⇐]")), None)


def _typing_at(cut: _Cut, strict: bool) -> Claim:
    e = _term(cut.left, f"the left of `{cut.symbol}`", strict=strict)
    if cut.symbol in ("⇒", "=>"):
        return Claim("⇒", [e, cut.output(_type)])
    return Claim("⇐", [e, cut.on_right(_type)])


def _on_types(text: str, strict: bool) -> Claim | None:
    """Read a relation on two types. A `*` or `<=` counts only if it has a type on each side."""
    forms: dict[Form, str] = {"≲": "≲|<~", "∼": "[∼~]"}
    for form, symbol in forms.items():
        for cut in _cuts(text, symbol)[:1]:
            return Claim(form, [cut.on_left(_type), cut.on_right(_type)])
    cuts = sorted(_cuts(text, _RELATION), key=lambda cut: cut.symbol == "*")
    for cut in cuts:
        if cut.symbol in ("<:", "≤") or not (_type_error(cut.left) or _type_error(cut.right)):
            return Claim("*" if cut.symbol == "*" else "≤", [cut.on_left(_type), cut.on_right(_type)])
    if cuts and not _type_error(cuts[-1].left) and _expression_error(text, strict=strict):
        cuts[-1].on_right(_type)
    return None


def _ascii_typing(text: str, strict: bool) -> Claim:
    """Read an expression, or else one before `=>` or `<=`, which expressions may have too."""
    error = _expression_error(text, strict=strict)
    for cut in _cuts(text, _MODE):
        has_type = not _type_error(cut.right) and bool(error or _starts_with_type(cut.right))
        if (has_type or _is_left_out(cut.right)) and not _expression_error(cut.left, strict=strict):
            return _typing_at(cut, strict)
    if error:
        raise BadJudgement(f"{error}: {_FORMS}")
    return Claim("⇒", [_term(text, "this", strict=strict), None])


# Types and terms


def _is_left_out(text: str) -> bool:
    return _outermost(text).strip() in ("", "?", "_")


def _type_error(text: str) -> str | None:
    """Say why `text` is no type, if it is none."""
    node, found = parse_type(text)
    if errors := visible_syntax_errors(found):
        return word_syntax_problem(errors[0], text).message
    return None if node else "expected a type"


def _type(text: str, role: str) -> Part:
    """Take `text` as a type, or raise an error that calls it `role`."""
    if error := _type_error(text):
        raise BadJudgement(f"{role} is no type: {error}")
    return Part("type", text)


def _expression_error(text: str, *, strict: bool) -> str | None:
    """Say why `text` is not one expression, if it is not."""
    items = [item for item in parse_items(text, strict=strict) if item.node or item.problems]
    for item in items:
        if errors := visible_syntax_errors(item.problems):
            return word_syntax_problem(errors[0], item.text).message
    if len(items) == 1 and isinstance(items[0].node, tree.Expr):
        return None
    return _NO_JUDGEMENT


def _term(text: str, role: str, *, strict: bool = True) -> Part:
    """Take `text` as a term, or raise an error that calls it `role`."""
    if error := _expression_error(text, strict=strict):
        why = "expected an expression" if error == _NO_JUDGEMENT else error
        raise BadJudgement(f"{role} is no term: {why}")
    item = next(item for item in parse_items(text, strict=strict) if item.node)
    assert item.node
    return Part("term", item.text[item.node.start : item.node.end])
