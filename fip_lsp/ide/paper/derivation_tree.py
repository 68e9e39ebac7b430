"""A derivation as a tree of plain data, for any front end to fold, and that tree as text."""

from dataclasses import dataclass

from fip_lsp.calculus.derivations import Derivation
from fip_lsp.printing.derivations import MAX_PART, judgement_text
from fip_lsp.printing.failures import explain_reason, show_sentence

_MAX_LEVELS = 40  # Of indentation.


@dataclass(frozen=True, slots=True, eq=False)
class DerivationTree:
    """A judgement and its premises. Equal subtrees of one derivation are one object."""

    judgement: str
    holds: bool
    rule: str  # Of a judgement that fails, the rules that were tried. It may be empty.
    reason: str  # Why it fails, if no premise tells. Code stands between backticks.
    premises: tuple["DerivationTree", ...]
    elided: bool  # Whether it has premises that are not in the tree.


def derivation_tree(root: Derivation, limit: int = MAX_PART) -> DerivationTree:
    """Word every node of a derivation. A term or a type is cut after `limit` characters."""
    nodes = [root]
    for node in nodes:
        nodes += node.premises
    trees: dict[Derivation, DerivationTree] = {}
    distinct: dict[object, DerivationTree] = {}
    for node in reversed(nodes):
        reason = show_sentence(explain_reason(node.reason)) if node.reason else ""
        premises = tuple([trees[premise] for premise in node.premises])
        fields = (
            str(judgement_text(node.judgement, limit)),
            node.holds,
            node.rule,
            reason,
            premises,
            node.elided,
        )
        trees[node] = distinct.setdefault(fields, DerivationTree(*fields))
    return trees[root]


def show_tree(root: DerivationTree, *, repeats: bool = True) -> str:
    """Write each judgement on a line, with its premises under it, and `✗` before one that fails.

    Without `repeats`, a subtree is written once, and later refers to that line.
    """
    lines: list[str] = []
    first_lines: dict[DerivationTree, int] = {}
    pending = [(root, "", "")]
    while pending:
        node, branch, indent = pending.pop()
        line = f"{branch}{'' if node.holds else '✗ '}{f'[{node.rule}] ' if node.rule else ''}{node.judgement}"
        if not repeats and node.premises and node in first_lines:
            lines.append(f"{line}  -- as on line {first_lines[node]}")
            continue
        lines.append(f"{line}  ⋯" if node.elided else line)
        first_lines[node] = len(lines)
        if node.reason:
            lines.append(f"{indent}{'│' if node.premises else ' '} {node.reason}")
        if len(indent) > 3 * _MAX_LEVELS:
            indent = "⋮  " + indent[6:]
        for index, premise in enumerate(reversed(node.premises)):
            pending.append(
                (premise, indent + ("├─ " if index else "└─ "), indent + ("│  " if index else "   "))
            )
    return "\n".join(lines)
