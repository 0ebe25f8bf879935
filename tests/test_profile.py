"""`--profile` names the lines that took the time, and what their loops did. Only counts are asserted exactly."""

import re

import pytest
from case_file import run_wcl

ROWS = 'let rows = map(range(0, 4000), i => {id: i, name: "n${i}"})\n'


@pytest.fixture
def profile(wcl, folder):
    def run(text, *flags):
        (folder / "main.wcl").write_text(text)
        outcome = run_wcl(wcl, folder, "eval", "main.wcl", "--profile", *flags)
        found = re.findall(r"^ *[\d.]+% +(\S+)  main.wcl:(\d+)(.*)", outcome.stderr, re.M)
        return outcome, {int(line): (runs, remarks.strip()) for runs, line, remarks in found}

    return run


def test_the_hot_line_comes_first_and_the_result_is_the_same(profile, wcl, folder):
    outcome, lines = profile('cheap = 1\ndear = len(distinct(map(range(0, 100000), i => sha256("${i}"))))\n')
    assert next(iter(lines.items())) == (2, ("1", "(100000 loop rounds)"))
    assert outcome.stdout == run_wcl(wcl, folder, "eval", "main.wcl").stdout


def test_a_line_in_a_loop_is_counted_for_each_round(profile):
    _, lines = profile('for i in range(0, 30000) {\n  job j${i} {\n    digest = sha256(repeat("${i}", 200))\n  }\n}\n')
    assert lines[3] == ("30000", "")


def test_a_lookup_that_scans(profile):
    block = 'a x${i} { n = len(filter(rows, r => contains(r.name, "${i}"))) }'
    _, lines = profile(ROWS + f"for i in range(0, 100) {{\n  {block}\n}}")
    assert lines[3] == ("100", "(scans 400000 items)")


def test_a_lookup_that_uses_an_index(profile):
    _, lines = profile(ROWS + "x = sum(map(range(0, 300000), i =>\n  len(filter(rows, r => r.id == i))))")
    assert lines[3][1] == "(uses an index)"


def test_a_run_that_hits_a_limit_is_profiled(profile):
    endless = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, 90)\n"
    outcome, lines = profile(endless, "--timeout", "0.5")
    assert outcome.has_codes("error", ["E057"]) and next(iter(lines)) == 1


def test_no_secret_is_quoted(profile):
    outcome, lines = profile('a { key = len(map(range(0, 100000), i => sha256("quince${i}"))) @sensitive }')
    assert 1 in lines and "quince" not in outcome.stderr


def test_lines_of_one_shape_are_told_apart(profile):
    body = "".join(f'    a{n} = sha256(repeat("${{i}}", {size}))\n' for n, size in enumerate([2, 3, 4, 2000, 5]))
    _, lines = profile(f"for i in range(0, 5000) {{\n  job j${{i}} {{\n{body}  }}\n}}\n")
    assert next(iter(lines.items())) == (6, ("5000", ""))


def test_the_work_of_the_top_level_is_not_laid_on_its_last_block(profile):
    loop = "for i in range(0, 300000) {\n  job j${i} {}\n}\n"
    outcome, _ = profile(loop + "last { size = 1, n = len(range(0, 2 + size)) }\n")
    assert re.search(r"% +-  the top level", outcome.stderr)
    assert not re.search(r"\d\d\.\d% +\S+  main.wcl:4", outcome.stderr)


def test_the_checks_of_a_block_count_for_its_header(profile):
    _, lines = profile("all {\n  for i in range(0, 300000) {\n    job j${i} {}\n  }\n}\n")
    assert lines[1] == ("-", "")
