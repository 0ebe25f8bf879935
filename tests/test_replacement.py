"""A file that a command changes stays the same file in every other way."""

import os
import struct
import subprocess

import pytest
from case_file import HANG_SECONDS, run_wcl

ACCESS_LIST = struct.pack("<I", 2) + b"".join(
    struct.pack("<HHi", *entry) for entry in [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (0x10, 4, -1), (0x20, 0, -1)])
# Each turns `file`, which holds OLD, into the text beside it.
OLD = "x   =   100000\n"
WRITERS = {"eval main.wcl --compact -o file": '{"x":1}\n', "fmt -w file": "x = 100000\n",
           "set file x 1234567890": "x   =   1234567890\n"}


@pytest.fixture
def file(folder):
    (folder / "main.wcl").write_text("x = 1\n")
    (folder / "file").write_text(OLD)
    return folder / "file"


@pytest.fixture(params=WRITERS)
def command(request):
    return request.param


def shell(wcl, folder, script, prefix=()):
    if prefix and subprocess.run([*prefix, "true"], capture_output=True).returncode != 0:
        pytest.skip(f"{prefix[0]} is not permitted here")
    done = subprocess.run([*prefix, "sh", "-ec", script.replace("wcl ", '"$0" ', 1), wcl], cwd=folder,
                          capture_output=True, text=True, timeout=HANG_SECONDS)
    assert done.returncode == 0, done.stderr
    assert not list(folder.glob(".wcl-*"))


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except OSError:
        pytest.skip(f"the file system has no {name}")


@pytest.mark.parametrize("name", ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2", "/dev/../dev/stderr", "alias"])
@pytest.mark.parametrize("redirection", [">", ">>"])
def test_stream_is_continued(name, redirection, wcl, folder, file):
    (folder / "alias").symlink_to("/dev/stderr")
    shell(wcl, folder, f"(echo before >&2; wcl eval main.wcl --compact -o {name}; echo after >&2) 2{redirection}log")
    assert (folder / "log").read_text() == 'before\n{"x":1}\nafter\n'


@pytest.mark.parametrize("name, value", [("system.posix_acl_access", ACCESS_LIST), ("user.origin", b"kept")])
def test_attribute_is_kept(name, value, command, wcl, folder, file):
    set_attribute(file, name, value)
    shell(wcl, folder, f"wcl {command}")
    assert (file.read_text(), os.getxattr(file, name)) == (WRITERS[command], value)


def test_access_list_of_the_folder_is_not_gained(wcl, folder, file):
    set_attribute(folder, "system.posix_acl_default", ACCESS_LIST)
    shell(wcl, folder, "wcl eval main.wcl -o file")
    assert "system.posix_acl_access" not in os.listxattr(file)


def test_hard_links_stay_one_file(command, wcl, folder, file):
    os.link(file, folder / "twin")
    shell(wcl, folder, f"wcl {command}")
    assert (folder / "twin").read_text() == WRITERS[command] and file.samefile(folder / "twin")


def test_hard_linked_file_outlives_a_failure(wcl, folder, file):
    os.link(file, folder / "twin")
    assert run_wcl(wcl, folder, "eval", "main.wcl", "-o", "file", "--depfile", "absent/d").status == 2
    assert file.read_text() == OLD


def test_file_in_a_closed_folder(command, wcl, folder, file):
    folder.chmod(0o555)
    try:
        shell(wcl, folder, f"wcl {command}", ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else [])
    finally:
        folder.chmod(0o755)
    assert file.read_text() == WRITERS[command]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make a file of someone else's")
@pytest.mark.parametrize("prefix", [[], ["setpriv", "--bounding-set=-chown"]])
def test_owner_is_kept(prefix, wcl, folder, file):
    os.chown(file, 1234, 1235)
    shell(wcl, folder, "wcl eval main.wcl --compact -o file", prefix)
    assert (file.read_text(), file.stat().st_uid, file.stat().st_gid) == ('{"x":1}\n', 1234, 1235)


def test_mount_point_is_written_through(wcl, folder, file):
    (folder / "behind").write_text(OLD)
    shell(wcl, folder, "mount --bind behind file; wcl eval main.wcl --compact -o file", ["unshare", "--mount"])
    assert ((folder / "behind").read_text(), file.read_text()) == ('{"x":1}\n', OLD)


@pytest.mark.parametrize("output, depfile", [("file", "./file"), ("file", "twin"), ("file", "alias"),
                                             ("new", "./new"), ("new", "dangling"), ("here/new", "new")])
def test_depfile_is_not_the_output(output, depfile, wcl, folder, file):
    os.link(file, folder / "twin")
    for link, target in (("alias", "file"), ("dangling", "new"), ("here", ".")):
        (folder / link).symlink_to(target)
    outcome = run_wcl(wcl, folder, "eval", "main.wcl", "-o", output, "--depfile", depfile)
    assert outcome.status == 2 and "the same file" in outcome.stderr
    assert file.read_text() == OLD and not (folder / "new").exists()
