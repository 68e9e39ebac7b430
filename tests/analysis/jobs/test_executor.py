import os
import subprocess
import sys
import threading

import psutil
import pytest

from fip_lsp.analysis.jobs import executor as executors
from fip_lsp.analysis.jobs.executor import Executor
from fip_lsp.analysis.jobs.job import MAX_VALUE_LENGTH, Evaluate
from fip_lsp.analysis.jobs.outcomes import (
    Cancelled,
    Crashed,
    Failed,
    NotRunnable,
    OutOfTime,
    OverLimit,
    Value,
)
from fip_lsp.analysis.jobs.snapshot import snapshot_of
from fip_lsp.host.bare import BareHost
from fip_lsp.host.native.machine import NATIVE, NativeHost
from fip_lsp.text.limits import MAX_MEMORY, Limit
from tests.faulty_jobs import Hoarding, UnreadableAnswer
from tests.processes import SLOW, busy_worker_of, wait_until_busy, wait_until_gone
from tests.support import FOLDER, ROOT, module_of


@pytest.fixture(scope="module")
def executor():
    with Executor(NATIVE) as shared:
        yield shared


def outcomes(executor, source, files=None, limit=MAX_VALUE_LENGTH, **options):
    module = module_of(source, files)
    jobs = [Evaluate(item.index, limit) for item in module.expressions]
    return list(executor.run(snapshot_of(module), jobs, **options))


def when_busy(executor, action):
    """Do `action` on another thread, once the worker is well into a computation."""
    outcomes(executor, "0")
    process = psutil.Process(executor.worker.process.pid)
    threading.Thread(target=lambda: (wait_until_busy(process), action(process))).start()


def test_values_arrive_in_order(executor):
    got = outcomes(executor, 'x = 20; x + 1; "a\\nb"; y; true')
    assert got == [Value("21"), Value('"a\\nb"', "a\nb"), NotRunnable(), Value("true")]


def test_compiling_a_large_program_does_not_use_up_an_items_budget(executor):
    total = " + ".join(["1"] * 20)
    lines = [f"x{n} = {total} + " + (f"x{n - 1};" if n else "0;") for n in range(4_000)]
    assert outcomes(executor, "\n".join([*lines, "x3999"]), budget=0.25) == [Value("80000")]


def test_thousands_of_items(executor):
    got = outcomes(executor, "".join(f"{n} + 1;\n" for n in range(3000)), budget=5)
    assert [value.text for value in got] == [str(n + 1) for n in range(3000)]


@pytest.mark.parametrize("above", ["", "-- The error moves with its item.\nunused = 0;\n"])
def test_an_error_is_placed_in_its_own_file(executor, above):
    library = above + "half (n : Int) = 1 / n;"
    failed, after = outcomes(executor, "open lib; half 0; 2", {"lib.fip": library})
    assert isinstance(failed, Failed)
    assert failed.location.file == os.path.join(FOLDER, "lib.fip")
    assert "/" in library[slice(*failed.location.span)]
    assert after == Value("2")


def test_imports_follow_the_snapshot(executor):
    for files, wanted in [
        ({"lib.fip": "x = 1;"}, Value("1")),
        ({"lib.fip": "x = 2;"}, Value("2")),
        ({"lib.lib": "x = 3;"}, Value("3")),
        ({}, NotRunnable()),
        ({"lib.fip": "open deep;", "deep.cp": "x = 4;"}, Value("4")),
    ]:
        assert outcomes(executor, "open lib; x", files) == [wanted]


def test_files_that_were_forgotten_are_sent_again(executor):
    modules = [module_of(f"open lib; x + {n}", {"lib.fip": "x = 0;"}, f"m{n}.fip") for n in range(40)]
    got = [value.text for module in modules * 2 for value in executor.run(snapshot_of(module), [Evaluate(1)])]
    assert got == [str(n) for n in range(40)] * 2


def test_running_out_of_time_spares_the_worker_and_the_other_items(executor):
    outcomes(executor, "0")
    pid = executor.worker.process.pid
    source = SLOW + "slow = spin 99; slow; 1; slow + 1"
    assert outcomes(executor, source, budget=0.5) == [OutOfTime(0.5), Value("1"), OutOfTime(0.5)]
    assert executor.worker.process.pid == pid


