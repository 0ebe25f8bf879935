"""Generated JSON goes through `convert` and `query`, and must come back as it was."""

import csv
import io
import json
import random
import struct

import pytest
from case_file import run_wcl

WORDS = """assert declare decorator_schema else export false fn for if import in inject let macro none null partial
    query ref remove schema self set symbol_set table true update validate validation when where id kind name len
    map upper import_raw import_table parent root any string int _ _a a A a-b a1 e5 x""".split()
PIECES = ["", " ", "${", "${x}", "$${", "$", "}", "{", "\\", "\\${", '"', "'", "\n", "\r\n", "\r", "\t", "\0", "\x1b",
          "\x7f", "\x85", "\u2028", "\ufeff", "\u202e", "é", "🙂", "//", "/*", "<<EOF", "#", ":", ".", ",", "-", "=",
          "@", "|", "1", "1.0", "a"]
NUMBERS = [0, -1, 2**31, 2**53 + 1, 2**63 - 1, -2**63, 0.0, -0.0, 1.0, 0.1, 1e15, 1e16, 1e21, -1e-7, 5e-324,
           2.2250738585072014e-308, 1.7976931348623157e308, -2.0**63]


def text(rng):
    return rng.choice(WORDS) if rng.random() < 0.6 else "".join(rng.choices(PIECES, k=rng.randrange(5)))


def mapping(rng, depth, size):
    return {text(rng): value(rng, depth - 1) for _ in range(size)}


def value(rng, depth):
    kind = rng.randrange(7 if depth > 0 else 4)
    if kind == 0:
        return rng.choice([None, True, False, *NUMBERS])
    if kind == 1:
        return struct.unpack("d", struct.pack("Q", rng.randrange(0x7FF << 52) | rng.randrange(2) << 63))[0]
    if kind in (2, 3):
        return text(rng)
    if kind == 4:
        return [value(rng, depth - 1) for _ in range(rng.randrange(6))]
    return mapping(rng, depth, rng.randrange(6))


def succeed(wcl, folder, *arguments, stdin=""):
    outcome = run_wcl(wcl, folder, *arguments, stdin=stdin)
    assert (outcome.status, outcome.stderr) == (0, "")
    return outcome


def round_trip(wcl, folder, given):
    source = succeed(wcl, folder, "convert", "-", "--to", "wcl", stdin=given).stdout
    assert succeed(wcl, folder, "eval", "-", "--compact", stdin=source).has_json(given), source
    return source


@pytest.mark.parametrize("seed", range(30))
def test_json_comes_back(seed, wcl, folder):
    rng = random.Random(seed)
    given = json.dumps(mapping(rng, 5, 60), ensure_ascii=seed % 2 == 0)
    source = round_trip(wcl, folder, given)
    assert succeed(wcl, folder, "fmt", "-", stdin=source).stdout == source
    again = succeed(wcl, folder, "convert", "-", "--from", "wcl", "--to", "wcl", stdin=source).stdout
    assert succeed(wcl, folder, "eval", "-", stdin=again).has_json(given)


@pytest.mark.parametrize("opening, closing", [('{"a":', "}"), ('{"a b":', "}"), ("[", "]")])
@pytest.mark.parametrize("core", ["1", "-1", "-9223372036854775808"])
def test_deep_json_comes_back_or_is_refused(opening, closing, core, wcl, folder):
    def nested(depth):
        return '{"top":' + opening * depth + core + closing * depth + "}"

    round_trip(wcl, folder, nested(500))
    for depth in range(508, 515):
        converted = run_wcl(wcl, folder, "convert", "-", "--to", "wcl", stdin=nested(depth))
        if converted.status == 0:
            assert succeed(wcl, folder, "eval", "-", "--compact", stdin=converted.stdout).stdout == nested(depth) + "\n"
        else:
            assert converted.status == 1 and converted.has_codes("error", ["E005"])


@pytest.mark.parametrize("seed", range(5))
def test_text_stays_text_in_each_format_of_a_query(seed, wcl, folder):
    rng = random.Random(seed)
    notes = [text(rng) for _ in range(200)]
    (folder / "notes.json").write_text(json.dumps({"notes": notes}))
    (folder / "main.wcl").write_text("for i in range(0, len(notes)) { entry e${i} { note = notes[i] } }")

    def query(*flags):
        return succeed(wcl, folder, "query", "main.wcl", "entry", "--var-file", "notes.json", *flags).stdout

    def rows(*flags):
        return list(csv.DictReader(io.StringIO(query("--format", "csv", *flags), newline="")))

    wanted = [{"id": f"e{i}", "note": note} for i, note in enumerate(notes)]
    assert json.loads(query("--format", "json")) == wanted
    assert rows("--raw") == wanted
    assert [row["note"] for row in rows()] == ["'" * note.startswith(tuple("=+-@")) + note for note in notes]
    assert succeed(wcl, folder, "eval", "-", stdin=query("--format", "wcl")).has_json(
        json.dumps({"entry": {row["id"]: {"note": row["note"]} for row in wanted}}))
