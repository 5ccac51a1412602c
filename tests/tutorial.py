#!/usr/bin/env python3
"""Follows a tutorial word for word, in a scratch copy of the repository, and compares what happens
with what the page shows. docs/contributing.md has the conventions of a page.

    tutorial.py [--refresh] BUILD_FOLDER PAGE

With --refresh, the page's output, excerpts and pictures are rewritten to the real ones.
"""
import argparse
import difflib
import itertools
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GAP = "..."
PART = re.compile(
    r"^(?:<!-- (?P<directive>\w+): (?P<path>[^\n]+) -->\n)?"
    r"(?:```(?P<language>\w*)\n(?P<body>.*?)^```$|!\[[^\]]*\]\((?P<image>[^)]+)\))",
    re.MULTILINE | re.DOTALL,
)


@dataclass
class Step:
    """Shell code, and the part of the page that shows what it prints."""

    code: str
    shown: re.Match[str] | None = None


def checked_commands(block: str) -> str:
    """The commands of an `sh` block, each followed by a check of its exit code."""
    code = ""
    for command in filter(str.strip, re.split(r"(?<!\\)\n", block)):
        expected = re.search(r"# exits (\d+)$", command)
        code += f"{command}\nexited $? {expected[1] if expected else 0} {shlex.quote(command)}\n"
    return code


def steps_of(page: str) -> list[Step]:
    steps: list[Step] = []
    after_commands = False
    for part in PART.finditer(page):
        directive, path = part["directive"], shlex.quote(part["path"] or "")
        if directive == "save":
            write = f"mkdir -p \"$(dirname {path})\"; printf %s {shlex.quote(part['body'])} >{path}"
            steps.append(Step(write + "\n"))
        elif directive in ("excerpt", "picture"):
            steps.append(Step(checked_commands(f"cat {path}"), part))
        elif directive == "skip":
            pass
        elif directive:
            sys.exit(f"unknown directive: {directive}")
        elif part["language"] == "sh":
            steps.append(Step(checked_commands(part["body"])))
        elif part["language"] == "text":
            if not after_commands:
                sys.exit(f"no commands come before this output:\n{part['body']}")
            steps[-1].shown = part
        after_commands = part["language"] == "sh" and not directive
    return steps


def make_clone(clone: Path, build: Path) -> None:
    """The sources, and of the build only what a reader uses: the program, and `cmake --install`."""

    def not_source(folder: str, names: list[str]) -> list[str]:
        if Path(folder) != ROOT:
            return []
        return [".git", "build", *(n for n in names if (ROOT / n / "CMakeCache.txt").exists())]

    shutil.copytree(ROOT, clone, symlinks=True, ignore=not_source)
    (clone / "build").mkdir()
    for name in ("crosspoint", "cmake_install.cmake"):
        (clone / "build" / name).symlink_to(build / name)


def follow(steps: list[Step], build: Path) -> list[bytes]:
    """What each step prints. They share one shell, so `cd` and variables last."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        make_clone(scratch / "crosspoint", build)
        outputs = [scratch / f"{number}.txt" for number in range(len(steps))]
        script = "set -o pipefail\n"
        script += 'exited() { (($1 == $2)) || { echo "exit $1, not $2: $3"; exit 1; }; }\n'
        for step, output in zip(steps, outputs):
            script += f"exec >{shlex.quote(str(output))} 2>&1\n{step.code}"
        (scratch / "script").write_text(script, encoding="utf-8")
        shell = subprocess.run(
            ["bash", "../script"], cwd=scratch / "crosspoint", stdin=subprocess.DEVNULL, check=False
        )
        printed = [output.read_bytes() for output in outputs if output.exists()]
    if shell.returncode != 0:
        sys.exit(printed[-1].decode(errors="replace"))
    return printed


def words(line: str) -> str:
    """Columns widen with their contents, so only a line's words count."""
    return " ".join(line.split())


def line_pattern(shown: str) -> str:
    if words(shown) == GAP:
        return r"(?:.*\n)*?"
    return ".*".join(map(re.escape, words(shown).split(GAP))) + r"\n"


def agrees(shown: list[str], real: list[str]) -> bool:
    pattern = "".join(line_pattern(line) for line in shown if line.strip())
    return bool(re.fullmatch(pattern, "".join(words(line) + "\n" for line in real if line.strip())))


def refreshed_line(shown: str, real: str) -> str:
    if agrees([shown], [real]):
        return shown if GAP in shown else real
    if shown.endswith(" " + GAP):
        start = re.match(rf"(\s*\S+){{0,{len(shown.split()) - 1}}}", real)
        if start and start[0] != real.rstrip():
            return f"{start[0]} {GAP}"
    return real


def likeness(shown: str, real: str) -> float:
    """Above 0.5 for lines that are much alike. The first words count most, as they name a row."""
    old, new = words(shown), words(refreshed_line(shown, real))
    pairs = zip(old.split(), new.split())
    same_start = len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], pairs)))
    return same_start + difflib.SequenceMatcher(None, old, new).ratio()


def refreshed(shown: list[str], real: list[str]) -> list[str]:
    """The real lines that are most like the shown ones, with gaps for the rest if it had any."""

    has_gaps = GAP in map(words, shown)
    kept: dict[int, str] = {}
    for line in (line for line in shown if words(line) not in ("", GAP)):
        later = range(max(kept, default=-1) + 1, len(real))
        best = max(later, key=lambda at: likeness(line, real[at]), default=None)
        if best is not None and likeness(line, real[best]) > 0.5:
            kept[best] = refreshed_line(line, real[best])
        elif has_gaps:
            sys.exit(f"nothing is now like this line, so edit the page by hand:\n{line}")
    if not has_gaps:
        return [kept.get(at, line) for at, line in enumerate(real)]
    lines: list[str] = []
    for at, line in enumerate(real):
        in_gap = lines[-1:] == [GAP]
        if at in kept or not (line.strip() or in_gap):
            lines.append(kept.get(at, ""))
        elif not in_gap:
            lines.append(GAP)
    return lines


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refresh", action="store_true")
    parser.add_argument("build", type=Path)
    parser.add_argument("page", type=Path)
    options = parser.parse_args()

    page = options.page.read_text(encoding="utf-8")
    steps = steps_of(page)
    if not any(step.shown for step in steps):
        sys.exit("the page shows no output")
    differences = 0
    # From the end, so that a rewritten block does not move the others.
    for step, printed in reversed(list(zip(steps, follow(steps, options.build.resolve())))):
        if not step.shown:
            continue
        if step.shown["image"]:
            if options.refresh:
                (options.page.parent / step.shown["image"]).write_bytes(printed)
            continue
        shown, real = step.shown["body"].splitlines(), printed.decode().strip("\n").splitlines()
        if agrees(shown, real):
            continue
        differences += 1
        start, end = step.shown.span("body")
        number = page.count("\n", 0, start) + 1
        print(f"{options.page}:{number}: the page shows", *shown, "\nbut it is", *real, "", sep="\n")
        if options.refresh:
            page = page[:start] + "\n".join([*refreshed(shown, real), page[end:]])
    if options.refresh:
        options.page.write_text(page, encoding="utf-8")
        return 0
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main())
