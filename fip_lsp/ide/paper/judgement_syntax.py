"""Splits the text of a judgement into its context, its form, and the types and terms that it is about."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from fip_lsp.ide.paper.judgement_parts import (
    BadJudgement,
    Part,
    expression_error,
    is_left_out,
    outermost,
    plain_text,
    read_term,
    read_type,
    type_error,
)
from fip_lsp.parsing.lexer import lex_item
from fip_lsp.parsing.vocabulary import is_capitalised, is_term_name, is_type_name

Form = Literal["⊢", "≤", "*", "∼", "≲", "⌉⌈", "⌋⌊", "°", "◁▷", "▷", "⇒", "⇐", "::", "≈", "↪A", "⇝A", "•", "↪"]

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
_BULLET, _STEP, _WRAP = re.compile(r"•|@@"), re.compile(r"[↪↩,]→|↪|==>"), re.compile(r"[⇝↝]|~>")
_RELATION = re.compile(r"<:|≤|<=|\*")
_MODE = re.compile(r"=>|<=")
_LABEL = re.compile(r"\s*\{\s*([^\s{}]+)\s*\}\s*")
_MAX_SPLITS = 100
_FORMS = "write `A <: B`, `A * B` or an expression, perhaps after a context such as `X * Int |-`"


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
    text = plain_text(_DECORATION.sub("", text), is_known)
    if any("…" in token.text for token in lex_item(text.replace("…, ", "")).skipped):
        raise BadJudgement("a part of this judgement was too long to print, and `…` stands for it")
    turnstile = _TURNSTILE.search(outermost(text))
    if turnstile is None:
        return [], _claim(text, strict)
    entries, rest = list(_context(text[: turnstile.start()])), text[turnstile.end() :]
    if all(is_type_name(entry.name) for entry in entries) and _is_only_a_type(rest):
        return entries, Claim("⊢", [Part("type", rest)])
    return entries, _claim(rest, strict)


def is_untyped(form: Form) -> bool:
    """Whether a judgement of this form is about terms of the calculus, which need not be well typed."""
    return form in ("::", "≈", "↪A", "⇝A", "•", "↪")


def _context(text: str) -> Iterator[Entry]:
    cuts = [-1, *[cut.start() for cut in re.finditer("[,;]", outermost(text))], len(text)]
    for start, end in pairwise(cuts):
        entry = text[start + 1 : end]
        if entry.strip() in ("", "·", "…"):
            continue
        found = _ENTRY.fullmatch(entry)
        name, symbol, written = found.groups("") if found else ("", "", "")
        is_variable = name == "_" or is_term_name(name) or (name[:1] == "$" and is_type_name(name[1:]))
        if is_type_name(name) and symbol != ":":
            yield Entry(name, read_type(written if symbol else "Top", f"the constraint of `{name}`").text)
        elif is_variable and symbol == ":":
            yield Entry(name, read_type(written, f"what follows `{name} :`").text)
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
        return None if is_left_out(self.right) else self.on_right(read)


def _cuts(text: str, symbol: re.Pattern[str] | str) -> list[_Cut]:
    """Cut `text` at each `symbol` that is outside all brackets."""
    masked = outermost(text) if re.search(symbol, text) else ""
    found = islice(re.finditer(symbol, masked), _MAX_SPLITS)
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
    end = len(outermost(text).rstrip())
    for form, (symbols, word) in _SHAPES.items():
        if found := re.fullmatch(symbols, text[:end].strip(), re.DOTALL):
            return Claim(form, [read_type(found[1], f"what `{form}` is about")])
        if (found := re.match(rf"\s*{word}\b(.*)", text, re.DOTALL)) and not type_error(found[1]):
            return Claim(form, [Part("type", found[1])])
    for cut in _cuts(text, _LEFT_HALF)[:1]:
        rest = next(iter(_cuts(cut.right, _RIGHT_HALF)), None)
        if rest is None:
            raise BadJudgement("write a splitting as `B ◁ A ▷ C`, or `B <| A |> C`")
        left = None if is_left_out(cut.left) else cut.on_left(read_type)
        return Claim("◁▷", [rest.on_left(read_type), left, rest.output(read_type)])
    for cut in _cuts(text, _RIGHT_HALF)[:1]:
        return Claim("▷", [cut.on_left(read_type), cut.output(read_type)])
    return None


def _on_terms(text: str) -> Claim | None:
    for cut in _cuts(text, _BULLET)[:1]:
        rest = next(iter(_cuts(cut.right, _STEP)), _Cut(cut.right, "", ""))
        return Claim("•", [cut.on_left(read_term), _argument(rest.left), rest.output(read_term)])
    for cut in _cuts(text, _WRAP)[:1]:
        return Claim("⇝A", [cut.on_left(read_term), *_subscript_and_output(cut)])
    for cut in _cuts(text, _STEP)[:1]:
        if cut.right.lstrip("^").startswith("*"):
            raise BadJudgement(f"`{cut.symbol}` derives one step. For many, give the term to `fip step`")
        if _is_result(cut.right) or not (cut.right.startswith("_") or any(_type_prefixes(cut.right))):
            return Claim("↪", [cut.on_left(read_term), cut.output(read_term)])
        return Claim("↪A", [cut.on_left(read_term), *_subscript_and_output(cut)])
    for cut in _cuts(text, "≈|~=|~~")[:1]:
        return Claim("≈", [cut.on_left(read_term), cut.on_right(read_term)])
    for cut in _cuts(text, "::")[:1]:
        return Claim("::", [cut.on_left(read_term), cut.output(read_type)])
    return None


def _is_result(text: str) -> bool:
    """Whether `text` can be what follows an arrow and its type: a term, or nothing."""
    return is_left_out(text) or not (_starts_with_type(text) or expression_error(text, strict=True))


def _starts_with_type(text: str) -> bool:
    """Whether `text` starts with a capitalised name, as no term of the calculus does."""
    return is_capitalised(text.lstrip("( ")) and text.lstrip("( ")[0] != "Λ"


def _is_only_a_type(text: str) -> bool:
    """Whether `text` is a type, and no term of the calculus as `⊤` is."""
    return not type_error(text) and bool(_starts_with_type(text) or expression_error(text, strict=True))


def _argument(text: str) -> Part:
    """Read the `arg` of `v • arg`: a label in braces, a type, perhaps after `@`, or a term."""
    if (label := _LABEL.fullmatch(text)) and (is_term_name(label[1]) or is_type_name(label[1])):
        return Part("label", label[1])
    if text.lstrip().startswith("@"):
        return read_type(text.lstrip()[1:], "the argument")
    return Part("type", text) if _is_only_a_type(text) else read_term(text, "the argument")


def _type_prefixes(text: str) -> Iterator[tuple[str, str]]:
    """Yield the ways to cut `text` into a type and the rest, the shortest type first."""
    for end in islice(re.finditer(r"[)}\]]|\S(?=[\s(]|\Z)", outermost(text)), _MAX_SPLITS):
        a, rest = text[: end.end()].strip(), text[end.end() :]
        if not type_error(a):
            yield a, rest
        elif a[0] + a[-1] == "{}" and not type_error(a[1:-1]):  # LaTeX puts a subscript in braces.
            yield a[1:-1], rest


def _subscript_and_output(cut: _Cut) -> tuple[Part, Part | None]:
    """Read the `A u` that follows an arrow, where `A` may have a `_` before it."""
    rest = None
    for a, rest in _type_prefixes(cut.right.removeprefix("_")):
        if _is_result(rest):
            return Part("type", a), cut._replace(right=rest).output(read_term)
    if rest is not None:
        cut._replace(right=rest).on_right(read_term)  # It raises if what follows the type is no term.
    raise BadJudgement(f"a type follows `{cut.symbol}`, as in `1 {cut.symbol}_(Int & Top)`")


def _typing(text: str, strict: bool) -> Claim | None:
    return next((_typing_at(cut, strict) for cut in _cuts(text, "[⇒⇐]")), None)


def _typing_at(cut: _Cut, strict: bool) -> Claim:
    e = read_term(cut.left, f"the left of `{cut.symbol}`", strict=strict)
    if cut.symbol in ("⇒", "=>"):
        return Claim("⇒", [e, cut.output(read_type)])
    return Claim("⇐", [e, cut.on_right(read_type)])


def _on_types(text: str, strict: bool) -> Claim | None:
    """Read a relation on two types. A `*` or `<=` counts only if it has a type on each side."""
    forms: dict[Form, str] = {"≲": "≲|<~", "∼": "[∼~]"}
    for form, symbol in forms.items():
        for cut in _cuts(text, symbol)[:1]:
            return Claim(form, [cut.on_left(read_type), cut.on_right(read_type)])
    cuts = sorted(_cuts(text, _RELATION), key=lambda cut: cut.symbol == "*")
    for cut in cuts:
        if cut.symbol in ("<:", "≤") or not (type_error(cut.left) or type_error(cut.right)):
            return Claim("*" if cut.symbol == "*" else "≤", [cut.on_left(read_type), cut.on_right(read_type)])
    if cuts and not type_error(cuts[-1].left) and expression_error(text, strict=strict):
        cuts[-1].on_right(read_type)  # It raises, with why the right is no type.
    return None


def _ascii_typing(text: str, strict: bool) -> Claim:
    """Read an expression, or else one before `=>` or `<=`, which expressions may have too."""
    error = expression_error(text, strict=strict)
    for cut in _cuts(text, _MODE):
        has_type = not type_error(cut.right) and bool(error or _starts_with_type(cut.right))
        if (has_type or is_left_out(cut.right)) and not expression_error(cut.left, strict=strict):
            return _typing_at(cut, strict)
    if error:
        raise BadJudgement(f"{error.message}: {error.help or _FORMS}")
    return Claim("⇒", [read_term(text, "this", strict=strict), None])