def test_a_shared_budget_ends_the_request(executor):
    got = outcomes(executor, SLOW + "1; spin 98; 2", budget=1, shared=True)
    assert got == [Value("1"), OutOfTime(1), Cancelled()]


def test_a_larger_budget_tries_again_and_the_result_is_remembered(executor):
    source = SLOW + "spin 21"
    assert outcomes(executor, source, budget=0.001) == [OutOfTime(0.001)]
    assert outcomes(executor, source) == [Value(str(2**21))]
    assert outcomes(executor, "other = 1;\n" + source, budget=0.001) == [Value(str(2**21))]


def test_interrupt(executor):
    cancel = threading.Event()
    when_busy(executor, lambda _: cancel.set())
    pid = executor.worker.process.pid
    assert outcomes(executor, SLOW + "1; spin 97; 2", is_cancelled=cancel.is_set) == [
        Value("1"),
        Cancelled(),
        Cancelled(),
    ]
    assert outcomes(executor, "3") == [Value("3")]
    assert executor.worker.process.pid == pid


def test_cancelled_beforehand(executor):
    cancel = threading.Event()
    cancel.set()
    assert outcomes(executor, SLOW + "spin 96", is_cancelled=cancel.is_set) == [Cancelled()]


def test_a_worker_that_does_not_stop_is_killed(executor, monkeypatch):
    monkeypatch.setattr(executors, "_GRACE", 0.1)
    cancel = threading.Event()
    when_busy(executor, lambda process: (process.suspend(), cancel.set()))
    stuck = psutil.Process(executor.worker.process.pid)
    assert outcomes(executor, SLOW + "spin 95", is_cancelled=cancel.is_set) == [Cancelled()]
    assert not stuck.is_running()
    assert outcomes(executor, "4") == [Value("4")]


def test_a_worker_killed_at_work_costs_one_item(executor):
    when_busy(executor, psutil.Process.kill)
    crashed, after = outcomes(executor, SLOW + "spin 94; 5")
    assert isinstance(crashed, Crashed)
    assert after == Value("5")


def test_an_answer_that_cannot_be_read_costs_one_job(executor):
    crashed, value = executor.run(snapshot_of(module_of("1")), [UnreadableAnswer(), Evaluate(0)])
    assert "could not be read" in crashed.message
    assert value == Value("1")


def test_a_worker_killed_at_rest_costs_nothing(executor):
    outcomes(executor, "0")
    psutil.Process(executor.worker.process.pid).kill()
    assert outcomes(executor, "6") == [Value("6")]


def test_abandoning_a_batch_ends_its_worker():
    with Executor(NATIVE) as own:
        pending = own.poll(snapshot_of(module_of(SLOW + "spin 99")), [Evaluate(1)], None, bool)
        assert next(pending) is None
        process = psutil.Process(own.worker.process.pid)
        pending.close()
        assert own.worker is None and not process.is_running()


def test_a_worker_that_cannot_start_is_reported(monkeypatch, tmp_path):
    for name in ("executable", "_base_executable"):
        monkeypatch.setattr(sys, name, str(tmp_path / "missing"))
    assert outcomes(Executor(NATIVE), "1") == [Crashed("the evaluation process could not be started")]


def test_endless_recursion_meets_a_limit(executor):
    endless, after = outcomes(executor, "down (n : Int) : Int = 1 + down (n + 1); down 0; 7")
    assert isinstance(endless, OverLimit)
    assert after == Value("7")


def test_deep_recursion_works(executor):
    source = "sum (n : Int) : Int = if n == 0 then 0 else n + sum (n - 1); sum 200000"
    assert outcomes(executor, source) == [Value("20000100000")]


