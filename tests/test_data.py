"""Generated values go through each writer and reader, and through an independent parser and writer."""

import csv
import io
import json
import random
import tomllib

import pytest
import yaml
from case_file import run_wcl

PIECES = [
    "a", "Zz", "0", "7", " ", "  ", "\n", "\n", "\n\n", "\t", "\r", "#", ": ", "- ", "---", "...", "|", ">", '"', "'",
    "\\",
    "${x}", "{", "[", ",", "=", "é", "😀", "\x00", "\x1b", "\x7f", "\x85", "\xa0", "\u2028", "\ufeff", "\uffff",
]
WORDS = ["", "yes", "No", "null", "~", "true", "0644", "1_000", "1e3", "0x1F", "22:22", "2026-01-02", "<<", ".inf", "-"]
NUMBERS = [0, -1, 2**63 - 1, -(2**63), 0.0, -0.0, 0.1, 1e21, 5e-324, 1.7976931348623157e308]


def random_text(rng, pieces=PIECES):
    if rng.random() < 0.2:
        return rng.choice(WORDS)
    return "".join(rng.choices(pieces[: rng.choice([10, len(pieces)])], k=rng.randrange(8)))


def random_value(rng, depth, has_nulls):
    kind = rng.randrange(8 if depth else 5)
    if kind < 3:
        return random_text(rng)
    if kind == 3:
        return rng.choice([*NUMBERS, rng.randrange(10**6), rng.uniform(-1e6, 1e6)])
    if kind == 4:
        return rng.choice([True, False, None] if has_nulls else [True, False])
    parts = [random_value(rng, depth - 1, has_nulls) for _ in range(rng.randrange(4))]
    return parts if kind == 5 else {random_text(rng): part for part in parts}


def evaluate(wcl, folder, expression, files):
    for name, text in (files | {"main.wcl": f"x = {expression}"}).items():
        (folder / name).write_bytes(text.encode())
    outcome = run_wcl(wcl, folder, "eval", "--compact", "main.wcl")
    assert outcome.status == 0, outcome.stderr
    return json.loads(outcome.stdout)["x"]


def assert_same(found, wanted, keeps_order=True):
    """JSON's text tells an int from a float and a bool, as `==` does not."""
    for one, other in zip(found, wanted, strict=True):
        assert json.dumps(one, sort_keys=not keeps_order) == json.dumps(other, sort_keys=not keeps_order)


CODECS = {
    "json": ("json_encode(v, 3)", "json_decode(text)", json.loads),
    "yaml 1.1": ("yaml_encode(v)", 'yaml_decode(text, "1.1")', yaml.safe_load),
    "yaml 1.2": ("yaml_encode_all([v, 1])", 'yaml_decode_all(text, "1.2")',
                 lambda text: list(yaml.safe_load_all(text))),
    "toml": ("toml_encode(v)", "toml_decode(text)", tomllib.loads),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", CODECS)
def test_what_is_written_reads_back(name, seed, wcl, folder):
    encode, decode, parse = CODECS[name]
    rng = random.Random(seed)
    values = [random_value(rng, 4, name != "toml") for _ in range(1500)]
    if name == "toml":
        values = [{random_text(rng): value, "last": 1} for value in values]
    if name == "yaml 1.2":
        values = [value for value in values if value is not None]
    expression = f'map(import_json("in.json"), v => {{ let text = {encode}\n [text, {decode}] }})'
    results = evaluate(wcl, folder, expression, {"in.json": json.dumps(values, ensure_ascii=seed == 0)})
    wanted = [[value, 1] for value in values] if name == "yaml 1.2" else values
    assert_same([parse(text) for text, _ in results], wanted, name != "toml")
    assert_same([value for _, value in results], wanted, name != "toml")


@pytest.mark.parametrize("flow", [False, True])
def test_yaml_of_another_writer(flow, wcl, folder):
    rng = random.Random(flow)
    # PyYAML leaves `1e3` bare, since version 1.1 has no such float.
    values = [value for value in (random_value(rng, 4, True) for _ in range(1000)) if "1e3" not in json.dumps(value)]
    shared = values + values[:50]
    text = yaml.safe_dump(shared, sort_keys=False, default_flow_style=flow, allow_unicode=False, width=30)
    assert_same(evaluate(wcl, folder, 'import_yaml("in.yaml", "1.1")', {"in.yaml": text}), shared)


def test_csv_reads_back(wcl, folder):
    rng = random.Random(1)
    pieces = [piece for piece in PIECES if piece != "\x00"]
    keys = ["a", "b,", 'c"']
    rows = [{key: random_text(rng, pieces) for key in rng.sample(keys, rng.randrange(4))}
            for _ in range(2000)]
    text = evaluate(wcl, folder, 'csv_encode(import_json("in.json"))', {"in.json": json.dumps(rows)})
    for found, row in zip(csv.DictReader(io.StringIO(text, newline="")), rows, strict=True):
        guarded = {key: "'" + cell if cell.startswith(("=", "+", "-", "@")) else cell for key, cell in row.items()}
        assert found == dict.fromkeys(found, "") | guarded


@pytest.mark.parametrize("count", [1, 63, 64, 1023, 1024, 1025, 2048])
@pytest.mark.parametrize("tail", [[], [7, {"n": 0, "tags": []}], [{"tags": [], "n": 0}]])
def test_long_lists_of_records(count, tail, wcl, folder):
    inner = [{"k": i} for i in range(1100)]
    rows = [{"n": i, "tags": inner if i % 1000 == 0 else [{"t": str(i)}]} for i in range(count)] + tail
    files = {"in.json": json.dumps(rows)}
    both = evaluate(wcl, folder, '[import_json("in.json"), import_yaml("in.json")]', files)
    assert_same(both, [rows, rows])


def test_each_file_is_in_the_depfile(wcl, folder):
    files = {"a.json": "1", "b.yaml": "1", "c.yaml": "1", "d.toml": "", "e.env": ""}
    for name, text in files.items():
        (folder / name).write_text(text)
    (folder / "main.wcl").write_text('x = [import_json("a.json"), import_yaml("b.yaml"), import_yaml_all("c.yaml"),\n'
                                     'import_toml("d.toml"), import_env("e.env")]')
    assert run_wcl(wcl, folder, "eval", "main.wcl", "-o", "out.json", "--depfile", "out.d").status == 0
    assert [name for name in files if name not in (folder / "out.d").read_text()] == []
