"""Turns a broken item into tokens that parse, and records its syntax errors.

A block of fields on lines of their own is repaired field by field, so that a mistake in one, even an
unclosed bracket or document, leaves the others as they are.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from fip_lsp.parsing import driver, problems
from fip_lsp.parsing.lexer import Lexer
from fip_lsp.parsing.recovery.diagnosis import ParseFailure, diagnose
from fip_lsp.parsing.recovery.foreign_syntax import foreign_syntax
from fip_lsp.parsing.recovery.indentation import Layout, indent_width, line_end, lines_after
from fip_lsp.parsing.recovery.scanning import scan
from fip_lsp.parsing.recovery.search import Repair, State, find_repair
from fip_lsp.parsing.strict import implied_at
from fip_lsp.parsing.tokens import END, Token
from fip_lsp.parsing.vocabulary import NAMES, blanks_end, inline_blanks_end
from fip_lsp.text.lines import LINE_END
from fip_lsp.text.spans import Span

_MAX_BLOCK_DEPTH = 12
_MAX_SEARCHES = 100  # After so many repairs in one item, the rest of a broken field is dropped.
_FOLLOW_ON_DISTANCE = 3  # An error within so many tokens of a repair is taken for its result.
_MAX_INDENT_SEARCH = 1_000  # Characters before a field in which the start of its line is sought.
_SAFE_INSERTIONS = {"MISSING", "MISSING_TYPE", ";"}  # They don't change how the tokens after them are read.
_STARTS_UPDATE = re.compile(r"[^=;{}]*?\bwith\b")


class Repaired(NamedTuple):
    """A broken item after repair."""

    tokens: list[Token]  # They parse. Those that a repair supplied have zero width.
    problems: list[problems.SyntaxProblem]
    damaged: list[Span]  # The fields that were repaired, or the whole item.
    names: set[str]


def repair(whole: Lexer, symbol: str, needs_semicolon: bool) -> Repaired:
    """Repair the item that `whole` has read. It `needs_semicolon` if another item follows."""
    repairer = _Repairer(whole.text, whole.strict)
    repairer.take_unit(
        State(driver.begin(symbol), None, False), 0, len(whole.text), whole.balanced, needs_semicolon, 0
    )
    return Repaired(repairer.tokens, repairer.problems, repairer.damaged, repairer.names)


@dataclass(slots=True)
class _Unit:
    """An item or a field, while it is repaired."""

    state: State
    lexer: Lexer
    balanced: bool  # Whether its brackets balance, so that they count for more than its indentation.
    depth: int  # How many blocks are around it.
    may_be_leftover: bool  # Whether it may be no field at all, but what is left of a mistake above.
    repaired: bool = False
    since_repair: int = _FOLLOW_ON_DISTANCE  # The number of tokens since the last repair.
    meaning_guessed: bool = False  # Whether that repair may have changed how all up to `;` is read.


class _Repairer:
    """Feeds an item to the parser, and collects the parts of a `Repaired`."""

    def __init__(self, text: str, strict: bool) -> None:
        self.text, self.strict = text, strict
        self.tokens: list[Token] = []
        self.problems: list[problems.SyntaxProblem] = []
        self.damaged: list[Span] = []
        self.names: set[str] = set()
        self._searches = 0
        self._foreign_start = len(text)  # Of a construct of another language. Later errors follow from it.
        self._repaired_since_clean_field = False

    def take_unit(
        self, state: State, start: int, end: int, balanced: bool, needs_semicolon: bool, depth: int
    ) -> State:
        """Take the item or field `text[start:end]`, and return the parser's state after it."""
        lexer = Lexer(self.text, start, end, blocks=depth < _MAX_BLOCK_DEPTH, strict=self.strict)
        unit = _Unit(state, lexer, balanced, depth, may_be_leftover=self._repaired_since_clean_field)
        done = 0
        while (stop := lexer.run()) not in ("end", "too-deep"):
            if stop == "block" and (margin := self._margin(unit)) is not None:
                self._feed(unit, lexer.tokens[done:])
                done = len(lexer.tokens)
                if self.tokens and self.tokens[-1] is lexer.tokens[-1]:
                    self._take_block(unit, margin)
        rest = lexer.tokens[done:]
        if stop == "too-deep":
            self.problems.append(problems.TooDeep(rest[-1].span))
            rest, lexer.unclosed = [token for token in rest if token.start < lexer.open[0].start], True
        terminator = rest.pop() if rest and rest[-1].kind == ";" else None
        ending = Token(terminator.start, terminator.end, END, ";") if terminator else Token(end, end, END, "")
        self._feed(unit, [*rest, ending])
        if needs_semicolon and not (terminator or unit.repaired or lexer.unclosed):
            self.problems.append(
                problems.MissingSemicolon(self.tokens[-1].tail, "field" if state.in_field else "item")
            )
            unit.repaired = True
        if unit.repaired or lexer.unclosed or lexer.lossy:
            self.damaged.append(Span(start, end))
        if state.in_field:
            self.tokens.append(Token(ending.start, ending.end, ";", ";"))
        if self._foreign_start >= start:  # It ends with the unit that it starts in.
            self._foreign_start = len(self.text)
        self.problems += lexer.problems
        self.names |= lexer.names
        return unit.state

    # Blocks

    def _margin(self, unit: _Unit) -> int | None:
        """The indentation that ends the block just opened: -1 if only `}` does, None if it is no block."""
        position, end = unit.lexer.position, unit.lexer.end
        first = next(lines_after(self.text, position, end), None)
        if first is None or _STARTS_UPDATE.match(self.text, first.code, line_end(self.text, first.code, end)):
            return None
        if unit.balanced:
            return -1
        opener = indent_width(self.text, position, 0)
        if opener > first.indent:  # The `{` ends a header of several lines.
            opener = indent_width(self.text, unit.lexer.tokens[0].start, 0)
        return opener if opener < first.indent else None

    def _take_block(self, unit: _Unit, margin: int) -> None:
        """Take the fields of a block, and leave the unit's lexer where they end."""
        text, position, end = self.text, unit.lexer.position, unit.lexer.end
        state, follows_repair = State(unit.state.stack, None, True), False
        while True:
            field, stop, _ = scan(text, position, end, 0, state.stack, strict=self.strict)
            tokens = field.tokens[:-1] if stop == "closer" else field.tokens
            if not tokens or self._is_outside(tokens[0], position, margin):
                break
            position, stack = self._take_field(
                state, field, tokens, unit, margin, stop in ("semicolon", "closer")
            )
            follows_repair = bool(self.damaged) and self.damaged[-1].end == position
            state = State(stack, None, True)
        unit.state = unit.state._replace(stack=state.stack)
        unit.lexer.position = position
        if tokens or stop != "closer":
            self._close_block(unit, follows_repair or field.unclosed, at_end=not tokens)

    def _close_block(self, unit: _Unit, follows_repair: bool, at_end: bool) -> None:
        """Supply the `}` that a block lacks."""
        brace, last = unit.lexer.abandon_bracket(), self.tokens[-1]
        insertion = ""
        if at_end and not unit.lexer.open and (newline := LINE_END.search(self.text)):
            insertion = newline[0] + " " * indent_width(self.text, unit.lexer.tokens[0].start, 0) + "};"
        self.problems.append(
            problems.UnclosedBracket(brace.span, brace, last, insertion, follows_repair=follows_repair)
        )
        place = _likely_cursor(self.text, last.end, unit.lexer.end)
        unit.lexer.position = max(unit.lexer.position, place)
        self._shift(unit, Token(place, place, "}", "}"))
        unit.repaired, unit.since_repair = True, 0

    def _is_outside(self, token: Token, position: int, margin: int) -> bool:
        """Whether `token` starts a line that is indented too little to be in the block."""
        new_line = self.text[position - 1] in "\r\n" or LINE_END.search(self.text, position, token.start)
        return bool(new_line) and indent_width(self.text, token.start, position) <= margin

    def _take_field(
        self, state: State, field: Lexer, tokens: list[Token], outer: _Unit, margin: int, stopped: bool
    ) -> tuple[int, driver.Stack]:
        """Take one field, and return its end and the stack after its `;`.

        `stopped` says that the lexer found a `;` or `}` to end it.
        """
        text, start = self.text, tokens[0].start
        is_last = tokens[-1].kind != ";"
        stack, count = driver.feed(state.stack, [token.kind for token in tokens] + [";"] * is_last)
        clean = stopped and field.balanced and not field.lossy and count == len(tokens) + is_last
        end = tokens[-1].end
        if not clean or (not outer.balanced and LINE_END.search(text, start, end)):
            layout = Layout(
                field, max(0, start - _MAX_INDENT_SEARCH), tokens[count] if count < len(tokens) else None
            )
            closer = field.tokens[-1].start if stopped and is_last else field.end
            end = min(layout.end(stopped, outer.balanced, margin), closer)
            clean = clean and end >= tokens[-1].end
            if not clean and not outer.balanced and stopped and not is_last and field.balanced:
                end = layout.end_with_unbraced_fields(min(end, tokens[-1].end), margin)
        if clean:
            end = tokens[-1].end
            self.tokens += tokens + [Token(end, end, ";", ";")] * is_last
            self.problems += [problem for problem in field.problems if problem.span.start < end]
            self.names |= field.names
            self._repaired_since_clean_field = False
            return end, stack
        following = next(lines_after(text, end - 1, field.end), None)
        needs_semicolon = bool(following and following.indent > margin and text[following.code] != "}")
        needs_semicolon = needs_semicolon and not text.startswith("}", end)
        balanced = outer.balanced and stopped and field.balanced
        return end, self.take_unit(state, start, end, balanced, needs_semicolon, outer.depth + 1).stack

    # Tokens

    def _feed(self, unit: _Unit, tokens: list[Token]) -> None:
        """Take `tokens`, with a repair wherever one does not fit."""
        states, index = [unit.state], 0  # `states` go back to the last repair.
        while index < len(tokens):
            if self.strict and (at := implied_at(tokens, index, unit.state.stack)):
                tokens.insert(index, at)
            if self._shift(unit, tokens[index]):
                states.append(unit.state)
                unit.since_repair += 1
                unit.meaning_guessed &= tokens[index].kind != ";"
                unit.may_be_leftover &= tokens[index].kind != "="
                index += 1
                continue
            self._searches += 1
            repair = find_repair(self.text, tokens, index, states, self._searches <= _MAX_SEARCHES)
            self._record(unit, ParseFailure(self.text, self.tokens, tokens, index, unit.state, repair))
            undone = index - repair.position
            del self.tokens[len(self.tokens) - undone :]
            unit.state = states[-1 - undone]
            self._apply(unit, repair, tokens)
            unit.repaired, unit.since_repair = True, -undone
            unit.meaning_guessed = repair.kind not in ("replace", "label") and not (
                repair.inserted and set(repair.inserted) <= _SAFE_INSERTIONS
            )
            self._repaired_since_clean_field = True
            states, index = [unit.state], repair.position + repair.removed

    def _shift(self, unit: _Unit, token: Token) -> bool:
        """Take `token` if it fits, and say whether it did."""
        following = unit.state.after(token.kind, token)
        if following is not None:
            unit.state = following
            if token.kind != END:
                self.tokens.append(token)
        return following is not None

    def _record(self, unit: _Unit, failure: ParseFailure) -> None:
        """Add the syntax error for a failure. One that follows a repair is not classified."""
        found = failure.found
        if self._follows_repair(unit, found):
            self.problems.append(problems.UnexpectedToken(found.span, found, (), follows_repair=True))
        elif foreign := foreign_syntax(failure):
            self.problems.append(foreign)
            if not foreign.replacement:
                self._foreign_start = foreign.span.start
        else:
            self.problems.append(diagnose(failure))

    def _follows_repair(self, unit: _Unit, token: Token) -> bool:
        """Whether an error at `token` is likely to be a result of an earlier one."""
        if self._searches > _MAX_SEARCHES or token.start > self._foreign_start:
            return True
        if unit.lexer.unclosed or unit.since_repair < _FOLLOW_ON_DISTANCE or unit.meaning_guessed:
            return True
        if not unit.balanced and (unit.repaired or (unit.may_be_leftover and self.problems)):
            return True
        near = self.tokens[-1].start if self.tokens else 0
        return any(near <= problem.span.start <= token.end for problem in unit.lexer.problems)

    def _apply(self, unit: _Unit, repair: Repair, tokens: list[Token]) -> None:
        """Take the tokens that `repair` puts in."""
        old = tokens[repair.position]
        inserted = list(repair.inserted)
        if repair.kind in ("replace", "label"):
            kind = inserted.pop(0)
            self._shift(unit, Token(old.start, old.end, kind, old.text if kind in NAMES else kind))
            if kind in NAMES:
                self.names.add(old.text)
        resumed = tokens[min(repair.position + repair.removed, len(tokens) - 1)]
        limit = resumed.start
        for kind in inserted:
            place = self.tokens[-1].end if self.tokens else old.start
            if not self.tokens or self.tokens[-1].kind not in ("TIGHT_DOT", "COMMAND"):
                at_end = resumed.kind == END
                place = (_likely_cursor if at_end else inline_blanks_end)(self.text, place, limit)
            absent = kind in NAMES or kind.startswith("MISSING")
            self._shift(unit, Token(place, place, kind, "" if absent else kind))


def _likely_cursor(text: str, position: int, limit: int) -> int:
    """Where the cursor is likely to be in the white space after unfinished code."""
    return position + len(text[position : blanks_end(text, position, limit)].rstrip("\r\n"))
