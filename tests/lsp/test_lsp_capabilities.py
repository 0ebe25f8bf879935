"""The server sends only what the editor said that it can take."""

import pytest
from editor import CAPABILITIES

TEXT = """symbol_set tier { :gold }
validation "v" { check = true, message = "m" }
k a { }
k a { }
/// The *base*.
let base = x => x
let unused = 1
n = ba¦se(bsae)
"""


def start(editor, capabilities):
    offered = editor.request("initialize", {"capabilities": capabilities, "rootUri": editor.uri(".")})
    editor.open(TEXT)
    return offered["capabilities"]


def fixes(editor):
    return editor.ask("codeAction", range={"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}})


def documentation(editor):
    [completed] = [one for one in editor.ask("completion")["items"] if one["label"] == "base"]
    hovered = editor.ask("hover")
    editor.cursor += 3
    signature = editor.ask("signatureHelp")["signatures"][0]
    return hovered["contents"], completed["documentation"], signature["documentation"]


def test_an_editor_that_offers_nothing(new_editor):
    offered = start(new_editor, {})
    assert (offered["renameProvider"], offered["codeActionProvider"]) == (True, False)
    assert max(one["kind"] for one in new_editor.ask("documentSymbol")) <= 18
    assert max(one["kind"] for one in new_editor.ask("completion")["items"]) <= 18
    assert documentation(new_editor) == (
        {"kind": "plaintext", "value": "let base = x => ...\n\nThe *base*."}, "The *base*.", "The *base*.")
    problems = {one["code"]: one for one in new_editor.diagnostics()}
    assert "main.wcl:3:1" in problems["E030"]["message"]
    assert not any("tags" in one or "relatedInformation" in one for one in problems.values())
    assert fixes(new_editor) == []


def test_an_editor_that_offers_everything(new_editor):
    offered = start(new_editor, {"textDocument": CAPABILITIES})
    assert offered["renameProvider"] == {"prepareProvider": True}
    assert offered["codeActionProvider"] == {"codeActionKinds": ["quickfix"]}
    assert {one["kind"] for one in new_editor.ask("documentSymbol")} >= {19, 24}
    assert [one["kind"] for one in documentation(new_editor)] == ["markdown"] * 3


@pytest.mark.parametrize("formats, kind",
                         [(["plaintext", "markdown"], "plaintext"), (["html", "markdown"], "markdown")])
def test_the_first_known_format_holds(new_editor, formats, kind):
    start(new_editor, {"textDocument": {"hover": {"contentFormat": formats}}})
    assert new_editor.ask("hover")["contents"]["kind"] == kind


def test_quick_fixes_are_commands_for_an_editor_without_literals(new_editor):
    offered = start(new_editor, {"workspace": {"applyEdit": True}})
    new_editor.open("let base = 1\nn = bsae")
    [fix] = fixes(new_editor)
    assert offered["codeActionProvider"] is True
    assert offered["executeCommandProvider"] == {"commands": [fix["command"]]}
    new_editor.request("workspace/executeCommand", {"command": fix["command"], "arguments": fix["arguments"]})
    [asked] = new_editor.notices
    [edits] = asked["params"]["edit"]["changes"].values()
    assert (asked["method"], new_editor.edited("main.wcl", edits)) == ("workspace/applyEdit", "let base = 1\nn = base")
