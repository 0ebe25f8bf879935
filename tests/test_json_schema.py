"""`wcl schema`: what it prints, what it warns of, and that an independent validator reads it as `conform` does."""

import json
import random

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


# No float is whole, since JSON Schema takes one for an integer and WCL does not.
SAMPLES = {"int": [-1, 0, 3, 7, 300], "u8": [0, 3, 255], "i8": [-128, 3], "float": [0.5, 3, 7.25],
           "string": ["", "ab", "b", "x", "y"], "bool": [True, False], "null": [None]}
ANYTHING = [*(value for values in SAMPLES.values() for value in values), [], [3], {}, {"a": 3}]
RULES = ["@min(1)", "@max(5.5)", '@validate(pattern = "^a|x$")', '@validate(one_of = [3, "ab", 0.5, [3]])',
         "@validate(min = 0, max = 100)"]
NAMES = ["s", "t", "u"]


class Generator:
    """Makes schemas, and values that are near to fitting them."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.text = ""
        self.makers = {}
        for name in NAMES:
            self.add_schema(name)

    def type(self, depth):
        """Gives its spelling, and a function that makes a value of it, of at most some depth."""
        rng = self.rng
        kind = rng.choice(["list", "set", "map", "union", "ref", "any", "plain", "plain"]) if depth else "plain"
        if kind in ("plain", "any"):
            name = rng.choice(list(SAMPLES)) if kind == "plain" else "any"
            return name, lambda _: rng.choice(SAMPLES.get(name, ANYTHING))
        if kind == "ref":
            target = rng.choice(NAMES)
            return f'ref("{target}")', lambda left: self.makers[target](left - 1) if left else {}
        (inner, make), (other, make_other) = self.type(depth - 1), self.type(depth - 1)
        if kind == "union":
            return f"union({inner}, {other})", lambda left: rng.choice([make, make_other])(left)
        if kind == "map":
            return f"map(string, {inner})", lambda left: {key: make(left) for key in "kl"[:rng.randrange(3)]}
        return f"{kind}({inner})", lambda left: [make(left) for _ in range(rng.randrange(3))]

    def fields(self, names):
        text, makers = "", {}
        for name in names:
            spelling, makers[name] = self.type(2)
            rules = self.rng.sample(RULES, self.rng.choice([0, 0, 0, 0, 1, 1, 2]))
            presence = self.rng.choice(["", "@optional", "@optional"])
            if not rules and spelling in SAMPLES and self.rng.random() < 0.5:
                presence = f"@default({json.dumps(makers[name](0))})"
            text += f"  {name}: {spelling} {' '.join(rules)} {presence}\n"
        return text, makers

    def add_schema(self, name):
        rng = self.rng
        body, makers = self.fields("abc"[:rng.randint(1, 3)])
        variants = {}
        if rng.random() < 0.4:
            body += "  tag: string " + rng.choice(["", "@optional", '@default("x")']) + "\n"
            for tag, own in (("x", "d"), ("y", "e")):
                text, variants[tag] = self.fields(own)
                body += f'  variant "{tag}" {{\n{text}  }}\n'
        self.text += "@open " * (rng.random() < 0.3) + '@tagged("tag") ' * bool(variants)
        self.text += f'schema "{name}" {{\n{body}}}\n'

        def make(left):
            tag = rng.choice(["x", "y", "z"])
            chosen = makers | variants.get(tag, {}) | ({"tag": lambda _: tag} if variants else {})
            value = {key: one(left) for key, one in chosen.items() if rng.random() < 0.8}
            return value | ({rng.choice("abcdez"): rng.choice(ANYTHING)} if rng.random() < 0.2 else {})

        self.makers[name] = make


def test_an_independent_validator_agrees_with_conform(export, wcl, folder):
    verdicts = []
    for seed in range(60):
        generator = Generator(seed)
        schema, warnings = export(generator.text)
        assert warnings == ""
        values = [generator.makers["s"](3) for _ in range(40)]
        # One document a line, and few enough in a file that no error is left out.
        for start in range(0, len(values), 5):
            documents = "".join(f"--- {json.dumps(one)}\n" for one in values[start:start + 5])
            (folder / f"{start}.yaml").write_text(documents)
        outcome = run_wcl(wcl, folder, "validate", *(f"{start}.yaml" for start in range(0, len(values), 5)),
                          "--schema", "main.wcl", "--as", "s", "--diagnostics", "json")
        refused = {int(error["file"].removesuffix(".yaml")) + error["line"] - 1
                   for error in map(json.loads, outcome.stderr.splitlines())}
        for number, value in enumerate(values):
            verdicts.append(jsonschema.Draft202012Validator(schema).is_valid(value))
            assert verdicts[-1] == (number not in refused), f"seed {seed}: {value}\n{generator.text}"
    assert 0.1 < sum(verdicts) / len(verdicts) < 0.9
