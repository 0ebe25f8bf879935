"""Runs examples/environments with the real Ninja and Make."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from case_file import HANG_SECONDS, run_wcl

BOTH = ["production", "staging"]


@pytest.fixture
def project(root, folder):
    return Path(shutil.copytree(root / "examples/environments", folder / "a project",
                                ignore=shutil.ignore_patterns("out")))


@pytest.fixture(params=["ninja", "make"])
def build(request, wcl, project):
    """Gives the stages that were evaluated."""

    def run(status=0):
        done = subprocess.run([request.param, "-j2"], cwd=project, capture_output=True, text=True,
                              env=os.environ | {"PATH": f"{Path(wcl).parent}:{os.environ['PATH']}"},
                              timeout=HANG_SECONDS)
        assert bool(done.returncode) == bool(status), done.stdout + done.stderr
        # A change must be stamped later than what was just built, on a coarse clock too.
        clock = project.parent / "clock"
        clock.touch()
        built = clock.stat().st_mtime_ns
        while clock.stat().st_mtime_ns == built:
            time.sleep(0.002)
            clock.touch()
        return sorted(re.findall(r"wcl out/(\w+)\.yaml", done.stdout))

    return run


def test_rebuilds_exactly_what_changed(build, project):
    result = project / "out/production.yaml"
    assert build() == BOTH
    assert "replicas: 8" in result.read_text()
    assert build() == []

    stage = project / "config/stages/production.wcl"
    stage.write_text(stage.read_text().replace("= 4", "= 5"))
    assert build() == ["production"]
    assert "replicas: 10" in result.read_text()

    (project / "config/common.wcl").touch()
    assert build() == BOTH
    assert build() == []
    (project / "config/notes.txt").write_text("no document reads this")
    assert build() == []


@pytest.mark.parametrize("name", ["cache.wcl", "a cache #1 $HOME.wcl", "100% caché:2.wcl"])
def test_globbed_file_appears_changes_and_goes(name, build, project):
    result, added = project / "out/staging.yaml", project / "config/services" / name
    build()
    for replicas in (77, 78):
        added.write_text(f"service cache {{ replicas = {replicas} }}")
        assert build() == BOTH
        assert f"replicas: {replicas}" in result.read_text()
        assert build() == []
    added.unlink()
    assert build() == BOTH
    assert "cache" not in result.read_text()
    assert build() == []


def test_tables_and_optional_imports_are_inputs(build, project):
    (project / "config/stages/staging.wcl").write_text(
        'import? "../local/extra.wcl"\nlet name = lower("ZONES")\nzones = import_table("../${name}.csv")')
    (project / "config/local").mkdir()
    (project / "config/zones.csv").write_text("zone\nnorth\n")
    build()
    for name, text, word in (("zones.csv", "zone\nsouth\n", "south"), ("local/extra.wcl", "debug = true", "debug")):
        (project / "config" / name).write_text(text)
        assert build() == ["staging"]
        assert word in (project / "out/staging.yaml").read_text()


def test_failure_keeps_the_old_result_and_is_tried_again(build, project):
    build()
    result, stage = project / "out/staging.yaml", project / "config/stages/staging.wcl"
    old = result.read_text()
    stage.write_text(stage.read_text() + "bad = nowhere\n")
    build(status=1)
    build(status=1)
    assert result.read_text() == old


def test_depfile_names_variable_files_and_refuses_what_make_would_run(wcl, folder):
    (folder / "main.wcl").write_text('import "*.wcl"\nb = a')
    (folder / "vars.json").write_text('{"a": 1}')
    arguments = ["eval", "main.wcl", "--var-file", "vars.json", "-o", "out.json", "--depfile", "out.d"]
    assert run_wcl(wcl, folder, *arguments).status == 0
    depfile = (folder / "out.d").read_text()
    assert depfile == "out.json: \\\n  . \\\n  main.wcl \\\n  vars.json\n.:\nmain.wcl:\nvars.json:\n"

    (folder / "a; echo.wcl").write_text("c = 1")
    outcome = run_wcl(wcl, folder, *arguments)
    assert outcome.status == 2 and "a; echo.wcl" in outcome.stderr
    assert (folder / "out.d").read_text() == depfile and '"c"' not in (folder / "out.json").read_text()


def make_old(*paths):
    for path in paths:
        os.utime(path, (1, 1))


@pytest.mark.parametrize("link, text, targets", [
    ("pick.wcl", 'import "../pick.wcl"', ["one/v.wcl", "two/v.wcl"]),
    ("pick", 'import "../pick/v.wcl"', ["one", "two"]),
    ("pick", 'import "../pick/*.wcl"', ["one", "two"]),
    ("pick", 'v = import_raw(lower("../PICK/v.wcl"))', ["one", "two"]),
    ("hop/pick.wcl", 'import "../first.wcl"', ["../one/v.wcl", "../two/v.wcl"]),
])
def test_retargeted_link(link, text, targets, build, project):
    config = project / "config"
    for name in ("one", "two", "hop"):
        (config / name).mkdir()
        (config / name / "v.wcl").write_text(f'v = "from-{name}"')
        make_old(config / name / "v.wcl", config / name)
    (config / "first.wcl").symlink_to("hop/pick.wcl")
    (config / "stages/staging.wcl").write_text(text)
    for target, word in zip(targets, ["from-one", "from-two"]):
        (config / link).unlink(missing_ok=True)
        (config / link).symlink_to(target)
        assert "staging" in build()
        assert word in (project / "out/staging.yaml").read_text()
        assert build() == []


@pytest.mark.parametrize("near", ["near", "near/not/yet"])
def test_library_that_appears(near, build, project, folder, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(folder / near))
    monkeypatch.setenv("XDG_DATA_DIRS", str(folder / "far"))
    (folder / "near").mkdir()
    (project / "config/stages/staging.wcl").write_text("import <base.wcl>")
    for place in ("far", near):
        library = folder / place / "wcl/lib/base.wcl"
        library.parent.mkdir(parents=True)
        library.write_text(f'v = "{place}"')
        make_old(library)
        assert "staging" in build()
        assert place in (project / "out/staging.yaml").read_text()
        assert build() == []


@pytest.mark.parametrize("source", ["main.wcl", ".hidden.wcl", "[id].wcl", "100%.wcl"])
def test_ninja_rests_beside_its_sources_under_an_odd_folder(source, wcl, folder):
    top = folder / "R&D's"
    (top / "build").mkdir(parents=True)
    (top / source).write_text("x = 1")
    (top / "build/build.ninja").write_text(f"rule e\n command = {wcl} eval $in -o $out --depfile $out.d\n"
                                           f" depfile = $out.d\n restat = 1\nbuild o.json: e ../{source}\n")
    runs = [subprocess.run(["ninja"], cwd=top / "build", capture_output=True, text=True) for _ in range(2)]
    assert "warning" not in runs[0].stdout and runs[1].stdout == "ninja: no work to do.\n", runs


def test_name_that_ninja_cannot_read_gets_a_warning(wcl, folder):
    (folder / "R&D.wcl").write_text("x = 1")
    outcome = run_wcl(wcl, folder, "eval", "R&D.wcl", "-o", "o.json", "--depfile", "o.d")
    assert outcome.status == 0 and "Ninja may stop at the `&`" in outcome.stderr
