"""Decides which shared terms get a name, and which are written out wherever they occur."""

from collections import Counter

from fip_lsp.calculus.subterms import subterms
from fip_lsp.calculus.terms import Anno, App, Fix, Global, If, Let, Proj, Switch, TApp, Term, Unfold
from fip_lsp.ide.paper.short.erasure import Eraser
from fip_lsp.ide.paper.short.evaluation import Evaluator, Observer
from fip_lsp.ide.paper.short.sharing import Cell, SharingReducer
from fip_lsp.printing.documents import SUBSCRIPTS

# In characters: an argument is written in place of its variable up to these sizes.
_MAX_USED_ONCE = 40
_MAX_COPIED = 20

_WORK = (App, TApp, Proj, Unfold, Fix, Let, If, Switch)  # Operators on constants are too little to count.
_TO_SUBSCRIPTS = str.maketrans("0123456789", SUBSCRIPTS)


class NamingObserver(Observer):
    """Observes the evaluation of `program`, and names each argument after its variable."""

    def __init__(self, reducer: SharingReducer, program: Term) -> None:
        self.reducer, self.evaluator = reducer, Evaluator(reducer, self, program)
        self.definitions = {e.name for e in reducer.reachable(program) if type(e) is Global}
        self._namesakes = Counter[str]()

    def after_step(self) -> None:
        uses: Counter[Cell] = Counter()
        stems: dict[Cell, str] = {}
        for cell, name, count, _ in dict.fromkeys(self.reducer.bindings):  # Copies of a function count once.
            if not cell.name:
                uses[cell] += count
                stems.setdefault(cell, name)
        self.reducer.bindings.clear()
        for cell, stem in stems.items():
            if self._needs_name(cell, uses[cell]):
                cell.name = self.new_name(stem)

    def new_name(self, stem: str) -> str:
        while True:
            self._namesakes[stem] += 1
            number = self._namesakes[stem]
            name = stem + str(number).translate(_TO_SUBSCRIPTS) if number > 1 else stem
            if name not in self.definitions:
                return name

    def _needs_name(self, cell: Cell, uses: int) -> bool:
        """Whether an argument is too long to write in place, or has work in it that copies would repeat."""
        eraser = Eraser(self.evaluator, {}, set())
        e = eraser.erase(cell.term)
        if isinstance(e.term if type(e) is Anno else e, Global):
            return False
        if uses == 1:
            return eraser.sizes.whole(e) > _MAX_USED_ONCE
        return eraser.sizes.whole(e) > _MAX_COPIED or any(isinstance(x, _WORK) for x in subterms(e))
