"""What may stand at the cursor, from the tokens before it and the facts about the tree around it."""

from dataclasses import dataclass

from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.types import Array, Arrow, Type, unalias
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.scope import Scope
from fip_lsp.ide.completion.typed import DOTS, Typed
from fip_lsp.parsing import tree
from fip_lsp.parsing.walk import children

_BEFORE_TYPE = (":", "@", "&", "|", "\\\\", "implements", "extends", "case", "Ref")
_BEFORE_BINDER = ("\\", "λ", "/\\", "let", "letrec", "fix", "as", "forall", "type", "interface")


@dataclass(frozen=True, slots=True)
class TermSlot:
    scope: Scope
    expected: Type | None = None


@dataclass(frozen=True, slots=True)
class TypeSlot:
    scope: Scope


@dataclass(frozen=True, slots=True)
class LabelSlot:
    subject: Type
    expected: Type | None = None


@dataclass(frozen=True, slots=True)
class MemberSlot:
    """In a record, before the `=` of a field."""

    path: list[tree.Node]  # It ends in the record.
    head: list[tree.Token]  # What the field has so far: nothing, `(`, or a pattern up to its dot.
    overrides: bool


@dataclass(frozen=True, slots=True)
class FileSlot:
    pass


Slot = TermSlot | TypeSlot | LabelSlot | MemberSlot | FileSlot


def slot_at(typed: Typed) -> Slot | None:
    """None where a new name is being declared."""
    root, checked = typed.item.parsed.node, typed.item.module.checked(typed.item)
    if typed.starts_item:
        return TermSlot(Scope())
    if typed.previous == "open" and len(typed.tokens) == 1 and not isinstance(root, tree.Open):
        return FileSlot()
    last = typed.tokens[-1]
    if typed.previous == "trait":
        return None
    if root is None:
        return _guess(typed, Scope())
    if slot := _member(typed) or _label(typed, checked):
        return slot
    behind, ahead = typed.path_to(last.end - 1), _path_after(root, last.end)
    leaf = ahead[-1] if ahead else None
    if leaf and leaf.start == typed.word.start < typed.word.end:
        return _filled_by(ahead, checked)
    if typed.follows_operand:
        return _after_operand(behind, last.end, checked)
    if leaf and not typed.item.parsed.text[typed.word.end : leaf.start].strip():
        return _filled_by(ahead, checked)
    if behind and isinstance(unit := behind[-1], tree.Literal) and unit.type == "()":
        return TermSlot(_scope(behind, checked), _goal(behind, checked))
    if behind and isinstance(array := behind[-1], tree.Array):
        wanted = (
            unalias(_wanted(array, checked) or checked.facts[array].type) if array in checked.facts else None
        )
        return TermSlot(_scope(behind, checked), wanted.element if isinstance(wanted, Array) else None)
    return _guess(typed, _scope(behind, checked), behind)


def _path_after(root: tree.Node, offset: int) -> list[tree.Node]:
    """The way to the first leaf from `offset` on, which may be one that the parser supplied."""
    path, nodes = [], [root]
    while node := next((each for each in nodes if each.end > offset or _gap_at(each, offset)), None):
        path.append(node)
        nodes = children(node)
    return path if path and path[-1].start >= offset else []


def _gap_at(node: tree.Node, offset: int) -> bool:
    while node.start < offset == node.end and (inner := children(node)):
        node = inner[-1]
    return node.start == node.end == offset


def _scope(path: list[tree.Node], checked: Checked) -> Scope:
    for node in reversed(path):
        if fact := checked.facts.get(node) or checked.types.get(node):
            return fact.scope
    return Scope()


def _wanted(node: tree.Node, checked: Checked) -> Type | None:
    fact = checked.facts.get(node)
    return (fact.expected or fact.hint) if fact else None


def _filled_by(path: list[tree.Node], checked: Checked) -> Slot | None:
    """The slot in which the leaf at the end of `path` stands."""
    path = path[:-1] if isinstance(path[-1], tree.Token) else path
    node = path[-1]
    if isinstance(node, tree.NamedType | tree.BuiltinType | tree.MissingType):
        return TypeSlot(_scope(path, checked))
    if isinstance(node, tree.Expr) and not isinstance(
        node, tree.Let | tree.Fix | tree.Switch | tree.Rename | tree.Remove | tree.Project
    ):
        return TermSlot(_scope(path, checked), _goal(path, checked))
    return None


def _goal(path: list[tree.Node], checked: Checked) -> Type | None:
    """The type wanted of the last node or, if that is a function, of its application."""
    for index in reversed(range(len(path))):
        parent = path[index - 1] if index else None
        heads = isinstance(parent, tree.Apply) and parent.function is path[index]
        if not (heads or isinstance(parent, tree.Paren)) or (_wanted(path[index], checked) and not heads):
            return _wanted(path[index], checked)
    return None


