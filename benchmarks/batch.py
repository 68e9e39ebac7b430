"""Checking and running whole programs, each time in a fresh process."""

import json
import os
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Literal

from benchmarks import workloads
from benchmarks.figures import Figure, Setup, expect
from benchmarks.workloads import Program

ROOT = Path(__file__).parents[1]
FIP = Path(sysconfig.get_path("scripts"), "fip")

# The times of CP-next 0.2.1 on Node.js 20, in U and without the start of its process.
PEER_CHECKS = {1_000: 290, 3_000: 860, 10_000: 4_100}
PEER_RUNS = {"calls.cp": 470, "arrays.cp": 340, "records.cp": 190, "traits.cp": 430}

_ONE_LINE = Program("1 + 2\n", "3")


def start(setup: Setup) -> Iterator[Figure]:
    yield Figure(
        "`fip check`, one line, whole process", _command(setup, "check", _ONE_LINE), most=45, headline=True
    )
    yield Figure("`fip run`, one line, whole process", _command(setup, "run", _ONE_LINE), headline=True)


def cold(setup: Setup) -> Iterator[Figure]:
    idle = _command(setup, "check", _ONE_LINE)
    for lines in (setup.lines // 10, setup.lines * 3 // 10, setup.lines):
        seconds = _command(setup, "check", workloads.large(lines)) - idle
        figure = Figure(f"Cold check, {lines:,} lines", seconds, peer=PEER_CHECKS.get(lines))
        yield figure._replace(most=280, headline=True) if lines == setup.lines else figure


def fmt(setup: Setup) -> Iterator[Figure]:
    """Format a file in which every item changes, which costs most, as each is then parsed again."""
    sizes = setup.lines, setup.lines * 10
    small, large = (workloads.large(lines).text for lines in sizes)
    rounds = [
        (
            _rewriting(setup, "check", small),
            _rewriting(setup, "fmt", small),
            _rewriting(setup, "fmt", large),
            _rewriting(setup, "check", "x = 1;\n"),
            _rewriting(setup, "fmt", "x = 1;\n"),
        )
        for _ in range(setup.repeats)
    ]
    check, seconds, longer, idle_check, idle = map(median, zip(*rounds, strict=True))
    check, seconds, longer = max(check - idle_check, 1e-6), max(seconds - idle, 1e-6), longer - idle
    yield Figure(
        f"Formatting {setup.lines:,} lines, over checking them", seconds / check, "times", 1, headline=True
    )
    yield Figure("Time to format, from {:,} to {:,} lines".format(*sizes), longer / seconds, "times", 12)


def growth(setup: Setup) -> Iterator[Figure]:
    sizes = setup.lines, setup.lines * 10
    small, large = _probe([workloads.large(lines) for lines in sizes], "check", min(3, setup.repeats))
    change = "from {:,} to {:,} lines".format(*sizes)
    yield Figure(f"Time to check, {change}", large["seconds"] / small["seconds"], "times", 12)
    yield Figure(f"Memory to check, {change}", large["bytes"] / max(1, small["bytes"]), "times", 12)


def wide(setup: Setup) -> Iterator[Figure]:
    sizes = setup.width, setup.width * 10
    for name, program in workloads.WIDE.items():
        small, large = _probe([program(size) for size in sizes], "run", setup.repeats)
        measure = "{}, from {:,} to {:,}".format(name, *sizes)
        yield Figure(measure, large["seconds"] / small["seconds"], "times", 15)


def programs(setup: Setup) -> Iterator[Figure]:
    costs = _probe([workloads.stored(name) for name in PEER_RUNS], "run", setup.repeats)
    for (name, peer), cost in zip(PEER_RUNS.items(), costs, strict=True):
        yield Figure(f"Check and run `{name}`", cost["seconds"], most=peer / 10, peer=peer)
    ours, peer = geometric_mean(cost["seconds"] for cost in costs), geometric_mean(PEER_RUNS.values())
    yield Figure(
        "Check and run four programs, geometric mean", ours, most=peer / 20, peer=peer, headline=True
    )


def std(setup: Setup) -> Iterator[Figure]:
    idle, opened = _probe([_ONE_LINE, workloads.whole_library()], "check", 3 * setup.repeats)
    added = opened["seconds"] - idle["seconds"]
    yield Figure("Opening all of `std`, added to a cold check", added, most=15, headline=True)
    sizes = setup.elements // 10, setup.elements
    for name, (program, most) in workloads.LIBRARY.items():
        batch = [program(size) for size in (1, *sizes)]
        fixed, small, large = (cost["seconds"] for cost in _probe(batch, "run", min(3, setup.repeats)))
        yield Figure(f"{name}, {sizes[1]:,} elements", large - fixed)
        growth = (large - fixed) / max(small - fixed, 1e-6)
        yield Figure("{}, from {:,} to {:,}".format(name, *sizes), growth, "times", most)


def _command(setup: Setup, verb: Literal["check", "run"], program: Program) -> float:
    """The median time of the whole process."""
    file = setup.folder / "program.cp"
    file.write_text(program.text, encoding="utf-8")
    wanted = "Checked 1 file: no errors." if verb == "check" else program.value
    times = []
    for _ in range(setup.repeats):
        began = time.perf_counter()
        done = subprocess.run([FIP, verb, file], capture_output=True, text=True)
        times.append(time.perf_counter() - began)
        expect(f"fip {verb}", (done.stdout + done.stderr).strip(), wanted)
    return median(times)


def _rewriting(setup: Setup, verb: Literal["check", "fmt"], text: str) -> float:
    """The processor time of a command on a formatted text with more spaces around each `=`."""
    file = setup.folder / "program.cp"
    messy = text.replace(" = ", "  =  ")
    file.write_text(messy, encoding="utf-8")
    before = os.times()
    status = subprocess.run([FIP, verb, file], capture_output=True).returncode
    after = os.times()
    expect(f"fip {verb}", (status, file.read_text("utf-8")), (0, text if verb == "fmt" else messy))
    return after.children_user + after.children_system - before.children_user - before.children_system


def _probe(batch: list[Program], verb: Literal["check", "run"], repeats: int) -> list[dict[str, float]]:
    """The median costs of each program. They take turns, so that a slow spell weighs on all alike."""
    rounds = [[_probe_once(program, verb) for program in batch] for _ in range(repeats)]
    return [
        {key: median(report[key] for report in reports) for key in ("seconds", "bytes")}
        for reports in zip(*rounds, strict=True)
    ]


def _probe_once(program: Program, verb: Literal["check", "run"]) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.probe", verb]
    report = json.loads(subprocess.check_output(command, input=program.text, text=True, cwd=ROOT))
    expect("diagnostics", report.pop("problems"), [])
    expect("the value", report.pop("value"), program.value if verb == "run" else None)
    return report
