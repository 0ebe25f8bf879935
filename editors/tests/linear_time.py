"""Times each highlighter on long lines and on text that is never closed, at two sizes.

Four times the text should take four times as long, and would take sixteen times as long if the time were quadratic.
This fails if any ratio is over eight. It measures CPU time, less that of an empty file.
"""

import argparse
import resource
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from highlighters import HIGHLIGHTERS, Highlighter

GROWTH = 4
MOST_RATIO = 8
# A time below this is too close to the noise of starting a process to tell anything from a ratio.
NOISE_SECONDS = 0.05
# bat leaves a line of over 16 KiB plain, so it gets many shorter ones, of which the length grows.
BAT_LINE_BYTES = 16_000


def repeated(start: str, piece: str, end: str = "") -> Callable[[int], str]:
    return lambda size: start + piece * (size // len(piece)) + end + "\n"


TEXTS = {
    "list": repeated("a = [", '1, b.c, f(:d), ', "]"),
    "items": repeated("", 'a = 1 b c { d: 2 } '),
    "operators": repeated("a = b", " + c - 1"),
    "members": repeated("a = b", ".c.d(e)[0]"),
    "conditions": repeated("a = ", "b ? 1 : ", "2"),
    "word": repeated("a = ", "b"),
    "hyphens": repeated("a = b", "-c"),
    "blanks": repeated("a", " ", "b"),
    "header": repeated("a", " :b"),
    "row": repeated("table t { |", ' "a" | b |', " }"),
    "fields": repeated('schema "s" { ', "a: list(int) @b "),
    "urls": repeated("a = [", '"http://b/#1 <<C /* ${d}", ', "]"),
    "comment": repeated("// ", 'a "b /* '),
    "unclosed string": repeated('a = "', r"b $ \" \n "),
    "unclosed heredoc": repeated("a = <<END\n", "b $ EN\n"),
    "unclosed comments": repeated("", "/* a "),
    "unclosed interpolation": repeated('a = "${', "b + "),
    "unclosed brackets": repeated("a = ", "(b, ["),
    "unclosed string in @doc": repeated('@doc("', "${a b} ${c} "),
    "keywords": repeated("", "table import < schema "),
}


def seconds(highlighter: Highlighter, text: str, repeats: int) -> float:
    file = highlighter.folder / "main.wcl"
    file.write_text(text)
    times = []
    for _ in range(repeats):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        highlighter.highlight(file)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", nargs="*", metavar="TOOL", help=f"any of {', '.join(HIGHLIGHTERS)} (default: all)")
    parser.add_argument("--bytes", type=int, default=200_000, help="the larger size")
    parser.add_argument("--repeats", type=int, default=2, help="the least of this many runs counts")
    options = parser.parse_args()
    too_slow = []
    for tool in options.tools or HIGHLIGHTERS:
        with tempfile.TemporaryDirectory() as folder:
            highlighter = HIGHLIGHTERS[tool](Path(folder))
            start = seconds(highlighter, "\n", options.repeats + 1)  # The first run may compile a parser.
            size = min(options.bytes, BAT_LINE_BYTES) if tool == "bat" else options.bytes
            for name, make in TEXTS.items():
                small, large = (seconds(highlighter, make(part) * (options.bytes // size), options.repeats) - start
                                for part in (size // GROWTH, size))
                ratio = large / max(small, NOISE_SECONDS)
                print(f"{tool:16} {name:26} {small:6.2f} s {large:6.2f} s {ratio:5.1f}", flush=True)
                if ratio > MOST_RATIO:
                    too_slow.append(f"{tool} takes more than linear time on: {name}")
    sys.exit("\n".join(too_slow) or 0)


if __name__ == "__main__":
    main()
