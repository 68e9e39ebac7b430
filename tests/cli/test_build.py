"""`fip build`, the modules that it writes, and `--engine node`."""

import json
import os
import subprocess
import sys

import psutil
import pytest

from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import Evaluate
from fip_lsp.analysis.jobs.outcomes import OverLimit, Value
from fip_lsp.analysis.jobs.snapshot import snapshot_of
from fip_lsp.host.native.machine import NATIVE
from fip_lsp.printing.failures import MAX_ERROR_LENGTH, MAX_SHOWN_INDEX
from fip_lsp.text.limits import MAX_TRACE_LENGTH, MAX_TRACES
from tests.engines import GROWING, node
from tests.processes import FIP, wait_until_gone
from tests.support import module_of
from tests.test_limits import LONG

SPIN = "spin (n : Int) : Int = spin (n + 1);"


def run_node(*arguments):
    return subprocess.run([node(), *arguments], capture_output=True, encoding="utf-8", timeout=120)


def without_excerpts(errors):
    return [line.strip() for line in errors.splitlines() if line and "│" not in line]


def test_a_module_prints_what_run_prints(fip, write):
    write(
        "main.fip",
        f"""open std/array; open std/debug; open std/string;
        {{ a = "é😀\\n"; b = [1.0; 2.5] , 'c' }}; \\(x : Int) -> x; trace "said \\27" 1;
        [1] !! 2; "a" !! (0 - 99999999999999999999); (undefined : Int);
        error "two\\nlines \\27"; error "a\\28b\\r"; error ""; ref 1;
        [1] !! {MAX_SHOWN_INDEX - 1}; [1] !! {MAX_SHOWN_INDEX}; error (repeat {MAX_ERROR_LENGTH + 1} "😀");
        trace (repeat {MAX_TRACE_LENGTH + 1} "😀") (trace "tab\\t joiner\\8205 unseen\\173\\nend" 2);
        sum (tabulate {MAX_TRACES + 2} (\\i -> trace (toString i) i));
        head ([] : [Int]); 1 / 0; down (n : Int) : Int = 1 + down n; down 1; {"9" * 30} * 2""",
    )
    assert fip("build", "main.fip", "-o", "out.mjs") == (0, "", "")
    ran, built = fip("run", "main.fip"), run_node("out.mjs")
    assert (built.returncode, built.stdout, built.stdout.count("\n")) == (ran.status, ran.out, 6)
    assert without_excerpts(built.stderr) == without_excerpts(ran.err)
    assert fip("run", "--engine", "node", "main.fip") == ran


def test_a_module_runs_by_any_path_and_names_the_file_that_fails(fip, write, tmp_path):
    write("lib/half.fip", "half (n : Int) =\n  n / (n % 2);")
    write("main.fip", "open lib/half; half 1; half 2")
    write("a b#%é/keep", "")
    fip("build", "main.fip", "-o", "a b#%é/out.mjs")
    if sys.platform != "win32":
        os.symlink(tmp_path / "a b#%é" / "out.mjs", "link.mjs")
    for path in filter(os.path.exists, ["a b#%é/out.mjs", "link.mjs"]):
        done = run_node(path)
        assert (done.stdout, f"lib{os.sep}half.fip:2:5" in done.stderr) == ("1\n", True)


EXPORTS = """open std/debug;
type Point = { x : Int; label? : String };
answer = trace "computed" 42;
broken : Int = 1 / 0;
add (a : Int) (b : Int) = a + b;
move (p : Point) (by : [Int]) : Point = { x = p.x + #by; label = p.label };
initial (s : String) = { char = s !! 0; length = #s };
class' (on : Bool) (x : Double | Char) = on;
route (r : { stops? : [Point] }) = 0;
hidden = 1; hidden = "later";
identity A (x : A) = x; twice (f : Int -> Int) = f (f 1); both = 1 , true; mixin = trait => { a = 1 };
trace "ran" 1"""

USER = """
import assert from "node:assert/strict";
import * as m from "./out.mjs";
console.error("imported");
assert.deepEqual(Object.keys(m), ["add", "answer", "broken", "class'", "hidden", "initial", "move", "route"]);
assert.deepEqual([m.answer(), m.answer(), m.hidden()], [42, 42, "later"]);
assert.deepEqual([m.add(1, 2), m.add(1)(2n), m.add(2 ** 53 - 1, 2)], [3, 3, 2n ** 53n + 1n]);
assert.deepEqual(m.move({ x: 1, other: 0 }, [5, 6]), { x: 3, label: null });
assert.deepEqual(m.move({ x: 1, label: "😀" }, []), { x: 1, label: "😀" });
assert.deepEqual(m.initial("😀b"), { char: "😀", length: 2 });
assert.equal(m["class'"](true, "c"), true);
assert.throws(() => m.add(1, 0.5), { name: "TypeError", message: "argument 2 of add must be Int" });
assert.throws(() => m.add(), { name: "TypeError", message: "argument 1 of add must be Int" });
assert.throws(() => m.move(null, []), { name: "TypeError", message: "argument 1 of move must be Point" });
assert.throws(() => m.move({}, []), { message: "argument 1 of move must be Point, but its `.x` is missing" });
assert.throws(() => m.move({ x: 1, label: 2 }, []), /Point, but its `.label` is not String or null$/);
assert.throws(() => m.move({ x: 1 }, [1, "2"]), /2 of move must be \\[Int], but its `\\[1]` is not Int$/);
assert.throws(() => m.route({ stops: [{ x: 1 }, { x: "2" }] }), /its `.stops\\[1].x` is not Int$/);
assert.throws(() => m.route({ stops: [3] }), /its `.stops\\[0]` is not an object of the right type$/);
assert.throws(() => m.broken(), { message: "main.fip:4:18: division by zero" });
"""


