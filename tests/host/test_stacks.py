"""Deep stacks, which Windows makes in a way of its own."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fip_lsp.host.native import stacks
from fip_lsp.host.native.machine import NATIVE
from tests.support import ROOT


def test_the_result_or_the_exception_comes_back():
    assert NATIVE.on_deep_stack(lambda: NATIVE.on_deep_stack(lambda: 7)) == 7
    with pytest.raises(ZeroDivisionError):
        NATIVE.on_deep_stack(lambda: 1 // 0)


@pytest.mark.skipif(sys.platform == "win32", reason="there, each thread is given its own size")
def test_callers_on_several_threads_take_turns_to_set_the_stack_size(monkeypatch):
    set_size, sizes = threading.stack_size, []
    monkeypatch.setattr(threading, "stack_size", lambda size: sizes.append(size) or set_size(size))
    with ThreadPoolExecutor(4) as pool:
        assert [*pool.map(NATIVE.on_deep_stack, [int] * 100)] == [0] * 100
    assert sizes == [stacks.STACK_BYTES, 0] * 100


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="later versions limit recursion through C")
def test_recursion_through_c():
    def depth(n):
        return n and 1 + sum(map(depth, [n - 1]))

    assert NATIVE.on_deep_stack(lambda: depth(50_000)) == 50_000


def test_ctrl_c_ends_a_process_whose_deep_stack_is_busy():
    program = """
import _thread, signal
from fip_lsp.host.native.machine import NATIVE

signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job starts by ignoring it.

def work():
    _thread.interrupt_main()
    while True:
        pass

try:
    NATIVE.on_deep_stack(work)
except KeyboardInterrupt:
    raise SystemExit(130)
"""
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, timeout=60).returncode == 130


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere a stack is never committed up front")
def test_windows_is_asked_only_to_reserve_the_stack(monkeypatch):
    """Wine commits every stack, so the request is all that can be seen there."""
    create, calls = stacks._kernel.CreateThread, []
    monkeypatch.setattr(stacks._kernel, "CreateThread", lambda *call: calls.append(call) or create(*call))
    NATIVE.on_deep_stack(int)
    [(_, size, _, _, flags, _)] = calls
    assert (size.value, flags) == (stacks.STACK_BYTES, 0x10000)
