"""Parses the command line."""

import math
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from fip_lsp import __version__
from fip_lsp.cli import wildcards
from fip_lsp.text.limits import DEFAULT_TRACE_STEPS
from fip_lsp.text.terminal import visible

_TEST_TIMEOUT = 60


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise ArgumentTypeError(f"expected a positive number of seconds, not {text!r}")
    return seconds


def _count(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    return int(text)


def _one_file(text: str) -> str:
    first, *others = wildcards.expand(text)
    if others:
        raise ArgumentTypeError(f"expected one file, but {1 + len(others)} match `{visible(text)}`")
    return first


def parse(argv: Sequence[str] | None) -> Namespace:
    top = ArgumentParser(
        prog="fip",
        description="Check, run and explain programs in the Fi+ calculus and the CP language.",
        epilog="It exits with 0 on success, 1 after an error in a program or a failed test, "
        "and 2 if it was called wrongly or can't read a file.",
    )
    top.add_argument("--version", action="version", version=f"fip {__version__}")
    group = top.add_subparsers(dest="command", metavar="COMMAND", required=True, title="commands")

    def command(name: str, summary: str, *formats: str) -> ArgumentParser:
        parser = group.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if formats:
            parser.add_argument("--format", choices=("text", *formats), default="text", help="default: text")
        if name not in ("lsp", "fmt"):
            parser.add_argument(
                "--open-self",
                action="store_true",
                help="put self's fields in scope in .cp and .lib files too",
            )
        help = "use the paper's rules alone, as if each file began with {-# strict #-}"
        parser.add_argument("--strict", action="store_true", help=help)
        return parser

    a_file, a_path = "a file, or - for standard input", "a file, a folder, or - for standard input"

    check = command("check", "report the errors and warnings of files and folders", "json")
    check.add_argument("paths", nargs="+", metavar="PATH", help=a_path)

    run = command("run", "check files, and print the value of each expression", "json")
    run.add_argument("paths", nargs="+", metavar="FILE", help=a_file)
    run.add_argument("--raw", action="store_true", help="print strings without quotes or escapes")

    test = command("test", "run files, and compare the values with their `--> value` comments")
    test.add_argument("paths", nargs="+", metavar="PATH", help=a_path)

    for parser, default in ((run, None), (test, _TEST_TIMEOUT)):
        help = f"the most time to spend evaluating each file (default: {default or 'no limit'})"
        parser.add_argument("--timeout", type=_seconds, default=default, metavar="SECONDS", help=help)
        help = "what evaluates the files; node is faster, and needs Node.js (default: %(default)s)"
        parser.add_argument("--engine", choices=("python", "node"), default="python", help=help)

    build = command("build", "compile a file to a JavaScript module, to run with Node.js or to import")
    build.add_argument("path", type=_one_file, metavar="FILE", help=a_file)
    help = "the module to write, or - for standard output"
    build.add_argument("-o", "--output", required=True, metavar="OUT.mjs", help=help)

    fmt = command("fmt", "format files in place, or standard input to standard output")
    fmt.add_argument("paths", nargs="+", metavar="PATH", help=a_path)
    fmt.add_argument(
        "--check", action="store_true", help="change nothing, and exit with 1 if a file would change"
    )

    core = command("core", "show what each item becomes in the core calculus")
    core.add_argument("path", type=_one_file, metavar="FILE", help=a_file)

    step = command("step", "trace the reduction of each expression, rule by rule", "json", "latex")
    step.add_argument("path", type=_one_file, metavar="FILE", help=a_file)
    help = "the most steps for each expression (default: %(default)s)"
    step.add_argument("--limit", type=_count, default=DEFAULT_TRACE_STEPS, metavar="STEPS", help=help)
    help = "show only the steps that a person would write down, with names for what is shared"
    step.add_argument("--short", action="store_true", help=help)

    explain = command("explain", "derive a judgement, or show where it fails", "latex")
    help = (
        '"A <: B", "X * A |- X * B", "e <= A" or any other judgement, an expression, or - for standard input'
    )
    explain.add_argument("judgement", metavar="JUDGEMENT", help=help)
    help = "bring this file's names into scope"
    explain.add_argument("--in", dest="path", type=_one_file, metavar="FILE", help=help)
    help = "the most levels of premises to show under the conclusion (default: all)"
    explain.add_argument("--depth", type=_count, metavar="N", help=help)

    compose = command("compose", "show which trait provides each member of a composition, and what it lacks")
    compose.add_argument("path", type=_one_file, metavar="FILE", help=a_file)
    compose.add_argument("name", metavar="NAME", help="a definition's name, or the number of a line")

    repl = command("repl", "start an interactive prompt")
    repl.add_argument("path", nargs="?", type=_one_file, metavar="FILE", help="a file to load first")
    help = "exit with 1 at the end if any entry failed, as a script may want"
    repl.add_argument("--fail-on-error", action="store_true", help=help)

    lsp = command("lsp", "start the language server on standard input and output")
    lsp.add_argument("--stdio", action="store_true", help="ignored; some editors pass it")

    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments:
        top.exit(2, top.format_help())
    if chosen := group.choices.get(arguments[0]):  # So that options may stand between the files.
        parsed = chosen.parse_intermixed_args(arguments[1:], Namespace(command=arguments[0]))
        if "paths" in parsed:
            parsed.paths = [match for path in parsed.paths for match in wildcards.expand(path)]
        return parsed
    if arguments[0].lower().endswith((".fip", ".cp", ".lib")):
        top.error(f"a command comes before the file, as in: fip run {arguments[0]}")
    return top.parse_args(arguments)
