"""wcl-bench keeps working. Nothing here depends on how long anything takes."""

import json
import subprocess
from pathlib import Path

import pytest
from case_file import run_wcl

ONCE = ["--benchmark_min_time=0.000001", "--benchmark_format=json"]


def bench(build_dir: Path, *arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([build_dir / "wcl-bench", *map(str, arguments)], capture_output=True, text=True)


def results(done: subprocess.CompletedProcess[str]) -> list[dict[str, object]]:
    benchmarks = json.loads(done.stdout)["benchmarks"] if done.stdout else []
    assert done.returncode == 0, [done.stderr, *(row for row in benchmarks if row.get("error_occurred"))]
    return benchmarks


def test_every_benchmark_runs_at_a_small_size(build_dir: Path) -> None:
    rows = results(bench(build_dir, "--scale=0.005", *ONCE))
    assert {str(row["name"]).partition("/")[0] for row in rows} == {
        "parse", "compile", "run", "json", "eval", "pretty-json", "yaml", "toml", "rerun", "command", "import"}
    assert all(row["bytes_per_second"] for row in rows)
    # The readers of data formats are measured in bytes alone.
    assert all(row["items_per_second"] for row in rows if not str(row["name"]).startswith("import/"))
    assert any(row.get("peak_memory") for row in rows)


def test_a_users_document_is_measured_by_phase(build_dir: Path, folder: Path) -> None:
    (folder / "main.wcl").write_text("x = given * 2")
    (folder / "given.json").write_text('{"given": 21}')
    rows = results(bench(build_dir, folder / "main.wcl", "--var-file", folder / "given.json", *ONCE))
    assert [str(row["name"]).partition("/")[0] for row in rows] == ["parse", "compile", "run", "json", "eval"]

    faulty = bench(build_dir, folder / "main.wcl")
    assert faulty.returncode == 2 and "E040" in faulty.stderr


def test_a_seed_fixes_the_workloads(build_dir: Path, folder: Path) -> None:
    texts = []
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        assert bench(build_dir, "--scale=0.001", "--seed", seed, "--write-workloads", folder / name).returncode == 0
        texts.append((folder / name / "data/main.wcl").read_text())
    assert texts[0] == texts[1] != texts[2]


def test_a_comparison_fails_only_for_more_work(build_dir: Path, folder: Path, sanitized: bool) -> None:
    if sanitized:
        pytest.skip("Valgrind cannot run a sanitized program")
    document, baseline = folder / "main.wcl", folder / "baseline.txt"
    document.write_text("x = sum(map(range(0, 20000), n => n * n % 7))")
    assert bench(build_dir, document, "--save", baseline).returncode == 0
    assert bench(build_dir, document, "--compare", baseline).returncode == 0

    document.write_text("x = sum(map(range(0, 22000), n => n * n % 7))")
    slower = bench(build_dir, document, "--compare", baseline)
    assert slower.returncode == 1 and "SLOWER" in slower.stdout
    assert bench(build_dir, document, "--compare", baseline, "--threshold=20").returncode == 0


@pytest.mark.parametrize("text", ["", "{}", 'wcl-bench-baseline-1 perf 1 1\n"eval/data" many\n'])
def test_a_damaged_baseline_is_refused(text: str, build_dir: Path, folder: Path) -> None:
    (folder / "baseline.txt").write_text(text)
    done = bench(build_dir, "--compare", folder / "baseline.txt")
    assert done.returncode == 2 and "not a baseline" in done.stderr


def test_threads_change_no_workload(build_dir: Path, wcl: str, folder: Path) -> None:
    subprocess.run([build_dir / "wcl-bench", "--scale=0.3", "--write-workloads", folder], check=True)
    workloads = sorted(folder.iterdir())
    assert workloads
    for workload in workloads:
        one, two = (run_wcl(wcl, workload, "eval", "--compact", "main.wcl", "--jobs", jobs) for jobs in "12")
        is_same = one == two
        assert one.status == 0 and is_same, workload.name
