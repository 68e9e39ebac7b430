"""What can be wrong with an `open`."""

from collections.abc import Callable

from fip_lsp.analysis.module import Item, Module
from fip_lsp.text.diagnostics import Diagnostic, Fix, Report
from fip_lsp.text.english import nearest
from fip_lsp.text.spans import Edit, Location, Span


def hides_names(item: Item) -> bool:
    """Whether this `open`, or one that it leads to, fails to bring in its file."""
    target = item.module.opens[item]
    return not target or any(
        module.unreadable or module in module.imported or None in module.opens.values()
        for module in (target, *target.imported)
    )


def open_problems(item: Item, first_error: Callable[[Module], Diagnostic | None]) -> list[Diagnostic]:
    target = item.module.opens[item]
    if item.parsed.problems and not target:
        return []
    if failure := _failure(item):
        return [failure]
    assert target
    for module in (target, *target.imported):
        failures = [failure for inner in module.opens if (failure := _failure(inner))]
        if error := failures[0] if failures else first_error(module):
            line = module.lines.line_of(error.span.start) + 1
            through = "" if module is target else f", which `{target.name}` imports,"
            message = f"`{module.name}`{through} has an error on line {line}: {error.message}"
            related = ((Location(module.file, error.span), error.label or "the error"),)
            return [Report("import-error", message, item.name_span, "imported here", related)]
    return [] if _is_used(item) else [_unused(item)]


def _failure(item: Item) -> Diagnostic | None:
    module, name, span = item.module, item.opened, item.name_span
    target = module.opens[item]
    if target is None:
        message = f"there is no file for `{name}`"
        if module.folder is None:
            return Report(
                "unknown-file", message, span, help="save this file first: `open` looks in its folder"
            )
        similar = nearest(name, module.workspace.libraries(module))
        return Report(
            "unknown-file",
            message,
            span,
            f"no `{name}.fip`, `{name}.lib` or `{name}.cp` in this folder",
            help=f"did you mean `{similar[0]}`?" if similar else "",
            fixes=tuple(Fix(f"Change to `{other}`", (Edit(span, other),)) for other in similar),
        )
    if target.unreadable:
        code = "too-complex" if target.unreadable.code == "too-complex" else "unreadable-file"
        return Report(code, f"cannot read `{target.name}`: {target.unreadable}", span)
    if module in target.imported:
        chain = " → ".join(f"`{step.name}`" for step in _cycle(module, target))
        help = "move what they share into a file that imports neither"
        if target is module:
            help = "remove this line, or rename the file that you meant"
        return Report("import-cycle", f"these imports form a cycle: {chain}", span, help=help)
    return None


def _cycle(module: Module, target: Module) -> list[Module]:
    paths = [[module, target]]
    seen = {target}
    for path in paths:
        if path[-1] is module:
            return path
        for step in path[-1].opens.values():
            if step and step not in seen:
                seen.add(step)
                paths.append([*path, step])
    raise AssertionError("there is no cycle")


def _is_used(gate: Item) -> bool:
    module = gate.module
    for item in module.items[gate.index + 1 :]:
        if item.parsed.problems:
            return True  # No telling.
        for name in module.checked(item).uses:
            used = module.resolve(name, item)
            if used and used.module is not module and (gate, used) in module.definitions[name]:
                return True
    return False


def _unused(item: Item) -> Diagnostic:
    node, text = item.parsed.node, item.parsed.text
    assert node
    rest = text[node.end :]
    end = node.end + (rest.index(";") + 1 if rest.lstrip().startswith(";") else 0)
    after = item.module.text[item.start + end : item.start + end + 2]
    end += 2 if after == "\r\n" else 1 if after[:1] in ("\n", "\r") else 0
    fix = Fix("Remove this `open`", (Edit(Span(node.start, end).shift(item.start), ""),))
    message = f"nothing from `{item.opened}` is used in this file"
    return Report("unused-import", message, node.span.shift(item.start), fixes=(fix,), severity="hint")
