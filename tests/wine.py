"""`make test-windows`: runs tests on Windows builds of CPython and Node.js, under Wine.

It gives Wine the command that a Windows user types, so the set-up in make.py is tested too.
"""

import asyncio
import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
import threading

import make

# Wine 8 lacks a function that `venv` calls from Python 3.12 on, and Node.js 24 doesn't start in it.
PACKAGES = ["python=3.11", "nodejs=22"]
CONDA_CLIENT = "py-rattler==0.28.0"
PREFIX = make.CACHE / "-".join(["wine", *PACKAGES]).replace("=", "")
PROGRAMS = PREFIX / "drive_c" / "programs"

# What depends on the system: the commands, the server, the worker and its limits, and the identity of files.
TESTS = [
    "tests/cli",
    "tests/host",
    "tests/analysis/jobs",
    "tests/server",
    "tests/test_limits.py::test_long_is_not_deep",
    "tests/test_limits.py::test_a_runaway_program_is_stopped_and_the_next_item_runs",
]
# These are slow, and test nothing more of the system.
LEFT_OUT = [
    "tests/cli/test_calculus_page.py",
    "tests/cli/test_garbled_text.py",
    "tests/cli/test_manual.py",
    "tests/cli/test_strict_and_depth.py",
    "tests/server/test_command_options.py",
    "tests/server/test_session.py",
    "tests/server/test_time_slicing.py",
]

NOT_INHERITED = ("PYTHON", "CACHE", "FIP_NODE")
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)},
    "WINEPREFIX": str(PREFIX),
    "WINEPATH": r"C:\programs",
    "WINEDEBUG": "-all",
    # No downloads, no desktop entries, and no mount manager, which makes each `stat` ten times slower.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,mountmgr.sys,winedevice.exe=",
    "PYTHONPYCACHEPREFIX": r"C:\pycache",
    "LC_ALL": "C.UTF-8",
    "VENV": ".venv-windows",
}


def wine(*command):
    """Run a Windows program, and return its exit status."""
    # Python there can't write to a file of ours, and Wine's own processes may keep a pipe open after it.
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["wine", *command], env=ENVIRONMENT, cwd=make.ROOT, **streams) as process:
        relay = threading.Thread(target=show, args=[process.stdout])
        relay.start()
        try:
            return process.wait()
        finally:
            subprocess.run(["wineserver", "--kill"], env=ENVIRONMENT)  # Only this prefix's.
            relay.join()


def show(pipe):
    while data := pipe.read1():
        sys.stdout.buffer.write(data)
        sys.stdout.flush()


def make_prefix():
    print(f"Making {PREFIX}", flush=True)
    shutil.rmtree(PREFIX, ignore_errors=True)
    if status := wine("winecfg", "-v", "win10"):
        sys.exit(status)
    with tempfile.TemporaryDirectory() as client:
        make.pip(make.VENV, "install", "--target", client, CONDA_CLIENT)
        sys.path.append(client)
        asyncio.run(install_programs())
    (PREFIX / ".installed").touch()


async def install_programs():
    import rattler

    records = await rattler.solve(["conda-forge"], PACKAGES, platforms=["win-64", "noarch"])
    await rattler.install(records, PROGRAMS, platform=rattler.Platform("win-64"), show_progress=False)


def main(arguments):
    if not shutil.which("wine"):
        sys.exit("error: this needs Wine. On Debian or Ubuntu: apt-get install wine wine64")
    make.CACHE.mkdir(parents=True, exist_ok=True)
    with open(make.CACHE / "wine.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Checkouts share the prefix, so they take turns.
        if not (PREFIX / ".installed").exists():
            make_prefix()
        usual = ["test", *TESTS, *(f"--ignore={path}" for path in LEFT_OUT)]
        return wine(r"C:\programs\python.exe", "make.py", *(arguments or usual))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
