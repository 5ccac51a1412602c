#!/usr/bin/env python3
"""Holds the program to what an earlier release wrote and printed.

    released.py PROGRAM RELEASE/LIST.commands [PLUGIN]
    released.py --record PROGRAM RELEASE/LIST.commands [PLUGIN]

A RELEASE folder holds users' files as that release knew them, and none of them may ever change.
Each line of LIST.commands runs in a scratch copy of the folder. LIST.results has, line for line,
the exit code and the JSON that the release gave, with each long array cut to its first items.
With --record, PROGRAM is the release itself, and that file is written.

Every field that was printed must still be there, with its type. Those in FIXED must also have
their value. PLUGIN is the release's example plug-in, compiled against today's headers.
"""
import argparse
import json
import math
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

FIXED = re.compile(
    r"/(schema|digest|fingerprint|complete|found|found_bytes|packets|bytes|seconds|point|proof"
    r"|(scenario|counts|keys|units)/.*)$|^/(size|verdict)$"
)
# Later releases may know more: a verdict where there was none, or a better oracle.
OPEN_VERDICTS = ("unchecked", "inconclusive")
WHOLE_ARRAYS = ("points", "properties")


def shortened(value: Any, name: str = "") -> Any:
    if isinstance(value, dict):
        return {key: shortened(each, key) for key, each in value.items()}
    if isinstance(value, list):
        return [shortened(each) for each in (value if name in WHOLE_ARRAYS else value[:1])]
    return value


def kind_of(value: Any) -> str:
    return "number" if type(value) in (int, float) else type(value).__name__


def oracle_changes(old: dict[str, Any], new: Any, path: str) -> Iterator[str]:
    """An exact value stays. Any other oracle may give way to one of another kind."""
    if not isinstance(new, dict):
        yield f"{path} is gone"
    elif old["kind"] != "exact":
        yield from (f"{path}/{key} is gone" for key in ("kind", "value") if key not in new)
    elif new["kind"] != "exact" or not math.isclose(old["value"], new["value"], rel_tol=1e-6):
        yield f"{path} was exactly {old['value']}, and is {new['kind']} {new['value']}"
    else:
        yield from (f"{path}/{key} is gone" for key in old if key not in new)


def changes(old: Any, new: Any, path: str = "") -> Iterator[str]:
    if old is None or (path == "/verdict" and old in OPEN_VERDICTS and new != "fail"):
        return
    if path.endswith("/oracle") and isinstance(old, dict) and "kind" in old:
        yield from oracle_changes(old, new, path)
    elif kind_of(old) != kind_of(new):
        yield f"{path} was {kind_of(old)}, and is {kind_of(new)}"
    elif isinstance(old, dict):
        for key, each in old.items():
            if key in new:
                yield from changes(each, new[key], f"{path}/{key}")
            elif key != "reason":  # Only a metric that did not pass has one.
                yield f"{path}/{key} is gone"
    elif path == "/properties" and isinstance(old, list):
        by_name = {each["name"]: each for each in new}
        for each in old:
            yield from changes(each, by_name.get(each["name"]), f"{path}/{each['name']}")
    elif isinstance(old, list):
        for index, (one, other) in enumerate(zip(old, new)):
            yield from changes(one, other, f"{path}/{index}")
        if len(new) < len(old) and not path.endswith(("/notes", "/warnings")):
            yield f"{path} is shorter"
    elif FIXED.search(path) and old != new:
        yield f"{path} was {old!r}, and is {new!r}"


def outcome_of(program: Path, command: str, folder: Path) -> tuple[dict[str, Any], str]:
    """What is recorded of a command, and its messages."""
    ran = subprocess.run(
        [program, *shlex.split(command, comments=True)],
        cwd=folder, capture_output=True, text=True, check=False,
    )
    text = ran.stdout.replace(f"{folder}/", "")
    printed = json.loads(text) if text.startswith("{") else None
    return {"exit": ran.returncode, "printed": printed}, ran.stderr


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--record", action="store_true")
    parser.add_argument("program", type=Path)
    parser.add_argument("commands", type=Path)
    parser.add_argument("plugin", type=Path, nargs="?")
    given = parser.parse_args()
    release: Path = given.commands.parent
    results: Path = given.commands.with_suffix(".results")
    commands = [line for line in given.commands.read_text().splitlines() if line[:1].isalpha()]

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(release, Path(scratch).resolve() / "release"))
        if given.plugin:
            (folder / "plugin/build").mkdir(parents=True)
            shutil.copy(given.plugin, folder / "plugin/build/oldest_first.so")
        outcomes = [outcome_of(given.program.resolve(), each, folder) for each in commands]
        problems = [
            f"{stored.relative_to(release)} was rewritten"
            for stored in release.glob("*/points/*.json")
            if stored.read_bytes() != (folder / stored.relative_to(release)).read_bytes()
        ]

    if given.record:
        lines = [json.dumps(shortened(now), separators=(",", ":")) for now, _ in outcomes]
        results.write_text("\n".join(lines) + "\n")
        return 0
    recorded = [json.loads(line) for line in results.read_text().splitlines()]
    for command, then, (now, messages) in zip(commands, recorded, outcomes, strict=True):
        if now["exit"] != then["exit"]:
            problems.append(f"{command}: exits {now['exit']}, not {then['exit']}\n{messages}")
        else:
            problems += [f"{command}: {each}" for each in changes(then["printed"], now["printed"])]
    print("\n".join(problems) or f"{len(commands)} commands give what {release.name} gave")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
