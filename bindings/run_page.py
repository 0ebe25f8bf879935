"""Runs the examples of a binding's page in a new folder outside the checkout, as a reader would.

That folder holds a copy of `examples/`, and `$WCL` is the checkout. These fences count:

  ```ANY file=PATH   is saved
  ```sh              is run by bash, with the variables that earlier ones exported
  ```text            directly after an `sh` fence, is all that it prints on standard output

A fence with any other word after its language is not run.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FENCE = re.compile(r"^```(?P<language>\w*) ?(?P<option>.*)\n(?P<text>(?:.*\n)*?)```$", re.MULTILINE)


def problem_of(page: Path, folder: Path) -> str | None:
    fences = list(FENCE.finditer(page.read_text(encoding="utf-8")))
    compared = 0
    for fence, following in zip(fences, [*fences[1:], None], strict=True):
        if fence["option"].startswith("file="):
            path = folder / fence["option"].removeprefix("file=")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(fence["text"], encoding="utf-8")
        elif fence["language"] == "sh" and not fence["option"]:
            script = f"source ./.exported\n{fence['text']}export -p >.exported"
            done = subprocess.run(["bash", "-ec", script], cwd=folder, stdout=subprocess.PIPE, check=False)
            output = done.stdout.decode()
            if done.returncode != 0:
                return f"this failed:\n{fence['text']}{output}"
            if following and following["language"] == "text":
                compared += 1
                if output != following["text"]:
                    return f"this:\n{fence['text']}printed:\n{output}and not:\n{following['text']}"
    return None if compared else "no example shows its output"


def main() -> None:
    page = Path(sys.argv[1])
    os.environ["WCL"] = str(ROOT)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / ".exported").touch()
        if problem := problem_of(page, folder):
            sys.exit(f"{page}: {problem}")


if __name__ == "__main__":
    main()
