"""Watching the processes that evaluate, by the work that they have done rather than by the clock."""

import sys
import time

import psutil

FIP = [sys.executable, "-m", "fip_lsp"]

# `spin 99` never ends, and needs neither depth nor memory.
SLOW = "spin (n : Int) : Int = if n == 0 then 1 else spin (n - 1) + spin (n - 1);\n"


def wait_for(condition, patience=60):
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def wait_until_busy(process, seconds=0.2):
    before = process.cpu_times().user
    wait_for(lambda: process.cpu_times().user > before + seconds)


def busy_worker_of(pid):
    child = wait_for(lambda: psutil.Process(pid).children(recursive=True))[-1]
    wait_until_busy(child, 0.8)  # Well past its start.
    return child


def wait_until_gone(process):
    def gone():
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    try:
        wait_for(gone, 10)
    finally:
        if not gone():
            process.kill()
