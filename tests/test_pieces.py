"""Reading, batches and writing give the same on any number of threads, and the short ways for plain literals what
the long ways do. WCL_SEEDS=1000 tries more seeds."""

import json
import os
import random

import pytest
from case_file import run_wcl
from pipelines import Pipelines

SEEDS = range(int(os.environ.get("WCL_SEEDS", 12)))
# Each is nearly a plain literal.
NEAR_MISSES = [
    ("1e3", 1000.0), ("0x1F", 31), ("1_000", 1000), ("nullable", 5), ("true_", 6), ("falsehood", 7),
    ('"$5"', "$5"), ('"n${nullable}"', "n5"), ("1 + 2", 3), ("true || false", True), ('"ab".len()', 2), ("- 4", -4),
    ("1234567890123456789", 1234567890123456789), ("0.1234567890123456", 0.1234567890123456), ("[1,2]", [1, 2]),
    ('"a | b"', "a | b"), ("null == null", True), ("{k: false}", {"k": False}), ("2 /* two */", 2),
    ('"a\\tb"', "a\tb"),
]
LETS = "let nullable = 5\nlet true_ = 6\nlet falsehood = 7\nlet _all = [nullable, true_, falsehood]\n"


@pytest.fixture(autouse=True)
def split_eagerly(monkeypatch):
    monkeypatch.setenv("WCL_SPLIT_EAGERLY", "1")


def literal(rng, oddness=0.2):
    """A spelling and its value."""
    if rng.random() < oddness:
        return rng.choice(NEAR_MISSES)
    whole = rng.randrange(10 ** rng.randrange(1, 17)) * rng.choice([1, 1, -1])
    fraction = f"{whole % 10 ** rng.randrange(1, 10)}.{rng.randrange(10**6):0{rng.randrange(1, 9)}}"
    value = rng.choice([whole, True, False, None, "é" * rng.randrange(3) + "x" * rng.randrange(40)])
    return rng.choice([(json.dumps(value, ensure_ascii=False), value)] * 4 + [(fraction, float(fraction))])


def on_any_threads(wcl, folder, *arguments):
    one, *others = (run_wcl(wcl, folder, "eval", "main.wcl", *arguments, "--jobs", jobs) for jobs in "127")
    assert others == [one, one]
    return one


@pytest.mark.parametrize("seed", SEEDS)
def test_literals_keep_their_values_in_any_layout(seed, wcl, folder):
    rng = random.Random(seed)
    text, expected = LETS, {}
    for i in range(300):
        (a, first), (b, second) = literal(rng), literal(rng)
        gap, end = rng.choice(["", " ", " ", "    ", "\t"]), rng.choice(["\n", "\n", "\n\n", " \n", ",\n", " // 1\n"])
        spelling, expected[f"k{i}"] = rng.choice([
            (f"{gap}= {a}", first),
            (f" = [{a},{gap}{b}{gap}]", [first, second]),
            (f" = {{a: {a},{gap}b = {b}}}", {"a": first, "b": second}),
            (f" {{\n{gap}a = {a}{end}{gap}b = {b}\n}}", {"a": first, "b": second}),
            (f" = 1\n{gap}+ 2", 3),
            (f' = "abc"\n{gap}.len()', 3),
            (f" = true\n{gap}? {a}\n{gap}: {b}", first),
        ])
        text += f"k{i}{spelling}{end}"
    (folder / "main.wcl").write_text(text)
    outcome = on_any_threads(wcl, folder)
    assert json.dumps(json.loads(outcome.stdout)) == json.dumps(expected), outcome.stderr


def table(rng, oddness):
    """The lines of a table's rows, and the rows."""
    lines, rows = [], []
    for _ in range(rng.choice([3072, 3073, 4096, 6500])):
        cells = [literal(rng, oddness) for _ in range(3)]
        gap = rng.choice([" ", " ", "   "])
        lines.append(f"  |{gap}" + f"{gap}| ".join(spelling for spelling, _ in cells) + " |")
        if rng.random() < oddness:
            lines[-1] += rng.choice([" ", " // | 1 |", "\n", "\n  // a comment", "\n  # another"])
        rows.append({name: value for name, (_, value) in zip("abc", cells, strict=True)})
    return lines, rows


def write_table(folder, lines):
    rows = "\n".join(lines)
    (folder / "main.wcl").write_text(f"{LETS}table t {{\n  a: any\n  b: any\n  c: any\n{rows}\n}}\nafter = 1\n")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_table_in_pieces_has_its_rows(seed, wcl, folder):
    rng = random.Random(seed)
    lines, rows = table(rng, rng.choice([0, 0.001, 0.1]))
    # These cells have further lines, which may look like rows.
    misleading = [("<<END\n| 1 | 2 | 3 |\nEND\n", "| 1 | 2 | 3 |\n"), ('"\n| x"', "\n| x"), ("[\n1,\n]", [1])]
    for spelling, value in rng.sample(misleading, seed % 3):
        place = rng.choice([1023, 2047, 2048, rng.randrange(len(rows))])
        lines[place], rows[place] = f"  | 1 | 2 | {spelling} |", {"a": 1, "b": 2, "c": value}
    write_table(folder, lines)
    outcome = on_any_threads(wcl, folder, "--compact")
    assert outcome.stderr == ""
    assert json.dumps(json.loads(outcome.stdout)) == json.dumps({"t": rows, "after": 1})


