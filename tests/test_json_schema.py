"""`wcl schema`: what it prints, what it warns of, and that an independent validator reads it as `conform` does."""

import json

import jsonschema
import pytest
from case_file import run_wcl


@pytest.fixture
def export(wcl, folder):
    def run(text, name="s"):
        (folder / "main.wcl").write_text(text)
        outcome = run_wcl(wcl, folder, "schema", "main.wcl", name)
        assert outcome.status == 0, str(outcome)
        schema = json.loads(outcome.stdout)
        jsonschema.Draft202012Validator.check_schema(schema)
        return schema, outcome.stderr

    return run


def test_docs_defaults_and_references(export):
    assert export("""\
let base = 8000
/// A listener.
/// It has two lines.
@doc("More.")
schema "s" {
  /// Where it listens.
  @min(1024)
  port: u16 @default(base + 80) @example(443)
  name: string @validate(pattern = "^[a-z]+$")
  old: int @deprecated
  token: string @sensitive @default("hunter-7")
  next: ref("s") @optional
  peers: list(ref("a/b c"))
}
@open
schema "a/b c" { on: bool }
schema "unused" { }
""") == ({
        "$schema": "https://json-schema.org/draft/2020-12/schema", "title": "s", "type": "object",
        "description": "A listener.\nIt has two lines.\n\nMore.",
        "properties": {
            "port": {"type": "integer", "minimum": 1024, "maximum": 65535, "description": "Where it listens.",
                     "examples": [443], "default": 8080},
            "name": {"type": "string", "pattern": "^[a-z]+$"},
            "old": {"type": ["integer", "null"], "deprecated": True},
            "token": {"type": "string", "writeOnly": True},
            "next": {"anyOf": [{"$ref": "#"}, {"type": "null"}]},
            "peers": {"type": "array", "items": {"$ref": "#/$defs/a~1b%20c"}},
        },
        "required": ["name", "peers"], "additionalProperties": False,
        "$defs": {"a/b c": {"title": "a/b c", "type": "object", "properties": {"on": {"type": "boolean"}},
                            "required": ["on"]}},
    }, "")


@pytest.mark.parametrize("text, warning", [
    ('schema "s" { a: string @validate(pattern = "(?i)x") }', "have no `(?i`"),
    ('schema "s" { a: string @ref("other") }', "`@ref` is left out"),
    ('schema "s" { a: ref("other") }', "there is no schema `other`"),
    ('schema "s" { a: identifier }', "JSON has no identifiers"),
    ('@id_pattern("x*") schema "s" { }', "`@id_pattern`"),
    ('@child("c", min = 1) schema "s" { }', "`@child`"),
])
def test_what_cannot_be_expressed_gets_a_warning(text, warning, export):
    assert warning in (errors := export(text)[1]) and errors.startswith("warning: main.wcl:1:")


def test_symbols_are_the_strings_that_they_print_as(export):
    schema, _ = export('symbol_set m { :a :b = "B" }\nschema "s" { v: symbol @symbol_set("m") @default(:b) }')
    assert schema["properties"]["v"] == {"type": "string", "enum": ["a", "B"], "default": "B"}


def test_a_mistyped_name_gets_a_suggestion(wcl, folder):
    outcome = run_wcl(wcl, folder, "schema", "-", "servce", stdin='schema "service" { }')
    assert outcome.status == 2 and "did you mean `service`?" in outcome.stderr
