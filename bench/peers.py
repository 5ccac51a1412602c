#!/usr/bin/env python3
"""Port-slots per CPU second of Crosspoint beside BookSim2 and Stanford SIM, on the same work.

The work is one VOQ crossbar under uniform Bernoulli traffic at load 0.9, with four iterations of
iSLIP or PIM and unlimited buffers. Each program runs a short and a long simulation, and the rate
is taken from the difference, so that nobody pays for starting up. Rounds are interleaved, and the
median is shown.
"""

import argparse
import json
import re
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

LOAD = 0.9
ITERATIONS = 4
BOOKSIM_PIPELINE_CYCLES = 5


@dataclass(frozen=True)
class Work:
    scheduler: str
    ports: int
    slots: int  # Half of them warm up, as Stanford SIM does by default.


@dataclass(frozen=True)
class Timing:
    cpu_seconds: float
    delay: float


@dataclass(frozen=True)
class Program:
    name: str
    run: Callable[[Work], Timing]
    port_slots: int  # Of the long run: about two seconds.


def timed(command: list[str], config: str | None = None) -> tuple[float, str]:
    """Runs a command, with the path of a file that holds `config` as its last argument."""
    with tempfile.TemporaryDirectory() as folder:
        if config is not None:
            path = Path(folder, "config")
            path.write_text(config)
            command = [*command, str(path)]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        # BookSim2 exits with 255 when it succeeds, so success is judged from the output.
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, done.stdout or done.stderr


def last_number(pattern: str, output: str) -> float:
    found = re.findall(pattern + r"\s*([0-9.]+)", output)
    if not found:
        raise SystemExit(f"no '{pattern}' in the output:\n{output[-2000:]}")
    return float(found[-1])


def run_crosspoint(binary: Path, engine: str, work: Work) -> Timing:
    keys = {
        "engine": engine,
        "ports": work.ports,
        "scheduler": work.scheduler,
        "iterations": ITERATIONS,
        "load": LOAD,
        "warmup": work.slots // 2,
        "duration": work.slots // 2,
    }
    flags = [f"--{key}={value}" for key, value in keys.items()]
    seconds, output = timed([str(binary), "run", "--format=json", *flags])
    return Timing(seconds, json.loads(output)["metrics"]["delay"]["simulated"])


def run_sim(binary: Path, work: Work) -> Timing:
    statistics_off = ["Arrivals", "Departures", "Latency", "Occupancy"]
    lines = [
        "Numswitches 1",
        "Switch 0",
        f"Numinputs {work.ports}",
        f"Numoutputs {work.ports}",
        "InputAction defaultInputAction",
        "OutputAction defaultOutputAction",
        "Fabric crossbar",
        f"Algorithm {work.scheduler} -n {ITERATIONS}",
        *(f"{port} bernoulli_iid_uniform -u {LOAD}" for port in range(work.ports)),
        *("Stats", *statistics_off, "Histograms", *statistics_off),
    ]
    seconds, output = timed([str(binary), "-l", str(work.slots), "-f"], "\n".join(lines) + "\n")
    return Timing(seconds, last_number("Total Latency over all cells:", output))


def run_booksim_fly(binary: Path, shape: dict[str, object], slots: int) -> Timing:
    """A `fly` under single cells, with the keys of `shape`. Its delay includes the pipeline."""
    keys = {
        "topology": "fly",
        "routing_function": "dest_tag",
        "packet_size": 1,
        "routing_delay": 0,
        "speculative": 1,
        "vc_allocator": "piggyback",
        "wait_for_tail_credit": 0,
        "sim_type": "throughput",
        "sample_period": slots // 2,
        "warmup_periods": 1,
        "max_samples": 2,
        **shape,
    }
    config = "".join(f"{key} = {value};\n" for key, value in keys.items())
    seconds, output = timed([str(binary)], config)
    return Timing(seconds, last_number("Packet latency average =", output))


def run_booksim(binary: Path, work: Work) -> Timing:
    shape: dict[str, object] = {
        "k": work.ports,
        "n": 1,
        "noq": 1,
        "num_vcs": work.ports,
        "vc_buf_size": 256,
        "sw_allocator": f"{work.scheduler}({ITERATIONS})",
        "injection_rate": LOAD,
    }
    timing = run_booksim_fly(binary, shape, work.slots)
    return Timing(timing.cpu_seconds, timing.delay - BOOKSIM_PIPELINE_CYCLES)


def measure(program: Program, scheduler: str, ports: int) -> tuple[float, float]:
    """Returns port-slots per CPU second, and the mean delay."""
    slots = program.port_slots // ports // 32 * 32
    short = program.run(Work(scheduler, ports, slots // 8))
    long = program.run(Work(scheduler, ports, slots))
    return ports * (slots - slots // 8) / (long.cpu_seconds - short.cpu_seconds), long.delay


def compare(programs: list[Program], scheduler: str, ports: int, rounds: int) -> None:
    runs = [[measure(program, scheduler, ports) for program in programs] for _ in range(rounds)]
    for index, program in enumerate(programs):
        rate = statistics.median(run[index][0] for run in runs)
        ratios = [
            f"{statistics.median(run[index][0] / run[peer][0] for run in runs):.1f}"
            for peer in range(2, len(programs))
        ]
        cells = [f"{scheduler}-{ITERATIONS}", str(ports), program.name, f"{rate / 1e6:.2f}"]
        print("| " + " | ".join([*cells, f"{runs[0][index][1]:.2f}", *ratios]) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    built = Path(__file__).resolve().parent.parent / "build" / "crosspoint"
    parser.add_argument("--crosspoint", type=Path, default=built)
    parser.add_argument("--sim", type=Path, help="the binary of Stanford SIM")
    parser.add_argument("--booksim", type=Path, help="the binary of BookSim2")
    parser.add_argument("--ports", type=int, nargs="+", default=[16, 64])
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    for binary in (given.crosspoint, given.sim, given.booksim):
        if binary is not None and not binary.is_file():
            parser.error(f"{binary} is not a file")

    ours = given.crosspoint.resolve()
    programs = [
        Program("fast", partial(run_crosspoint, ours, "fast"), 64_000_000),
        Program("systemc", partial(run_crosspoint, ours, "systemc"), 16_000_000),
    ]
    if given.sim:
        programs.append(Program("SIM", partial(run_sim, given.sim.resolve()), 2_000_000))
    if given.booksim:
        programs.append(Program("BookSim2", partial(run_booksim, given.booksim.resolve()), 400_000))

    heads = ["Scheduler", "Ports", "Program", "M port-slots/s", "Mean delay"]
    heads += [f"× {peer.name}" for peer in programs[2:]]
    print("| " + " | ".join(heads) + " |\n" + "|---" * len(heads) + "|")
    for scheduler in ("islip", "pim"):
        for ports in given.ports:
            compare(programs, scheduler, ports, given.rounds)


if __name__ == "__main__":
    main()
