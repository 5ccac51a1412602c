#!/usr/bin/env python3
"""The share of drawn scenarios of the newer switches that theory holds from both sides.

usage: bench/switch_coverage.py [SCENARIOS OF EACH KIND]. CROSSPOINT names the program.
A metric counts if its oracle is exact, or has a band whose ends are within a factor of 1.5.
"""

import json
import os
import random
import subprocess
import sys
from typing import Any

Keys = dict[str, object]


def draw(kind: str, rng: random.Random) -> Keys:
    ports = rng.choice([4, 8, 8, 16, 16, 32, 64])
    load = rng.choice([0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95])
    length = rng.choice([1, 1, 1, 4, 16])
    keys: Keys = {"ports": ports}
    if length > 1:
        keys.update({"traffic": "packets", "packet-length": length})
    if kind == "shared":
        keys.update(fabric="shared", buffer=ports * length * rng.choice([1, 2, 4, 8]),
                    sharing=rng.choice(["complete", "dynamic", "push-out"]),
                    pattern=rng.choice(["uniform", "uniform", "hotspot", "diagonal"]))
    elif kind == "classes":
        keys.update({"fabric": rng.choice(["output", "output", "voq"]),
                     "class-shares": rng.choice(["0.3,0.7", "0.2,0.3,0.5"]),
                     "service": rng.choice(["strict", "strict", "weighted"])})
    elif kind == "buffered-crossbar":
        keys.update({"fabric": kind, "crosspoint-buffer": rng.choice([1, 2, 4]),
                     "round-trip": rng.choice([1, 1, 4]),
                     "arbiter": rng.choice(["random", "round-robin"])})
    elif kind == "stages":
        radix, stages = rng.choice([(2, 4), (2, 6), (4, 2), (4, 3), (8, 2)])
        keys.update(fabric=rng.choice(["butterfly", "clos"]) if stages == 2 else "butterfly",
                    ports=radix**stages, radix=radix,
                    element=rng.choice(["output", "output", "fifo", "voq"]),
                    buffer=rng.choice([2, 8, 32, "unlimited"]))
    else:
        fanout = rng.choice([2, 4])
        keys.update(fabric=rng.choice(["output", "shared", "fifo", "voq"]), fanout=fanout)
        load /= fanout
    return {**keys, "load": load}


def is_held(metrics: dict[str, Any], name: str) -> bool:
    oracle = metrics.get(name, {}).get("oracle") or {}
    low, high = oracle.get("accept") or (None, None)
    return oracle.get("kind") == "exact" or bool(low and high and high <= 1.5 * low)


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    rng = random.Random(1)
    for kind in ("shared", "classes", "multicast", "buffered-crossbar", "stages"):
        results = []
        for _ in range(count):
            flags = [f"--{key}={value}" for key, value in draw(kind, rng).items()]
            done = subprocess.run([os.environ.get("CROSSPOINT", "build/crosspoint"), "solve",
                                   *flags, "--format", "json"], capture_output=True, check=False)
            result = json.loads(done.stdout or '{"metrics": {}}')
            if result.get("stable") is not False:  # An overloaded switch has no delay.
                results.append(result)
        delays = sum(all(is_held(part, "delay") for part in each.get("classes") or [each["metrics"]])
                     for each in results)
        print(f"{kind}: delay {delays} of {len(results)}")
        if kind == "shared":
            print(f"{kind}: loss {sum(is_held(each['metrics'], 'loss') for each in results)}")


if __name__ == "__main__":
    main()
