"""Jobs that misbehave. They have a module of their own, as a worker must import it."""

from fip_lsp.analysis.jobs.job import Query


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