@pytest.mark.parametrize(("row", "code"), [
    ("| 1 | 2 |", "E001"), ("| 1 | 2 | 3", "E002"), ("| 1 || 2 | 3 |", "E001"), ('| 1 | 2 | "\\q" |', "E001"),
    ("| 1 | 2 | 007 |", "W008"), ("| 1 | 2 | 1 / 0 |", "E051"), ("| 1 | | 3 |", "E070"), ("| 1 | 2 | /* 3 |", "E003"),
    ("| 1 | 2 | " + "[" * 600 + " |", "E005"),
], ids=range(9))
def test_a_table_in_pieces_reports_a_row_at_its_line(row, code, wcl, folder):
    lines = ["| 1 | 2 | 3 |"] * 5000
    lines[2500] = row
    write_table(folder, lines)
    errors = on_any_threads(wcl, folder).stderr
    assert f"[{code}]" in errors and "main.wcl:2509:" in errors, errors


@pytest.mark.parametrize("seed", SEEDS)
def test_a_result_in_pieces_is_the_same_text(seed, wcl, folder):
    rng = random.Random(seed)
    keys = ["a", "b", 'say "x"', "tab\t", "é", "", "k" * 27, "k" * 28, "k" * 300]
    shapes = [rng.sample(keys, rng.randrange(len(keys))) for _ in range(rng.choice([3, 200]))]

    def value(depth):
        if depth == 0 or rng.random() < 0.3:
            return literal(rng, 0)[1]
        if rng.random() < 0.4:
            return [value(depth - 1) for _ in range(rng.choice([0, 1, 5]))]
        return {key: value(depth - 1) for key in rng.choice(shapes)}

    data = {"items": [value(3) for _ in range(300)], "rows": [{key: value(1) for key in keys} for _ in range(100)]}
    (folder / "data.json").write_text(json.dumps(data))
    (folder / "main.wcl").write_text('data = import_json("data.json")\n')
    for flags in (["--compact"], []):
        printed = on_any_threads(wcl, folder, *flags).stdout
        assert json.dumps(json.loads(printed)) == json.dumps({"data": data})
    assert on_any_threads(wcl, folder, "--format", "yaml").status == 0
    assert "E057" in on_any_threads(wcl, folder, "--max-output", str(len(printed.encode()) - 2)).stderr


@pytest.mark.parametrize("seed", SEEDS)
def test_batches_on_threads_agree_with_plain_code(seed, wcl, folder):
    rng = random.Random(seed)
    for _ in range(4):
        for name, text in Pipelines(rng, [2048, 3073, 9000]).files.items():
            (folder / name).write_text(text)
        shared = on_any_threads(wcl, folder)
        plain = run_wcl(wcl, folder, "eval", "main.wcl", "--no-pass", "batches")
        assert shared == plain, (folder / "main.wcl").read_text()


def test_floats_are_summed_in_order_on_any_threads(wcl, folder):
    (folder / "main.wcl").write_text(
        "total = sum(map(range(0, 50000), i => (i % 2 == 0 ? 1e15 : -1e15) / (i + 1) + i * 0.1))\n"
        'texts = len(distinct(map(range(0, 50000), i => i < 30000 ? "same" : "t${i}")))\n')
    total = 0.0
    for i in range(50000):
        total += (1e15 if i % 2 == 0 else -1e15) / (i + 1) + i * 0.1
    assert json.loads(on_any_threads(wcl, folder).stdout) == {"total": total, "texts": 20001}


def test_a_list_keeps_its_items_when_few_pass_late_or_early(wcl, folder):
    (folder / "main.wcl").write_text("""let all = range(0, 300000)
        let kept = map([x => x < 40000, x => x > 200000 || x % 30 == 0], test => filter(all, x => test(x)))
        early = filter(all, x => x < 40000) == kept[0]
        late = filter(all, x => x > 200000 || x % 30 == 0) == kept[1]
        sizes = map(kept, len)""")
    assert json.loads(on_any_threads(wcl, folder).stdout) == {"early": True, "late": True, "sizes": [40000, 106666]}


def test_ints_of_every_length_are_written_right(wcl, folder):
    numbers = [sign * (10**power + offset) for power in range(19) for offset in (-1, 0, 7) for sign in (1, -1)]
    numbers += [2**63 - 1, -(2**63)]
    (folder / "main.wcl").write_text(f'numbers = {numbers}\ntexts = map(numbers, n => "${{n}}.")\n')
    assert json.loads(on_any_threads(wcl, folder).stdout) == {"numbers": numbers, "texts": [f"{n}." for n in numbers]}
