"""The problems that only a whole file shows, as data and in words: encodings, imports and redefinitions.

Their spans count from the start of the file.
"""

from collections.abc import Sequence

from fip_lsp.messages.edits import respellings
from fip_lsp.messages.limits import word_limit
from fip_lsp.text.decoding import EncodingFault, TooLarge, Unreadable, encoding_advice
from fip_lsp.text.diagnostics import Diagnostic, Fix, Problem, Report, problem_class
from fip_lsp.text.english import listing, nearest, plural
from fip_lsp.text.limits import Limit
from fip_lsp.text.spans import Edit, Location, Span

OPEN_SELF = "only a `.fip` file opens self by itself; for others, pass `--open-self` or set `fip.openSelf`"
_MAX_FILES = 8


@problem_class
class UnreadableFile(Problem):
    """A file, or one that it opens, can't be read."""

    code = "unreadable-file"

    name: str
    error: Unreadable


class FileTooLarge(UnreadableFile):
    """A file, or one that it opens, is over the limit of size."""

    code = "too-complex"


def kind_of_unreadable(error: Unreadable) -> type[UnreadableFile]:
    return FileTooLarge if isinstance(error, TooLarge) else UnreadableFile


@problem_class
class WrongEncoding(Problem):
    """A file was read as Windows-1252, which it doesn't seem to be, and has errors for that reason."""

    code = "wrong-encoding"

    fault: EncodingFault


class DoubtfulEncoding(WrongEncoding):
    """The same, where only comments and strings suffer."""

    severity = "warning"


@problem_class
class ColourCodes(Problem):
    """The text has a terminal's colour codes: here, and at `every` one of these places."""

    code = "syntax-error"

    every: Sequence[Span]


@problem_class
class UnknownFile(Problem):
    """`open name` finds no file. `beside` has those in the folder where it looks, or None for no folder."""

    code = "unknown-file"

    name: str
    beside: Sequence[str] | None
    elsewhere: Sequence[str]  # The paths that open a file of that name in another folder.
    inside: Sequence[str]  # The files in it, if it names a folder.


@problem_class
class UnportableImport(Problem):
    """`open name` finds a file that is spelt `on_disk`. `better` finds it on every system, if any can."""

    code = "unportable-import"
    severity = "warning"

    name: str
    on_disk: str
    better: str | None


@problem_class
class ImportCycle(Problem):
    """Each of these files opens the next. The first is also the last."""

    code = "import-cycle"

    names: Sequence[str]
    removal: Edit  # It takes the `open` out.


@problem_class
class FaultyImport(Problem):
    """An opened file has an `error`. If it is not opened directly, that is `through` another."""

    code = "import-error"

    name: str
    through: str | None
    error: Diagnostic
    file: str
    line: int


@problem_class
class UnusedImport(Problem):
    """Nothing is used from an opened file. `removal` takes the `open` out."""

    code = "unused-import"
    severity = "hint"

    name: str
    removal: Edit


@problem_class
class Redefinition(Problem):
    """A name is defined again: here, or by an `imported` definition."""

    code = "redefinition"
    severity = "warning"

    name: str
    earlier: Location
    imported: Location | None


@problem_class
class CheckCrashed(Problem):
    """The check of a whole file failed, through a bug or because its process was killed."""

    code = "internal-error"

    reason: str


@problem_class
class CheckOverLimit(Problem):
    """The check of a whole file ran out of memory."""

    code = "too-complex"

    limit: Limit


FileProblem = (
    CheckCrashed
    | CheckOverLimit
    | UnreadableFile
    | WrongEncoding
    | ColourCodes
    | UnknownFile
    | UnportableImport
    | ImportCycle
    | FaultyImport
    | UnusedImport
    | Redefinition
)


def nearest_modules(path: str, beside: Sequence[str]) -> list[str]:
    """Return the modules of a folder that `path` may be a misspelling of. Only the last name counts."""
    by_stem = {other.rpartition("/")[2]: other for other in beside}
    return [by_stem[stem] for stem in nearest(path.rpartition("/")[2], by_stem)]


