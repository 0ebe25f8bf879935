#!/usr/bin/env python3
"""Times `wcl lsp` on a 1 MB file, from sending an edit to having the answer, and follows its memory.

Exits 1 if a 95th percentile is over 50 ms, or if memory grows by more than a tenth after the first tenth of the edits.
"""

import argparse
import itertools
import random
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.dont_write_bytecode = True
sys.path.insert(0, str(ROOT / "tests/lsp"))
from editor import Editor, Json  # noqa: E402

TARGET_MS = 50
HEAD = """\
let base = 1000
let domain = "example.org"
schema "service" {
  port: int @min(1) @max(65535)
  host: string
  replicas: int @default(1)
  public: bool
  tags: list(string)
}
"""
BLOCK = """\
service s{0} {{
  port = base + {0}
  host = "s{0}.${{domain}}"
  replicas = max(1, port % 4)
  public = port % 2 == 0 && replicas > 1
  tags = ["é", upper(host)]
}}
"""
TYPED = " + len(domain)"


def document() -> str:
    blocks = [HEAD]
    size = len(HEAD)
    while size < 1 << 20:
        blocks.append(BLOCK.format(len(blocks)))
        size += len(blocks[-1].encode())
    return "".join(blocks)


def keystrokes(text: str) -> Iterator[tuple[Json, Json, Json]]:
    """Types at the end of some block's `port`, and deletes that again, so that most texts are half typed.

    Gives the change, the cursor after it, and the position of `base` in that line.
    """
    chance = random.Random(0)
    lines = [(number, len(line)) for number, line in enumerate(text.split("\n")) if line.startswith("  port =")]
    while True:
        line, end = chance.choice(lines)
        steps = [(end + at, end + at, letter) for at, letter in enumerate(TYPED)] + [(end, end + len(TYPED), "")]
        for first, last, new in steps:
            start, stop, cursor, name = ({"line": line, "character": at} for at in (first, last, first + len(new), 10))
            yield {"range": {"start": start, "end": stop}, "text": new}, cursor, name


def resident_megabytes(editor: Editor) -> float:
    status = Path(f"/proc/{editor.process.pid}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1024


def measure(editor: Editor, samples: int, edits: int) -> bool:
    text = document()
    editor.start()
    editor.open(text)
    assert editor.diagnostics() == []
    uri = editor.uri("main.wcl")

    def diagnostics(_cursor: Json, _name: Json) -> None:
        while editor.published[uri]["version"] != editor.versions["main.wcl"]:
            editor.receive()

    def hover(_cursor: Json, name: Json) -> None:
        answer = editor.request("textDocument/hover", {"textDocument": {"uri": uri}, "position": name})
        assert "= 1000" in answer["contents"]["value"], answer

    def completion(cursor: Json, _name: Json) -> None:
        editor.request("textDocument/completion", {"textDocument": {"uri": uri}, "position": cursor})

    keys = keystrokes(text)

    def after_edit(wait: Callable[[Json, Json], None]) -> float:
        change, cursor, name = next(keys)
        started = time.perf_counter()
        editor.change([change])
        wait(cursor, name)
        return (time.perf_counter() - started) * 1000

    holds = True
    waits = [diagnostics, hover, completion]
    print(f"{len(text.encode())} bytes, {text.count('service s')} blocks, {samples} edits each")
    for wait in waits:
        times = [after_edit(wait) for _ in range(samples)]
        slow = statistics.quantiles(times, n=20)[-1]
        print(f"{wait.__name__:12} median {statistics.median(times):5.1f} ms, 95th percentile {slow:5.1f} ms",
              flush=True)
        holds &= slow <= TARGET_MS
    if edits == 0:
        return holds

    peaks = []
    turns = itertools.cycle([diagnostics, hover, completion, completion])
    for _ in range(10):
        sizes = []
        for wait in itertools.islice(turns, max(edits // 10, 1)):
            after_edit(wait)
            sizes.append(resident_megabytes(editor))
        peaks.append(max(sizes))
    print(f"peak resident MB in each tenth of {edits} more edits:", *(f"{peak:.0f}" for peak in peaks))
    return holds and peaks[-1] <= peaks[0] * 1.1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wcl", type=Path, default=ROOT / "build/wcl")
    parser.add_argument("--samples", type=int, default=300, help="timed edits for each kind of answer")
    parser.add_argument("--edits", type=int, default=10_000, help="edits over which memory is followed")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Editor(str(arguments.wcl.resolve()), Path(folder)) as editor:
        return 0 if measure(editor, arguments.samples, arguments.edits) else 1


if __name__ == "__main__":
    sys.exit(main())
