"""Slips on the command line: what is refused, what is warned of, and the advice."""

import json
import shlex

import pytest
from case_file import run_wcl

FILES = {
    "main.wcl": """\
import "parts/app.wcl"
table hosts { name: string
  | "a" | }
note = import_raw("note.txt")
""",
    "parts/app.wcl": 'app photos { port = 1, ports = [1], token = "hunter2" @sensitive, record a { } }\n',
    "note.txt": "hello\n",
    "vars.json": "{}\n",
}


@pytest.fixture
def run(wcl, folder):
    (folder / "parts").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return lambda command: run_wcl(wcl, folder, *shlex.split(command), stdin="{}")


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("command", ["eval main.wcl -o", "eval main.wcl -o out --depfile", "query main.wcl app -o",
                                     "query main.wcl none -o", "convert main.wcl --to yaml -o"])
def test_no_file_that_was_read_is_replaced(command, name, run, folder):
    done = run(f"{command} ./{name} --var-file vars.json")
    assert done.status == 2 and "would replace an input" in done.stderr
    assert (folder / name).read_text() == FILES[name]


@pytest.mark.parametrize("command, advice", [
    ("eval main.wcl -o --compact", "`-o` needs a value: FILE"),
    ("eval main.wcl --select -o out", "`--select` needs a value: PATH"),
    ("eval - --var-file -", "standard input is named more than once"),
    ("validate - /dev/stdin", "standard input is named more than once"),
    ("format main.wcl", "`wcl fmt`"),
    ("check main.wcl", "`wcl validate`"),
    ("version", "`wcl --version`"),
    ("convert main.wcl --format yaml", "did you mean `--to`?"),
    ("eval main.wcl --to yaml", "did you mean `--format`?"),
    ("validate .", "did you mean `./main.wcl`?"),
    ("validate parts", "name a file in that folder"),
    ("eval main", "did you mean `main.wcl`?"),
    *[(command.format("parts/ap.wcl"), "did you mean `app.wcl`?")
      for command in ("eval {}", "fmt {}", "inspect {}", "inspect {} --ir", "explain {} a", "set {} a 1")],
    ("eval main.wcl --select app.photos.ports.0", "`[0]`"),
    ("explain main.wcl app.photos.ports.0", "`[0]`"),
    ("lsp x", "usage: wcl lsp; see"),
    ("convert main.wcl --to wcl --redact", "`--redact` is only for"),
    ("convert vars.json --to yaml --redact", "`--redact` needs WCL"),
])
def test_wrong_usage(command, advice, run):
    done = run(command)
    assert (done.status, done.stdout) == (2, "") and advice in done.stderr


@pytest.mark.parametrize("command, warning", [
    ("eval main.wcl -o out.yaml", "`out.yaml` is written as json; `--format`"),
    ("query main.wcl app -o out.csv", "`out.csv` is written as text"),
    ("convert vars.json -o out.toml", "`out.toml` is written as wcl; `--to`"),
    ("query main.wcl job", "no block has the kind `job`; there are `app`"),
    ("query main.wcl ap", "did you mean `app`?"),
    ("query main.wcl ..recrod", "did you mean `record`?"),
    ("query main.wcl record", "did you mean `..record`?"),
    ("query main.wcl 'hosts | .name'", "did you mean `table#hosts`?"),
    ("query main.wcl app#photo", "did you mean `photos`?"),
    ("query main.wcl 'app | .prot'", "did you mean `port`?"),
    ("query main.wcl 'table#hosts | select nmae'", "did you mean `name`?"),
    ("query main.wcl 'app | .port > 1'", ""),
    ("query main.wcl 'app | has(.gpu)'", ""),
    ("query main.wcl ap --quiet", ""),
    ("query --recursive . job", ""),
    ("eval main.wcl -o out.json", ""),
    ("eval main.wcl -o out.yaml --format json", ""),
    ("eval main.wcl --output=--odd", ""),
])
def test_warning(command, warning, run):
    done = run(command)
    assert (done.status, done.stdout) == (0, "")
    assert warning in done.stderr if warning else done.stderr == ""


def test_a_warning_about_the_command_is_json_when_asked(run):
    assert json.loads(run("query main.wcl ap --diagnostics json").stderr)["severity"] == "warning"


def test_a_recursive_query_points_at_the_entry_file(run, folder):
    (folder / "parts/more.wcl").write_text("a = exported")
    done = run("query --recursive . app")
    assert done.status == 1 and "query its entry file" in done.stderr


def test_convert_redacts(run):
    assert 'token: "<redacted>"' in run("convert main.wcl --to yaml --redact").stdout


def test_advice_does_not_visit_every_value_of_a_vast_result(run, folder):
    (folder / "main.wcl").write_text("a0 = [1]\n" + "".join(f"a{i + 1} = [a{i}, a{i}]\n" for i in range(60)))
    assert "no block has the kind" in run("query main.wcl app").stderr
