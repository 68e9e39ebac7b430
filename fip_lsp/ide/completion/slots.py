"""What may stand at the cursor, from the tokens before it and the facts about the tree around it."""

from dataclasses import dataclass

from fip_lsp.calculus.shapes import distribute
from fip_lsp.calculus.types import Arrow, Type, unalias
from fip_lsp.checking.contextual_types import element_type
from fip_lsp.checking.facts import Checked
from fip_lsp.checking.scope import Scope
from fip_lsp.ide.completion.fitting import ANY_TRAIT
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
    slot: Slot | None = _member(typed) or _label(typed, checked)
    if slot:
        return slot
    behind, ahead = typed.path_to(last.end - 1), _path_after(root, last.end)
    if ahead and ahead[-1].start == typed.word.start < typed.word.end:
        slot = _filled_by(ahead, checked)
    elif typed.follows_operand:
        slot = _after_operand(behind, last.end, checked)
    else:
        slot = _in_gap(typed, behind, ahead, checked)
    kinds = [token.kind for token in typed.tokens[-3:]]
    if (
        isinstance(slot, TermSlot)
        and kinds == ["(", "UPPER_NAME", "*"]
        and not slot.scope.term(typed.tokens[-2].text)
    ):
        return TypeSlot(slot.scope)  # Until its `=` is written, a definition reads as an application.
    return slot


def _in_gap(typed: Typed, behind: list[tree.Node], ahead: list[tree.Node], checked: Checked) -> Slot | None:
    """After an operator, a keyword or a bracket: the slot of what comes next, if the tree has that."""
    following = typed.following
    adjacent = [node for node in ahead if node.start <= following]
    if adjacent and adjacent[-1].start >= typed.tokens[-1].end and (found := _filled_by(adjacent, checked)):
        return found
    match behind[-1:]:
        case [tree.Literal(type="()")]:
            return TermSlot(_scope(behind, checked), _goal(behind, checked))
        case [tree.Array() as array]:
            return TermSlot(_scope(behind, checked), element_type(_wanted(array, checked)))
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
    return (fact.expected or fact.contextual) if fact else None


def _filled_by(path: list[tree.Node], checked: Checked) -> Slot | None:
    """The slot in which the last node of `path` stands."""
    if isinstance(path[-1], tree.Token):
        path = path[:-1]
        if not isinstance(
            path[-1], tree.NamedType | tree.Variable | tree.Constructor | tree.Prefix | tree.Fold
        ):
            return None
    if isinstance(path[-1], tree.TypeNode):
        return TypeSlot(_scope(path, checked))
    return TermSlot(_scope(path, checked), _goal(path, checked)) if isinstance(path[-1], tree.Expr) else None


def _goal(path: list[tree.Node], checked: Checked) -> Type | None:
    """The type wanted of the last node or, if that is a function, of its application."""
    for parent, node in zip([*path[-2::-1], None], path[::-1], strict=False):
        if isinstance(parent, tree.Apply) and parent.function is node:
            continue
        if isinstance(parent, tree.New) or (isinstance(parent, tree.Trait) and parent.inherits is node):
            return ANY_TRAIT
        wanted = _wanted(node, checked)
        if wanted or not isinstance(parent, tree.Paren | tree.Merge):
            return wanted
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
        if isinstance(node, tree.Fold) and node.type.end == end:
            return TermSlot(_scope(path[: index + 1], checked), _wanted(node.operand, checked))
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
    renames = last.kind == "[" and typed.item.parsed.text.startswith("<-", typed.following)
    subject: tree.Node | None = None
    if bracket and bracket.kind == "UPDATE_BRACE" and last.kind in ("with", ";"):
        subject = next((node.record for node in reversed(around) if isinstance(node, tree.Update)), None)
    elif around and isinstance(around[-1], tree.Project | tree.Remove | tree.Rename):
        subject = around[-1].record if last.kind != "<-" and last.kind != "]" else None
    elif (last.kind in (*DOTS, "\\") or renames) and len(
        typed.tokens
    ) > 1:  # The repair left the operator out.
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
