"""Places inside types, and expressions, in the user's words."""

from collections.abc import Sequence

from fip_lsp.calculus.reasons import Step
from fip_lsp.calculus.types import Arrow, Record, Type
from fip_lsp.parsing import tree
from fip_lsp.printing.types import show_type
from fip_lsp.text.spans import Site


def short(a: Type, limit: int = 70) -> str:
    return f"`{show_type(a, limit)}`"


def _is_trait(step: Step) -> bool:
    return any(isinstance(side, Arrow) and side.trait for side in (step.left, step.right))


def labels(path: Sequence[Step]) -> list[str]:
    return [step.right.head for step in path if step.into == "field"]


def access(path: Sequence[Step], label: str = "") -> str:
    """Such as `Lit(_).eval`: from the first label on, and then `label`."""
    text = ""
    for step in path:
        if step.into == "field":
            text += f".{step.right.head}"
        elif text and step.into == "result" and not _is_trait(step):
            text += "(_)"
        elif text and step.into == "element":
            text += "[_]"
    return (f"{text}.{label}" if label else text).removeprefix(".")


def holder(path: Sequence[Step]) -> str:
    """What the first label is found in, if not in the value itself or a trait's output."""
    for step in path:
        if step.into == "field":
            break
        if step.into == "element":
            return "elements"
        if not _is_trait(step) and step.into == "result":
            return "result"
    return ""


def origin(path: Sequence[Step], side: str) -> Site | None:
    """Where the innermost label on one side of the path was declared."""
    for step in reversed(path):
        part = step.left if side == "left" else step.right
        if isinstance(part, Record) and part.site:
            return part.site
    return None


def name_of(e: tree.Node) -> str:
    """The name that an expression goes by, such as `evalNum` for `(evalNum @Env) \\ Lit`, or else nothing."""
    for _ in range(20):
        match e:
            case tree.Variable() | tree.Constructor():
                return e.name.text
            case tree.Project():
                inner = e.record.name.text if isinstance(e.record, tree.Variable) else ""
                return f"{inner}.{e.label.text}" if inner else e.label.text
            case tree.Apply():
                e = e.function
            case tree.Paren() | tree.Annotation():
                e = e.inner
            case tree.Remove() | tree.Exclude() | tree.Rename():
                e = e.record
    return ""


def subject(e: tree.Node, otherwise: str) -> str:
    """`x` for a variable or a field, whose name is the whole of it."""
    while isinstance(e, tree.Paren):
        e = e.inner
    return f"`{name_of(e)}`" if isinstance(e, tree.Variable | tree.Project) else otherwise
