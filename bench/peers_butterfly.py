#!/usr/bin/env python3
"""Port-slots per CPU second of a 64-port butterfly, beside BookSim2's `fly` of the same shape.

BookSim2's routers have one FIFO of 8 cells at each input, and credits. Ours is run with the same
elements, and with its default, output queues. The method is that of peers.py.
"""

import argparse
import json
import statistics
from functools import partial
from pathlib import Path

from peers import Program, Timing, Work, measure, run_booksim_fly, timed

PORTS = 64
LOAD = 0.3
FIFOS = ["--element=fifo", "--arbiter=round-robin", "--buffer=8", "--flow-control=backpressure"]


def run_crosspoint(binary: Path, radix: int, element: list[str], work: Work) -> Timing:
    flags = [f"--ports={PORTS}", f"--radix={radix}", f"--load={LOAD}", *element]
    flags += [f"--warmup={work.slots // 2}", f"--duration={work.slots // 2}"]
    command = [str(binary), "run", "--fabric=butterfly", "--engine=fast", "--format=json"]
    seconds, output = timed([*command, *flags])
    return Timing(seconds, json.loads(output)["metrics"]["delay"]["simulated"])


def run_booksim(binary: Path, radix: int, stages: int, work: Work) -> Timing:
    shape: dict[str, object] = {
        "k": radix,
        "n": stages,
        "num_vcs": 1,
        "vc_buf_size": 8,
        "injection_rate": LOAD,
    }
    return run_booksim_fly(binary, shape, work.slots)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    built = Path(__file__).resolve().parent.parent / "build" / "crosspoint"
    parser.add_argument("--crosspoint", type=Path, default=built)
    parser.add_argument("--booksim", type=Path, required=True, help="the binary of BookSim2")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    ours, peer = given.crosspoint.resolve(), given.booksim.resolve()

    print("| Radix | Stages | Program | M port-slots/s | × BookSim2 |\n" + "|---" * 5 + "|")
    for radix, stages in ((2, 6), (4, 3), (8, 2)):
        programs = [
            Program("`fifo` elements", partial(run_crosspoint, ours, radix, FIFOS), 16_000_000),
            Program("`output` elements", partial(run_crosspoint, ours, radix, []), 16_000_000),
            Program("BookSim2", partial(run_booksim, peer, radix, stages), 1_000_000),
        ]
        runs = [[measure(each, "", PORTS)[0] for each in programs] for _ in range(given.rounds)]
        for index, program in enumerate(programs):
            rate = statistics.median(run[index] for run in runs)
            ratio = statistics.median(run[index] / run[-1] for run in runs)
            print(f"| {radix} | {stages} | {program.name} | {rate / 1e6:.2f} | {ratio:.1f} |")


if __name__ == "__main__":
    main()