def encoding_note(fault: EncodingFault) -> str:
    """Word the note for an error at a character that may be a stray byte."""
    return f"{fault}, so the file was read as Windows-1252"


def word_file_problem(problem: FileProblem) -> Diagnostic:
    """Word a problem of a whole file."""
    label = help = ""
    related: list[tuple[Location, str]] = []
    fixes: list[Fix] = []
    match problem:
        case CheckCrashed():
            text = problem.reason
        case CheckOverLimit():
            text = word_limit(problem.limit)
        case UnreadableFile():
            text = f"cannot read `{problem.name}`: {problem.error}"
        case WrongEncoding(fault=fault):
            text = f"{fault}, so the whole file was read as Windows-1252, and seems garbled"
            label, advice = "not UTF-8", encoding_advice(fault)
            help = advice[0].lower() + advice[1:]
        case ColourCodes(every=every):
            text, label = "this text has a terminal's colour codes in it", "a colour code"
            help = f"remove {plural(len(every), 'code')}, or copy the text again from a file without colours"
            fixes = [Fix("Remove the colour codes", tuple(Edit(span, "") for span in every))]
        case UnknownFile(name=name, beside=beside):
            text, (folder, _, stem) = f"there is no file for `{name}`", name.rpartition("/")
            if beside is None:
                help = "save this file first: `open` looks in its folder"
            elif problem.inside:
                label = "this is a folder, not a file"
                help = f"open the files in it one by one: {listing(problem.inside, _MAX_FILES)}"
                if len(problem.inside) <= _MAX_FILES:
                    fixes = [
                        Fix("Open each file in it", (Edit(problem.span, ";\nopen ".join(problem.inside)),))
                    ]
            elif folder == "std":
                text, help = f"the library has no module `{name}`", f"it has {listing(beside, len(beside))}"
            elif not stem.strip("."):
                label = "this ends in a folder, not in a file"
            else:
                place = f"`{folder}`" if folder else "this folder"
                label = f"no `{stem}.fip`, `{stem}.lib` or `{stem}.cp` in {place}"
            if similar := [*problem.elsewhere, *nearest_modules(name, beside or ())]:
                help, fixes = f"did you mean `{similar[0]}`?", respellings(problem.span, similar)
        case UnportableImport(name=name, on_disk=on_disk):
            text = f"the file is spelt `{on_disk}`, so `open {name}` fails on other systems, such as Linux"
            label = "this disk ignores the difference"
            if problem.better:
                help, fixes = f"write `open {problem.better};`", respellings(problem.span, [problem.better])
            else:
                help = f"rename the file to `{name}.{on_disk.rpartition('.')[2].lower()}`"
        case ImportCycle(names=names):
            text = "these imports form a cycle: " + " → ".join(f"`{name}`" for name in names)
            help = "move what they share into a file that imports neither"
            if len(names) == 2:
                help = "remove this line, or rename the file that you meant"
                fixes = [Fix("Remove this `open`", (problem.removal,))]
        case FaultyImport(error=error):
            through = f", which `{problem.through}` imports," if problem.through else ""
            text = f"`{problem.name}`{through} has an error on line {problem.line}: {error.message}"
            help = OPEN_SELF if OPEN_SELF in error.notes else ""
            label, related = (
                "imported here",
                [(Location(problem.file, error.span), error.label or "the error")],
            )
        case UnusedImport():
            text = f"nothing from `{problem.name}` is used in this file"
            fixes = [Fix("Remove this `open`", (problem.removal,))]
        case Redefinition(name=name):
            text, label = f"`{name}` is defined again", f"from here on, `{name}` means this one"
            help = "rename one of the two, if you need both"
            related = [(problem.earlier, "the earlier definition")]
            if problem.imported:
                related.append((problem.imported, "the definition that hides it"))
    return Report(
        problem.code, text, problem.span, label, tuple(related), (), help, tuple(fixes), problem.severity
    )
