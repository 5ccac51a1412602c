#!/usr/bin/env python3
"""The rates of `bench_engines`, beside those of another build of it, such as an earlier release's.

The two programs take turns on each benchmark, so that a change in the machine's speed meets both.
A row has the median rate of the rounds, and the median of the rounds' ratios.
"""

import argparse
import json
import statistics
import subprocess
from pathlib import Path


def names_in(program: Path, pattern: str) -> list[str]:
    command = [str(program), "--benchmark_list_tests", f"--benchmark_filter={pattern}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def rate_of(program: Path, name: str, seconds: float) -> float:
    """Port-slots or packets per CPU second."""
    command = [str(program), "--benchmark_format=json", f"--benchmark_min_time={seconds}"]
    command.append(f"--benchmark_filter=^{name}$")
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    found = json.loads(output)["benchmarks"][0]
    return float(found.get("port_slots") or found["packets"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    built = Path(__file__).resolve().parent.parent / "build" / "bench" / "bench_engines"
    parser.add_argument("other", type=Path, help="the other build's bench_engines")
    parser.add_argument("--bench", type=Path, default=built)
    parser.add_argument("--filter", default="^((un)?slotted|scheduler)/")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=0.1, help="the least time of a round")
    given = parser.parse_args()
    for program in (given.bench, given.other):
        if not program.is_file():
            parser.error(f"{program} is not a file")

    shared = set(names_in(given.other, given.filter))
    print("| Benchmark | Million a second | Over the other's |\n|---|---|---|")
    for name in names_in(given.bench, given.filter):
        rates: list[float] = []
        ratios: list[float] = []
        for _ in range(given.rounds):
            rates.append(rate_of(given.bench, name, given.seconds))
            if name in shared:
                ratios.append(rates[-1] / rate_of(given.other, name, given.seconds))
        ratio = f"{statistics.median(ratios):.2f}" if ratios else ""
        print(f"| {name} | {statistics.median(rates) / 1e6:.2f} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
