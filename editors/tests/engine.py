"""What the engine's parser makes of a text, as `wcl inspect --ast` prints it. The highlighters are held to this."""

import itertools
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

HANG_SECONDS = 300
LISTING_LINE = re.compile(r"^(\d+):(\d+)-(\d+):(\d+) +(\w+)", re.MULTILINE)


@dataclass(frozen=True, order=True)
class Span:
    """A token with its role, such as `keyword`, or a construct, such as `Block`. Offsets count characters."""

    begin: int
    end: int
    name: str


@dataclass(frozen=True)
class Document:
    name: str
    text: str
    tokens: list[Span]
    constructs: list[Span]
    has_all_tokens: bool  # Those of a `@sensitive` value are not listed.


def parse(wcl: Path, folder: Path, name: str, text: str) -> Document | None:
    """None if the text has a syntax error. Its line ends are all `\\n`."""
    (folder / "main.wcl").write_text(text, encoding="utf-8")
    done = subprocess.run([wcl, "inspect", "--ast", "main.wcl"], cwd=folder, capture_output=True,
                          timeout=HANG_SECONDS, check=False)
    if done.returncode == 1:
        return None
    done.check_returncode()
    listing = done.stdout.decode(errors="replace")
    starts = [0, *itertools.accumulate(len(line) + 1 for line in text.split("\n"))]
    spans = [Span(starts[int(line) - 1] + int(column) - 1, starts[int(end_line) - 1] + int(end_column) - 1, word)
             for line, column, end_line, end_column, word in LISTING_LINE.findall(listing)]
    return Document(name, text, [span for span in spans if span.name.islower()],
                    [span for span in spans if not span.name.islower()], "<redacted>" not in listing)
