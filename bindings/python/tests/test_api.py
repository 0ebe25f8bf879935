"""What is particular to Python."""

import gc
import pickle
import signal
import subprocess
import sys
import sysconfig
import threading
import weakref
from datetime import timedelta
from pathlib import Path
from types import MappingProxyType

import pytest
from pygments.lexers import get_lexer_for_filename

import wcl

# `started` tells a test that the run is under way.
ENDLESS = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, started())"


def test_keys_keep_their_order_and_are_shared():
    rows = wcl.parse("rows = [{zebra = 1, ant = 2}, {zebra = 3}]").values["rows"]
    assert list(rows[0]) == ["zebra", "ant"]
    assert next(iter(rows[0])) is next(iter(rows[1]))
    assert gc.isenabled()


def test_blocks():
    doc = wcl.parse("\n@deprecated dock d1 { depth = 4 }\noffice { }")
    dock, office = doc.blocks()
    assert (dock.kind, dock.id, dock.line, dock.get("depth"), dock.get("width")) == ("dock", "d1", 2, 4, None)
    assert dock.has_decorator("deprecated") and not office.has_decorator("deprecated")
    assert office.id is None
    assert doc.query("office") == [office]
    assert not doc.has_errors and [d.severity for d in doc.diagnostics] == ["warning"]


def test_errors_print_as_diagnostics():
    doc = wcl.parse("x = 1 / 0")
    assert repr(doc.errors[0]).startswith("Diagnostic(error: [E051] ")
    with pytest.raises(ValueError, match=r"(?s)^error\[E051\].*x = 1 / 0") as raised:
        doc.raise_for_errors()
    assert pickle.loads(pickle.dumps(raised.value)).diagnostics == doc.errors
    assert wcl.Vm().compile("x = [", "a.wcl").errors[0].file == "a.wcl"


def test_files(tmp_path):
    (tmp_path / "main.wcl").write_text('import "parts/*.wcl"')
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/a.wcl").write_text("a = 1")
    doc = wcl.parse_file(tmp_path / "main.wcl")
    assert doc.values == wcl.parse('import "main.wcl"', root_dir=tmp_path).values == {"a": 1}
    assert tmp_path / "parts/a.wcl" in doc.files_read and tmp_path / "parts" in doc.folders_read
    assert wcl.parse_file("m.wcl", files={Path("m.wcl"): "b = 2"}).values == {"b": 2}
    with pytest.raises(FileNotFoundError):
        wcl.parse_file(tmp_path / "none.wcl")
    with pytest.raises(IsADirectoryError):
        wcl.parse_file(tmp_path)


def test_libraries(tmp_path, monkeypatch):
    (tmp_path / "wcl/lib").mkdir(parents=True)
    (tmp_path / "wcl/lib/mine.wcl").write_text("a = 1")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert wcl.list_libraries()[0] == tmp_path / "wcl/lib/mine.wcl"
    assert wcl.parse("import <mine.wcl>", no_default_lib_paths=True).has_errors


def test_variables_selecting_and_redacting():
    program = wcl.Vm(timeout=timedelta(minutes=1)).compile("@sensitive key = v\nother = 1 / n")
    given = [(1, 2), {3, 2}, Path("a/b"), MappingProxyType({"k": None})]
    assert program.run({"v": given, "n": 0}, select="key").values == [[1, 2], [2, 3], "a/b", {"k": None}]
    assert program.run({"v": 1, "n": 1}).dumps("compact-json", redact=True) == '{"key":"<redacted>","other":1}\n'


