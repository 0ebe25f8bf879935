"""What a person at a terminal sees: colour, the progress line, help, the man page and completions."""

import contextlib
import os
import pty
import re
import shlex
import signal
import subprocess

import pytest
from case_file import run_wcl

ENDLESS = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, 90)\n"
CLEAR = "\r\x1b[K"


def on_terminal(wcl, folder, *arguments, interrupt_at=None, **environment):
    screen, device = pty.openpty()
    shown = b""
    with subprocess.Popen([wcl, *arguments], cwd=folder, stdout=device, stderr=device,
                          env=os.environ | {"TERM": "xterm"} | environment) as process:
        os.close(device)
        with contextlib.suppress(OSError):
            while piece := os.read(screen, 4096):
                shown += piece
                if interrupt_at and interrupt_at.encode() in shown:
                    process.terminate()
    os.close(screen)
    return process.returncode, shown.decode()


@pytest.fixture
def commands(wcl, folder):
    found = re.findall(r"^  (?!wcl)([a-z]+)  ", run_wcl(wcl, folder, "--help").stdout, re.M)
    assert "eval" in found
    return found


def test_colour_only_on_a_terminal(wcl, folder):
    (folder / "main.wcl").write_text("a = nowhere")
    assert "\x1b[1;31merror[E040]" in on_terminal(wcl, folder, "eval", "main.wcl")[1]
    for environment in ({"NO_COLOR": "1"}, {"TERM": "dumb"}):
        assert on_terminal(wcl, folder, "eval", "main.wcl", **environment)[1].startswith("error[E040]")
    assert on_terminal(wcl, folder, "eval", "main.wcl", "--diagnostics", "json")[1].startswith("{")
    assert "\x1b" not in run_wcl(wcl, folder, "eval", "main.wcl").stderr


def test_progress_spans_files_and_is_erased_before_a_diagnostic(wcl, folder):
    (folder / "slow.wcl").write_text(ENDLESS)
    status, shown = on_terminal(wcl, folder, "validate", *["slow.wcl"] * 4, "--timeout", "0.6", NO_COLOR="1")
    assert status == 1
    assert re.search(rf"{re.escape(CLEAR)}evaluating slow.wcl: \d s{re.escape(CLEAR)}(\r\n)?error\[E057\]", shown)


def test_progress_is_erased_by_an_interrupt(wcl, folder):
    (folder / "slow.wcl").write_text(ENDLESS)
    status, shown = on_terminal(wcl, folder, "eval", "slow.wcl", "--timeout", "60", interrupt_at="1 s")
    assert status == -signal.SIGTERM
    assert shown.startswith(f"{CLEAR}evaluating slow.wcl: 1 s") and shown.endswith(CLEAR)


def test_no_progress_in_a_log(wcl, folder):
    outcome = run_wcl(wcl, folder, "eval", "-", "--timeout", "1.2", stdin=ENDLESS)
    assert outcome.stderr.startswith("error[E057]") and "\r" not in outcome.stderr


def test_help_fits_a_screen_and_ends_with_examples(wcl, folder, commands):
    for arguments in [["--help"], ["help", "flags"], ["help", "limits"],
                      *([command, "--help"] for command in commands)]:
        text = run_wcl(wcl, folder, *arguments).stdout
        lines = text.splitlines()
        assert len(lines) <= 24 and max(map(len, lines)) <= 80, text
        assert re.search(r"\nExamples:\n(  .*wcl .*\n)+\Z", text), text


def test_every_flag_is_in_the_reference_the_man_page_and_the_completions(wcl, folder, root, commands):
    pages = {shell: run_wcl(wcl, folder, "completions", shell).stdout for shell in ("bash", "zsh", "fish")}
    pages["fish"] = pages["fish"].replace(" -l ", " --")
    pages["man"] = run_wcl(wcl, folder, "help", "--man").stdout.replace("\\-", "-")
    pages["docs/cli.md"] = (root / "docs/cli.md").read_text()
    for command in commands:
        flags = re.findall(r"--[a-z-]+", run_wcl(wcl, folder, command, "--help").stdout.partition("Examples")[0])
        assert [(name, word) for name, page in pages.items() for word in [command, *flags] if word not in page] == []


@pytest.mark.parametrize(("line", "wanted"), [
    ("wcl val", "validate"), ("wcl eval x --comp", "--compact"), ("wcl eval --format to", "toml"),
    ("wcl completions f", "fish"), ("wcl validate x --deny null", "null_in_text"),
])
def test_bash_completes(line, wanted, wcl):
    script = f"""source <({shlex.quote(wcl)} completions bash)
        COMP_WORDS=({line}) COMP_CWORD={line.count(" ")}
        _wcl
        echo "${{COMPREPLY[@]}}" """
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout == wanted + "\n"
