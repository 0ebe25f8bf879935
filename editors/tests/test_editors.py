"""scripts/install_grammar.py, and the editors that can run without a screen, set up as docs/editors.md says."""

import json
import re
import tomllib

import pytest
from highlighters import EDITORS, GRAMMAR, run

PAGE = (EDITORS.parent / "docs/editors.md").read_text(encoding="utf-8")
TEXT = """\
service api {
  port = len(map(hosts, host => host.name))
  script = <<LUA
local x
LUA
}
"""
NEOVIM_SCRIPT = """
local seen = { queries = {}, captures = {}, folds = {} }
local ok, problem = pcall(function()
  for _, name in ipairs({ "highlights", "injections", "locals", "textobjects", "indents", "folds" }) do
    seen.queries[name] = vim.treesitter.query.get("wcl", name) ~= nil
  end
  vim.treesitter.get_parser():parse(true)
  for _, place in ipairs({ { 0, 0 }, { 0, 8 }, { 1, 2 }, { 1, 9 }, { 3, 0 } }) do
    local captures = vim.treesitter.get_captures_at_pos(0, place[1], place[2])
    table.insert(seen.captures, captures[#captures].lang .. " " .. captures[#captures].capture)
  end
  vim.wait(100000, function() return vim.fn.foldlevel(1) > 0 end, 10)
  for line = 1, 6 do
    table.insert(seen.folds, vim.fn.foldlevel(line))
  end
end)
seen.problem = not ok and tostring(problem) or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("quitall!")
"""


def fence(language, word):
    return next(text for text in re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL) if word in text)


@pytest.fixture
def home(tmp_path):
    """The environment of a user whose editors have no settings yet."""
    (tmp_path / "main.wcl").write_text(TEXT)
    return {f"XDG_{name}_HOME": str(tmp_path / name.lower()) for name in ("CONFIG", "DATA", "STATE", "CACHE")}


def install(editor, folder, home):
    run(EDITORS.parent / "scripts/install_grammar.py", editor, folder=folder, environment=home)


def captured(tree_sitter, query, file):
    """The text of each capture that fits on one line, by the capture's name."""
    output = run(*tree_sitter.command("query", "--captures", query, file), folder=GRAMMAR)
    return set(re.findall(r"capture: \d+ - ([\w.]+), .*text: `(.*)`$", output, re.MULTILINE))


def test_neovim(tmp_path, home):
    install("neovim", tmp_path, home)
    (tmp_path / "init.lua").write_text(fence("lua", "vim.treesitter.start"))
    (tmp_path / "script.lua").write_text(NEOVIM_SCRIPT)
    run("nvim", "--headless", "-n", "-u", "init.lua", "main.wcl", "-S", "script.lua", folder=tmp_path, environment=home)
    assert json.loads((tmp_path / "seen.json").read_text()) == {
        "queries": dict.fromkeys(["highlights", "injections", "locals", "textobjects", "indents", "folds"], True),
        "captures": ["wcl type", "wcl label", "wcl property", "wcl function.builtin", "lua keyword"],
        "folds": [1, 1, 2, 2, 2, 1],
    }


def test_helix(tmp_path, home, tree_sitter):
    install("helix", tmp_path, home)
    (tmp_path / "config/helix/languages.toml").write_text(fence("toml", "[[language]]"))
    health = re.sub(r"\x1b\[[\d;]*m", "", run("hx", "--health", "wcl", folder=tmp_path, environment=home))
    for part in ("Tree-sitter parser", "Highlight queries", "Textobject queries", "Indent queries"):
        assert f"{part}: ✓" in health
    found = {capture for query in (tmp_path / "config/helix/runtime/queries/wcl").iterdir()
             for capture in captured(tree_sitter, query, tmp_path / "main.wcl")}
    assert found >= {("variable.other.member", "port"), ("function.inside", "host.name"), ("outdent", "}"),
                     ("local.definition.variable.parameter", "host"), ("local.reference", "host")}
    assert ("local.reference", "name") not in found


def test_the_extension_for_zed_names_a_commit_with_the_parser(tmp_path, home, tree_sitter):
    install("zed", tmp_path, home)
    extension = tmp_path / "data/wcl/zed"
    grammar = tomllib.loads((extension / "extension.toml").read_text())["grammars"]["wcl"]
    run("git", "clone", grammar["repository"], "clone", folder=tmp_path)
    files = run("git", "ls-tree", "-r", "--name-only", grammar["rev"], folder=tmp_path / "clone").split()
    assert {"src/parser.c", "src/scanner.c", "src/tree_sitter/parser.h"} <= set(files)
    assert tomllib.loads((extension / "languages/wcl/config.toml").read_text())["grammar"] == "wcl"
    assert ("end", "}") in captured(tree_sitter, extension / "languages/wcl/indents.scm", tmp_path / "main.wcl")
