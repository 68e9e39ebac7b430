"""`fip core`, `fip step` and `fip explain`."""

import sys
from argparse import Namespace
from collections.abc import Callable

from fip_lsp.analysis.module import Module
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.cli.console import Status, has_colour, refuse, say
from fip_lsp.cli.files import load, read
from fip_lsp.ide.paper import explain as derivations
from fip_lsp.ide.paper.core import core_text
from fip_lsp.ide.paper.steps import steps_text
from fip_lsp.text.decoding import Unreadable
from fip_lsp.text.limits import on_deep_stack


def core(args: Namespace) -> Status:
    return _print(args, lambda module: core_text(module, module.items))


def step(args: Namespace) -> Status:
    colour = args.format == "text" and has_colour(sys.stdout)
    return _print(args, lambda module: steps_text(module, module.items, args.limit, args.format, colour))


def _print(args: Namespace, text_of: Callable[[Module], str]) -> Status:
    file = load(args.path, Workspace(open_self=args.open_self))
    file.show_all(sys.stderr)
    module = file.module
    if module and file.status == Status.OK and (text := on_deep_stack(lambda: text_of(module))):
        say(text)
    return file.status


def _as_typed(argument: str) -> str:
    """In an ASCII locale, Python leaves the bytes of `⊤` undecoded."""
    return argument.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def explain(args: Namespace) -> Status:
    """A file with errors still lends its names, as the judgement may be the one that fails in it."""
    module = None
    if args.path is not None:
        file = load(args.path, Workspace(open_self=args.open_self))
        module = file.module
        if module is None:
            file.show_all(sys.stderr)
            return file.status
    try:
        judgement = read("-") if args.judgement == "-" else _as_typed(args.judgement)
        explanation = on_deep_stack(lambda: derivations.explain(judgement, module, args.format))
    except Unreadable as error:
        return refuse(f"cannot read standard input: {error}")
    except derivations.BadJudgement as error:
        return refuse(str(error))
    say(explanation.text)
    return Status.OK if explanation.holds else Status.ERRORS
