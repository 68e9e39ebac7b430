"""The two engines on the programs of `compiled/`, beside a twin of each that is written in JavaScript."""

import json
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean

from benchmarks.batch import FIP
from benchmarks.figures import Figure, Setup, expect
from fip_lsp.host.native.machine import NATIVE

FOLDER = Path(__file__).parent / "compiled"

# The argument of each program's `run`: for Node.js, for Python, and to see that it all runs.
SIZES = {
    "calls": (11, 8, 2),
    "loops": (1_000_000, 50_000, 10),
    "arrays": (12, 9, 4),
    "records": (30_000_000, 200_000, 10),
    "traits": (1_000, 30, 1),
}
FIRST_ORDER = ("calls", "loops", "arrays", "records")


def compiled(setup: Setup) -> Iterator[Figure]:
    node, ratios = NATIVE.find_node(), {}
    for name, (size, _, tiny) in SIZES.items():
        source = _source(setup, name, tiny if setup.is_tiny else size)
        module = source.with_suffix(".mjs")
        subprocess.run([FIP, "build", source, "-o", module], check=True)
        ours, twin = _best_times(
            setup, name, [[node, module], _twin(node, name, tiny if setup.is_tiny else size)]
        )
        ratios[name] = ours / twin
        most = 5 if name in FIRST_ORDER else None
        yield Figure(f"Built `{name}.fip`, over its twin in JavaScript", ratios[name], "times", most)
    mean = geometric_mean(ratios[name] for name in FIRST_ORDER)
    yield Figure("Four built programs over their twins, geometric mean", mean, "times", 1.4, headline=True)


def python(setup: Setup) -> Iterator[Figure]:
    node = NATIVE.find_node()
    for name, (_, usual, tiny) in SIZES.items():
        size = tiny if setup.is_tiny else usual
        seconds, _ = _best_times(
            setup, name, [[FIP, "run", _source(setup, name, size)], _twin(node, name, size)]
        )
        yield Figure(f"`fip run` on `{name}.fip` at size {size:,}", seconds)


def _source(setup: Setup, name: str, size: int) -> Path:
    file = setup.folder / f"{name}.fip"
    file.write_text(f"{(FOLDER / file.name).read_text('utf-8')}run {size}\n", encoding="utf-8")
    return file


def _twin(node: str, name: str, size: int) -> list[str]:
    url = json.dumps((FOLDER / f"{name}.mjs").as_uri())
    return [node, "-e", f"import({url}).then((twin) => console.log(String(twin.run({size}))))"]


def _best_times(setup: Setup, name: str, commands: Sequence[Sequence[str | Path]]) -> list[float]:
    """The best time of each whole process. They take turns, and must all print the same."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(min(3, setup.repeats)):
        outputs = []
        for command, own in zip(commands, times, strict=True):
            began = time.perf_counter()
            outputs.append(subprocess.check_output(command, text=True))
            own.append(time.perf_counter() - began)
        expect(name, outputs[0], outputs[-1])
    return list(map(min, times))
