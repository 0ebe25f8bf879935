"""What `wcl fmt` promises of every file: the same meaning and comments, and nothing left for a second run."""

import os
import random
import re
import subprocess
from pathlib import Path

import pytest
from case_file import all_cases, run_wcl

ROOT = Path(__file__).resolve().parent.parent
CASES = [case for case in all_cases() if case.arguments[:2] == ["eval", "main.wcl"] and case.status == 0]
EXAMPLES = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("examples/**/*.wcl"))
LISTED = re.compile(r"^(\d+):(\d+)-(\d+):(\d+) +(\w+)", re.M)


def formatted(wcl, folder, text):
    done = run_wcl(wcl, folder, "fmt", "-", stdin=text)
    assert done.status == 0, f"{text}\n{done}"
    assert run_wcl(wcl, folder, "fmt", "-", stdin=done.stdout).stdout == done.stdout, text
    return done.stdout


def content(text):
    """Formatting changes nothing else, so this holds each token and comment."""
    return re.sub(r"[\s,;]", "", text)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_case_keeps_its_meaning(case, wcl, folder):
    case.write_files(folder)
    before = case.run(wcl, folder)
    path = folder / "main.wcl"
    original = path.read_bytes()
    assert run_wcl(wcl, folder, "fmt", "--write", "main.wcl").status == 0
    assert run_wcl(wcl, folder, "fmt", "--check", "main.wcl").status == 0
    encoding = "utf-16" if original.startswith(b"\xff\xfe") else "utf-8"
    assert content(path.read_text(encoding)) == content(original.decode(encoding))
    after = case.run(wcl, folder)
    assert (after.status, after.stdout) == (0, before.stdout)


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_is_formatted(name, wcl):
    done = run_wcl(wcl, ROOT, "fmt", "--check", name)
    assert (done.status, done.stdout) == (0, "")


def token_ends(wcl, folder, text):
    """Those within a string's interpolations are left out, since a comment there might become text."""
    starts = [0, *(match.end() for match in re.finditer("\n", text))]
    ends, text_end = [], 0
    for _, _, line, column, label in LISTED.findall(run_wcl(wcl, folder, "inspect", "--ast", "-", stdin=text).stdout):
        end = starts[int(line) - 1] + int(column) - 1
        if label == "Text":
            text_end = max(text_end, end)
        elif label.islower() and end >= text_end:
            ends.append(end)
    return ends


@pytest.mark.parametrize("seed", range(8))
def test_comments_between_any_tokens(seed, wcl, folder):
    chance = random.Random(seed)
    sources = [case.sections[0].text for case in CASES if len(case.find("file", "save", "stdin")) == 1]
    checked = 0
    for text in chance.sample(sources, 40):
        ends = token_ends(wcl, folder, text)
        for number, end in enumerate(sorted(chance.sample(ends, min(len(ends), 4)), reverse=True)):
            form = chance.choice(["/*{}*/", " /* {} */ ", " // {}\n", " # {}\n", "\n/// {}\n", " /* {}\n/* x */ */"])
            commented = text[:end] + form.format(f"remark{number}") + text[end:]
            # Not every gap may hold a comment or a line end.
            if run_wcl(wcl, folder, "inspect", "--ast", "-", stdin=commented).status == 0:
                text = commented
                checked += 1
        result = formatted(wcl, folder, text)
        assert content(result) == content(text)
        before, after = (run_wcl(wcl, folder, "eval", "-", stdin=source) for source in (text, result))
        assert (after.status, after.stdout) == (before.status, before.stdout), text
    assert checked > 80


@pytest.mark.parametrize("seed", range(10))
def test_diff_applies(seed, wcl, folder):
    chance = random.Random(seed)
    lines = ["a=1", "\n\n", "l = [1,\n2]", "d{e{\n}}", "m = {\nk = 1\n}", "  // c", *["fine = 1"] * 12]
    text = "\n".join(chance.choices(lines, k=60)) + "\nend=1" + chance.choice(["", "\n", "\nz = 1\n", "\n\n\n"])
    (folder / "a b.wcl").write_text(text)
    done = run_wcl(wcl, folder, "fmt", "--check", "a b.wcl")
    assert done.status == 1 and "-fine = 1\n" not in done.stdout
    patched = subprocess.run(["patch", "--batch", "--fuzz=0"], cwd=folder, input=done.stdout, text=True,
                             capture_output=True)
    assert (patched.returncode, "offset" in patched.stdout) == (0, False), patched.stdout
    assert (folder / "a b.wcl").read_text() == formatted(wcl, folder, text)


@pytest.mark.parametrize("mark, line_end", [("", "\r\n"), ("\ufeff", "\n"), ("\ufeff", "\r\n")])
def test_diff_applies_to_the_file_as_it_is_saved(mark, line_end, wcl, folder):
    (folder / "a.wcl").write_bytes(f"{mark}a=1{line_end}b = 2{line_end}".encode())
    diff = run_wcl(wcl, folder, "fmt", "--check", "a.wcl").stdout
    subprocess.run(["patch", "--batch", "--fuzz=0"], cwd=folder, input=diff.encode(), check=True)
    assert (folder / "a.wcl").read_bytes() == f"{mark}a = 1{line_end}b = 2{line_end}".encode()


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark, encoding", [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"),
                                            ("\ufeff", "utf-16-be")])
def test_encoding_and_line_ends_stay(mark, encoding, line_end, wcl, folder):
    def saved(text):
        return (mark + text).replace("\n", line_end).encode(encoding)

    path = folder / "main.wcl"
    path.write_bytes(saved('a="é€𝄞"\nb=2'))
    assert run_wcl(wcl, folder, "fmt", "--write", "main.wcl").status == 0
    assert path.read_bytes() == saved('a = "é€𝄞"\nb = 2\n')
    os.utime(path, (1, 1))
    assert run_wcl(wcl, folder, "fmt", "--write", "main.wcl").status == 0
    assert path.stat().st_mtime == 1
