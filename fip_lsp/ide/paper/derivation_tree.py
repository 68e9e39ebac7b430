"""A derivation as a tree of plain data, for any front end to fold, and that tree as text."""

import sys
from dataclasses import dataclass

from fip_lsp.calculus.derivations import Derivation
from fip_lsp.printing.derivations import MAX_PART, judgement_text
from fip_lsp.printing.failures import explain_reason, show_sentence

_MAX_LEVELS = 40  # Of indentation.
_MAX_LONG_TEXT = 300_000  # The characters of a derivation, after which its parts get the usual room.


@dataclass(frozen=True, slots=True, eq=False)
class DerivationTree:
    """A judgement and its premises. Equal subtrees of one derivation are one object."""

    judgement: str
    holds: bool
    rule: str  # Of a judgement that fails, the rules that were tried. It may be empty.
    reason: str  # Why it fails, if no premise tells. Code stands between backticks.
    premises: tuple["DerivationTree", ...]
    elided: bool  # Whether it has premises that are not in the tree.
    height: int  # The levels of premises that are.


def derivation_tree(root: Derivation, limit: int = MAX_PART) -> DerivationTree:
    """Word every node of a derivation. Near the conclusion, a term or a type may take `limit` characters."""
    nodes, texts, length = [root], dict[Derivation, str](), 0
    for node in nodes:
        nodes += node.premises
        texts[node] = str(judgement_text(node.judgement, limit if length < _MAX_LONG_TEXT else MAX_PART))
        length += len(texts[node])
    trees: dict[Derivation, DerivationTree] = {}
    distinct: dict[object, DerivationTree] = {}
    for node in reversed(nodes):
        reason = show_sentence(explain_reason(node.reason)) if node.reason else ""
        premises = tuple([trees[premise] for premise in node.premises])
        fields = texts[node], node.holds, node.rule, reason, premises, node.elided
        height = max([premise.height + 1 for premise in premises], default=0)
        trees[node] = distinct.setdefault(fields, DerivationTree(*fields, height))
    return trees[root]


def tree_data(root: DerivationTree) -> list[dict[str, object]]:
    """List the distinct nodes for JSON, the root first, with premises as indices."""
    nodes, indices = [root], {root: 0}
    for node in nodes:
        for premise in node.premises:
            if indices.setdefault(premise, len(nodes)) == len(nodes):
                nodes.append(premise)
    return [
        {
            "judgement": node.judgement,
            "holds": node.holds,
            "rule": node.rule,
            "reason": node.reason,
            "premises": [indices[premise] for premise in node.premises],
            "elided": node.elided,
        }
        for node in nodes
    ]


def show_tree(root: DerivationTree, *, depth: int = sys.maxsize, repeats: bool = True) -> str:
    """Write each judgement on a line, with `depth` levels of premises under it, and `✗` if it fails.

    Without `repeats`, a subtree that recurs is written once, with a number that the later ones refer to.
    """
    lines: list[str] = []
    shown: dict[DerivationTree, tuple[int, int]] = {}  # The line of each, and the levels that it had.
    numbers: dict[int, int] = {}  # By line.
    pending = [(root, "", "", depth)]
    while pending:
        node, branch, indent, levels = pending.pop()
        line = f"{branch}{'' if node.holds else '✗ '}{f'[{node.rule}] ' if node.rule else ''}{node.judgement}"
        premises = node.premises if levels else ()
        if premises and not repeats:
            first, its_levels = shown.get(node, (0, 0))
            if its_levels >= min(levels, node.height):
                lines.append(f"{line}  -- see ({numbers.setdefault(first, len(numbers) + 1)})")
                continue
            shown[node] = len(lines), levels
        lines.append(f"{line}  ⋯" if node.elided or premises != node.premises else line)
        if node.reason:
            lines.append(f"{indent}{'│' if premises else ' '} {node.reason}")
        if len(indent) > 3 * _MAX_LEVELS:
            indent = "⋮  " + indent[6:]
        for index, premise in enumerate(reversed(premises)):
            branch, below = ("├─ ", "│  ") if index else ("└─ ", "   ")
            pending.append((premise, indent + branch, indent + below, levels - 1))
    for first, number in numbers.items():
        lines[first] += f"  -- ({number})"
    return "\n".join(lines)
