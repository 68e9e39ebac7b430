"""The `fip` command. Each subcommand imports only what it needs, so that all start quickly."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from fip_lsp.cli import console
from fip_lsp.cli.arguments import parse
from fip_lsp.cli.console import Status
from fip_lsp.text.limits import TooComplex

# The objects that a command that only checks may allocate before the cycle collector runs. Nine in ten stay
# in use, and 10,000 lines make 700,000.
CHECKING_THRESHOLD = 10_000_000


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare()
    thresholds = gc.get_threshold()
    try:
        try:
            return _dispatch(parse(argv))
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return Status.CLOSED_PIPE
    except OSError as error:
        _drop_output()
        return console.refuse(error.strerror or str(error))
    except MemoryError:
        console.refuse("out of memory")
        return Status.ERRORS
    except TooComplex as error:
        console.refuse(str(error), "too-complex")
        return Status.ERRORS
    except Exception as error:
        return console.confess(error)
    finally:
        gc.freeze()  # Spares the exit a collection of all that was checked.
        gc.set_threshold(*thresholds)


def _drop_output() -> None:
    """Or Python would try to write it again at exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _dispatch(args: Namespace) -> int:
    if args.command == "lsp":
        from fip_lsp.server.main import serve

        return serve()
    gc.set_threshold(200_000, 30, 30)
    if args.command == "repl":
        from fip_lsp.cli.repl.loop import repl

        return repl(args)
    if args.command in ("core", "step", "explain"):
        from fip_lsp.cli import paper

        return {"core": paper.core, "step": paper.step, "explain": paper.explain}[args.command](args)
    gc.set_threshold(CHECKING_THRESHOLD)
    if args.command == "check":
        from fip_lsp.cli.programs import check

        return check(args)
    from fip_lsp.analysis.worker.client import Worker

    with Worker() as worker:
        worker.start()  # It loads while this process loads and checks.
        from fip_lsp.cli.programs import run, test

        return run(args, worker) if args.command == "run" else test(args, worker)
