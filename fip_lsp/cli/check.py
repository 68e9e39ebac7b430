"""The command `fip check`, which prints the diagnostics of files and runs nothing."""

import sys
from argparse import Namespace
from collections import Counter

from fip_lsp.cli.console import Status, say
from fip_lsp.cli.files import check_in_process, load_all, workspace_for
from fip_lsp.cli.repeated_errors import RepeatedErrors
from fip_lsp.text.english import plural


def check(args: Namespace) -> Status:
    status, files, severities = Status.OK, 0, Counter[str]()
    repeats = RepeatedErrors(args.paths)
    for file in load_all(args.paths, workspace_for(args), check_in_process, folders=True):
        status = max(status, file.status)
        if args.format == "json":
            file.show_json([])
        else:
            file = repeats.without_them(file)
            file.show_all(sys.stdout)
        files += file.module is not None
        severities.update(found.severity for found in file.diagnostics)
    if args.format == "text" and files:
        repeats.say_how_many()
        warnings = f", {plural(severities['warning'], 'warning')}" if severities["warning"] else ""
        say(f"Checked {plural(files, 'file')}: {plural(severities['error'], 'error')}{warnings}.")
    return status
