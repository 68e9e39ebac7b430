"""Writes a short trace as lines of text or LaTeX, each with its rule in the margin."""

from collections.abc import Iterator, Mapping, Sequence

from fip_lsp.ide.paper.traces import Line, Trace, with_highlights
from fip_lsp.printing import latex
from fip_lsp.printing.documents import Name, Quoted, Text, render
from fip_lsp.printing.failures import show_sentence
from fip_lsp.text.terminal import columns_of

WIDTH = 100
_MARGIN = len("  -- Step-punfold")
_MAX_INDENTED = 10  # Calculations that are nested further are indented no further.
_CLAUSES = ("then", "else", "case")
_GOOD_ENDS = (" ,, ", "; ", " || ", " && ", " ++ ", " + ")


def room_at(depth: int) -> int:
    """The characters that a term has on a line, in a calculation at this depth."""
    return WIDTH - _MARGIN - len(_bars(depth)) - 2


def _bars(depth: int) -> str:
    return "  " + "│ " * min(depth, _MAX_INDENTED) if depth else ""


def short_text(trace: Trace, highlights: Mapping[str, str]) -> str:
    """`trace` in lines of at most `WIDTH` columns. `highlights` has the escape codes for those, if any."""
    rows = [row for index, line in enumerate(trace.lines) for row in _rows(line, index == 0)]
    unseen = dict.fromkeys(highlights, "")
    widths = [columns_of(with_highlights(row, unseen)) for row, _ in rows]
    column = max([width for width, (_, note) in zip(widths, rows, strict=True) if note], default=0) + 2
    out = []
    for width, (tokens, note) in zip(widths, rows, strict=True):
        text = with_highlights(tokens, highlights)
        padding = " " * (column - width)
        out.append(f"{text}{padding}-- {note}" if note else text)
    if trace.stopped:
        words = [each for word in show_sentence(trace.stopped).split(" ") for each in (word, " ")]
        out += ["".join(row) for row in _wrapped("-- ", "-- ", words[:-1], WIDTH)]
    return "\n".join(out)


def short_latex(trace: Trace) -> str:
    """The lines of `short_text` as a block of LaTeX, which breaks them itself."""

    def equation(name: str, term: Text) -> str:
        return latex.formula(render((Name(name), " = ", term)) if name else term)

    rows = []
    for index, line in enumerate(trace.lines):
        bars, note = r"\vert\quad " * min(line.depth, _MAX_INDENTED), _note(line)
        sign = latex.formula(render(_sign(line, index == 0).strip()))
        margin = rf"\allowbreak\quad\mbox{{\small\{{by \textsc{{{note}}}\}}}}" if note else ""
        rows.append(f"{bars}{{}}{sign}{equation(line.name, line.term)}{margin}")
        rows += [rf"{bars}\qquad\mbox{{where }}{equation(name, term)}" for name, term in line.where]
    return latex.trace_block([((), row) for row in rows], trace.stopped)


def _note(line: Line) -> str:
    return f"{line.summed_steps:,} steps" if line.summed_steps else ", ".join(line.rules)


def _sign(line: Line, is_first: bool) -> str:
    return "" if line.name else "↪ " if _note(line) else "  " if is_first else "= "


def _rows(line: Line, is_first: bool) -> Iterator[tuple[list[str], str]]:
    bars, note, sign = _bars(line.depth), _note(line), _sign(line, is_first)
    start = [line.name, " = "] if line.name else []
    width = WIDTH - _MARGIN if note else WIDTH
    for index, row in enumerate(_wrapped(bars + sign, bars + "    ", [*start, *line.term.tokens()], width)):
        yield row, "" if index else note
    for index, (name, term) in enumerate(line.where):
        sign = "          " if index else "    where "
        for row in _wrapped(bars + sign, bars + " " * 12, [name, " = ", *term.tokens()], WIDTH):
            yield row, ""


def _wrapped(first: str, others: str, tokens: Sequence[str], width: int) -> Iterator[list[str]]:
    """Rows of tokens, broken in the second half of each, at a clause or else at the outermost space."""
    start, prefix = 0, first
    tokens = [piece for token in tokens for piece in _pieces(token, (width - len(others)) // 2)]
    while True:
        used, depth, end = len(prefix), 0, start
        breaks: list[tuple[bool, int, bool, int]] = []
        while end < len(tokens) and (used := used + columns_of(tokens[end])) <= width:
            token, end = tokens[end], end + 1
            if type(token) is not Quoted:
                depth += sum(map(token.count, "([{")) - sum(map(token.count, ")]}"))
                if token.endswith(" ") and end < len(tokens):
                    is_clause = tokens[end] in _CLAUSES or tokens[end - 2] == "in"
                    breaks.append((used > width // 2, -depth + 2 * is_clause, token in _GOOD_ENDS, end))
        if end == len(tokens):
            yield [prefix, *tokens[start:]]
            return
        end = max(breaks)[-1] if breaks else end
        last = tokens[end - 1]
        yield [prefix, *tokens[start : end - 1], last.rstrip() if type(last) is str else last]
        start, prefix = end, others


def _pieces(token: str, room: int) -> list[str]:
    """A token, cut up if it might not fit on a line. A character takes two columns at most."""
    if len(token) <= room:
        return [token]
    return [Quoted(token[start : start + 10]) for start in range(0, len(token), 10)]
