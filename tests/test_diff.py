"""`wcl diff`: its lines, its exit status, and its patches, which an independent library applies."""

import copy
import json
import random
import shlex

import jsonpatch
import pytest
from case_file import run_wcl

KEYS = ["a", "b", "c", "", "a/b", "~1", "0", "x.y", "é", '"', "\n"]
SCALARS = [None, True, False, 0, 1, -7, 1.0, 2.5, "", "a", "1", "line\nend"]


def generate(rng, depth):
    kind = rng.randrange(4) if depth else 0
    if kind == 0:
        return rng.choice(SCALARS)
    if kind == 1:
        return {key: generate(rng, depth - 1) for key in rng.sample(KEYS, rng.randrange(5))}
    if kind == 2:
        return [generate(rng, depth - 1) for _ in range(rng.randrange(4))]
    return [{"name": rng.randrange(8), "v": generate(rng, depth - 1)} for _ in range(rng.randrange(7))]


def mutate(rng, value):
    if rng.random() < 0.1:
        return generate(rng, 2)
    if isinstance(value, dict):
        kept = [(key, mutate(rng, inner)) for key, inner in value.items() if key == "name" or rng.random() < 0.9]
        added = [(rng.choice(KEYS), generate(rng, 1))] * (rng.random() < 0.2)
        return dict(rng.sample(kept, len(kept)) + added)
    if isinstance(value, list):
        items = [mutate(rng, item) for item in value if rng.random() < 0.85]
        if rng.random() < 0.3:
            items.insert(rng.randint(0, len(items)), {"name": rng.randrange(12)})
        return rng.sample(items, len(items)) if rng.random() < 0.4 else items
    return value


def exact(value):
    """Python holds 1, 1.0 and True equal, and `diff` does not."""
    return json.dumps(value, sort_keys=True)


@pytest.fixture
def diff(wcl, folder):
    def run(left, right, flags=""):
        (folder / "a.json").write_text(json.dumps(left))
        (folder / "b.json").write_text(json.dumps(right))
        return run_wcl(wcl, folder, "diff", "a.json", "b.json", *shlex.split(flags))

    return run


@pytest.mark.parametrize("flags", ["", "--key name"])
@pytest.mark.parametrize("seed", range(20))
def test_the_patch_turns_the_left_into_the_right(seed, flags, diff):
    rng = random.Random(seed)
    left = {str(i): generate(rng, 4) for i in range(25)}
    right = {key: mutate(rng, value) for key, value in left.items()}
    outcome = diff(left, right, f"--format json {flags}")
    assert outcome.status == 1, str(outcome)
    assert exact(jsonpatch.apply_patch(copy.deepcopy(left), json.loads(outcome.stdout))) == exact(right)
    same = diff(right, json.loads(exact(right)), f"--format json {flags}")
    assert (same.status, same.stdout) == (0, "[]\n")


def named(*names):
    return [{"name": name} for name in names]


@pytest.mark.parametrize("left, right, flags, lines", [
    (1, [1], "", ["~ .: 1 -> [1]"]),
    ({"a": 1}, {"a": 1.0}, "", ["~ a: 1 -> 1.0"]),
    ({"gone": 1, "b": 1, "a": 1}, {"a": 2, "new": None, "b": 2}, "",
     ["~ a: 1 -> 2", "+ new: null", "~ b: 1 -> 2", "- gone: 1"]),
    ({"x.y": [1, 2, 3]}, {"x.y": [1]}, "", ['- ["x.y"][1]: 2', '- ["x.y"][2]: 3']),
    (named("a", "b"), named("b", "a"), "--key name", []),
    (named("a", "b", "c"), named("c", "d"), "--key name",
     ['+ [1]: {"name":"d"}', '- [0]: {"name":"a"}', '- [1]: {"name":"b"}']),
    ([*named("a"), {}], [{}, *named("a")], "--key name", ['- [0].name: "a"', '+ [1].name: "a"']),
    ([{"k": 1, "m": {"n": 1}, "v": 1}, {"k": 2, "m": {"n": 1}}],
     [{"k": 2, "m": {"n": 1}}, {"k": 1, "m": {"n": 1}, "v": 2}],
     "--key name --key m.n,k", ["~ [1].v: 1 -> 2"]),
])
def test_lines(left, right, flags, lines, diff):
    outcome = diff(left, right, flags)
    assert (outcome.status, outcome.stdout.splitlines()) == (int(bool(lines)), lines)


