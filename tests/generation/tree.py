"""Generated programs as trees, and their text."""

import re
from dataclasses import dataclass, replace

# How loosely a form binds. `OPEN` forms reach as far right as they can, so only a last operand may be one.
ATOM, PATH, APPLICATION, MERGE, OPEN, OPERATION, ANY = 0, 1, 2, 3, 7, 8, 9
_HOLE = re.compile(r"%(\d)")


@dataclass(eq=False)
class Name:
    """A binder or a label. Its uses hold this very object, so renaming needs no name resolution."""

    text: str
    kind: str  # "local", "top-level", "label", or "fixed" for one that the language binds.
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Node:
    """A piece of syntax. Each `%n` in `template` takes a child, in brackets if its level is above `n`.

    An expression with a `type` may be replaced by any other that synthesizes that type in `scope`.
    """

    construct: str
    level: int
    template: str
    children: tuple = ()
    type: object = None
    synthesizes: bool = False  # Otherwise it only checks against `type`.
    scope: object = None
    seed: int = 0  # Transformations draw from it, so that shrinking doesn't change what they do.


def node(construct, level, template, *children):
    return Node(construct, level, template, children)


def joined(construct, level, around, separator, children, hole="%9"):
    """A node with any number of children, which stand at the `…` of `around`."""
    return node(construct, level, around.replace("…", separator.join([hole] * len(children))), *children)


def walk(e):
    """Every node and name in `e`, parents first."""
    yield e
    for child in e.children if isinstance(e, Node) else ():
        yield from walk(child)


def names_in(e):
    return [part for part in walk(e) if isinstance(part, Name)]


def rewritten(e, change):
    """`e` with `change` applied to each node, children first."""
    if isinstance(e, Name):
        return e
    return change(replace(e, children=tuple(rewritten(child, change) for child in e.children)))


def _pieces(e, room=ANY):
    if isinstance(e, Name):
        yield e
        return
    bracketed = e.level > room or (room == OPEN and e.level == MERGE)
    texts = _HOLE.split(e.template)
    yield "(" * bracketed + texts[0]
    for child, level, text in zip(e.children, texts[1::2], texts[2::2], strict=True):
        yield from _pieces(child, int(level))
        yield text
    yield ")" * bracketed


@dataclass(frozen=True)
class Program:
    """The items of each file, by its name without the suffix. A file comes after those that it opens."""

    files: dict
    labels: list
    near_miss: bool = False  # Whether the checker may reject it.

    def walk(self):
        return [part for items in self.files.values() for item in items for part in walk(item)]

    def rewritten(self, change):
        files = {file: [rewritten(item, change) for item in items] for file, items in self.files.items()}
        return replace(self, files=files)

    def layout(self, spelling=lambda name: name.text):
        """The text of each file, and the file and offset of each occurrence of each name."""
        texts, places = {}, {}
        for file, items in self.files.items():
            text = ""
            for item in items:
                for piece in _pieces(item):
                    if isinstance(piece, Name):
                        places.setdefault(piece, []).append((file, len(text)))
                    text += spelling(piece) if isinstance(piece, Name) else piece
                text += ";\n"
            texts[file] = text
        return texts, places

    def texts(self):
        return self.layout()[0]


def listing(texts):
    return "".join(f"--- {file}.fip\n{text.rstrip()}\n" for file, text in texts.items())
