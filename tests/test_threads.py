"""The number of threads changes neither output nor diagnostics. Here even small documents are split among them."""

import random
import re
import resource
import subprocess
from pathlib import Path

import pytest
from case_file import Outcome, all_cases, run_wcl
from crowds import Crowd
from structures import Structure

CASES = [case for case in all_cases() if case.arguments[:1] == ["eval"] and "--jobs" not in case.arguments]
ENDLESS = "reduce(range(0, 100000), 0, (a, x) => reduce(range(0, 100000), a, (b, y) => (b * 31 + y) % 1009))"


@pytest.fixture(autouse=True)
def split_eagerly(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("WCL_SPLIT_EAGERLY", "1")


def same_on_any_threads(wcl: str, folder: Path, files: dict[str, str], *flags: str) -> Outcome:
    for name, text in files.items():
        (folder / name).write_text(text)
    alone = run_wcl(wcl, folder, "eval", "main.wcl", "--jobs", "1", *flags)
    for jobs in ("2", "7"):
        assert run_wcl(wcl, folder, "eval", "main.wcl", "--jobs", jobs, *flags) == alone
    return alone


@pytest.mark.parametrize("seed", range(60))
def test_blocks_that_read_each_other(seed, wcl, folder):
    flags = ["--no-optimize"] if seed % 4 == 0 else []
    outcome = same_on_any_threads(wcl, folder, Crowd(random.Random(seed), "").files(), *flags)
    assert outcome.status == 0, str(outcome)


@pytest.mark.parametrize("seed", range(20))
def test_structures(seed, wcl, folder):
    structure = Structure(random.Random(seed))
    outcome = same_on_any_threads(wcl, folder, {"main.wcl": "\n".join(structure.declarations)})
    assert outcome.status == 0, str(outcome)


def test_errors_in_many_blocks(wcl, folder):
    outcomes = [same_on_any_threads(wcl, folder, Crowd(random.Random(seed), "errors").files()) for seed in range(20)]
    assert sum(outcome.stderr.count("error[") > 3 for outcome in outcomes) >= 10


@pytest.mark.parametrize("seed", range(10))
def test_cycles_across_blocks(seed, wcl, folder):
    assert "E041" in same_on_any_threads(wcl, folder, Crowd(random.Random(seed), "cycles").files()).stderr


@pytest.mark.parametrize("limit", ["--max-iterations=150", "--max-loop-iterations=39"])
def test_a_limit_on_rounds_is_reached_midway(limit, wcl, folder):
    documents = [Crowd(random.Random(seed), "limits").files() for seed in range(15)]
    outcomes = [same_on_any_threads(wcl, folder, files, limit) for files in documents]
    assert sum("E028" in outcome.stderr for outcome in outcomes) >= 5


@pytest.mark.parametrize("megabytes", [3, 5, 8])
def test_the_limit_on_memory_is_reached_midway(megabytes, wcl, folder):
    text = "for i in range(0, 200) {\n  b x${i} { a = 1 }\n}\n"
    text += "".join(f"c y{i} {{ list = map(range(0, 20000), n => n + {i}) }}\n" for i in range(60))
    assert "E057" in same_on_any_threads(wcl, folder, {"main.wcl": text}, f"--max-memory={megabytes}M").stderr


def test_a_helper_that_runs_out_of_time_ends_the_run(wcl, folder):
    (folder / "main.wcl").write_text("".join(f"b x{i} {{ n = {i} + {ENDLESS} }}\n" for i in range(8)))
    outcome = run_wcl(wcl, folder, "eval", "main.wcl", "--jobs", "7", "--timeout", "0.2")
    assert outcome.has_codes("error", ["E057"])


def test_a_limit_in_one_helper_stops_the_others(wcl, folder):
    text = f"""for i in range(0, 8) {{
      b x${{i}} {{
        for k in range(0, i == 1 ? 50 : 1) {{ c {{ a = 1 }} }}
        n = i <= 1 ? 0 : {ENDLESS}
      }}
    }}"""
    outcome = same_on_any_threads(wcl, folder, {"main.wcl": text}, "--max-loop-iterations", "40")
    assert outcome.has_codes("error", ["E028"])


def test_a_remembered_result_hides_the_same_lints(wcl, folder):
    block = 'b x{} {{ n = len(filter(big, v => "${{v}}" == "q")) }}\n'
    text = "let big = map(range(0, 3000), n => n == 7 ? null : n)\n"
    text += "".join("@allow(null_in_text)\n" + block.format(i) for i in range(12)) + block.format(12)
    assert same_on_any_threads(wcl, folder, {"main.wcl": text}).status == 0


def test_blocks_that_a_selection_only_holds_warn_in_order(wcl, folder):
    text = """for i in range(0, 64) { t y${i} { s = "${i >= 20 ? null : 1}" } }
    g top {
      for i in range(0, 64) { u x${i} { e = i == 20 ? eval("1") : 0, r = ref("y${i}") } }
    }"""
    assert "round 21" in same_on_any_threads(wcl, folder, {"main.wcl": text}, "--select", "g.top").stderr


def test_a_chain_of_merges_copies_no_map_at_each_step(wcl, folder):
    chain = "".join(f"  let m{i + 1} = merge(m{i}, {{k{i}: n}})\n" for i in range(900))
    text = f"for n in range(0, 12) {{ b x${{n}} {{\n  let m0 = {{first: n}}\n{chain}  size = len(m900)\n}} }}\n"
    (folder / "main.wcl").write_text(text)
    outcome = run_wcl(wcl, folder, "eval", "main.wcl", "--jobs", "2", "--timings")
    assert float(re.search(r"^run .* ([\d.]+) MiB", outcome.stderr, re.MULTILINE)[1]) < 20


def test_threads_that_cannot_start_cost_only_time(wcl, folder, sanitized):
    if sanitized:
        pytest.skip("a sanitizer needs more address space")
    expected = same_on_any_threads(wcl, folder, Crowd(random.Random(1), "").files())

    def leave_no_room_for_a_stack():
        resource.setrlimit(resource.RLIMIT_STACK, (4 << 30, 4 << 30))
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    done = subprocess.run([wcl, "eval", "main.wcl", "--jobs", "7"], cwd=folder, capture_output=True, text=True,
                          preexec_fn=leave_no_room_for_a_stack, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (expected.status, expected.stdout, expected.stderr)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_case(case, wcl, folder):
    outcomes = []
    for jobs in ("1", "7"):
        (folder / "case").mkdir()
        case.write_files(folder / "case")
        outcomes.append(case.run(wcl, folder / "case", "--jobs", jobs))
        (folder / "case").rename(folder / jobs)
    assert outcomes[0] == outcomes[1]
