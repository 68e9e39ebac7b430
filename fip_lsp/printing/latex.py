"""Derivations and traces as LaTeX, for pdflatex and mathpartir. The body defines no macros of its own, so
it can be pasted into a paper."""

import re
import unicodedata
from collections.abc import Sequence

from fip_lsp.calculus.derivations import Derivation
from fip_lsp.printing.derivations import show_judgement
from fip_lsp.printing.terms import MARK, UNMARK

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,xcolor,mathpartir}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright"""

_LINE = 98  # About how many characters of a judgement fit across the page.
_GAP = 4  # Between two premises.
_TALLEST = 7  # Rules on top of one another.
_MOST_PREMISES = 60
_RUN = 40  # The longest piece of a name or literal, which TeX can't break.

_TOKEN = re.compile(
    r"""(?P<text>"(?:\\[ -~]|[^"\\\x03])*"?|'(?:\\[ -~]|[^'\\\x03])*'?)"""
    r"""|(?P<number>\d+(?:\.\d+)?(?:e[+-]?\d+)?)"""
    r"|(?P<name>[^\W\dλΛ][\w']*)|(?P<symbol> : |,,|=>|==|!=|<=|>=|&&|\|\||\+\+|!!|:=|>>|\. |.)",
    re.DOTALL,
)
_KEYWORDS = "fix let in if then else switch as case fold unfold ref toString undefined"
_SYMBOLS = {
    **{symbol: rf"\mathbin{{{tex}}}" for symbol, tex in (("&", r"\&"), ("&&", r"\&\&"), ("%", r"\%"))},
    **{symbol: rf"\mathbin{{{symbol}}}" for symbol in ("!!", "|", "||", "/")},
    ",,": r"\mathbin{{,}{,}}",
    "?": r"\mathord{?}",
    "++": r"\mathbin{{+}{+}}",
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
    "⇒": r"\Rightarrow ",
    "⇐": r"\Leftarrow ",
    "◁": r"\lhd ",
    "▷": r"\rhd ",
    "⌉": r"\mathopen\rceil ",
    "⌈": r"\mathclose\lceil ",
    "…": r"\ldots ",
    MARK: r"\begingroup\color{blue}",
    UNMARK: r"\endgroup ",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def document(blocks: Sequence[str]) -> str:
    return "\n\n".join([_PREAMBLE, *(blocks or [r"\mbox{}"]), r"\end{document}"])


def formula(text: str) -> str:
    """A printed term, type or judgement, in math mode. It may be broken across lines."""
    pieces, tokens = [], list(_TOKEN.finditer(text))
    for index, token in enumerate(tokens):
        word = token[0]
        if token.lastgroup != "symbol":
            pieces.append(_word(word, token.lastgroup))
        elif word == " ":  # TeX spaces operators by itself, but not an application.
            applied = _is_operand(tokens[index - 1], ")]}⊤…" + UNMARK) and all(
                _is_operand(following, "([{⊤…@$λΛ" + MARK) for following in tokens[index + 1 : index + 2]
            )
            pieces.append(r"\;\allowbreak " if applied else " ")
        elif word in "<>" and text[token.start() - 1 : token.end() + 1] == f" {word} ":
            pieces.append(word)
        else:
            pieces.append(_SYMBOLS.get(word) or (word if word.isascii() else _word(word, "text")))
        if index % 40 == 39:  # TeX reads a line into a buffer of fixed size.
            pieces.append("%\n")
    unclosed = text.count(MARK) - text.count(UNMARK)  # If the text was cut.
    return "".join(pieces) + _SYMBOLS[UNMARK] * unclosed


def _is_operand(token: re.Match[str], symbols: str) -> bool:
    return token.lastgroup != "symbol" or token[0] in symbols


def _word(word: str, kind: str | None) -> str:
    if kind == "text":
        font = "texttt"
    elif kind == "number":
        font = "textrm"
    elif word in _KEYWORDS.split():
        font = "textbf"
    else:
        font = "textsf" if (word[0].isupper() and len(word) > 1) or word in ("true", "false") else "textit"
    runs = [word[start : start + _RUN] for start in range(0, len(word), _RUN)]
    return "\\allowbreak\n".join(rf"\mbox{{\{font}{{{_escape(run, font == 'texttt')}}}}}" for run in runs)


def _escape(text: str, typewriter: bool) -> str:
    """Only letters and digits go through as they are, so no text of a user's is ever read as TeX."""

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


def prose(text: str) -> str:
    """A sentence in which code stands between backticks."""
    parts = text.split("`")
    return "".join(
        f"${formula(part)}$" if index % 2 and part else _escape(part, False)
        for index, part in enumerate(parts)
    )


def trace_block(lines: Sequence[tuple[Sequence[str], str]], ending: str) -> str:
    """Each line is the rules of a step and the term that it gives. The first has no rules."""
    out = [r"\begin{list}{}{\setlength{\leftmargin}{2em}\setlength{\itemsep}{2pt}}"]
    for rules, term in lines:
        names = ", ".join(rf"\textsc{{{rule}}}" for rule in rules)
        out.append(rf"\item[$\hookrightarrow$] {{\small\{{by {names}\}}}}\\*" if rules else r"\item[]")
        out.append(f"${formula(term)}$")
    return "\n".join([*out, *([rf"\item[] {prose(ending)}"] if ending else []), r"\end{list}"])


def derivation_blocks(root: Derivation) -> list[str]:
    """Trees that each fit the page. A premise that would not is named, and derived further down."""
    layout = _Layout(root)
    blocks = []
    for number, part in enumerate(layout.parts):
        name = f"${_name(number)}$:\n" if number else ""
        tree = layout.tree(part, _LINE, _TALLEST)
        block = f"{name}\\begin{{mathpar}}\\small\n{tree}\n\\end{{mathpar}}"
        blocks.append(f"\\begin{{minipage}}{{\\textwidth}}\n{block}\n\\end{{minipage}}\\medskip")
    return blocks


def _name(number: int) -> str:
    return rf"\mathcal{{D}}_{{{number}}}"


def _label(node: Derivation) -> str:
    return node.rule if node.holds else f"{node.rule} fails".strip()


def _width(text: str) -> int:
    """Literals are set wider than the rest, and a letter that pdflatex lacks takes a code."""
    literals = sum(len(token[0]) for token in _TOKEN.finditer(text) if token.lastgroup == "text")
    return len(text) + literals // 3 + 8 * sum(c.isalpha() and ord(c) > 0x24F and c not in "λΛ" for c in text)


def _label_width(node: Derivation) -> int:
    return len(_label(node)) * 3 // 2 + 1  # Small capitals are wide.


class _Layout:
    """Widths are estimates, in characters."""

    def __init__(self, root: Derivation) -> None:
        self.parts = [root]
        self.texts: dict[Derivation, str] = {}
        self.widths: dict[Derivation, int] = {}  # Of the whole tree, with all premises side by side.
        nodes = [root]
        for node in nodes:
            nodes += node.premises
        for node in reversed(nodes):
            self.texts[node] = show_judgement(node.judgement)
            above = sum(self.widths[premise] + _GAP for premise in node.premises) - _GAP
            self.widths[node] = max(self.own_width(node), above + _label_width(node))

    def own_width(self, node: Derivation) -> int:
        return max(_width(self.texts[node]), _width(node.reason)) + _label_width(node)

    def tree(self, node: Derivation, room: int, height: int) -> str:
        room -= _label_width(node)
        text = self.texts[node]
        conclusion = f"{{{formula(text)}}}" if _width(text) <= room else _box(f"${formula(text)}$", room)
        if not (_label(node) or node.elided):
            return conclusion
        premises = [r"{\vdots}"] * node.elided + self.premises(node, room, height)
        if node.reason:
            reason = prose(node.reason)
            premises.append(rf"{{\mbox{{{reason}}}}}" if _width(node.reason) <= room else _box(reason, room))
        above = " \\\\\n".join(premises) or r"\rule{0pt}{1.5ex}"
        return f"\\inferrule*[right={{{_label(node)}}}]\n{{{above}}}\n{{{conclusion}}}"

    def premises(self, node: Derivation, room: int, height: int) -> list[str]:
        """Trees share one row, and the narrowest get their room first. A lone line may take a new row."""
        shown = node.premises[:_MOST_PREMISES]
        lines = [p for p in shown if not p.premises and len(shown) < _TALLEST and self.widths[p] <= room]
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
                row.append(_name(len(self.parts) - 1))
        return row + [r"{\cdots}"] * (len(shown) < len(node.premises))


def _box(content: str, room: int) -> str:
    return rf"{{\parbox[t]{{{max(room, 20) / _LINE * 0.9:.2f}\textwidth}}{{\centering {content}}}}}"
