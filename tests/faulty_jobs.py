"""Jobs that misbehave. They have a module of their own, as a worker must import it."""

import contextlib
import time

from fip_lsp.analysis.jobs.job import Query
from fip_lsp.analysis.jobs.outcomes import Listing
from fip_lsp.analysis.jobs.service import JobService


def service_without_ceiling(supervisor):
    """The usual service, on a system that refuses to limit the address space, as macOS does."""

    def refuse(*_):
        raise ValueError("current limit exceeds maximum limit")

    with contextlib.suppress(ImportError):  # Windows has no such limit to refuse.
        import resource

        resource.setrlimit = refuse
    return JobService(supervisor)


class Hoarding(Query):
    """Takes 3 GiB, a little at a time."""

    def run(self, module):
        hoard = []
        while len(hoard) < 768:
            hoard.append(b"x" * 2**22)
            time.sleep(0.001)
        return Listing("nothing stopped it")


class Endless(Query):
    def run(self, module):
        while True:
            module.checked(module.items[0])


class UnreadableAnswer(Query):
    def run(self, module):
        return _RaisesWhenUnpickled()


class _RaisesWhenUnpickled:
    def __reduce__(self):
        return int, ("no number",)
