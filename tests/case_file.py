"""Reads and runs the files in tests/cases. A case is a name, the text of main.wcl, and sections:

  === name                 one line
  --- file PATH            another file; its text follows
  --- save PATH HOW...     saves that file as: crlf, cr, bom, utf-16, utf-32, cp1252, no-final-newline
  --- link PATH TARGET     a symbolic link
  --- run ARGS...          the arguments (default: eval main.wcl), split as a shell would
  --- stdin                standard input (default: empty)
  --- json                 exit 0 and this JSON: the same keys in the same order, int and float apart
  --- stdout               exit 0 and exactly this text
  --- after PATH           that file then holds exactly this text
  --- error CODE...        exit 1, no output, and just these error codes. E00 stands for any of
                           E001 to E009; E040@3:7 also gives the line and column
  --- exit N               that exit status
  --- warning CODE...      just these warning codes; with none, no warning
  --- says TEXT            standard error or output holds TEXT
  --- hides TEXT           neither holds it
  --- snapshot STREAM      all of stdout or stderr; `scripts/test --update-snapshots` writes it

Blank lines at the end of a section do not count. Lines above the first case are comments.
"""

import fcntl
import json
import os
import re
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

CASES_FOLDER = Path(__file__).resolve().parent / "cases"
SETUP = {"file", "save", "link", "run", "stdin"}
CHECKS = {"json", "stdout", "after", "error", "exit", "warning", "says", "hides", "snapshot"}
DIAGNOSTIC = re.compile(r"^(error|warning)\[(\w+)\].*(?:\n\s*--> .*?:(\d+:\d+))?", re.M)
HANG_SECONDS = 120


@dataclass(frozen=True)
class Section:
    word: str
    argument: str
    text: str


@dataclass(frozen=True)
class Outcome:
    status: int
    stdout: str
    stderr: str

    def __str__(self) -> str:
        return f"exit {self.status}\n{self.stdout[:2000]}{self.stderr[:2000]}"

    def has_codes(self, severity: str, wanted: list[str]) -> bool:
        found = [(code, place) for kind, code, place in DIAGNOSTIC.findall(self.stderr) if kind == severity]
        wishes = [wish.partition("@")[::2] for wish in wanted]
        return all(any(code.startswith(start) for start, _ in wishes) for code, _ in found) and all(
            any(code.startswith(start) and at in ("", place) for code, place in found) for start, at in wishes
        )

    def has_json(self, wanted: str) -> bool:
        expected = json.dumps(json.loads(wanted))
        try:
            return json.dumps(json.loads(self.stdout)) == expected
        except ValueError:
            return False


def run_wcl(wcl: str, folder: Path, *arguments: str, stdin: str = "") -> Outcome:
    """The default library folders are xdg/ and xdg-dirs/ in `folder`, and not the user's."""
    libraries = {"XDG_DATA_HOME": str(folder / "xdg"), "XDG_DATA_DIRS": str(folder / "xdg-dirs")}
    done = subprocess.run([wcl, *arguments], cwd=folder, env=os.environ | libraries, input=stdin.encode(),
                          capture_output=True, timeout=HANG_SECONDS)
    return Outcome(done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace"))


def section_text(text: str) -> str:
    return text.rstrip("\n") + "\n" if text.strip() else ""


def save_as(path: Path, ways: list[str]) -> None:
    text = path.read_text(encoding="utf-8")
    if "no-final-newline" in ways:
        text = text.rstrip("\n")
    text = text.replace("\n", "\r\n" if "crlf" in ways else "\r" if "cr" in ways else "\n")
    named = (way for way in ways if way in ("utf-16", "utf-32", "cp1252"))
    encoding = next(named, "utf-8-sig" if "bom" in ways else "utf-8")
    path.write_bytes(text.encode(encoding))


@dataclass(frozen=True)
class Case:
    path: Path
    name: str
    sections: tuple[Section, ...]

    def __str__(self) -> str:
        return f"{self.path.stem}: {self.name}"

    def find(self, *words: str) -> list[Section]:
        return [section for section in self.sections if section.word in words]

    @property
    def arguments(self) -> list[str]:
        return next((shlex.split(section.argument) for section in self.find("run")), ["eval", "main.wcl"])

    @property
    def status(self) -> int:
        return next((int(section.argument) for section in self.find("exit")), int(bool(self.find("error"))))

    def write_files(self, folder: Path) -> None:
        for section in self.find("file", "save", "link"):
            name, *rest = shlex.split(section.argument)
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if section.word == "file":
                path.write_text(section.text, encoding="utf-8")
            elif section.word == "save":
                save_as(path, rest)
            else:
                path.symlink_to(rest[0])

    def run(self, wcl: str, folder: Path, *more_arguments: str) -> Outcome:
        stdin = "".join(section.text for section in self.find("stdin"))
        return run_wcl(wcl, folder, *self.arguments, *more_arguments, stdin=stdin)

    def write_snapshot(self, stream: str, text: str) -> None:
        pattern = rf"(^=== {re.escape(self.name)}\n(?:.*\n)*?--- snapshot {stream}\n)(?:\n*(?!=== |--- \w).+\n)*"
        with self.path.open("r+", encoding="utf-8") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            changed = re.sub(pattern, lambda match: match[1] + text, file.read(), count=1, flags=re.M)
            file.seek(0)
            file.write(changed)
            file.truncate()


def read_cases(path: Path) -> list[Case]:
    cases: dict[str, Case] = {}
    for chunk in re.split(r"^=== ", path.read_text(encoding="utf-8"), flags=re.M)[1:]:
        name, _, rest = chunk.partition("\n")
        sections = []
        for part in re.split(r"^--- (?=\w)", "file main.wcl\n" + rest, flags=re.M):
            head, _, text = part.partition("\n")
            word, _, argument = head.partition(" ")
            if word not in SETUP | CHECKS:
                raise ValueError(f"{path}: {name}: unknown section {word!r}")
            sections.append(Section(word, argument.strip(), section_text(text)))
        if name in cases:
            raise ValueError(f"{path}: two cases are named {name!r}")
        cases[name] = Case(path, name, tuple(sections))
        if not cases[name].find(*CHECKS):
            raise ValueError(f"{path}: {name}: checks nothing")
    return list(cases.values())


def all_cases() -> list[Case]:
    return [case for path in sorted(CASES_FOLDER.glob("*.cases")) for case in read_cases(path)]
