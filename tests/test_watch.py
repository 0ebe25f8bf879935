"""`--watch` runs again for each change that matters, and for no other."""

import contextlib
import os
import queue
import subprocess
import threading

import pytest
from case_file import HANG_SECONDS, run_wcl


class Watcher:
    def __init__(self, process):
        self.lines = queue.Queue()
        threading.Thread(target=lambda: [*map(self.lines.put, process.stdout), self.lines.put(None)]).start()

    def next_run(self):
        """All that is printed up to the next line that says it is watching."""
        text = ""
        while "watching" not in text:
            line = self.lines.get(timeout=HANG_SECONDS)
            assert line is not None, f"it ended after: {text}"
            text += line
        return text


@contextlib.contextmanager
def watching(wcl, folder, command):
    with subprocess.Popen([wcl, *command.split(), "--watch"], cwd=folder, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True) as process:
        try:
            yield Watcher(process)
        finally:
            process.terminate()


def save(path, text):
    """By renaming, as many editors do."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_name(".saving").write_text(text)
    path.with_name(".saving").rename(path)


def test_each_kind_of_input_is_watched(wcl, folder):
    for name, text in {"main.wcl": 'import "./p/**/*.wcl"\nimport? "./local.wcl"\nimport <lib.wcl>\n'
                       'import "./link.wcl"\n'
                                   'raw = import_raw(lower("RAW"))\nvar = v\n', "p/a.wcl": "a = 1", "raw": "1",
                       "far/lib.wcl": "lib = 1", "one.wcl": "link = 1", "two.wcl": "link = 2",
                       "v.yaml": "v: 1"}.items():
        save(folder / name, text)
    (folder / "link.wcl").symlink_to("one.wcl")
    with watching(wcl, folder, "eval main.wcl --compact --var-file v.yaml --lib-path near --lib-path far") as watcher:
        assert '{"a":1,"lib":1,"link":1,"raw":"1","var":1}' in watcher.next_run()
        for name, text, wanted in [
            ("p/a.wcl", "a = ", "error[E00"), ("p/a.wcl", "a = 2", '"a":2'), ("p/q/b.wcl", "b = 3", '"b":3'),
            ("local.wcl", "c = 4", '"c":4'), ("near/lib.wcl", "lib = 5", '"lib":5'), ("raw", "6", '"raw":"6"'),
            ("v.yaml", "v: [", "cannot take variables"), ("v.yaml", "v: 7", '"var":7'),
        ]:
            save(folder / name, text)
            assert wanted in watcher.next_run(), name
        (folder / "new").symlink_to("two.wcl")
        os.rename(folder / "new", folder / "link.wcl")
        assert '"link":2' in watcher.next_run()
        (folder / "main.wcl").unlink()
        assert "cannot read `main.wcl`" in watcher.next_run()
        save(folder / "main.wcl", "back = v")
        assert '{"back":7}' in watcher.next_run()


def test_a_file_that_no_glob_matches_starts_no_run(wcl, folder):
    save(folder / "main.wcl", 'import "./*.wcl"\na = 1')
    with watching(wcl, folder, "eval main.wcl -o out.json") as watcher:
        watcher.next_run()
        (folder / "main.wcl~").write_text("a backup")
        with pytest.raises(queue.Empty):
            watcher.lines.get(timeout=0.7)
        save(folder / "more.wcl", "b = 2")
        watcher.next_run()
        assert '"b": 2' in (folder / "out.json").read_text()


def test_validate_watches_each_file_and_the_schemas(wcl, folder):
    for name, text in {"a.wcl": "s a { n = 1 }", "b.wcl": "s b { n = 2 }",
                       "rules.wcl": 'schema "s" { n: int }'}.items():
        save(folder / name, text)
    with watching(wcl, folder, "validate a.wcl b.wcl --schema rules.wcl") as watcher:
        assert watcher.next_run().startswith("[done")
        save(folder / "rules.wcl", 'schema "s" { n: int @min(2) }')
        assert "error[E073]" in watcher.next_run()
        save(folder / "a.wcl", "s a { n = 3 }")
        assert "[done" in watcher.next_run()


@pytest.mark.parametrize("command", ["eval -", "eval main.wcl --timeout soon", "eval main.wcl --var x", "validate -"])
def test_wrong_usage_is_not_waited_out(command, wcl, folder):
    assert run_wcl(wcl, folder, *command.split(), "--watch").status == 2
