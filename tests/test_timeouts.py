"""Work whose cost grows with its operands counts against the timeout. Each document would run for hours."""

import pytest
from case_file import run_wcl

TEXTS = 'let s = repeat("a", 16000000)\nlet both = [s, lower(s)]\nlet m = {[s]: 1}\n'
TEXTS += 'let other = repeat("a", 15999999) + "b"\n'
COSTLY = [
    "both[i % 2] == both[1 - i % 2]",
    "both[i % 2] < both[1 - i % 2]",
    "[both[i % 2]] != [both[1 - i % 2]]",
    "contains([both[i % 2]], both[1 - i % 2])",
    "starts_with(both[i % 2], both[1 - i % 2])",
    "has(m, both[i % 2])",
    "m[both[i % 2]]",
    "len({[both[i % 2]]: i, [other]: i})",
    "len(distinct([both[i % 2], s, i]))",
    "len(sort([both[i % 2], both[1 - i % 2], to_string(i)]))",
    '"${i}${both[i % 2]}${s}" == ""',
]


def assert_timed_out(wcl, folder, text):
    (folder / "main.wcl").write_text(text)
    outcome = run_wcl(wcl, folder, "eval", "main.wcl", "--timeout", "0.3")
    assert outcome.has_codes("error", ["E057"]) and "--timeout" in outcome.stderr, str(outcome)


@pytest.mark.parametrize("expression", COSTLY)
def test_long_texts(expression, wcl, folder):
    assert_timed_out(wcl, folder, f"{TEXTS}x = map(range(0, 1000000), i => {expression})")


@pytest.mark.parametrize("call", ["s =~ p", "regex_capture(s, p)", 'regex_replace(s, p, "")', "regex_find_all(s, p)"])
def test_one_costly_match(call, wcl, folder):
    digits = 'repeat(join(map(range(0, 5000), i => sha256("${i}")), ""), 200)'
    assert_timed_out(wcl, folder, f'let s = {digits}\nlet p = "[0-7][0-9a-f]{{900}}z"\nx = {call}')


def test_a_cheap_match_on_a_long_text_is_not_refused(wcl, folder):
    (folder / "main.wcl").write_text('x = repeat("é", 20000000) =~ "^\\\\pL+$"')
    assert run_wcl(wcl, folder, "eval", "main.wcl", "--timeout", "100").has_json('{"x": true}')
