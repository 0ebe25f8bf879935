"""The program when the system lets it down: full disks, closed pipes, odd files, and a lack of memory."""

import json
import os
import resource
import signal
import subprocess
import time

import pytest
from case_file import HANG_SECONDS, run_wcl

LARGE = "marks = range(0, 200000)\ndock d { depth = 4 }\n"
READERS = ['import "NAME"', 'x = import_raw("NAME")', 'x = import_table("NAME")', 'x = import_raw("" + "NAME")',
           'let n = lower("") + "NAME"\nx = import_table(n)']
PRINTERS = [["eval", "main.wcl"], ["eval", "main.wcl", "--format", "yaml"], ["query", "main.wcl", "dock"],
            ["convert", "main.wcl", "--to", "wcl"], ["convert", "in.json"], ["--help"]]


def run(wcl, folder, *arguments, limits=None, **options):
    def restrict():
        for kind, value in (limits or {}).items():
            resource.setrlimit(kind, (value, value))

    return subprocess.run([wcl, *arguments], cwd=folder, preexec_fn=restrict, timeout=HANG_SECONDS, text=True,
                          **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def large(folder):
    (folder / "main.wcl").write_text(LARGE)
    (folder / "in.json").write_text('{"depth": 4}')
    return folder


@pytest.mark.parametrize("arguments", PRINTERS, ids=" ".join)
def test_full_disk(arguments, wcl, large):
    with open("/dev/full", "w") as full:
        done = run(wcl, large, *arguments, stdout=full)
    assert (done.returncode, done.stderr) == (2, "error: cannot write the output: No space left on device\n")


@pytest.mark.parametrize("arguments", PRINTERS, ids=" ".join)
def test_closed_pipe(arguments, wcl, large):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(wcl, large, *arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")


def test_exit_status_holds_when_diagnostics_cannot_be_written(wcl, folder):
    with open("/dev/full", "w") as full:
        assert run(wcl, folder, "eval", "-", input="a = nowhere", stderr=full).returncode == 1


def test_closed_standard_streams_do_not_reach_a_result(wcl, folder):
    (folder / "main.wcl").write_text("let spare = 1\na = 1\n")
    done = run("sh", folder, "-c", '"$0" eval main.wcl --compact --timings -o out.json <&- >&- 2>&-', wcl)
    assert (done.returncode, (folder / "out.json").read_text()) == (0, '{"a":1}\n')
    assert run("sh", folder, "-c", '"$0" eval main.wcl >&-', wcl).returncode == 2


def test_slow_reader_of_a_nonblocking_pipe_gets_everything(wcl, large):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with subprocess.Popen([wcl, "eval", "main.wcl"], cwd=large, stdout=writer) as process, open(reader) as pipe:
        os.close(writer)
        time.sleep(0.2)
        assert len(json.load(pipe)["marks"]) == 200000
    assert process.returncode == 0


def test_file_stays_whole_if_its_replacement_does_not_fit(wcl, large):
    (large / "out.json").write_text("old")
    done = run(wcl, large, "eval", "main.wcl", "-o", "out.json", limits={resource.RLIMIT_FSIZE: 100_000})
    assert done.returncode == 2 and "cannot write `out.json`" in done.stderr
    assert (large / "out.json").read_text() == "old"
    assert names(large) == ["in.json", "main.wcl", "out.json"]


def test_file_stays_whole_if_the_program_is_interrupted(wcl, large):
    (large / "out.json").write_text("old")
    # Nobody reads this, so the program waits with the result in its temporary file.
    os.mkfifo(large / "out.d")
    before = names(large)
    with subprocess.Popen([wcl, "eval", "main.wcl", "-o", "out.json", "--depfile", "out.d"], cwd=large) as process:
        while process.poll() is None and not any(path.stat().st_size for path in large.glob(".wcl-*")):
            time.sleep(0.01)
        process.terminate()
    assert process.returncode == -signal.SIGTERM
    assert ((large / "out.json").read_text(), names(large)) == ("old", before)


def test_output_keeps_a_link_a_mode_and_an_unchanged_file(wcl, large):
    real = large / "real.json"
    real.write_text("old")
    real.chmod(0o640)
    (large / "out.json").symlink_to("real.json")
    assert run(wcl, large, "eval", "main.wcl", "-o", "out.json").returncode == 0
    assert (large / "out.json").is_symlink() and real.stat().st_mode & 0o777 == 0o640
    whole = real.read_text()
    assert whole == run(wcl, large, "eval", "main.wcl").stdout

    os.utime(real, ns=(1, 1))
    run(wcl, large, "eval", "main.wcl", "-o", "out.json")
    assert real.stat().st_mtime_ns == 1
    for old in (whole + "more", whole[:-5], whole[:-5] + "?" * 5):
        real.write_text(old)
        run(wcl, large, "eval", "main.wcl", "-o", "out.json")
        assert real.read_text() == whole


@pytest.mark.parametrize("flags", ["-o main.wcl", "-o alias", "-o out --depfile main.wcl", "-o out --depfile out",
                                   "-o .", "-o absent/out", "-o loop"])
def test_output_that_cannot_or_must_not_be_written(flags, wcl, large):
    (large / "alias").symlink_to("main.wcl")
    (large / "loop").symlink_to("loop")
    before = names(large)
    done = run(wcl, large, "eval", "main.wcl", *flags.split())
    assert done.returncode == 2 and done.stderr.startswith("error: ")
    assert ((large / "main.wcl").read_text(), names(large)) == (LARGE, before)


def test_file_that_shrinks_while_it_is_in_use(wcl, folder):
    source = folder / "main.wcl"
    source.write_text("".join(f'a{i} = "{"x" * 1000}"\n' for i in range(4000)))
    with subprocess.Popen([wcl, "eval", "main.wcl"], cwd=folder, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        process.stdout.read(1)
        os.truncate(source, 0)
        _, errors = process.communicate(timeout=HANG_SECONDS)
    assert process.returncode == 2 and b"cut short" in errors


@pytest.fixture
def odd_files(folder):
    (folder / "folder").mkdir()
    os.mkfifo(folder / "pipe")
    (folder / "device").symlink_to("/dev/zero")
    (folder / "loop").symlink_to("pool")
    (folder / "pool").symlink_to("loop")
    (folder / "dangling").symlink_to("absent")
    return folder


@pytest.mark.parametrize("name", ["folder", "pipe", "device", "loop", "dangling"])
def test_what_is_no_regular_file(name, wcl, odd_files):
    for arguments in (["eval", name], ["validate", name], ["convert", name, "--from", "json"],
                      ["eval", "-", "--var-file", name], ["validate", "-", "--schema", name]):
        outcome = run_wcl(wcl, odd_files, *arguments)
        assert outcome.status == 2 and name in outcome.stderr, (arguments, outcome)
    for reader in READERS:
        (odd_files / "main.wcl").write_text(reader.replace("NAME", name))
        outcome = run_wcl(wcl, odd_files, "eval", "main.wcl", "--root", "/")
        assert outcome.status == 1 and outcome.has_codes("error", ["E01"]), (reader, outcome)


def test_globs_and_folders_pass_through_loops_and_pipes(wcl, odd_files):
    (odd_files / "folder/up").symlink_to("..")
    (odd_files / "folder/a.wcl").write_text("dock a { }")
    (odd_files / "main.wcl").write_text('import "**/a.wcl"')
    assert run_wcl(wcl, odd_files, "query", "main.wcl", "dock").stdout == "dock#a\n"
    os.mkfifo(odd_files / "folder/b.wcl")
    assert run_wcl(wcl, odd_files, "query", "--recursive", "folder", "dock").stdout == "dock#a\n"


def test_file_without_permission(wcl, folder):
    (folder / "main.wcl").write_text('import? "locked.wcl"')
    (folder / "locked.wcl").touch(mode=0)
    # Root reads anything, unless it gives up the capabilities to.
    prefix = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else ["env"]
    if subprocess.run([*prefix, "true"], capture_output=True).returncode != 0:
        pytest.skip("root cannot give up its capabilities here")
    for file, status in (("main.wcl", 1), ("locked.wcl", 2)):
        done = run(prefix[0], folder, *prefix[1:], wcl, "eval", file)
        assert done.returncode == status and "Permission denied" in done.stderr


@pytest.mark.parametrize("path", ["../secret.wcl", "inner/../../secret.wcl", "TOP/secret.wcl", "link.wcl",
                                  "exit/secret.wcl", "exit/jail/../secret.wcl", "../jail-2/secret.wcl",
                                  "../absent.wcl"])
def test_root_jail(path, wcl, folder):
    for name in ("jail/inner", "jail-2"):
        (folder / name).mkdir(parents=True)
    for name in ("secret.wcl", "jail-2/secret.wcl"):
        (folder / name).write_text('word = "quince"\n')
    (folder / "jail/link.wcl").symlink_to("../secret.wcl")
    (folder / "jail/exit").symlink_to("..")
    path = path.replace("TOP", str(folder))
    globs = [] if "absent" in path else [f'import "{path.replace(".wcl", ".w*")}"']
    for text in [reader.replace("NAME", path) for reader in [*READERS, 'import? "NAME"']] + globs:
        (folder / "jail/main.wcl").write_text(text)
        outcome = run_wcl(wcl, folder, "eval", "jail/main.wcl")
        assert outcome.has_codes("error", ["E011"]) and "quince" not in str(outcome), (text, outcome)


HUNGRY = {
    "values": "x = len(sort(map(range(0, 30000000), str)))",
    "blocks": "for i in range(0, 5000000) { cell c${i} { n = i } }",
    "source": "".join(f"a{i} = a{i + 1} + 1\n" for i in range(1_000_000)),
}


@pytest.mark.parametrize("name", HUNGRY)
@pytest.mark.parametrize("mebibytes", [64, 100])
def test_failed_allocation(name, mebibytes, wcl, folder, sanitized):
    if sanitized:
        pytest.skip("a sanitizer needs the address space")
    (folder / "main.wcl").write_text(HUNGRY[name])
    done = run(wcl, folder, "eval", "main.wcl", limits={resource.RLIMIT_AS: mebibytes << 20})
    assert (done.returncode, done.stdout) == (1, "") and "error[E057]" in done.stderr, done.stderr[:500]


GROWING = {
    "names": "".join(f"a{i} = a{i + 1} + 1\n" for i in range(50_000)) + "a50000 = 1",
    "ids": 'for i in range(0, 20000) { cell c${i} { n = i } }\nx = ref("c7").n + len(query(cell | .n == 7))',
    "sets": "x = len(distinct(map(range(0, 40000), str)))\ny = len(map(map(range(0, 20000), i => [str(i), i])))",
}


@pytest.mark.parametrize("name", GROWING)
def test_memory_limit_may_strike_anywhere(name, wcl, folder):
    (folder / "main.wcl").write_text(GROWING[name])
    statuses = set()
    for step in range(70):
        outcome = run_wcl(wcl, folder, "validate", "main.wcl", "--max-memory", str(int(50_000 * 1.11**step)))
        assert outcome.status == 0 or (outcome.status == 1 and outcome.has_codes("error", ["E057"])), (step, outcome)
        statuses.add(outcome.status)
    assert statuses == {0, 1}


def test_threads_that_cannot_start(wcl, folder, sanitized):
    if sanitized:
        pytest.skip("a sanitizer needs the address space")
    for part in range(200):
        (folder / f"part{part}.wcl").write_text("".join(f"cell c{part}-{i} {{ n = {i} }}\n" for i in range(300)))
    (folder / "rows.csv").write_text("a,b\n" + "one,two\n" * 500_000)
    (folder / "main.wcl").write_text('import "part*.wcl"\nrows = import_table("rows.csv")\n')
    # Each thread would get a stack as large as the limit for the first, which leaves no room for one.
    limits = {resource.RLIMIT_STACK: 2 << 30, resource.RLIMIT_AS: 1 << 30}
    done = run(wcl, folder, "eval", "main.wcl", "--compact", "--jobs", "4", limits=limits)
    assert done.returncode == 0, done.stderr
    assert done.stdout == run(wcl, folder, "eval", "main.wcl", "--compact", "--jobs", "1").stdout