def test_a_key_that_pairs_nothing_is_reported(diff):
    left, right = {"a": named("a", "b"), "none": []}, {"a": named("b", "c"), "none": []}
    assert "`--key nmae` paired no lists" in diff(left, right, "--key nmae").stderr
    assert diff(left, right, "--key name").stderr == ""
    assert diff(left, left, "--key nmae").stderr == ""


MAIN = """\
let stage = "dev"
symbol_set mode { :on = "On" }
table hosts { name: string, key: string @sensitive
  | "a" | "k-${stage}" | }
app web {
  kinds = [#front, :on]
  logins = {["u-${stage}"]: 1} @sensitive
  if stage == "prod" { db { password = "hunter-7" @sensitive } }
}
"""


@pytest.fixture
def run(wcl, folder):
    (folder / "main.wcl").write_text(MAIN)
    (folder / "bad.yaml").write_text("a: [\n")
    (folder / "bad.wcl").write_text("a = 1 / 0\n")
    for ending in ("json", "yaml", "toml"):
        assert run_wcl(wcl, folder, "eval", "main.wcl", "--format", ending, "-o", f"saved.{ending}").status == 0
    return lambda command, stdin="": run_wcl(wcl, folder, "diff", *shlex.split(command), stdin=stdin)


@pytest.mark.parametrize("name", ["saved.json", "saved.yaml", "saved.toml", "main.wcl"])
def test_a_document_equals_its_saved_result(name, run, folder):
    assert str(run(f"{name} main.wcl")) == "exit 0\n"
    if name != "saved.toml":
        assert str(run("- main.wcl", (folder / name).read_text())) == "exit 0\n"


@pytest.mark.parametrize("command", ["main.wcl --right-var stage=prod", "saved.json main.wcl --var stage=prod"])
def test_secrets_show_on_neither_side(command, run):
    assert run(command).stdout.splitlines() == [
        '~ hosts[0].key: "<redacted>" -> "<redacted>"', '~ app.web.logins: "<redacted>" -> "<redacted>"',
        '+ app.web.db: {"password":"<redacted>"}']
    patch = run(f"{command} --format json").stdout
    assert len(json.loads(patch)) == 3 and not any(word in patch for word in ("k-", "u-", "hunter"))


def test_emit_picks_a_part_of_each_wcl_side(run):
    assert str(run("- main.wcl --emit app.web.kinds", '["front", "Off"]')) == 'exit 1\n~ [1]: "Off" -> "On"\n'
    assert run("main.wcl --left-var stage=x --emit app.web.logins").stdout == '~ .: "<redacted>" -> "<redacted>"\n'


@pytest.mark.parametrize("command, message", [
    ("bad.wcl main.wcl", "E051"), ("main.wcl bad.yaml", "E019"), ("main.wcl absent.json", "cannot read"),
    ("absent.wcl main.wcl", "cannot read"), ("main.wcl", "both sides are the same"), ("saved.json", "a second file"),
    ("saved.json main.wcl --left-var a=1", "only for a side that is WCL"), ("- -", "more than once"),
    ("main.wcl main.wcl --emit apps", "did you mean `app`?"), ("main.wcl main.wcl --key a,,b", "`--key` takes"),
    ("main.wcl --left-var stage=x --max-output 10", "E057"), ("saved.json main.wcl --max-memory 10", "E057"),
])
def test_any_error_is_status_two(command, message, run):
    outcome = run(command)
    assert (outcome.status, outcome.stdout) == (2, "") and message in outcome.stderr


def test_a_vast_value_is_refused(run, folder):
    (folder / "vast.wcl").write_text("a0 = [1]\n" + "".join(f"a{i + 1} = [a{i}, a{i}]\n" for i in range(60)))
    assert run("vast.wcl vast.wcl").has_codes("error", ["E057"])