def _guess(typed: Typed, scope: Scope, behind: list[tree.Node] | None = None) -> Slot | None:
    """The tree has nothing at the cursor."""
    inner = behind[-1] if behind else None
    if typed.previous in _BEFORE_TYPE:
        return TypeSlot(scope)
    if typed.previous in _BEFORE_BINDER or isinstance(inner, tree.RecordType | tree.NamedParams):
        return None
    if isinstance(inner, tree.TypeNode) or typed.tokens[0].kind in ("type", "interface"):
        return TypeSlot(scope)
    return None if typed.previous in DOTS else TermSlot(scope)


def _after_operand(behind: list[tree.Node], end: int, checked: Checked) -> Slot | None:
    """What comes next is an argument, unless it is a keyword."""
    path = [node for node in behind if not isinstance(node, tree.Token)]
    if not path or path[-1].end != end:
        return None
    for index, node in reversed(list(enumerate(path))):
        if isinstance(node, tree.TypeArgument) and node.end == end:
            path = path[: index + 1]
            break
    if isinstance(path[-1], tree.TypeNode):
        return TypeSlot(_scope(path, checked)) if isinstance(path[-1], tree.NamedType) else None
    if not isinstance(path[-1], tree.Expr | tree.TypeArgument):
        return None
    function = _function_before(path, checked)
    arrow = function and distribute(function)
    return TermSlot(_scope(path, checked), arrow.param if isinstance(arrow, Arrow) else None)


def _function_before(path: list[tree.Node], checked: Checked) -> Type | None:
    """The type of the application up to the last node of `path`."""
    node, parent = path[-1], path[-2] if len(path) > 1 else None
    fact = checked.facts.get(node)
    if isinstance(parent, tree.Apply) and not isinstance(node, tree.TypeArgument):
        before = checked.calls.get(parent, [])
        given = sum(argument.end <= node.end for argument in parent.arguments)
        if given < len(before):
            return before[given]
        arrow = distribute(before[-1]) if before else None
        return arrow.result if isinstance(arrow, Arrow) else None
    if fact and isinstance(node, tree.Constructor) and (binding := fact.scope.term(node.name.text)):
        return binding.type
    return fact.synthesized if fact else None


def _label(typed: Typed, checked: Checked) -> LabelSlot | None:
    """`e.l`, `e \\ l`, `e [l <- m]` and `{ e with l = v }`."""
    last, bracket = typed.tokens[-1], typed.brackets[-1] if typed.brackets else None
    around = typed.path_to(last.start)
    subject: tree.Node | None = None
    if bracket and bracket.kind == "UPDATE_BRACE" and last.kind in ("with", ";"):
        subject = next((node.record for node in reversed(around) if isinstance(node, tree.Update)), None)
    elif around and isinstance(around[-1], tree.Project | tree.Remove | tree.Rename):
        subject = around[-1].record if last.kind != "<-" and last.kind != "]" else None
    elif last.kind in (*DOTS, "\\") and len(typed.tokens) > 1:  # The repair left the operator out.
        before = typed.tokens[-2]
        nodes = [node for node in typed.path_to(before.end - 1) if not isinstance(node, tree.Token)]
        if nodes and isinstance(nodes[-1], tree.Expr) and nodes[-1].end == before.end:
            subject, around = nodes[-1], nodes
    fact = checked.facts.get(subject) if subject else None
    if fact is None:
        return None
    if last.kind in DOTS:
        return LabelSlot(fact.type, _goal(around, checked))
    a = unalias(fact.type)
    return LabelSlot(a.result if isinstance(a, Arrow) and a.trait else a)


def _member(typed: Typed) -> MemberSlot | None:
    brackets = typed.brackets[:-1] if typed.previous == "(" else typed.brackets
    if not brackets or brackets[-1].kind != "{":
        return None
    head: list[tree.Token] = []
    for token in reversed(typed.tokens):
        if token is brackets[-1] or token.kind in (";", "="):
            break
        head.insert(0, token)
    overrides = bool(head) and head[0].kind == "override"
    kinds = [each.kind for each in head[overrides:]]
    pattern = kinds[:1] in (["("], ["["], ["_"]) and kinds[-1] in DOTS
    if token.kind == "=" or not (kinds in ([], ["("]) or pattern):
        return None
    path = typed.path_to(brackets[-1].start)
    return (
        MemberSlot(path, head[overrides:], overrides) if path and isinstance(path[-1], tree.Record) else None
    )
