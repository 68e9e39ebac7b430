"""`make bench`: measure the product, and print Markdown tables of the figures beside their targets."""

import argparse
import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

import psutil

import fip_lsp
from benchmarks import batch, editing, engines, playground
from benchmarks.figures import Figure, Setup, Wrong, tables, unit

_SERVER = (editing.edit, editing.library, editing.requests, editing.redraw, editing.retype)
_SERVER += (editing.first, editing.waiting, editing.memory)
_BATCH = (batch.cold, batch.fmt, batch.growth, batch.wide, batch.programs, batch.start, batch.std)
ROWS = {row.__name__: row for row in (*_SERVER, *_BATCH, engines.compiled, engines.python)}
_IN_A_BROWSER = {"playground": playground.playground}  # `--tiny` leaves it out, unless it is named.
_ALL = ROWS | _IN_A_BROWSER
_TINY = {"lines": 100, "width": 2, "repeats": 1, "edits": 4, "session": 50, "elements": 300}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(_ALL)}; by default all")
    parser.add_argument("--tiny", action="store_true", help="use tiny sizes, only to see that it all runs")
    args = parser.parse_args(argv)
    if unknown := [name for name in args.rows if name not in _ALL]:
        parser.error(f"there is no row `{unknown[0]}`; choose from {', '.join(_ALL)}")

    # As after an installation: bytecode, even under PYTHONDONTWRITEBYTECODE, and the grammar's tables.
    compileall.compile_dir(Path(fip_lsp.__file__).parent, quiet=1)
    fip_lsp.check("1")
    load, units = psutil.getloadavg()[0], [unit()]
    figures: list[Figure] = []
    with tempfile.TemporaryDirectory() as folder:
        setup = Setup(Path(folder), is_tiny=args.tiny, **(_TINY if args.tiny else {}))
        for name in args.rows or (ROWS if args.tiny else _ALL):
            print(f"Measuring {name}", file=sys.stderr)
            try:
                figures += _ALL[name](setup)
            except Wrong as error:
                print(f"error: {name}: {error}", file=sys.stderr)
                return 1
            units.append(unit())
    python = f"{platform.python_implementation()} {platform.python_version()}"
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"1 U = {min(units) * 1000:.2f} ms with {python} on {machine}, load {load:.1f} at the start.\n")
    print(tables(figures, min(units)))
    return 0


if __name__ == "__main__":
    sys.exit(main())
