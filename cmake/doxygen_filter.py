"""Prepares one input of the API reference for Doxygen, so that the headers need none of its markup.
Every line keeps its number."""
import re
import sys
from pathlib import Path


def header(text: str) -> str:
    # The comment that opens a header is about that header. Doxygen would give it to the namespace.
    opening = re.search(r"^\n((?:///.*\n)+)(?=\n|namespace )", text, flags=re.M)
    if opening:
        text = f"{text[:opening.start()]}/// @file\n{text[opening.start(1):]}"
    # Each clause of a contract, such as "Timing:", is a paragraph.
    return re.sub(r"^( */// )([A-Z]\w+:) +", r"\1<p><b>\2</b> ", text, flags=re.M)


def page(text: str) -> str:
    # The other pages of the manual are not part of the reference, so links to them would be dead.
    return re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", text)


if __name__ == "__main__":
    source = Path(sys.argv[1])
    prepare = page if source.suffix == ".md" else header
    sys.stdout.buffer.write(prepare(source.read_text(encoding="utf-8")).encode())