def cyclic():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    ("exception", "call"),
    [
        (TypeError, lambda: wcl.parse(None)),
        (TypeError, lambda: wcl.parse("", allow_import=False)),
        (TypeError, lambda: wcl.parse("", allow_imports="no")),
        (TypeError, lambda: wcl.parse("", max_memory="1G")),
        (TypeError, lambda: wcl.parse("", lib_paths="lib")),
        (TypeError, lambda: wcl.parse("", functions={"f": 1})),
        (TypeError, lambda: wcl.parse("", variables={"v": object()})),
        (TypeError, lambda: wcl.parse("", variables={"v": {1: 2}})),
        (TypeError, lambda: wcl.parse("", canceller=True)),
        (ValueError, lambda: wcl.parse("", max_memory=-1)),
        (ValueError, lambda: wcl.parse("", variables={"v": cyclic()})),
        (ValueError, lambda: wcl.parse("", variables={"v": "\ud800"})),
        (ValueError, lambda: wcl.parse_file("a\0b")),
        (ValueError, lambda: wcl.parse("").query("a\0b")),
        (ValueError, lambda: wcl.parse("").dumps("xml")),
        (OverflowError, lambda: wcl.parse("", variables={"v": 2**63})),
    ],
)
def test_wrong_arguments(exception, call):
    with pytest.raises(exception):
        call()


@pytest.mark.parametrize("result", [object(), float("nan"), 2**64, cyclic()])
def test_a_bad_result_is_a_diagnostic(result):
    assert wcl.parse("x = f()", functions={"f": lambda _: result}).errors[0].code == "E056"


def test_a_host_function_may_evaluate_and_may_exit():
    assert wcl.parse("x = f()", functions={"f": lambda _: wcl.parse("y = 1").values}).values == {"x": {"y": 1}}
    with pytest.raises(SystemExit):
        wcl.parse("x = f()", functions={"f": lambda _: sys.exit()})


def test_host_functions_that_evaluate_without_end_get_a_diagnostic():
    functions = {"again": lambda _: wcl.parse("x = again()", functions=functions).values}
    assert "RecursionError" in wcl.parse("x = again()", functions=functions).errors[0].message


def test_a_cycle_through_a_host_function_is_collected():
    class Owner:
        def one(self, _):
            return 1

    owner = Owner()
    owner.doc = wcl.parse("a { n = 1 }", functions={"one": owner.one})
    gc.collect()
    assert owner.doc.query("a | .n == one() | .n") == [1]
    reference = weakref.ref(owner)
    del owner
    gc.collect()
    assert reference() is None


def parse_endless(action, **options):
    """Another thread does `action` during the run, which it can only while the GIL is released."""
    timer = threading.Timer(0.05, action)
    return wcl.parse(ENDLESS, functions={"started": lambda _: timer.start() or 90}, **options)


def test_cancelling():
    canceller = wcl.Canceller()
    assert parse_endless(canceller.cancel, canceller=canceller).errors[0].code == "E057"
    assert canceller.cancelled


@pytest.fixture
def on_ctrl_c():
    before = signal.getsignal(signal.SIGINT)
    yield lambda handler: signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGINT, before)


def test_ctrl_c(on_ctrl_c):
    on_ctrl_c(signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        parse_endless(lambda: signal.raise_signal(signal.SIGINT))


def test_a_signal_handler_that_returns_spoils_no_run(on_ctrl_c):
    seen = []
    on_ctrl_c(lambda *_: seen.append(1))
    functions = {"started": lambda _: (seen or signal.raise_signal(signal.SIGINT), 20)[1]}
    assert wcl.parse(ENDLESS, functions=functions).values == {"x": 6765}
    assert seen == [1]


def test_exit_while_a_daemon_thread_runs():
    script = """
import threading, time, wcl
def work():
    while True:
        wcl.parse("x = 1").values
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_memory_stays_flat():
    program = wcl.Vm(functions={"f": lambda args: args}).compile("a b { x = f(v), y = 1 / n }")

    def resident_after(runs):
        for i in range(runs):
            doc = program.run({"v": "text" * 20, "n": i % 10})
            assert doc.has_errors or doc.values
        return int(Path("/proc/self/statm").read_text().split()[1]) * 4096

    before = resident_after(10_000)
    assert resident_after(100_000) - before < 3_000_000


def test_the_package_brings_the_command_and_the_lexer():
    printed = subprocess.check_output([Path(sysconfig.get_path("scripts")) / "wcl", "--version"], text=True)
    assert wcl.__version__ in printed
    assert type(get_lexer_for_filename("main.wcl")).__name__ == "WclLexer"
