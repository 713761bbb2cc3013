"""Checks the configs FIRST to END - 1, against the build in RINGWALK_BUILD or else in build/."""

import argparse
import os
import re
import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from .case import as_yaml
from .checks import examine
from .configs import draw


def timed_verdict(number, other_build):
    before = sum(os.times()[:4])
    verdict = examine(number, draw(number), other_build)
    return verdict, sum(os.times()[:4]) - before


def main():
    parser = argparse.ArgumentParser(prog="python3 -m tests.combinations", description=__doc__)
    parser.add_argument("first", type=int, metavar="FIRST")
    parser.add_argument("end", type=int, metavar="END")
    parser.add_argument("--jobs", type=int, default=1, help="configs to check at once")
    parser.add_argument("--against", metavar="BUILD", help="whose maps must agree to 1e-10")
    arguments = parser.parse_args()
    numbers = range(arguments.first, arguments.end)

    refusals, faults, seconds = defaultdict(list), defaultdict(list), {}
    with ProcessPoolExecutor(arguments.jobs) as pool:
        verdicts = pool.map(partial(timed_verdict, other_build=arguments.against), numbers)
        for number, (verdict, spent) in zip(numbers, verdicts, strict=True):
            seconds[number] = spent
            if verdict.refusal:
                cause = re.sub(r"^ringwalk: (config.yaml\S* )?", "", verdict.refusal)
                refusals[re.sub(r"\b\d[\d.e+-]*", "#", cause)[:90]].append(number)
            for kind, _ in verdict.faults:
                faults[kind].append(number)
            if verdict.faults:
                lines = [line for _, message in verdict.faults for line in message.splitlines()]
                print(f"--- # config {number}", *lines, sep="\n# ")
                print(as_yaml(draw(number)), flush=True)

    slowest = sorted(seconds, key=seconds.get, reverse=True)[:5]
    print(f"# {len(numbers)} configs took {sum(seconds.values()):.0f} processor seconds.")
    print("# The slowest:", ", ".join(f"{number} ({seconds[number]:.1f} s)" for number in slowest))
    for word, kinds in (("refused", refusals), ("FAILED", faults)):
        for kind, those in sorted(kinds.items()):
            print(f"# {len(those)} {word}, {kind}:", *those)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
