"""The commands `fip run` and `fip test`. The worker checks each file as well as running it."""

import sys
from argparse import Namespace
from dataclasses import replace
from functools import partial

from fip_lsp.analysis.expectations import expectations_of, stray_expectations
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.outcomes import Value
from fip_lsp.analysis.running import check_in_worker, run_file
from fip_lsp.cli.console import Status, has_colour, say
from fip_lsp.cli.files import CheckedFile, load_all, workspace_for
from fip_lsp.cli.repeated_errors import RepeatedErrors
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.messages.run_problems import word_run_problem
from fip_lsp.text.english import plural
from fip_lsp.text.terminal import paint, visible


def run(args: Namespace, executor: Executor) -> Status:
    node = _node_for(args)
    files = load_all(args.paths, workspace_for(args), partial(check_in_worker, executor), folders=False)
    return max(_run_one(file, args, executor, node) for file in files)


def _node_for(args: Namespace) -> str | None:
    return NATIVE.find_node() if args.engine == "node" else None


def _run_one(file: CheckedFile, args: Namespace, executor: Executor, node: str | None) -> Status:
    values: list[str] = []
    as_text = args.format == "text"
    if as_text:
        file.show_all(sys.stderr)
    for result in (
        run_file(executor, file.module, args.timeout, node=node) if file.module and file.is_ok else ()
    ):
        if isinstance(result, Value):
            text = result.string if args.raw and result.string is not None else result.text
            (say if as_text else values.append)(text)
            if result.cut and text is result.text:
                name = visible(file.name)
                say(f"warning: a value of `{name}` is cut at {len(text) - 1:,} characters", sys.stderr)
        else:
            file.diagnostics.append(result)
            if as_text:
                file.show(result, sys.stderr)
    if not as_text:
        file.show_json(values)
    return file.status


def test(args: Namespace, executor: Executor) -> Status:
    node = _node_for(args)
    files = load_all(args.paths, workspace_for(args), partial(check_in_worker, executor), folders=True)
    repeats = RepeatedErrors(args.paths)
    statuses = [_test_one(file, args.timeout, executor, repeats, node) for file in files]
    repeats.say_how_many()
    passed = statuses.count(Status.OK)
    say(f"{passed} passed, {len(statuses) - passed} failed.")
    return max(statuses)


def _test_one(
    file: CheckedFile, timeout: float, executor: Executor, repeats: RepeatedErrors, node: str | None
) -> Status:
    if file.module and file.is_ok:
        results = run_file(executor, file.module, timeout, only_to_test=True, node=node)
        file.diagnostics.extend(
            replace(each, severity="error") for each in results if not isinstance(each, Value)
        )
        file.diagnostics.extend(map(word_run_problem, stray_expectations(file.module)))
    colour, name = has_colour(sys.stdout), visible(file.name)
    if file.module and file.is_ok:
        count = sum(len(expectations_of(item)) for item in file.module.items)
        say(f"{paint('ok', 'good', colour)}     {name} ({plural(count, 'expectation')})")
    else:
        say(f"{paint('FAILED', 'error', colour)} {name}")
    repeats.without_them(file).show_all(sys.stdout)
    return file.status
