#!/usr/bin/env python3
"""Checks that every link and image of the manual leads somewhere, anchors too; that the index
lists every page, and some page shows every image; and that each page which a source names exists.

    links.py [ROOT]
"""
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

SOURCE_SUFFIXES = {".cpp", ".hpp", ".sv", ".toml", ".sh", ".py", ".cmake", ".txt"}


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors(page: Path) -> set[str]:
    """As GitHub names them: lower case, without punctuation, and numbered when they repeat."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    names = Counter(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)
    return {f"{name}-{n}" if n else name for name, count in names.items() for n in range(count)}


def links(page: Path) -> list[str]:
    without_code = re.sub(r"`[^`]*`", "", prose(page))
    return [to for to in re.findall(r"\]\(([^)\s]+)\)", without_code) if not re.match(r"\w+:", to)]


def sources(root: Path) -> Iterator[Path]:
    for folder in root.iterdir():
        if folder.is_dir() and folder.name != "build" and not (folder / "CMakeCache.txt").exists():
            yield from (file for file in folder.rglob("*") if file.suffix in SOURCE_SUFFIXES)


def faults(root: Path) -> Iterator[str]:
    pages = [root / "README.md", *sorted(root.glob("docs/**/*.md"))]
    index = root / "docs/README.md"
    reached = {root / "README.md", index}
    for page in pages:
        for link in links(page):
            name, _, anchor = link.partition("#")
            target = (page.parent / name).resolve() if name else page
            if not target.exists():
                yield f"{page.relative_to(root)}: no such file: {link}"
            elif anchor and (target.suffix != ".md" or anchor not in anchors(target)):
                yield f"{page.relative_to(root)}: no such heading: {link}"
            if page == index or target.suffix != ".md":
                reached.add(target)
    for file in [*pages, *root.glob("docs/images/*")]:
        if file not in reached:
            where = "docs/README.md" if file.suffix == ".md" else "any page"
            yield f"{file.relative_to(root)}: not linked from {where}"
    for file in sources(root):
        text = file.read_text(encoding="utf-8", errors="replace")
        for name in re.findall(r"\bdocs/[\w/-]+\.md", text):
            if not (root / name).exists():
                yield f"{file.relative_to(root)}: no such page: {name}"


if __name__ == "__main__":
    top = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent
    sys.exit("\n".join(faults(top.resolve())) or 0)
