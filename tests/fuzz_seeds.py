"""Seeds for the fuzz targets, drawn from the project's own tests: fuzz_seeds.py TARGET FOLDER"""

import hashlib
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from case_file import all_cases
from programs import random_document

FINDINGS = Path(__file__).resolve().parent / "fuzz/findings"
MESSAGES = [
    '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}',
    '{"jsonrpc":"2.0","id":"é\\ud83d","method":"shutdown"}',
    '{"jsonrpc":"2.0","method":"$/cancelRequest","params":{"id":-1.5e3}}',
    '{"jsonrpc":"2.0","id":null,"result":[true,"\\ud83d\\ude00\\\\"]}',
]


def seeds(target: str) -> Iterator[str]:
    if target == "lsp":
        frames = [f"Content-Length: {len(body.encode())}\r\n\r\n{body}" for body in MESSAGES]
        yield from (*MESSAGES, *frames, "Content-Type: a\r\n".join(frames), "no header\n".join(frames))
        return
    for case in all_cases():
        main, *others = case.find("file")
        if target == "csv":
            yield from (file.text for file in others if file.argument.endswith((".csv", ".tsv")))
        elif target in ("yaml", "toml", "env"):
            yield from (file.text for file in others if file.argument.endswith(f".{target}"))
        elif target.startswith("json"):
            yield from (section.text for section in case.find("json"))
        elif target == "query":
            for pipeline in re.findall(r"query\((.*)\)", main.text):
                yield from (pipeline, re.sub(r"^\w+", "service", pipeline))
        else:
            yield main.text + "".join(f"\n--- file {file.argument}\n{file.text}" for file in others)
    if target == "query":
        yield from ("service#api.tags[1]", "table#hosts | .cores > 2 | .name", "..probe", "* | @tier.level == 1")
    elif target == "csv":
        yield "name,a,b,c\nx,1,2.5,TRUE\n"
    elif target not in ("json", "json_data", "yaml", "toml", "env"):
        rng = random.Random(1)
        yield from ("\n".join(random_document(rng).declarations) for _ in range(200))


def write_seeds(target: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    findings = [path.read_bytes() for path in FINDINGS.glob(f"{target}-*")]
    for data in [seed.encode() for seed in seeds(target)] + findings:
        (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


if __name__ == "__main__":
    write_seeds(sys.argv[1], Path(sys.argv[2]))
