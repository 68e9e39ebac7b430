"""The command `fip compose`, which shows the grid of one composition."""

import sys
import unicodedata
from argparse import Namespace

from fip_lsp.analysis.module import Module
from fip_lsp.cli.console import Status, print_error, say
from fip_lsp.cli.files import check_in_process, load, workspace_for
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.ide.composition.grid import grid_of
from fip_lsp.ide.composition.places import Place, places_in
from fip_lsp.ide.composition.text import grid_text
from fip_lsp.text.english import listing, nearest

_NONE = "no trait, merge of traits or `new`"


def compose(args: Namespace) -> Status:
    """Print a file's diagnostics, and then the grid, which is most useful when there are errors."""
    file = load(args.path, workspace_for(args), check_in_process)
    file.show_all(sys.stderr)
    if (module := file.module) is None:
        return file.status
    name = unicodedata.normalize("NFC", args.name)
    place = NATIVE.on_deep_stack(lambda: _on_line(module, name) if name.isdecimal() else _named(module, name))
    if isinstance(place, str):
        print_error(place)
        return Status.USAGE_ERROR
    say(NATIVE.on_deep_stack(lambda: grid_text(grid_of(place))))
    return file.status


def _named(module: Module, name: str) -> Place | str:
    """Return the first composition in a definition, or say why there is none."""
    if item := module.resolve(name):
        return next(iter(places_in(item)), f"`{name}` holds {_NONE}")
    names = [each for each, item in module.visible().items() if places_in(item)]
    if similar := nearest(name, names):
        return f"`{name}` is not defined; did you mean {listing(similar, conjunction='or')}?"
    return f"`{name}` is not defined" + (f"; there are {listing(names[::-1], 10)}" if names else "")


def _on_line(module: Module, number: str) -> Place | str:
    """Return the first composition that starts on a line, or say that there is none."""
    for item in module.items:
        for place in places_in(item):
            if str(module.lines.line_of(item.start + place.start) + 1) == number:
                return place
    return f"{_NONE} starts on line {number}"
