"""Watching the processes that evaluate, by the work that they have done rather than by the clock."""

import sys
import time

import psutil

FIP = [sys.executable, "-m", "fip_lsp"]

# `spin 99` never ends, and needs neither depth nor memory.
SLOW = "spin (n : Int) : Int = if n == 0 then 1 else spin (n - 1) + spin (n - 1);\n"


def wait_for(read, holds=bool, patience=60):
    """The first result of `read` that `holds` accepts. Only a failing test waits for `patience` seconds."""
    deadline = time.monotonic() + patience
    while True:
        began = time.monotonic()
        if holds(seen := read()):
            return seen
        assert time.monotonic() < deadline, f"still {seen!r}"
        time.sleep(min(max(0.02, time.monotonic() - began), 1))  # A costly look must not starve the work.


def workers_of(pid):
    """The children of a process that was started as `sys.executable`."""
    children = psutil.Process(pid).children()
    if sys.platform == "win32" and sys.prefix != sys.base_prefix:  # That is a launcher, and Python its child.
        return [worker for python in children for worker in python.children()]
    return children


def seconds_of_work(process):
    if sys.platform == "win32":  # Asked about a whole process, Wine answers for the caller.
        return sum(thread.user_time for thread in process.threads())
    return process.cpu_times().user


def wait_until_busy(process, seconds=0.2):
    before = seconds_of_work(process)
    wait_for(lambda: seconds_of_work(process) > before + seconds)


def busy_worker_of(pid):
    child = wait_for(lambda: workers_of(pid))[-1]
    wait_until_busy(child, 0.8)  # Well past its start.
    return child


def wait_until_gone(process):
    def gone():
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    try:
        wait_for(gone, patience=10)
    finally:
        if not gone():
            process.kill()
