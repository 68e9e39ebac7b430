"""How well a half-typed line is contained: cut each line short at each token, and see what still works.

python benchmarks/recovery.py [--verbose] [--every N] [FILE_OR_FOLDER ...]
"""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import get_args

from fip_lsp.analysis.file_names import SUFFIXES
from fip_lsp.analysis.reporting import diagnostics
from fip_lsp.analysis.workspace import Workspace
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.ide.facade import Analysis
from fip_lsp.ide.information.hover import hover
from fip_lsp.ide.information.inlay_hints import Kind
from fip_lsp.parsing.lexer import tokenize
from fip_lsp.text.spans import Span
from fip_lsp.text.tasks import finish

EXAMPLES = Path(__file__).parent.parent / "examples"
BAR = 0.95
MAX_ERRORS = 2


def programs(paths):
    for path in paths:
        yield from sorted(p for p in path.rglob("*") if p.suffix in SUFFIXES) if path.is_dir() else [path]


def cuts(text):
    """From the start of each token, comments aside, to the end of its line."""
    for token in tokenize(text):
        rest = text[token.start :].partition("\n")[0].removesuffix("\r")
        if rest and token.kind != "COMMENT":
            yield Span(token.start, token.start + len(rest))


def probes(module):
    """For each item that has a hover, where to ask for it: on its name, or else at its start."""
    for item in module.items:
        if node := item.parsed.node:
            offset = item.start + (node.name.start if item.name or item.import_name else node.start)
            if found := hover(module, offset):
                yield Span(item.start + node.start, item.start + node.end + 1), offset, found.blocks


def ask_everything(module, offset):
    analysis, file, whole = Analysis(module.workspace), module.file, Span(0, len(module.text))
    for request in (analysis.hover, analysis.completions, analysis.definition, analysis.highlights):
        finish(request(file, offset))
    finish(analysis.signature_help(file, offset, in_text=False))
    finish(analysis.code_actions(file, Span(offset, offset), None, ()))
    finish(analysis.inlay_hints(file, whole, get_args(Kind)))
    finish(analysis.outline(file, lambda _, symbols: symbols))
    finish(analysis.folds(file, None))
    finish(analysis.semantic_tokens(file, Span(offset, offset), lambda _, tokens: tokens))
    analysis.selection_ranges(file, offset)


def outcomes(module, text, cut, items):
    """The names of the counts that this cut adds to."""
    module.workspace.set_text(module.file, text[: cut.start] + text[cut.end :])
    found = diagnostics(module)
    errors = [diagnostic.code for diagnostic in found if diagnostic.severity == "error"]
    ask_everything(module, cut.start)
    if "internal-error" in errors:
        return ["failed"]
    if "syntax-error" not in errors:
        return []
    hovers = [
        (hover(module, offset - (cut.end - cut.start) * (offset >= cut.end)), blocks)
        for span, offset, blocks in items
        if span.end <= cut.start or cut.end <= span.start
    ]
    if len(errors) > MAX_ERRORS or not all(now for now, _ in hovers):
        return ["broken"]
    return ["broken", "contained", *["unchanged"] * all(now.blocks == before for now, before in hovers)]


def measure(paths, every=1, verbose=False):
    counts = Counter()
    for path in programs(paths):
        module = finish(Workspace(NATIVE).loading(NATIVE.file_key(str(path))))
        text, lines, items = module.text, module.lines, list(probes(module))
        for cut in list(cuts(text))[::every]:
            try:
                names = outcomes(module, text, cut, items)
            except Exception:
                names = ["failed"]
            counts.update(["cuts", *names])
            if names == ["failed"] or (verbose and names == ["broken"]):
                print(f"{path}:{lines.line_of(cut.start) + 1}: {names[0]} without {text[slice(*cut)]!r}")
    return counts


def meets_the_bar(counts):
    return counts["contained"] >= BAR * counts["broken"] > 0 and not counts["failed"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="*", type=Path, default=[EXAMPLES], help="default: the examples")
    parser.add_argument("--verbose", action="store_true", help="list the cuts that are not contained")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="make only every Nth cut")
    args = parser.parse_args()
    if args.every < 1:
        parser.error("--every must be at least 1")
    if missing := [path for path in args.paths if not path.exists()]:
        parser.error(f"there is no {missing[0]}")
    counts = NATIVE.on_deep_stack(lambda: measure(args.paths, args.every, args.verbose))

    def share(name):
        return f"{counts[name]:7,} ({counts[name] / max(counts['broken'], 1):.1%})"

    print(f"{counts['cuts']:7,} cuts")
    print(f"{counts['broken']:7,} break the syntax")
    print(f"{share('contained')} of those keep hover on all other items, with at most {MAX_ERRORS} errors")
    print(f"{share('unchanged')} also leave each of those hovers as it was")
    print(f"{counts['failed']:7,} cuts make a request fail")
    return 0 if meets_the_bar(counts) else 1


if __name__ == "__main__":
    sys.exit(main())
