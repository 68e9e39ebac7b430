"""Derivations and traces as LaTeX, for pdflatex and mathpartir.

A formula is set from the tokens of a rendered document, each by its kind. The body defines no macros of its
own, so it can be pasted into a paper.
"""

import unicodedata
from collections.abc import Sequence

from fip_lsp.calculus.derivations import Derivation
from fip_lsp.parsing.vocabulary import is_capitalised
from fip_lsp.printing.derivations import SUBSCRIPT_START, Subscript, judgement_text
from fip_lsp.printing.documents import (
    HIGHLIGHT_START,
    SUBSCRIPTS,
    Highlight,
    Keyword,
    Name,
    Number,
    Quoted,
    Text,
)
from fip_lsp.printing.failures import Sentence, explain_reason

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,xcolor,mathpartir}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright"""

_PAGE_WIDTH = 98  # About how many characters of a judgement fit across the page.
_GAP = 4  # Between two premises.
_MAX_HEIGHT = 7  # Rules on top of one another.
_MAX_PREMISES = 60
_MAX_RUN = 40  # The longest piece of a name or literal, which TeX can't break.
_TOKENS_PER_LINE = 40  # TeX reads a line into a buffer of fixed size.

_PLAIN_SYMBOLS = frozenset("()[].@*+-=!")  # They mean the same in math mode.
_SYMBOLS = {
    **{symbol: rf"\mathbin{{{tex}}}" for symbol, tex in (("&", r"\&"), ("&&", r"\&\&"), ("%", r"\%"))},
    **{symbol: rf"\mathbin{{{symbol}}}" for symbol in ("!!", "|", "||", "/")},
    ",,": r"\mathbin{{,}{,}}",
    "?": r"\mathord{?}",
    "++": r"\mathbin{{+}{+}}",
    " ": r"\;\allowbreak ",  # TeX spaces operators by itself, but not an application.
    **{f" {symbol} ": f" {symbol} " for symbol in ("<", ">", ">>", ":=")},
    " : ": ":",
    ":": "{:}",
    ". ": r".\,\penalty900 ",
    ",": r",\allowbreak ",
    ";": r";\allowbreak ",
    "{": r"\{",
    "}": r"\}",
    "#": r"\#",
    "$": r"\$",
    "\\": r"\setminus ",
    "=>": r"\Rightarrow ",
    "<": r"\langle ",
    ">": r"\rangle ",
    "<=": r"\le ",
    ">=": r"\ge ",
    "!=": r"\ne ",
    "λ": r"\lambda ",
    "Λ": r"\Lambda ",
    "∀": r"\forall ",
    "→": r"\to ",
    "⊤": r"\top ",
    "√": r"\surd ",
    "≤": r"\le ",
    "⊢": r"\vdash ",
    "·": r"{\cdot}",
    "⇒": r"\Rightarrow ",
    "⇐": r"\Leftarrow ",
    "◁": r"\lhd ",
    "▷": r"\rhd ",
    "⌉": r"\mathopen\rceil ",
    "⌈": r"\mathclose\lceil ",
    "⌋": r"\mathopen\rfloor ",
    "⌊": r"\mathclose\lfloor ",
    "°": r"{}^\circ ",
    "∼": r"\sim ",
    "≲": r"\lesssim ",
    "≈": r"\approx ",
    "•": r"\bullet ",
    "↪": r"\hookrightarrow ",
    "⇝": r"\rightsquigarrow ",
    "::": r"\mathrel{::}",
    "…": r"\ldots ",
}
_FROM_SUBSCRIPTS = str.maketrans(SUBSCRIPTS, "0123456789")
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def document(blocks: Sequence[str]) -> str:
    """A whole file for pdflatex, with `blocks` as its paragraphs."""
    return "\n\n".join([_PREAMBLE, *(blocks or [r"\mbox{}"]), r"\end{document}"])


def formula(text: Text) -> str:
    """A term, type or judgement in math mode. It may be broken across lines."""
    pieces = []
    for count, token in enumerate(filter(None, text.tokens()), 1):
        pieces.append(_token(token))
        if count % _TOKENS_PER_LINE == 0:
            pieces.append("%\n")
    return "".join(pieces)


def _token(token: str) -> str:
    match token:
        case Name() if (stem := token.rstrip(SUBSCRIPTS)) != token:
            return f"{_token(Name(stem))}_{{{token[len(stem) :].translate(_FROM_SUBSCRIPTS)}}}"
        case Name():
            is_constant = (is_capitalised(token) and len(token) > 1) or token in ("true", "false")
            return _word(token, "textsf" if is_constant else "textit")
        case Keyword():
            return _word(token, "textbf")
        case Number():
            return "-" * token.startswith("-") + _word(token.removeprefix("-"), "textrm")
        case Quoted():
            return _word(token, "texttt")
        case Subscript():
            return "_{" if token == SUBSCRIPT_START else "}"
        case Highlight():
            return r"\begingroup\color{blue}" if token == HIGHLIGHT_START else r"\endgroup "
    if token in _SYMBOLS:
        return _SYMBOLS[token]
    symbol = token.strip()
    plain = symbol if _PLAIN_SYMBOLS.issuperset(symbol) else _word(symbol, "texttt")
    return token.replace(symbol, _SYMBOLS.get(symbol, plain))


def _word(word: str, font: str) -> str:
    """Set a name or a literal in `font`, in pieces between which a line may break."""
    runs = [word[start : start + _MAX_RUN] for start in range(0, len(word), _MAX_RUN)]
    return "\\allowbreak\n".join(rf"\mbox{{\{font}{{{_escape(run, font == 'texttt')}}}}}" for run in runs)


def _escape(text: str, typewriter: bool) -> str:
    """Escape `text` for text mode, so that nothing a user wrote is ever read as a TeX command."""

    def escape(char: str) -> str:
        if char.isascii() and (char.isalnum() or char in ".,:;()+=/@*'"):
            return char
        if char == " ":
            return r"\ " if typewriter else " "
        if char == "-":
            return "{-}"
        if char.isascii() and char.isprintable():
            return rf"\char{ord(char)}{{}}" if typewriter else rf"\texttt{{\char{ord(char)}}}"
        parts = unicodedata.normalize("NFD", char)
        if parts[0].isascii() and parts[0].isalpha() and parts[1:] in _ACCENTS:
            return rf"\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
        return r"\ldots{}" if char == "…" else f"[U+{ord(char):04X}]"

    return "".join(map(escape, text))


def prose(sentence: Sentence) -> str:
    """A sentence in text mode, with its code in math mode."""
    return "".join(
        [f"${formula(part)}$" if isinstance(part, Text) else _escape(part, False) for part in sentence]
    )


def trace_block(lines: Sequence[tuple[Sequence[str], str]], ending: Sentence) -> str:
    """A trace as a list. Each line has the rules of a step, if any, and the `formula` that it gives."""
    out = [r"\begin{list}{}{\setlength{\leftmargin}{2em}\setlength{\itemsep}{2pt}}"]
    for rules, term in lines:
        names = ", ".join(rf"\textsc{{{rule}}}" for rule in rules)
        out.append(rf"\item[$\hookrightarrow$] {{\small\{{by {names}\}}}}\\*" if rules else r"\item[]")
        out.append(f"${term}$")
    return "\n".join([*out, *([rf"\item[] {prose(ending)}"] if ending else []), r"\end{list}"])


def derivation_blocks(root: Derivation) -> list[str]:
    """A derivation as trees that each fit the page. A premise too large is named, and derived below."""
    layout = _PageLayout(root)
    blocks = []
    for number, part in enumerate(layout.parts):
        name = f"${_part_name(number)}$:\n" if number else ""
        tree = layout.tree(part, _PAGE_WIDTH, _MAX_HEIGHT)
        block = f"{name}\\begin{{mathpar}}\\small\n{tree}\n\\end{{mathpar}}"
        blocks.append(f"\\begin{{minipage}}{{\\textwidth}}\n{block}\n\\end{{minipage}}\\medskip")
    return blocks


def _part_name(number: int) -> str:
    return rf"\mathcal{{D}}_{{{number}}}"


def _rule_label(node: Derivation) -> str:
    return node.rule if node.holds else f"{node.rule} fails".strip()


def _estimated_width(text: str) -> int:
    """The width in characters. Literals are set wider, and a letter that pdflatex lacks takes a code."""
    tokens = text.tokens() if isinstance(text, Text) else ()
    literals = sum(len(token) for token in tokens if isinstance(token, Quoted))
    return len(text) + literals // 3 + 8 * sum(c.isalpha() and ord(c) > 0x24F and c not in "λΛ" for c in text)


def _reason_width(node: Derivation) -> int:
    parts = explain_reason(node.reason) if node.reason else ()
    return sum(_estimated_width(part) + 2 * isinstance(part, Text) for part in parts)


def _label_width(node: Derivation) -> int:
    return len(_rule_label(node)) * 3 // 2 + 1  # Small capitals are wide.


class _PageLayout:
    """Splits a derivation into `parts` that fit the page. Widths are estimates, in characters."""

    def __init__(self, root: Derivation) -> None:
        self.parts = [root]
        self.texts: dict[Derivation, Text] = {}
        self.widths: dict[Derivation, int] = {}  # Of the whole tree, with all premises side by side.
        nodes = [root]
        for node in nodes:
            nodes += node.premises
        for node in reversed(nodes):
            self.texts[node] = judgement_text(node.judgement)
            above = sum(self.widths[premise] + _GAP for premise in node.premises) - _GAP
            self.widths[node] = max(self.own_width(node), above + _label_width(node))

    def own_width(self, node: Derivation) -> int:
        """The width of `node` without its premises."""
        return max(_estimated_width(self.texts[node]), _reason_width(node)) + _label_width(node)

    def tree(self, node: Derivation, room: int, height: int) -> str:
        """Set `node` in `room` characters, with at most `height` rules above it."""
        room -= _label_width(node)
        text = self.texts[node]
        conclusion = (
            f"{{{formula(text)}}}" if _estimated_width(text) <= room else _box(f"${formula(text)}$", room)
        )
        if not (_rule_label(node) or node.elided or node.premises):
            return conclusion
        premises = [r"{\vdots}"] * node.elided + self.premises(node, room, height)
        if node.reason:
            reason = prose(explain_reason(node.reason))
            premises.append(rf"{{\mbox{{{reason}}}}}" if _reason_width(node) <= room else _box(reason, room))
        above = " \\\\\n".join(premises) or r"\rule{0pt}{1.5ex}"
        return f"\\inferrule*[right={{{_rule_label(node)}}}]\n{{{above}}}\n{{{conclusion}}}"

    def premises(self, node: Derivation, room: int, height: int) -> list[str]:
        """Set the premises of `node`. Trees share one row, narrowest first; a leaf may take a new row."""
        shown = node.premises[:_MAX_PREMISES]
        lines = [p for p in shown if not p.premises and len(shown) < _MAX_HEIGHT and self.widths[p] <= room]
        trees = sorted((premise for premise in shown if premise not in lines), key=self.widths.__getitem__)
        rooms, left = dict.fromkeys(lines, room), room - 2 * _GAP * (len(trees) - 1)
        for premise in trees:
            if height and self.own_width(premise) <= left:
                rooms[premise] = left
                left -= min(self.widths[premise], left) - _GAP
        row = []
        for premise in shown:
            if premise in rooms:
                row.append(self.tree(premise, rooms[premise], height - 1))
            else:
                self.parts.append(premise)
                row.append(_part_name(len(self.parts) - 1))
        return row + [r"{\cdots}"] * (len(shown) < len(node.premises))


def _box(content: str, room: int) -> str:
    """Break `content` into centred lines of about `room` characters."""
    return rf"{{\parbox[t]{{{max(room, 20) / _PAGE_WIDTH * 0.9:.2f}\textwidth}}{{\centering {content}}}}}"
