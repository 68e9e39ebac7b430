"""The playground's figures, from the built site in Chromium. Their targets are in plain seconds."""

import gzip
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.figures import Figure, Setup, Wrong, p95

_ROOT = Path(__file__).parent.parent
_SITE = _ROOT / "dist" / "playground"


def playground(setup: Setup) -> Iterator[Figure]:
    if not (_SITE / "index.html").exists():
        raise Wrong("the site is not built: run `make site`")
    size = sum(len(gzip.compress(file.read_bytes(), 6)) for file in _SITE.iterdir())
    yield Figure("The playground, gzipped", size / 1e6, "MB", 8)
    command = ["node", str(_ROOT / "playground" / "benchmark.mjs"), str(setup.repeats), str(setup.edits // 2)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise Wrong(done.stderr)
    if not done.stdout:
        print("The playground's times are left out, as there is no chromium on the PATH", file=sys.stderr)
        return
    times = json.loads(done.stdout)
    yield Figure("The playground's editor takes keys, first visit", median(times["editor"]) / 1000, "s", 1)
    yield Figure("The playground's first diagnostic", median(times["diagnostic"]) / 1000, "s", 5)
    yield Figure("The playground's first value", median(times["value"]) / 1000, "s")
    yield Figure("A key to diagnostics in the playground, median", median(times["edit"]), "ms", 30)
    yield Figure("A key to diagnostics in the playground, p95", p95(times["edit"]), "ms")
    yield Figure("A value in the playground after its worker has died", median(times["replaced"]), "ms")
