"""Each real highlighter gives each token the class that the engine's parser implies."""

import json
import re

import pytest
from engine import parse
from highlighters import EDITORS, run

SAMPLE = (EDITORS / "tests/sample.wcl").read_text(encoding="utf-8")
WORDS = json.loads((EDITORS / "generator/words.json").read_text())
# The classes that a token with each of the engine's roles may have. The roles that are missing are those of signs.
ROLES = {
    "keyword": {"keyword"},
    "kind": {"kind"},
    "id": {"label"},
    "identifier": {"label"},
    "symbol": {"label"},
    "name": {"property"},
    "field": {"property"},
    "key": {"property"},
    "member": {"property"},
    "definition": {"plain", "kind", "function"},
    "parameter": {"plain", "property"},
    "variable": {"plain"},
    "type": {"type"},
    "decorator": {"decorator"},
    "number": {"number"},
    "constant": {"constant"},
    "string": {"string", "escape"},
}


def expected_classes(document):
    """For each character, the classes that it may have, or None if any will do."""
    text = document.text
    expected = [{"comment"}] * len(text)
    for token in document.tokens:
        spelling = text[token.begin:token.end]
        if token.name == "callee":
            classes = {"builtin" if spelling in WORDS["builtins"] else "function"}
        elif spelling[0] == '"':
            classes = ROLES["string"]
        elif token.name == "type" and spelling not in WORDS["types"]:
            classes = {"type", "kind"}  # It may name a schema.
        else:
            classes = ROLES.get(token.name, {"plain"})
        expected[token.begin:token.end] = [classes] * len(spelling)
        # The engine counts these signs as part of a token, and a highlighter need not.
        signs = r"^\}|\$\{$" if token.name != "number" else "^-"
        for sign in re.finditer(r"^[*.]$|" + signs, spelling):
            expected[token.begin + sign.start():token.begin + sign.end()] = [None] * len(sign[0])
    return [None if character.isspace() else classes for character, classes in zip(text, expected, strict=True)]


def mismatches(text, expected, found):
    """One message for each line that has a wrong class."""
    messages = {}
    for at, (classes, actual) in enumerate(zip(expected, found, strict=True)):
        if classes and actual not in classes:
            start = text.rfind("\n", 0, at) + 1
            line = text[start:at] + "▶" + text[at:text.index("\n", at)]
            messages.setdefault(start, f"{actual}, not {' or '.join(sorted(classes))}: {line[:200]}")
    return "\n".join(messages.values())


@pytest.fixture(scope="module")
def sample(wcl, tmp_path_factory):
    return parse(wcl, tmp_path_factory.mktemp("sample"), "sample", SAMPLE)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_each_token_of_the_sample(highlighter, sample, line_end):
    problems = mismatches(SAMPLE, expected_classes(sample), highlighter.classes(SAMPLE, line_end))
    assert not problems, problems


def test_the_sample_has_each_keyword(sample, corpus):
    """The engine has no table of the words, such as `where`, that are keywords in one place. The corpus shows them."""
    def spellings(document, *roles):
        return {document.text[token.begin:token.end] for token in document.tokens if token.name in roles}

    in_corpus = set().union(*(spellings(document, "keyword") for document in corpus))
    assert sorted(in_corpus - spellings(sample, "keyword")) == []
    assert sorted(set(WORDS["keywords"]) - spellings(sample, "keyword", "constant", "kind", "callee")) == []


def test_each_builtin_and_type(highlighter, wcl, tmp_path):
    (tmp_path / "names.wcl").write_text("names = builtin_names()")
    builtins = json.loads(run(wcl, "eval", "names.wcl", folder=tmp_path))["names"]
    lines = [*((f"x = {name}(a)\n", name, "builtin") for name in builtins), ("x = absent(a)\n", "absent", "function"),
             *((f'schema "s" {{ x: {name} }}\n', f"{name} }}", "type") for name in WORDS["types"])]
    text = "".join(line for line, _, _ in lines)
    expected = [{wanted} if at == line.rindex(word + ("" if wanted == "type" else "(")) else None
                for line, word, wanted in lines for at in range(len(line))]
    problems = mismatches(text, expected, highlighter.classes(text))
    assert not problems, problems


def test_escapes(highlighter):
    text = 'a = "s\\n\\u00e9\\$s"\nb = <<E\ns\\n\\${s\nE\nc = <<\'E\'\n\\${s\nE\n'
    found = highlighter.classes(text)
    escaped = "".join(character for character, name in zip(text, found, strict=True) if name == "escape")
    assert escaped == "\\n\\u00e9\\$\\${"


def has_dollar_in_doc(document):
    """Only a parser can tell whether a `${` in `@doc` is code or text."""
    return any(re.match(r"@doc\b.*\$\{", document.text[span.begin:span.end], re.DOTALL)
               for span in document.constructs if span.name == "Decorator")


def test_strings_and_comments_of_the_corpus(highlighter, corpus):
    """A wrong end of a string or a comment would spoil all that follows, so these must be right everywhere."""
    lexical = {"comment", "string", "escape"}
    documents = [document for document in corpus
                 if document.text.endswith("\n") and document.has_all_tokens and not has_dollar_in_doc(document)]
    text = "".join(document.text for document in documents)
    expected = [classes and (classes if classes & lexical else {"code"})
                for document in documents for classes in expected_classes(document)]
    found = [name if name in lexical else "code" for name in highlighter.classes(text)]
    problems = mismatches(text, expected, found)
    assert not problems, problems
