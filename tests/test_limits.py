"""Long programs work, and explosive ones are refused, each in a process with caps on time and memory."""

import subprocess
import sys

import pytest

from fip_lsp.analysis import folder_search, reparsing, results
from fip_lsp.analysis.jobs import executor, job, service
from fip_lsp.calculus import data, derivations, primitives, reduction
from fip_lsp.checking import aliases
from fip_lsp.cli import arguments
from fip_lsp.ide.completion import candidates as offers
from fip_lsp.ide.information import lenses
from fip_lsp.messages.cascading_errors import MAX_SYNTAX_ERRORS
from fip_lsp.runtime import printing, ropes, top_level
from fip_lsp.server.background import running_commands
from fip_lsp.server.state import settings
from fip_lsp.text import limits
from tests.processes import FIP, SLOW
from tests.support import ROOT

CPU_SECONDS = 30  # Far more than any needs, and far less than a square or an exponential would take.
ADDRESS_SPACE = 4 * 2**30


def set_caps():
    import resource

    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def capped(command, source):
    return subprocess.run(
        command,
        input=source,
        capture_output=True,
        encoding="utf-8",
        cwd=ROOT,
        timeout=170,
        preexec_fn=None if sys.platform == "win32" else set_caps,
    )


def each(count, form, between=""):
    """`form` so many times, with a number for `#` and the next one for `%`."""
    return between.join(form.replace("#", str(n)).replace("%", str(n + 1)) for n in range(count))


MARKUP = (
    "type T = { t : String };"
    'markup = { (Str (s : String)).t = s; (Endl).t = "/"; (Comp (a : T) (b : T)).t = a.t ++ b.t };'
)
SENTENCE = "The quick brown fox jumps over the lazy dog, and does so again on each line of this long text. "
LONG = {
    "a sum of 20,000 terms": (each(20_000, "%", " + "), "200010000"),
    "a record of 5,000 fields": (f"r = {{ {each(5_000, 'f# = #;')} }}; r.f1 + r.f4999", "5000"),
    "2,000 `else if`s": (f"f (x : Int) = {each(2_000, 'if x == # then % else ')} 0; f 1999", "2000"),
    "2,000 chained `let`s": (f"let x0 = 0 in {each(2_000, 'let x% = x# + 1 in ')} x2000", "2000"),
    "a document of 200 KB": (
        f"{MARKUP} open markup in `{each(2_200, SENTENCE + chr(92) * 2)}`.t",
        f'"{each(2_200, SENTENCE + "/")}"',
    ),
    "recursion 200,000 deep": ("f (n : Int) : Int = if n == 0 then 0 else 1 + f (n - 1); f 200000", "200000"),
    "an integer of 5,000 digits": ("9" * 5_000 + " + 1", "1" + "0" * 5_000),
    "brackets 5,000 deep": ("[" * 5_000 + "1" + "]" * 5_000,) * 2,
    "5,000 nested `open`s": (f"r = {{ a = 1 }}; {'open r in ' * 5_000} {each(5_000, 'r.a', ' + ')}", "5000"),
}


@pytest.mark.parametrize("name", LONG)
def test_long_is_not_deep(name):
    source, value = LONG[name]
    done = capped([*FIP, "run", "-"], source)
    assert (done.returncode, done.stderr, done.stdout.strip() == value) == (0, "", True)


