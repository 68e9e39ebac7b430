"""A long fuzzing run: `make fuzz`, or `python -m tests.fuzzing --help`."""

import argparse
import random
import sys
import time
from collections import Counter

from tests.fuzzing.campaign import Campaign, minimised
from tests.fuzzing.corpus import seeds
from tests.support import on_deep_stack


def fuzz(args):
    print(f"Fuzzing for {args.minutes:g} minutes with seed {args.seed}.", flush=True)
    campaign, kinds = Campaign(seeds(args.folders), random.Random(args.seed)), Counter()
    deadline = time.monotonic() + 60 * args.minutes
    while time.monotonic() < deadline:
        if fault := campaign.session():
            if fault.kind not in kinds:
                print(minimised(fault), end="\n\n", flush=True)
            kinds[fault.kind] += 1
    for kind, count in kinds.most_common():
        print(f"{count:6} × {kind}")
    print(f"{campaign}. Kinds of fault: {len(kinds)}.")
    return 1 if kinds else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description="Fuzz the parser, the checker, the evaluator and the features."
    )
    parser.add_argument("folders", nargs="*", help="more programs to start from")
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    arguments = parser.parse_args()
    sys.exit(on_deep_stack(lambda: fuzz(arguments)))