def test_an_imported_module_runs_nothing_and_exports_plain_data_and_functions(fip, write):
    write("main.fip", EXPORTS)
    write("user.mjs", USER)
    assert fip("build", "main.fip", "-o", "out.mjs").status == 0
    done = run_node("user.mjs")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "imported\ncomputed\n")


def test_a_module_needs_nothing_of_node(fip, write):
    """It is loaded as a browser would, where there is no `process` and no module to import."""
    write("main.fip", 'greet (name : String) = "</script>" ++ name; 1')
    text = fip("build", "main.fip", "-o", "-").out
    write(
        "page.mjs",
        f"""import vm from "node:vm";
        const initializeImportMeta = (meta) => {{ meta.url = "https://localhost/out.mjs"; }};
        const options = {{ context: vm.createContext(), initializeImportMeta }};
        const module = new vm.SourceTextModule({json.dumps(text)}, options);
        await module.link(() => {{ throw new Error("it has an import"); }});
        await module.evaluate();
        console.log(module.namespace.greet("!"));""",
    )
    assert "</script" not in text
    assert run_node("--experimental-vm-modules", "page.mjs").stdout == "</script>!\n"


@pytest.mark.parametrize(
    ("source", "output", "status", "message"),
    [
        ("1 + true", "out.mjs", 1, "error[type-mismatch]"),
        ("1", "main.fip", 2, "is the name of a source file"),
        ("1", "missing/out.mjs", 2, "cannot write `missing/out.mjs`: there is no folder `missing`"),
    ],
)
def test_a_build_that_fails_writes_nothing(fip, write, tmp_path, source, output, status, message):
    write("main.fip", source)
    write("out.mjs", "earlier")
    result = fip("build", "main.fip", "-o", output)
    assert (result.status, message in result.err) == (status, True), result.err
    assert [(tmp_path / name).read_text() for name in ("main.fip", "out.mjs")] == [source, "earlier"]


def test_types_that_may_keep_growing_get_a_warning(fip, write):
    write("main.fip", GROWING + "nest 3 1; nest 100 1")
    result, done = fip("build", "main.fip", "-o", "out.mjs"), run_node("out.mjs")
    assert (result.status, result.err.startswith("warning: a generic function"), done.stdout) == (
        0,
        True,
        "3\n",
    )
    assert "error[evaluation-limit]" in done.stderr and "The Python engine" in done.stderr


def test_long_programs(fip, write):
    for number, (source, _) in enumerate(LONG.values()):
        write(f"{number}.fip", source)
    result = fip("run", "--engine", "node", *[f"{number}.fip" for number in range(len(LONG))])
    assert (result.status, result.err, result.out.splitlines() == [value for _, value in LONG.values()]) == (
        0,
        "",
        True,
    )


@pytest.mark.parametrize("engine", ["python", "node"])
def test_an_endless_loop_ends_at_its_budget(fip, write, engine):
    write("spin.fip", SPIN + "spin 0; 1")
    write("fine.fip", "1 + 1 --> 2")
    result = fip("test", "--engine", engine, "--timeout", "1", "spin.fip")
    assert (result.status, "did not finish in 1 s" in result.out) == (1, True)
    assert fip("test", "--engine", engine, "fine.fip").status == 0


def test_node_ends_when_fip_is_killed(write):
    write("spin.fip", SPIN + "1; spin 0")
    with subprocess.Popen([*FIP, "run", "--engine", "node", "spin.fip"], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"1"
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert len(children) >= 2  # The worker, and Node.js.
    for child in children:
        wait_until_gone(child)


FILLING = {
    "closures": """
        grow (n : Int) (f : Int -> Int) : Int = if n < 0 then f 0 else grow (n + 1) (\\x -> f (x + n));
        grow 0 (\\x -> x)""",
    "code points": """
        long (s : String) : String = if s !! 0 == 'a' || #s > 8000000 then s else long (s ++ s);
        keep (s : String) (all : [String]) : Int =
          if #all == 50 || s !! 0 == 'a' then #all else keep (s ++ "b") (all ++ [s]);
        keep (long "😀") []""",
}


@pytest.mark.parametrize("kind", FILLING)
def test_node_has_the_workers_cap_on_memory(kind):
    module = module_of(FILLING[kind] + "; 1")
    jobs = [Evaluate(item.index, node=node()) for item in module.expressions]
    with Executor(NATIVE, max_memory=300 * 2**20) as executor:
        full, after = executor.run(snapshot_of(module), jobs, budget=150)
    assert (type(full), "memory" in full.limit.kind, after) == (OverLimit, True, Value("1"))


@pytest.mark.skipif(sys.platform == "win32", reason="the old Node.js is a shell script")
@pytest.mark.parametrize(
    ("version", "found"), [(None, "there is none on the PATH"), ("v18.2.0", "is version 18")]
)
def test_without_node_a_message_says_how_to_get_it(fip, write, tmp_path, monkeypatch, version, found):
    write("main.fip", "1")
    if version:
        write("bin/node", f"#!/bin/sh\necho {version}")
        os.chmod("bin/node", 0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.delenv("FIP_NODE", raising=False)
    result = fip("run", "--engine", "node", "main.fip")
    assert (result.status, found in result.err, "nodejs.org" in result.err) == (2, True, True)
    assert fip("run", "main.fip").out == "1\n"
    assert fip("build", "main.fip", "-o", "out.mjs").status == 0
