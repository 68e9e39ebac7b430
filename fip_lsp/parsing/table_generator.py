"""Has Lark compute the LALR(1) tables of the grammar. An installed package never runs this."""

from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import Shift

from fip_lsp.parsing.tokens import END

_STARTS = ("definition", "statement", "lone_type")


def generate(grammar: str) -> tuple[list[dict[str, int]], list[Any], dict[str, int]]:
    """The `rows`, `rules` and `starts` of `tables.Tables`. The same grammar always gives the same ones."""
    lark: Any = Lark(grammar, parser="lalr", lexer="basic", start=list(_STARTS), keep_all_tokens=True)
    table = lark.parser.parser.parser.parse_table
    spellings: dict[str, str] = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    rule_numbers = {rule: number for number, rule in enumerate(lark.rules)}

    def symbol(name: str) -> str:
        # The rule `type` and the keyword "type" share a row, so rules get a mark.
        return spellings.get(name, name if name.isupper() else f"<{name}>")

    # Lark numbers the states differently in each run, so they are numbered again, breadth first.
    states = [table.start_states[start] for start in _STARTS]
    numbers = {state: number for number, state in enumerate(states)}
    rows = []
    for state in states:
        row = {END: numbers[state]} if state in table.end_states.values() else {}
        for name, (action, target) in sorted(table.states[state].items()):
            if action is Shift and target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            row.setdefault(symbol(name), numbers[target] if action is Shift else ~rule_numbers[target])
        rows.append(row)
    rules = [
        (
            symbol(rule.origin.name),
            len(rule.expansion),
            rule.alias and str(rule.alias),
            [place for place, empty in enumerate(rule.options.empty_indices) if empty],
        )
        for rule in lark.rules
    ]
    return rows, rules, {start: number for number, start in enumerate(_STARTS)}