def test_runaway_memory_meets_the_cap():
    source = "grow (a : [Int]) : Int = if #a < 0 then 0 else grow (a ++ a); grow [1]; 8"
    hoard = (
        'double (n : Int) : String = if n == 0 then "x" else let s = double (n - 1) in s ++ s;'
        'hoard (s : String) : Int = if s == "" then 0 else hoard (s ++ "x") + (if s == "" then 1 else 0);'
        "hoard (double 22); 9"
    )
    with Executor(NATIVE, max_memory=300 * 2**20) as small:
        assert [type(outcome) for outcome in outcomes(small, source)] == [OverLimit, Value]
        assert outcomes(small, hoard) == [
            OverLimit(Limit("worker memory", 300)),
            Value("9"),
        ]


def test_a_query_meets_the_cap_where_the_system_refuses_a_ceiling(monkeypatch):
    monkeypatch.setattr(executors, "SERVICE", "tests.faulty_jobs:service_without_ceiling")
    with Executor(NATIVE, max_memory=200 * 2**20) as small:
        got = list(small.run(snapshot_of(module_of("1")), [Hoarding(), Evaluate(0)]))
    assert got == [OverLimit(Limit("worker memory", 200)), Value("1")]


@pytest.mark.parametrize(
    "source",
    [
        "big (n : Int) : [Int] = if n == 0 then [1] else let a = big (n - 1) in a ++ a; big 16",
        'big (n : Int) : String = if n == 0 then "x" else let s = big (n - 1) in s ++ s; big 22',
        "a0 = {x = 1};" + "".join(f"a{n + 1} = [a{n}; a{n}];" for n in range(60)) + "a60",
    ],
    ids=["array", "string", "tree"],
)
def test_huge_values_are_cut(executor, source):
    [value] = outcomes(executor, source, limit=200, budget=20)
    assert value.cut and "…" in value.text and len(value.text) < 500


def test_the_current_folder_is_not_imported_from(tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", ".", str(tmp_path), *sys.path])
    with Executor(NATIVE) as fresh:
        assert outcomes(fresh, "1") == [Value("1")]


def test_the_package_may_be_on_a_plain_path_entry(tmp_path):
    """As in an editor's extension, where nothing is installed."""
    path = [str(ROOT), *sys.path]
    program = f"import sys; sys.path[:0] = {path}; import fip_lsp; print(fip_lsp.evaluate('1').ok)"
    assert subprocess.check_output([sys.executable, "-S", "-c", program], cwd=tmp_path, text=True) == "True\n"


def test_no_worker_outlives_a_killed_parent():
    program = f"import fip_lsp; fip_lsp.evaluate({SLOW + 'spin 99'!r}, timeout=None)"
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT) as parent:
        try:
            child = busy_worker_of(parent.pid)
        finally:
            parent.kill()
    wait_until_gone(child)


def test_a_spare_worker_serves_one_executor_and_wakes_it():
    host, woken = NativeHost(), threading.Event()
    before = set(psutil.Process().children())
    host.start_spare_worker(executors.SERVICE, MAX_MEMORY)
    [spare] = set(psutil.Process().children()) - before
    with Executor(host, on_message=woken.set) as first, Executor(host) as second:
        assert outcomes(first, "1") == outcomes(second, "1") == [Value("1")]
        assert first.worker.process.pid == spare.pid != second.worker.process.pid
        assert woken.wait(30)


@pytest.mark.parametrize("host", [NATIVE, BareHost()], ids=["native", "bare"])
def test_preloading_a_file_does_not_disturb_the_next_job(host):
    with Executor(host) as executor:
        executor.preload(snapshot_of(module_of("open lib; x", {"lib.fip": "x = 1;"})))
        assert outcomes(executor, "open lib; x + 1", {"lib.fip": "x = 1;"}) == [Value("2")]


def test_the_values_of_edited_definitions_are_freed():
    uses = "f (n : Int) : Int = if n == 0 then #xs else f (n - 1); f 1"
    sizes = []
    with Executor(NATIVE) as executor:
        for edit in range(16):
            source = f"open std/array; xs = range {edit} 200000; {uses}"
            assert outcomes(executor, source) == [Value(str(200_000 - edit))]
            sizes.append(psutil.Process(executor.worker.process.pid).memory_info().rss)
    assert sizes[-1] < 4 * sizes[0]
