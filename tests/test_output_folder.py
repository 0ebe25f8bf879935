"""`eval --output-dir` writes all of its files or none, and only within its folder."""

import json
import os
import resource
import subprocess

import pytest
from case_file import run_wcl


def tree(folder):
    return {str(path.relative_to(folder)): path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


@pytest.fixture
def write(wcl, folder):
    (folder / "main.wcl").write_text('let given = {}\nfiles = given\nnote = import_raw("out/input.txt")\n')
    (folder / "out/sub").mkdir(parents=True)
    (folder / "outside").mkdir()
    for name in ("old.txt", "input.txt"):
        (folder / "out" / name).write_text("old")
    os.link(folder / "out/old.txt", folder / "out/twin.txt")
    os.mkfifo(folder / "out/pipe")
    for link, target in (("exit", "../outside"), ("inner", "sub"), ("dangling", "../outside/new"), ("loop", "loop"),
                         ("sly", "absent/../../outside/new")):
        (folder / "out" / link).symlink_to(target)
    return lambda files, *flags, to="out": run_wcl(wcl, folder, "eval", "main.wcl", "--emit", "files", "--output-dir",
                                                   to, "--var", f"given={json.dumps(files)}", *flags)


@pytest.mark.parametrize("faulty, code", [
    *(({path: "x"}, "E011") for path in ("../a", "/a", "a/../../b", "exit/a", "dangling", "sly", "absent/../exit/a")),
    *(({path: "x"}, "E058") for path in ("", ".", "a/", "a/..", "a\0b")),
    ({"a.txt": 1}, "E058"), ({"a.wcl": {}}, "E058"), ({"a.toml": [1]}, "E058"), ({"a.csv": {}}, "E058"),
    ({"a": "1", "./a": "2"}, "E031"), ({"sub/a": "1", "inner/a": "2"}, "E031"), ({"twin.txt": "1"}, "E031"),
    ({"a": "1", "a/b": "2"}, "E031"), ({"a/b/c": "1", "a": "2"}, "E031"),
    *(({path: "x"}, None) for path in ("sub", "input.txt", "input.txt/a", "pipe", "loop")),
])
def test_nothing_changes_after_an_error(faulty, code, write, folder):
    before = tree(folder)
    outcome = write({"old.txt": "new", "new/deep/file": "new"} | faulty)
    assert outcome.status == (1 if code else 2) and outcome.has_codes("error", [code] if code else []), str(outcome)
    assert tree(folder) == before


def test_the_limit_covers_all_files_together(write, folder):
    outcome = write({name: "x" * 600 for name in "ab"}, "--max-output", "1000", to="fresh")
    assert outcome.has_codes("error", ["E057"]) and not (folder / "fresh").exists()


def test_links_within_the_folder_are_followed(write, folder):
    (folder / "alias").symlink_to("out")
    assert write({"inner/a": "1", "x/../b": "2"}, to="absent/../alias/").status == 0
    assert ((folder / "out/sub/a").read_text(), (folder / "out/b").read_text()) == ("1", "2")


def test_check_lists_what_would_change_and_writes_nothing(write, folder):
    before = tree(folder)
    outcome = write({"new/a": "", "input.txt.bak": "x", "old.txt": "old"}, "--check", "--depfile", "out.d")
    assert (outcome.status, outcome.stdout) == (1, "out/new/a\nout/input.txt.bak\n")
    assert tree(folder) == before


def test_depfile_is_its_own_target_and_always_touched(write, folder):
    write({"a": "1"}, "--depfile", "out.d")
    assert (folder / "out.d").read_text().startswith("out.d: \\\n  main.wcl \\\n  out/input.txt\n")
    for name in ("out.d", "out/a"):
        os.utime(folder / name, (1, 1))
    write({"a": "1"}, "--depfile", "out.d")
    assert (folder / "out.d").stat().st_mtime > 1 == (folder / "out/a").stat().st_mtime
    assert write({"a": "2"}, "--depfile", "out/a").status == 2 and (folder / "out/a").read_text() == "1"


def test_sensitive_content_is_redacted(wcl, folder):
    (folder / "main.wcl").write_text('"key.pem" = "hunter-7" @sensitive\n"plain" = "text"\n')
    assert run_wcl(wcl, folder, "eval", "main.wcl", "--output-dir", "out", "--redact").status == 0
    assert tree(folder / "out") == {"key.pem": b"<redacted>", "plain": b"text"}


def test_more_files_than_can_be_open(wcl, folder):
    (folder / "main.wcl").write_text("".join(f'"d{i % 7}/f{i}" = "{i}"\n' for i in range(200)))
    done = subprocess.run([wcl, "eval", "main.wcl", "--output-dir", "out"], cwd=folder,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32)))
    assert done.returncode == 0 and (folder / "out/d3/f199").read_text() == "199"
