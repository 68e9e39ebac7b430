"""Says how tightly each expression binds, and so where code that is put in a place needs parentheses."""

from enum import IntEnum

from fip_lsp.parsing import tree
from fip_lsp.parsing.vocabulary import PRECEDENCE

_TIGHTEST_INFIX = max(PRECEDENCE.values())
UNCHAINABLE = (PRECEDENCE[":="], PRECEDENCE["=="])


class Level(IntEnum):
    """How tightly a form binds, loosest first. That of an infix operator is its `PRECEDENCE`."""

    SWITCH = -3  # It also takes any cases that follow.
    ANNOTATION = -2
    OPEN_ENDED = -1  # It extends as far to the right as it can.
    OPERATION = 0  # The loosest infix operator.
    PREFIX = _TIGHTEST_INFIX + 1
    CALL = PREFIX + 1
    ARGUMENT = CALL + 1  # `e \ l`
    RENAMING = ARGUMENT + 1
    PROJECTION = RENAMING + 1
    ATOM = PROJECTION + 1


_LEVELS: dict[type[tree.Node], int] = {
    tree.Switch: Level.SWITCH,
    tree.Annotation: Level.ANNOTATION,
    **dict.fromkeys((tree.Lambda, tree.If, tree.Let, tree.Open), Level.OPEN_ENDED),
    **dict.fromkeys((tree.Trait, tree.New, tree.Fix), Level.OPEN_ENDED),
    tree.Merge: PRECEDENCE[","],
    **dict.fromkeys((tree.Apply, tree.Fold), Level.CALL),
    **dict.fromkeys((tree.Remove, tree.Exclude), Level.ARGUMENT),
    tree.Rename: Level.RENAMING,
    tree.Project: Level.PROJECTION,
}
# For each prefix operator, its own level and the least of its operand. `- -1` would do, but is hard to read.
_PREFIXES = {
    "!": (Level.ATOM, Level.ATOM),
    **dict.fromkeys(("toString", "ref"), (Level.CALL, Level.PROJECTION)),
    **dict.fromkeys(("-", "#", "√"), (Level.PREFIX, Level.CALL)),
}


def level_of(e: tree.Node) -> int:
    """Return how tightly an expression binds. One that ends in an open-ended form is as loose as that."""
    last = e
    while operand := _last_operand(last):
        last = operand
    if (level := _LEVELS.get(type(last), Level.ATOM)) < Level.OPERATION:
        return level
    if isinstance(e, tree.Prefix):
        return _PREFIXES[e.operator.kind][0]
    return PRECEDENCE[e.operator.kind] if isinstance(e, tree.Binary) else _LEVELS.get(type(e), Level.ATOM)


def _last_operand(e: tree.Node) -> tree.Expr | None:
    match e:
        case tree.Binary():
            return e.right
        case tree.Merge():
            return e.operands[-1]
        case tree.Prefix():
            return e.operand
    return None


def least_level(parent: tree.Node | None, child: tree.Node) -> int:
    """Return how tightly an expression must bind to stand in the place of `child`."""
    match parent:
        case tree.Project() | tree.Rename() | tree.Remove() | tree.Exclude():
            return _LEVELS[type(parent)]
        case tree.Fold():
            return Level.PROJECTION
        case tree.Prefix():
            return _PREFIXES[parent.operator.kind][1]
        case tree.Apply():
            return Level.CALL if child is parent.function else Level.ARGUMENT
        case tree.Binary():
            level = PRECEDENCE[parent.operator.kind]
            return level + (child is parent.right or level in UNCHAINABLE)
        case tree.Merge():
            return PRECEDENCE[","] + (child is not parent.operands[0])
        case tree.Annotation():
            return Level.OPERATION
        case tree.New() | tree.Fix():
            return Level.OPEN_ENDED
        case None | tree.Paren() | tree.Array() | tree.Definition() | tree.Field() | tree.MethodPattern():
            return Level.SWITCH
    return Level.ANNOTATION
