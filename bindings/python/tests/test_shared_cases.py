"""Runs bindings/cases.wcl, whose head says how."""

from pathlib import Path

import pytest

import wcl

CASES = wcl.parse_file(Path(__file__).parents[2] / "cases.wcl").values["case"]


def fail(_):
    raise RuntimeError("broken on purpose")


def spell(value):
    match value:
        case None:
            return "null"
        case bool() | int():
            return str(value).lower()
        case float():
            return f"{value:.3f}"
        case str():
            return f"'{value}'"
        case list():
            return "[" + ",".join(map(spell, value)) + "]"
        case dict():
            return "{" + ",".join(f"{key}:{spell(item)}" for key, item in value.items()) + "}"
        case wcl.Decorator():
            return f"@{value.name}{spell(value.args)}"
    return (
        f"<{value.kind}#{value.id or ''} {spell(value.attributes)} {spell(value.children)} {spell(value.decorators)}>"
    )


def answer(case):
    vm = wcl.Vm(functions={"echo": lambda args: args, "fail": fail}, **case.get("options", {}))
    doc = vm.compile(case["source"]).run(case.get("variables"))
    return {
        "values": lambda: doc.values,
        "query": lambda: doc.query(case["argument"]),
        "blocks": lambda: doc.blocks_of_type(case["argument"]),
        "write": lambda: doc.dumps(case["argument"]),
        "format": lambda: wcl.format_source(case["source"]),
        "rendered": lambda: doc.diagnostics[0].rendered,
        "diagnostics": lambda: [
            f"{d.severity} {d.code} {d.file} {d.line}:{d.column}-{d.end_line}:{d.end_column}" for d in doc.diagnostics
        ],
    }[case.get("ask", "values")]()


def test_there_are_cases():
    assert len(CASES) > 25


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_case(case):
    try:
        outcome = spell(answer(case))
    except wcl.Error as error:
        outcome = f"error {error.diagnostics[0].code}"
    if "expect" in case:
        assert outcome == case["expect"]
    else:
        assert case["contains"] in outcome
