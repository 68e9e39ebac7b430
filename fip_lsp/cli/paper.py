"""The commands that show a program in the paper's terms: `fip core`, `fip step` and `fip explain`."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial

from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Query
from fip_lsp.analysis.running import check_in_worker
from fip_lsp.cli.console import Status, has_colour, print_error
from fip_lsp.cli.files import load, read, workspace_for
from fip_lsp.cli.queries import run_query
from fip_lsp.ide.paper.queries import Core, Explain, Steps
from fip_lsp.text.decoding import Unreadable


def core(args: Namespace, executor: Executor) -> Status:
    return _list_items(args, executor, Core)


def step(args: Namespace, executor: Executor) -> Status:
    colour = args.format == "text" and has_colour(sys.stdout)
    return _list_items(
        args, executor, lambda indices: Steps(indices, args.limit, args.format, colour, args.short)
    )


def _list_items(args: Namespace, executor: Executor, query: Callable[[Sequence[int]], Query]) -> Status:
    """Check a file and, if it has no errors, run a query about all of its items."""
    check = partial(check_in_worker, executor, needs_facts=True)
    file = load(args.path, workspace_for(args), check)
    file.show_all(sys.stderr)
    if file.module is None or not file.is_ok:
        return file.status
    return run_query(executor, file.module, query(range(len(file.module.items))))


def explain(args: Namespace, executor: Executor) -> Status:
    workspace = workspace_for(args)
    if args.path is None:
        module = workspace.set_text("<judgement>", "")
    else:
        # A file with errors still lends its names, as the judgement may be the one that fails in it.
        file = load(args.path, workspace, lambda _: [])
        if file.module is None:
            file.show_all(sys.stderr)
            return file.status
        module = file.module
    try:
        judgement = read("-") if args.judgement == "-" else _as_typed(args.judgement)
    except Unreadable as error:
        print_error(f"cannot read standard input: {error}")
        return Status.USAGE_ERROR
    return run_query(executor, module, Explain(judgement, args.format, args.depth))


def _as_typed(argument: str) -> str:
    """Decode an argument as UTF-8. In an ASCII locale, Python leaves the bytes of `⊤` undecoded."""
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")
