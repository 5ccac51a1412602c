#!/usr/bin/env python3
"""Packets per CPU second, and peak memory, for a trace and for one ten times as long.

Each case reads a trace with `fit` or replays it with `run`. With --released, the same commands are
given to that program too, turn by turn, and the last column is the ratio of the two rates.
"""

import argparse
import os
import random
import statistics
import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

HOSTS = 32
PACKETS_A_SECOND = 50_000
IMIX = [40] * 7 + [576] * 4 + [1500]
REPLAY = f"run --engine=fast --ports={HOSTS} --traffic=trace"
TSHARK_FIELDS = b"frame.time_relative\tip.src\tip.dst\tframe.len\n"


@dataclass(frozen=True)
class Packet:
    microsecond: int
    source: int
    destination: int
    length: int


def one_second(senders: int) -> list[Packet]:
    draw = random.Random(1)
    step = 10**6 // PACKETS_A_SECOND
    return [
        Packet(index * step, draw.randrange(senders), draw.randrange(HOSTS), draw.choice(IMIX))
        for index in range(PACKETS_A_SECOND)
    ]


def write_capture(path: Path, seconds: int, senders: int = HOSTS) -> None:
    record = struct.Struct("<4I B11x 4B 4B")
    block = bytearray().join(
        record.pack(0, each.microsecond, 20, each.length, 0x45,
                    10, 0, 0, each.source, 10, 0, 0, each.destination)
        for each in one_second(senders)
    )
    with path.open("wb") as out:
        out.write(struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101))  # Raw IP.
        for second in range(seconds):
            for place, byte in enumerate(struct.pack("<I", second)):
                block[place :: record.size] = bytes([byte]) * PACKETS_A_SECOND
            out.write(block)


def write_text(path: Path, seconds: int, header: bytes, row: str) -> None:
    block = "".join(row.format(each) for each in one_second(HOSTS)).encode()
    with path.open("wb") as out:
        out.write(header)
        for second in range(seconds):
            out.write(block.replace(b"@", b"%d" % second))


WRITERS: dict[str, Callable[[Path, int], None]] = {
    "pcap": write_capture,
    "csv": lambda path, seconds: write_text(
        path, seconds, b"time,input,output,length\n",
        "@.{0.microsecond:06},{0.source},{0.destination},{0.length}\n"),
    "tshark": lambda path, seconds: write_text(
        path, seconds, TSHARK_FIELDS,
        "@.{0.microsecond:06}000\t10.0.0.{0.source}\t10.0.0.{0.destination}\t{0.length}\n"),
    # The worst case for memory: nearly all of the trace waits for one line.
    "one-sender": lambda path, seconds: write_capture(path, seconds, senders=1),
}

CASES = {
    "fit-pcap": ("pcap", "fit"),
    "fit-csv": ("csv", "fit"),
    "fit-tshark": ("tshark", "fit"),
    "run-pcap": ("pcap", f"{REPLAY} --fabric=output --load=0.2 --trace"),
    "run-csv": ("csv", f"{REPLAY} --scheduler=islip --load=0.4 --trace"),
    "run-one-sender": ("one-sender", f"{REPLAY} --fabric=output --cell-size=1500 --trace"),
}


def measured(command: list[str]) -> tuple[float, float]:
    """CPU seconds, and peak megabytes, which GNU time keeps apart from this process's own."""
    child = subprocess.Popen(["/usr/bin/time", "--format=%M", *command],
                             stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    messages = child.stderr.read() if child.stderr else ""
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise RuntimeError(f"{' '.join(command)}: {messages}")
    return usage.ru_utime + usage.ru_stime, int(messages.split()[-1]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=Path(__file__).parent.parent / "build/crosspoint")
    parser.add_argument("--released", help="an earlier build of the program")
    parser.add_argument("--packets", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    given = parser.parse_args()

    print("| Case | Packets | M packets/s | Peak MB | × released |\n|---|---|---|---|---|")
    for case in given.cases:
        kind, words = CASES[case]
        for packets in given.packets:
            with tempfile.TemporaryDirectory() as folder:
                trace = Path(folder) / "trace"
                WRITERS[kind](trace, packets // PACKETS_A_SECOND)
                arguments = [*words.split(), str(trace)]
                ours, ratios = [], []
                for _ in range(given.rounds):
                    ours.append(measured([str(given.program), *arguments]))
                    if given.released:
                        ratios.append(measured([given.released, *arguments])[0] / ours[-1][0])
            rate = packets / statistics.median(seconds for seconds, _ in ours) / 1e6
            peak = max(megabytes for _, megabytes in ours)
            ratio = f"{statistics.median(ratios):.2f}" if ratios else ""
            print(f"| {case} | {packets:,} | {rate:.2f} | {peak:.0f} | {ratio} |", flush=True)


if __name__ == "__main__":
    main()
