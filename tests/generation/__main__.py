"""A long run of the generator of well-typed programs: `python -m tests.generation --help`."""

import argparse
import random
import sys
import time
from collections import Counter

from fip_lsp.host import gc_policy
from tests.generation.campaign import faults, shrunk
from tests.generation.product import on_deep_stack
from tests.generation.programs import generate


def search(minutes, first):
    """Print a small program for each kind of fault, and return the exit status."""
    print(f"Generating for {minutes:g} minutes from seed {first}.", flush=True)
    deadline, seed, kinds = time.monotonic() + 60 * minutes, first, Counter()
    collections = gc_policy.FullCollections()
    while seed == first or time.monotonic() < deadline:
        for fault in faults(generate(seed)):
            if fault.kind not in kinds:
                print(f"{shrunk(fault)}To repeat: --minutes 0 --seed {seed}\n", flush=True)
            kinds[fault.kind] += 1
        seed += 1
        collections.collect_if_due(0, idle=True)
    for kind, count in kinds.most_common():
        print(f"{count:6} × {kind}")
    print(f"{seed - first:,} programs. Kinds of fault: {len(kinds)}.")
    return 1 if kinds else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Test what must hold of random well-typed programs.")
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="that of the first program")
    arguments = parser.parse_args()
    # With full memo tables a full collection takes seconds, which inside a property would look like a hang.
    with gc_policy.collecting(gc_policy.SERVER):
        sys.exit(on_deep_stack(lambda: search(arguments.minutes, arguments.seed)))