FAR = limits.MAX_ANALYSIS_FRAMES // 2  # No construct takes fewer than two frames for each level.
TOO_COMPLEX = {
    "file size": " " * (limits.MAX_FILE_SIZE + 1),
    "brackets": "(" * FAR + "1" + ")" * FAR,
    "unclosed records": "{ a = " * FAR,
    "unclosed commands": "`" + "\\A[" * FAR,
    "lambdas": "\\_ -> " * FAR + "1",
    "prefix operators": "- " * FAR + "1",
    "arrows": "type T = " + "()->" * FAR + "Int",
    "annotations": "()" + ":()" * FAR,
    "projections": "{}" + ".a" * FAR,
    "doubling aliases": "type T0 = Int;" + each(100, "type T% = { a : T#; b : T# };"),
    "squaring aliases": "type T0 X = { a : X; b : X };" + each(100, "type T% X = T# (T# X);"),
    "deepening aliases": "type T0 X = [X];" + each(100, "type T% X = T# (T# X);"),
    "doubling definitions": "x0 = 1;" + each(100, "x% = { a = x#; b = x# };"),
    "Typ-inter": "type T = (Int -> Int) & (Bool -> Int);"
    + each(40, "((\\x# -> ")
    + each(40, "let y = x# in ")
    + "1"
    + ") : T : Int -> Int) 1" * 40,
    "recursive subtyping": "type T A = {} A; f (x : T Bot) : T Int = x".format(
        each(40, "fix X#. Int -> ") + each(40, "X# & ")
    ),
    "subtyping of unions": "f (x : {}) : {} = x".format(
        each(1_500, "({ a# : Int } | { b# : Int })", " & "), each(1_500, "{ a# : Int; b# : Int }", " | ")
    ),
    "fields with one label": f"{{ {each(3_000, 'a = { f# = 1 };')} }}",
    "unclosed lines": "f (1\n" * 5_000,
    "broken items on one line": "a = 1 " * 30_000,
}


@pytest.mark.parametrize("name", TOO_COMPLEX)
def test_too_complex(name):
    done = capped([*FIP, "check", "-"], TOO_COMPLEX[name])
    said = done.stdout + done.stderr
    assert done.returncode == 1
    assert "error[too-complex]" in said and "internal-error" not in said
    assert len(said) < 100_000


RUNAWAY = {
    "recursion": ("down (n : Int) : Int = 1 + down (n + 1); down 0", "too deep"),
    "integer": ("f (n : Int) : Int = if n == 0 then 0 else f (n * n); f 2", "bits"),
    "string": ('f (s : String) : Int = if s == "" then 0 else f (s ++ s); f "a"', "characters"),
    "array": ("f (a : [Int]) : Int = if #a == 0 then 0 else f (a ++ a); f [1]", "elements"),
    "type": ("f A (x : A) : Int = f @{ a : A; b : A } { a = x; b = x }; f @Int 1", "parts"),
    "memory": (
        'big (n : Int) : String = if n == 0 then "x" else let s = big (n - 1) in s ++ s;'
        'f (s : String) : Int = if s == "" then 0 else f (s ++ "x") + (if s == "" then 1 else 0); f (big 25)',
        "memory",
    ),
}


@pytest.mark.parametrize("name", RUNAWAY)
def test_a_runaway_program_is_stopped_and_the_next_item_runs(name):
    source, word = RUNAWAY[name]
    done = capped([*FIP, "run", "-"], source + "; 7")
    assert (done.returncode, done.stdout) == (1, "7\n")
    heading = done.stderr.splitlines()[0]
    assert heading.startswith("error[evaluation-limit]") and word in heading


def test_an_endless_loop_meets_the_timeout():
    done = capped([*FIP, "run", "--timeout", "0.3", "-"], SLOW + "spin 99")
    assert (done.returncode, done.stderr[:23]) == (1, "error[evaluation-limit]")


# Prints the longest text that an editor would be shown for the last two items.
SHOWN = """
import sys
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Evaluate
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.analysis.jobs.snapshot import snapshot_of
from fip_lsp.ide.information.lenses import title
from fip_lsp.analysis.results import MAX_LENS_VALUE_LENGTH
from tests.fuzzing.oracles import *
from tests.support import on_deep_stack

def shown():
    module = module_of(sys.stdin.read())
    offsets = [item.start + item.parsed.node.start for item in module.items[-2:]]
    for oracle in (reports, reading, completion, whole_file, fixes):
        oracle(module, offsets)
    yield from (render(hover(module, offset).blocks, markdown=True) for offset in offsets)
    yield from (found.message for found in diagnostics(module))
    yield from (hint.label for hint in inlay_hints(module, Span(0, len(module.text))))
    with Executor(NATIVE) as executor:
        last = len(module.items) - 1
        jobs = [Evaluate(last, MAX_LENS_VALUE_LENGTH)]
        yield from map(title, executor.run(snapshot_of(module), jobs, budget=1))

print(on_deep_stack(lambda: max(map(len, shown()))))
"""
HUGE = {
    "a huge type": "x0 = 1;" + each(16, "x% = { a = x#; b = x# };") + "x16",
    "a wide type": f"r = {{ {each(2_000, 'f# = #;')} }}; r",
    "a type with a huge name": "type K A B = Int; type T0 = Int;"
    + each(60, "type T% = K T# T#;")
    + "f X (x : X) : T60 = 1; f",
    "a huge value": "x0 = [1];" + each(60, "x% = [x#; x#];") + "x60",
    "an endless value": "interface S { next : S }; s : S = fold @S { next = s }; s.next.next",
    "an endless loop": SLOW + "spin 99",
}


