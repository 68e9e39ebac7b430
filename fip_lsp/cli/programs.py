"""`fip check`, `fip run` and `fip test`."""

import sys
from argparse import Namespace
from collections import Counter
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from fip_lsp.analysis.running import run_file
from fip_lsp.cli.console import Status, has_colour, say
from fip_lsp.cli.files import File, load_all
from fip_lsp.text.diagnostics import Diagnostic
from fip_lsp.text.english import plural
from fip_lsp.text.lines import LineIndex
from fip_lsp.text.terminal import paint, visible

if TYPE_CHECKING:
    from fip_lsp.analysis.worker.client import Worker
    from fip_lsp.analysis.worker.outcomes import Value


def check(args: Namespace) -> Status:
    status, files, severities = Status.OK, 0, Counter[str]()
    for file in load_all(args.paths, open_self=args.open_self, folders=True):
        if args.format == "json":
            _say_json(file, [])
        else:
            file.show_all(sys.stdout)
        status = max(status, file.status)
        files += file.module is not None
        severities.update(found.severity for found in file.diagnostics)
    if args.format == "text" and files:
        warnings = f", {plural(severities['warning'], 'warning')}" if severities["warning"] else ""
        say(f"Checked {plural(files, 'file')}: {plural(severities['error'], 'error')}{warnings}.")
    return status


def run(args: Namespace, worker: "Worker") -> Status:
    files = load_all(args.paths, open_self=args.open_self, folders=False)
    return max(_run(file, args, worker) for file in files)


def _run(file: File, args: Namespace, worker: "Worker") -> Status:
    values: list[str] = []
    as_text = args.format == "text"

    def on_value(value: "Value") -> None:
        text = value.string if args.raw and value.string is not None else value.text
        (say if as_text else values.append)(text)
        if value.cut and text is value.text:
            say(
                f"warning: a value of `{visible(file.name)}` is cut at {len(text) - 1:,} characters",
                sys.stderr,
            )

    def on_diagnostic(found: Diagnostic) -> None:
        file.diagnostics.append(found)
        if as_text:
            file.show(found, sys.stderr)

    if as_text:
        file.show_all(sys.stderr)
    if file.module and file.status == Status.OK:
        run_file(worker, file.module, args.timeout, on_value, on_diagnostic)
    if not as_text:
        _say_json(file, values)
    return file.status


def test(args: Namespace, worker: "Worker") -> Status:
    files = load_all(args.paths, open_self=args.open_self, folders=True)
    statuses = [_test(file, args.timeout, worker) for file in files]
    passed = statuses.count(Status.OK)
    say(f"{passed} passed, {len(statuses) - passed} failed.")
    return max(statuses)


def _test(file: File, timeout: float, worker: "Worker") -> Status:
    from fip_lsp.analysis.expectations import expectations_of, stray_expectations

    def on_diagnostic(found: Diagnostic) -> None:
        file.diagnostics.append(replace(found, severity="error"))

    if file.module and file.status == Status.OK:
        run_file(worker, file.module, timeout, lambda _: None, on_diagnostic)
        file.diagnostics.extend(stray_expectations(file.module))
    colour, name = has_colour(sys.stdout), visible(file.name)
    if file.module and file.status == Status.OK:
        count = sum(len(expectations_of(item)) for item in file.module.items)
        say(f"{paint('ok', 'good', colour)}     {name} ({plural(count, 'expectation')})")
    else:
        say(f"{paint('FAILED', 'error', colour)} {name}")
    file.show_all(sys.stdout)
    return file.status


def _say_json(file: File, values: list[str]) -> None:
    import json

    from fip_lsp._api import published

    found = published(file.diagnostics, file.module.lines if file.module else LineIndex(""))
    say(json.dumps({"file": file.path, "values": values, "diagnostics": [asdict(each) for each in found]}))
