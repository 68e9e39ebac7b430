"""The entry point of `fip`. Each subcommand imports only what it needs, so that all start quickly."""

import sys
from argparse import Namespace
from collections.abc import Sequence

from fip_lsp.cli import console
from fip_lsp.cli.arguments import parse
from fip_lsp.cli.console import Status
from fip_lsp.host import gc_policy
from fip_lsp.host.interface import NoNode
from fip_lsp.messages.limits import word_limit
from fip_lsp.text.limits import MAX_MEMORY, LimitExceeded


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. No exception escapes."""
    console.prepare_streams()
    try:
        try:
            return _dispatch(parse(argv))
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except OSError as error:
        console.drop_output()
        if console.is_closed_pipe(error):
            return Status.CLOSED_PIPE
        console.print_error(error.strerror or str(error))
        return Status.USAGE_ERROR
    except NoNode as error:
        console.print_error(str(error))
        return Status.USAGE_ERROR
    except MemoryError:
        console.print_error("out of memory")
        return Status.ERRORS
    except LimitExceeded as error:
        console.print_error(word_limit(error.limit), "too-complex")
        return Status.ERRORS
    except Exception as error:
        return console.report_exception(error)


def _dispatch(args: Namespace) -> int:
    if args.command == "lsp":
        return _serve(args)
    with gc_policy.collecting(gc_policy.PROMPT if args.command == "repl" else gc_policy.BATCH):
        if args.command == "check":
            from fip_lsp.cli.check import check

            return check(args)
        if args.command == "fmt":
            from fip_lsp.cli.fmt import fmt

            return fmt(args)
        if args.command == "compose":
            from fip_lsp.cli.compose import compose

            return compose(args)
        return _dispatch_with_worker(args)


def _serve(args: Namespace) -> int:
    from fip_lsp.analysis.jobs.executor import SERVICE
    from fip_lsp.host.native.machine import NATIVE

    NATIVE.start_spare_worker(SERVICE, MAX_MEMORY)  # It loads while this process does.
    from fip_lsp.server.main import serve

    return serve(strict=args.strict)


def _dispatch_with_worker(args: Namespace) -> int:
    from fip_lsp.analysis.jobs.executor import Executor
    from fip_lsp.host.native.machine import NATIVE

    with Executor(NATIVE) as executor:
        executor.start()  # It loads while this process does.
        if args.command == "repl":
            from fip_lsp.cli.repl.loop import repl

            return repl(args, executor)
        if args.command in ("run", "test"):
            from fip_lsp.cli.run import run, test

            return (run if args.command == "run" else test)(args, executor)
        if args.command == "build":
            from fip_lsp.cli.build import build

            return build(args, executor)
        from fip_lsp.cli.paper import core, explain, step

        return {"core": core, "step": step, "explain": explain}[args.command](args, executor)
