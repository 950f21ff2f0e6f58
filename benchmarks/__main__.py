"""Runs every benchmark, or those named, and prints Markdown tables. The exit status is 1 if a target is missed."""

import argparse
import importlib
import os
import platform
import sys

NAMES = [
    "peers",
    "solvers",
    "simulator",
    "reruns",
    "reading",
    "startup",
    "crowd",
    "coverage",
    "accuracy",
    "calibration",
]


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no benchmark is named {', '.join(unknown)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = 0
    for name in names:
        module = importlib.import_module(f"benchmarks.{name}")
        print(
            f"\n## {name}\n\n{module.__doc__.strip()}\n\n| What | Measured | Target | Met |\n|---|---|---|---|"
        )
        for row in module.run():
            met = "" if row.met is None else "yes" if row.met else "NO"
            print(f"| {row.what} | {row.measured} | {row.target} | {met} |", flush=True)
            missed += met == "NO"
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
