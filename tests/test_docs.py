"""Runs the examples of README.md, CONTRIBUTING.md and docs/. A page's examples share one folder, in which
`examples/` is a copy of the project's. These fences are run:

  ```wcl                  saved as main.wcl; must evaluate without a diagnostic
  ```wcl warning=W001     ... with just these warnings, separated by commas
  ```wcl error=E040       ... must fail with just these errors
  ```wcl fragment         not run
  ```json                 directly after a wcl fence: its result, with the keys in this order
  ```ANY file=PATH        only saved, for the examples after it
  ```console              each `$ ` line is run by bash. The lines below it are its standard output and
                          error, in which `...` stands for any text; --update-snapshots rewrites them
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from case_file import HANG_SECONDS, run_wcl

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*/README.md")])
FENCE = re.compile(r"^```(?P<language>\w*)(?P<options>.*)\n(?P<text>(?:.*\n)*?)```$", re.M)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)", re.M)


def has_examples(page: Path) -> bool:
    return bool(re.search("^```(wcl|console)", page.read_text(encoding="utf-8"), re.M))


def evaluation_problem(wcl: str, folder: Path, text: str, options: dict[str, str], after: str) -> str | None:
    (folder / "main.wcl").write_text(text, encoding="utf-8")
    outcome = run_wcl(wcl, folder, "eval", "--compact", "main.wcl")
    result = FENCE.match(after.lstrip("\n"))
    holds = (
        outcome.status == int("error" in options)
        and all(outcome.has_codes(kind, options.get(kind, "").replace(",", " ").split())
                for kind in ("error", "warning"))
        and not (result and result[0].startswith("```json\n") and not outcome.has_json(result["text"]))
    )
    return None if holds else str(outcome)


def replay(session: str, wcl: str, folder: Path) -> str:
    """The session as it goes now. Output that still fits its `...` is kept as written."""
    environment = os.environ | {"PATH": f"{Path(wcl).parent}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}

    def run(command: re.Match[str]) -> str:
        done = subprocess.run(["bash", "-c", command[1]], cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=HANG_SECONDS)
        output = done.stdout.replace(f"{folder}/", "").rstrip("\n")
        pattern = ".*".join(re.escape(part) for part in re.split(r" *\.\.\.", command[2].rstrip("\n")))
        return command[0] if re.fullmatch(pattern, output, re.S) else f"$ {command[1]}{output}".rstrip() + "\n"

    return COMMAND.sub(run, session)


@pytest.mark.parametrize("name", [str(page.relative_to(ROOT)) for page in PAGES if has_examples(page)])
def test_examples(name: str, wcl: str, folder: Path, update_snapshots: bool) -> None:
    shutil.copytree(ROOT / "examples", folder / "examples")
    page = ROOT / name
    source = page.read_text(encoding="utf-8")
    problems = []

    def run(fence: re.Match[str]) -> str:
        options = dict(word.partition("=")[::2] for word in fence["options"].split())
        line = source.count("\n", 0, fence.start()) + 1
        if "file" in options:
            path = folder / options["file"]
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(fence["text"], encoding="utf-8")
        elif fence["language"] == "wcl" and "fragment" not in options:
            if problem := evaluation_problem(wcl, folder, fence["text"], options, source[fence.end():]):
                problems.append(f"{name}:{line}: {problem}")
        elif fence["language"] == "console" and (now := replay(fence["text"], wcl, folder)) != fence["text"]:
            if update_snapshots:
                return f"```console\n{now}```"
            problems.append(f"{name}:{line}: the session goes like this:\n{now}")
        return fence[0]

    if (updated := FENCE.sub(run, source)) != source:
        page.write_text(updated, encoding="utf-8")
    if problems:
        pytest.fail("\n".join(problems), pytrace=False)


def test_the_examples_are_formatted(wcl: str) -> None:
    outcome = run_wcl(wcl, ROOT, "fmt", "--check", "examples")
    assert outcome.status == 0, str(outcome)


def anchors(page: Path) -> set[str]:
    """The anchors that GitHub gives the page's headings."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text(encoding="utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", [str(page.relative_to(ROOT)) for page in PAGES])
def test_links(name: str) -> None:
    page = ROOT / name
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), f"{path} does not exist"
        assert not anchor or anchor in anchors(target), f"{path} has no heading for #{anchor}"
