"""Neovim, set up as docs/editors.md says."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from editor import HANG_SECONDS

SCRIPT = """
local function wait_for(count)
  assert(vim.wait(100000, function() return #vim.diagnostic.get(0) == count end, 10))
end
local function ask(method, extra)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(vim.lsp.buf_request_sync(0, method, vim.tbl_extend("force", params, extra or {}), 100000))
  return answer.result
end
local seen = {}
local ok, problem = pcall(function()
  wait_for(1)
  local first = vim.diagnostic.get(0)[1]
  seen.code = first.code
  vim.api.nvim_buf_set_text(0, first.lnum, first.col, first.end_lnum, first.end_col, { "size" })
  wait_for(0)
  vim.api.nvim_win_set_cursor(0, { first.lnum + 1, first.col })
  seen.hover = ask("textDocument/hover").contents.value
  seen.completion = ask("textDocument/completion").items[1].label
  vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", { newName = "width" }), "utf-16")
  vim.cmd("write")
end)
seen.problem = not ok and tostring(problem) or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("quitall!")
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_neovim(wcl, root, folder):
    page = (root / "docs/editors.md").read_text(encoding="utf-8")
    (folder / "init.lua").write_text(re.search("```lua\n(.*?)```", page, re.S)[1])
    (folder / "script.lua").write_text(SCRIPT)
    text = 'let {0} = 6 * 7\r\nlabel = "é😀" + to_string({1}) + to_string({0})\r\n'
    (folder / "main.wcl").write_bytes(text.format("size", "sise").encode())
    environment = {"PATH": f"{Path(wcl).parent}:{os.environ['PATH']}", "HOME": str(folder), "LC_ALL": "C.UTF-8"}
    subprocess.run(["nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.wcl", "-S", "script.lua"],
                   cwd=folder, env=environment, stdin=subprocess.DEVNULL, timeout=HANG_SECONDS, check=True)
    assert json.loads((folder / "seen.json").read_text()) == {
        "code": "E040", "hover": "```wcl\nlet size: int = 42\n```", "completion": "size"}
    assert (folder / "main.wcl").read_bytes().decode() == text.format("width", "width")
