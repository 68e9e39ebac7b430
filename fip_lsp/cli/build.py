"""The command `fip build`, which compiles a file to a JavaScript module."""

import os
import sys
from argparse import Namespace
from functools import partial

from fip_lsp.analysis.file_names import is_source
from fip_lsp.analysis.jobs.build import Build, Compiled
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.outcomes import Listing
from fip_lsp.analysis.running import check_in_worker
from fip_lsp.cli.console import Status, print_error, say
from fip_lsp.cli.files import CheckedFile, load, workspace_for
from fip_lsp.cli.queries import run_query
from fip_lsp.host.native.disk import reason_for
from fip_lsp.host.package_data import is_library
from fip_lsp.messages.limits import MAY_GROW


def build(args: Namespace, executor: Executor) -> Status:
    workspace = workspace_for(args)
    file = load(args.path, workspace, partial(check_in_worker, executor))
    file.show_all(sys.stderr)
    if file.module is None or not file.is_ok:
        return file.status
    if is_source(args.output) or workspace.key(args.output) in workspace.modules:
        print_error(f"`{args.output}` is the name of a source file. Give -o a name that ends in .mjs")
        return Status.USAGE_ERROR
    names = {
        module.file: _name_in_module(file, module.file) for module in (file.module, *file.module.imported)
    }
    try:
        return run_query(executor, file.module, Build(names), write=partial(_write, args.output))
    except OSError as error:
        if args.output == "-":
            raise
        folder = os.path.dirname(args.output)
        lacks_folder = folder and not os.path.isdir(folder)
        reason = f"there is no folder `{folder}`" if lacks_folder else reason_for(error)
        print_error(f"cannot write `{args.output}`: {reason}")
        return Status.USAGE_ERROR


def _name_in_module(file: CheckedFile, other: str) -> str:
    return f"std/{os.path.basename(other)}" if is_library(other) else file.name_of(other)


def _write(path: str, module: Listing) -> None:
    assert isinstance(module, Compiled)
    if not module.is_whole:
        say(f"warning: {MAY_GROW}", sys.stderr)
    if path == "-":
        sys.stdout.buffer.write(module.text.encode())
    else:
        with open(path, "wb") as output:
            output.write(module.text.encode())
