"""What the scripts install, on systems that are made of stand-in programs."""

import shutil
import subprocess
import sys

import pytest

PACKAGES = """\
# PURPOSE PACKAGE CHECK
build  cmake                 command:cmake
build  mold                  optional
build  libfmt-dev            module:fmt
build  libre2-dev            module:re2
test   libcatch2-dev|catch2  module:catch2
"""


@pytest.fixture
def install(root, folder):
    """Runs `install_packages` with a PATH that holds only the given programs and what the scripts cannot lack."""
    shutil.copytree(root / "scripts", folder / "scripts")
    (folder / "scripts/packages.txt").write_text(PACKAGES)
    (folder / "bin").mkdir()
    for name in ("dirname", "readlink", "env"):
        (folder / "bin" / name).symlink_to(shutil.which(name))

    def run(purposes, programs):
        for name, code in (programs | {"sudo": 'exec "$@"'}).items():
            (folder / "bin" / name).write_text(f"#!/bin/sh\n{code}\n")
            (folder / "bin" / name).chmod(0o755)
        return subprocess.run([shutil.which("bash"), "-c", f"source scripts/setup.sh; install_packages {purposes}"],
                              cwd=folder, env={"PATH": str(folder / "bin")}, capture_output=True, text=True)

    return run


def apt(installed, offered):
    return {
        "dpkg-query": "echo '" + "".join(f"<installed {name}>" for name in installed) + "<config-files libfmt-dev>'",
        "apt-cache": f'case " {offered} " in *" $2 "*) echo Candidate: 1.0;; *) echo "Candidate: (none)";; esac',
        "apt-get": 'echo "apt-get $*"',
    }


def test_without_apt_all_that_is_missing_is_listed(install):
    done = install("build", {"pkg-config": '[ "$2" = re2 ]'})
    assert done.returncode == 2
    assert [line.split()[:2] for line in done.stderr.splitlines()[1:]] == [["command", "cmake"], ["module", "fmt"]]


def test_without_apt_a_complete_system_goes_on(install):
    done = install("build test", {"pkg-config": "true", "cmake": "true"})
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("catch", ["catch2", "libcatch2-dev"])
def test_apt_installs_what_is_missing_by_the_name_that_it_offers(catch, install):
    done = install("build test", apt(["libre2-dev"], f"mold libfmt-dev catch2 {catch}") | {"cmake": "true"})
    assert done.returncode == 0
    assert done.stderr.endswith(f"--no-install-recommends mold libfmt-dev {catch}\n")


def test_building_installs_no_test_library(install):
    done = install("build", apt(["cmake", "mold", "libfmt-dev", "libre2-dev"], "catch2"))
    assert (done.returncode, done.stderr) == (0, "")


def test_a_package_that_apt_lacks_is_named(install):
    done = install("build", apt(["cmake", "mold"], "libfmt-dev"))
    assert done.returncode == 2
    assert done.stderr.endswith("apt offers no package named: libre2-dev\n")


def test_the_tests_fail_without_a_program_to_test(root, folder):
    done = subprocess.run([sys.executable, "-m", "pytest", "-x", f"--build-dir={folder}", "tests/test_usage.py"],
                          cwd=root, capture_output=True, text=True)
    assert done.returncode == 1
    assert "wcl is not built" in done.stdout
