"""Examine a generated program for faults, and shrink the program of a fault."""

import time
from itertools import islice
from typing import NamedTuple

from tests.fuzzing.failures import failure_of
from tests.generation.properties import PREREQUISITES, SOUNDNESS, STABILITY, Subject, checks
from tests.generation.shrinking import smaller
from tests.generation.tree import Program, listing


class Fault(NamedTuple):
    kind: str  # Faults of one kind are taken to have one cause.
    detail: str
    property: object
    program: Program

    def __str__(self):
        return f"=== {self.kind}\n{self.detail}\n{listing(self.program.texts())}"


def _examine(property, subject):
    if not (failure := failure_of(lambda: property(subject))):
        return None
    kind, detail = failure
    near_miss = " (near miss)" * subject.program.near_miss
    return Fault(f"{property.__name__}{near_miss}: {kind}", detail, property, subject.program)


def faults(program, properties=None):
    """The faults that the properties find, by default all those that apply."""
    subject = Subject(program)
    if fault := _examine(checks, subject):
        return [fault]
    if subject.analysis.errors():
        return []
    for property in PREREQUISITES:
        if fault := _examine(property, subject):
            return [fault]
    if properties is None:
        properties = SOUNDNESS if program.near_miss else SOUNDNESS + STABILITY
    return [fault for property in properties if (fault := _examine(property, subject))]


def shrunk(fault, seconds=15):
    """A fault of the same kind in a smaller program, as far as the time allows."""
    deadline, failed = time.monotonic() + seconds, 0
    while True:
        for index, program in islice(enumerate(smaller(fault.program)), failed, None):
            if time.monotonic() > deadline:
                return fault
            if same := [each for each in faults(program, [fault.property]) if each.kind == fault.kind]:
                fault, failed = same[0], index  # The earlier cuts have just failed, so try them last.
                break
        else:
            if not failed:
                return fault
            failed = 0