@pytest.mark.parametrize("name", HUGE)
def test_the_editor_shows_little_of_what_is_huge(name):
    done = capped([sys.executable, "-c", SHOWN], HUGE[name])
    assert done.returncode == 0, done.stderr[-2_000:]
    assert int(done.stdout) < 10_000


STATED = {
    "File size": f"{limits.MAX_FILE_SIZE // 2**20} MiB",
    "Nested brackets": limits.MAX_BRACKET_DEPTH,
    "Other nesting": limits.MAX_ANALYSIS_FRAMES,
    "Size of a type": limits.MAX_TYPE_SIZE,
    "Size of an alias with parameters": aliases.MAX_TEMPLATE_PARTS,
    "One subtyping or disjointness test": limits.MAX_RELATION_STEPS,
    "Checking one item": limits.MAX_CHECKING_STEPS,
    "Items with syntax errors in a file": reparsing.MAX_BROKEN_ITEMS,
    "Syntax errors in an item": MAX_SYNTAX_ERRORS,
    "Other diagnostics in an item": limits.MAX_PROBLEMS_PER_ITEM,
    "Recursion": top_level.MAX_FRAMES,
    "Memory": f"{executor.MAX_MEMORY // 2**30} GiB",
    "Product of integers": primitives.MAX_INT_BITS,
    "String": primitives.MAX_STRING_LENGTH,
    "Array": ropes.MAX_ARRAY_LENGTH,
    "Time in `fip test`": f"{arguments._TEST_TIMEOUT} s",
    "Time in the editor": f"{settings.Settings().budget:g} s",
    "Longest time that can be set": f"{settings.MAX_BUDGET:,} s",
    "Value in `fip run`": job.MAX_VALUE_LENGTH,
    "Nested folds in `==` and `toString`": data.MAX_NESTED_FOLDS,
    "Folds of one value": printing.MAX_FOLDS,
    "Messages of `trace`": service.MAX_TRACES,
    "Value kept for a lens": results.MAX_LENS_VALUE_LENGTH,
    "Title of a lens": lenses.MAX_TITLE,
    "Completions": offers.MAX_NAMES,
    "Steps in a trace": limits.DEFAULT_TRACE_STEPS,
    "Work for a trace": reduction.MAX_WORK,
    "Derivation shown": derivations.MAX_NODES,
    "Typing derivation": derivations.MAX_TYPING_NODES,
    "Commands at once": running_commands.MAX_RUNNING,
    "Files searched": folder_search.MAX_FILES,
    "Text searched": f"{folder_search.MAX_BYTES // 2**20} MiB",
    "Folders searched": folder_search.MAX_FOLDERS,
}


def test_the_manual_states_the_limits_and_the_tested_sizes():
    lines = (ROOT / "docs/limits.md").read_text(encoding="utf-8").splitlines()
    rows = {cells[0]: cells[1] for line in lines if len(cells := line.strip("| ").split(" | ")) > 1}
    for name, limit in STATED.items():
        figure = limit if isinstance(limit, str) else f"{limit:,}"
        assert f"{rows[name]} ".startswith(f"{figure} "), name
    assert [name for name in LONG if f"- {name}" not in lines] == []
