"""Random choices, and the few names that one program draws from."""

import random
from itertools import count

from tests.generation.tree import Name

SPECIAL_NAMES = ("self", "super", "import")
ELABORATION_NAMES = ("self1", "args", "given", "opened", "record", "whole", "unfolded", "x")
TYPE_NAMES = ("T", "X", "A")
CONSTRUCTOR_NAMES = ("L", "N", "Self")


class DeadEnd(Exception):
    """The choices so far lead to no program, as when a type variable that is needed has been shadowed."""


def require(condition):
    if not condition:
        raise DeadEnd


class Choices(random.Random):
    """To add to an existing program, pass its `labels`, as a program has one label for each spelling."""

    def __init__(self, seed, labels=None):
        super().__init__(seed)
        spellings = self.sample(SPECIAL_NAMES, self.randint(2, 3)) + self.sample(ELABORATION_NAMES, 2)
        self.labels = labels or [self._name(text, "label") for text in spellings]
        self.constructors = [self._name(text, "label") for text in CONSTRUCTOR_NAMES]
        self.numbers = count(2)  # No two literals are equal, so a value tells where it came from.

    def _name(self, text, kind):
        return Name(text, kind, self.getrandbits(32))

    def chance(self, probability):
        return self.random() < probability

    def pick(self, options):
        options = list(options)
        require(options)
        return self.choice(options)

    def shuffled(self, options):
        options = list(options)
        return self.sample(options, len(options))

    def some(self, options):
        """At least one of `options`, in their order."""
        kept = self.pick(options)
        return [each for each in options if each is kept or self.chance(0.5)]

    def label(self):
        return self.choice(self.labels)

    def term_name(self, kind="local", unlike=()):
        taken = [name.text for name in unlike]
        return self._name(self.pick(each.text for each in self.labels if each.text not in taken), kind)

    def type_name(self, kind="local", unlike=()):
        taken = [name.text for name in unlike]
        return self._name(self.pick(text for text in TYPE_NAMES if text not in taken), kind)
