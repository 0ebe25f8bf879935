"""Framing, the life cycle, cancellation and the transports."""

import json
import random
import socket
import subprocess
from contextlib import contextmanager

import pytest
from editor import HANG_SECONDS, Connection, Editor, Refused, framed
from samples import ENDLESS


def refusal(editor, method, params=None):
    with pytest.raises(Refused) as caught:
        editor.request(method, params)
    return caught.value.code


def test_life_cycle(new_editor):
    assert refusal(new_editor, "textDocument/hover") == -32002
    assert new_editor.request("initialize", {"capabilities": {}})["capabilities"]["positionEncoding"] == "utf-16"
    assert refusal(new_editor, "initialize", {}) == -32600
    new_editor.notify("$/unknown")
    assert refusal(new_editor, "unknown") == refusal(new_editor, "$/unknown") == -32601
    assert refusal(new_editor, "textDocument/hover", {"textDocument": 1}) == -32602
    assert refusal(new_editor, "textDocument/hover", {"textDocument": {"uri": new_editor.uri("absent.wcl")}}) == -32602
    assert new_editor.request("shutdown") is None
    assert refusal(new_editor, "textDocument/hover") == -32600
    new_editor.notify("exit")
    assert new_editor.process.wait(HANG_SECONDS) == 0


@pytest.mark.parametrize("last", [framed({"method": "exit"}), b"", b"Content-Length: 50\r\n\r\n{"])
def test_an_end_without_shutdown_is_a_failure(wcl, last):
    sent = framed({"id": "é", "method": "initialize", "params": {}}) + last
    done = subprocess.run([wcl, "lsp", "--stdio"], input=sent, capture_output=True, timeout=HANG_SECONDS)
    assert (done.returncode, json.loads(done.stdout.partition(b"\r\n\r\n")[2])["id"]) == (1, "é")


@pytest.mark.parametrize("sent, code", [
    (framed(b"{"), -32700), (framed(b""), -32700), (framed(b"[" * 100_000), -32700),
    (framed(b"[]"), -32600), (framed(b'{"method": "a"}'), -32600), (framed({"method": 1}), -32600),
    (framed({"method": "a", "id": [1]}), -32600),
    (b"Content-Length: -1\r\n\r\n", -32700), (b"Content-Length: 99999999999\r\n\r\n", -32700),
    (b"Other: 1\r\n\r\n{}", -32700), (b"\xff\x00 nonsense\n", -32700), (b"x" * 10_000, -32700),
], ids=lambda value: repr(value)[:40])
def test_a_malformed_message_is_refused_and_the_next_answered(new_editor, sent, code):
    new_editor.write(sent)
    answer = new_editor.answer()
    assert (answer["id"], answer["error"]["code"]) == (None, code)
    assert new_editor.start()["serverInfo"]["name"] == "wcl"


def test_a_message_may_come_in_pieces_with_other_headers(new_editor):
    sent = framed({"id": 7, "method": "initialize", "params": {}}).replace(b"Content-Length", b"content-length")
    for byte in b"Content-Type: application/vscode-jsonrpc; charset=utf-8\r\n" + sent:
        new_editor.write(bytes([byte]))
    assert new_editor.answer()["result"]["serverInfo"]["name"] == "wcl"


def test_a_waiting_request_can_be_cancelled(new_editor):
    new_editor.start(timeout=10_000)
    new_editor.open(ENDLESS)
    params = {"textDocument": {"uri": new_editor.uri("main.wcl")}, "position": {"line": 1, "character": 0}}
    new_editor.write(framed({"id": "slow", "method": "textDocument/hover", "params": params}))
    assert len(new_editor.ask("documentSymbol")) == 2
    new_editor.notify("$/cancelRequest", {"id": "slow"})
    answer = new_editor.answer()
    assert (answer["id"], answer["error"]["code"]) == ("slow", -32800)
    assert new_editor.quit() == 0


@pytest.mark.parametrize("number", ["18446744073709551616", "-" + "9" * 400, "1e999", "-1E+999", "1e-999", "1.5"])
def test_initialize_may_hold_any_number(new_editor, number):
    params = f'{{"processId": {number}, "a\\"1e999": "\\\\", "capabilities": {{"experimental": [{number}]}}}}'
    new_editor.write(framed(f'{{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {params}}}'.encode()))
    assert new_editor.answer()["result"]["serverInfo"]["name"] == "wcl"


def test_a_limit_or_a_position_may_be_as_large_as_the_editor_likes(new_editor):
    new_editor.start(maxMemory=2**64, maxIterations=1e9)
    new_editor.open("a = 1")
    end = {"line": 2**53, "character": 1.7e308}
    new_editor.change([{"range": {"start": end, "end": end}, "text": "\nb = 2"}])
    assert ([one["name"] for one in new_editor.ask("documentSymbol")], new_editor.notices) == (["a", "b"], [])


@pytest.mark.parametrize("flag", [["--clientProcessId=1234"], ["--clientProcessId", "1234"]])
def test_the_editor_may_name_its_process(wcl, flag):
    sent = framed({"id": 1, "method": "initialize", "params": {}}) + framed({"id": 2, "method": "shutdown"})
    done = subprocess.run([wcl, "lsp", "--stdio", *flag], input=sent, capture_output=True, timeout=HANG_SECONDS)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_incremental_edits_keep_both_sides_alike(wcl, folder, encoding, line_end):
    chance = random.Random(1)
    with Editor(wcl, folder, encoding, line_end) as editor:
        editor.start()
        editor.open('"x" = 1')
        for _ in range(200):
            changes = []
            for _ in range(chance.randint(1, 3)):
                text = editor.text("main.wcl")
                stops = [at for at in range(2, text.rindex('"') + 1) if text[at - 1:at + 1] != "\r\n"]
                first = chance.randrange(len(stops))
                last = min(first + chance.randint(0, 2), len(stops) - 1)
                changes.append(editor.splice(stops[first], stops[last], "".join(chance.choices("aé😀\n", k=2))))
            editor.change(changes)
            [symbol] = editor.ask("documentSymbol")
            assert symbol["name"] == editor.text("main.wcl").split('"')[1].replace(line_end, "\n")


def test_half_a_surrogate_pair_keeps_its_width(new_editor):
    new_editor.start()
    new_editor.notify("textDocument/didOpen", {"textDocument": {"uri": "untitled:a", "text": 'a = "\ud83d" b = 1'}})
    symbols = new_editor.request("textDocument/documentSymbol", {"textDocument": {"uri": "untitled:a"}})
    assert symbols[1]["range"]["start"] == {"line": 0, "character": 8}


@contextmanager
def listening(wcl):
    with subprocess.Popen([wcl, "lsp", "--tcp", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            host, port = server.stderr.readline().split()[-1].split(":")
            assert host == "127.0.0.1"
            yield server, (host, int(port))
        finally:
            server.kill()


def test_tcp(wcl):
    with listening(wcl) as (server, address):
        with socket.create_connection(address, HANG_SECONDS) as stranger:
            stranger.sendall(b"POST / HTTP/1.1\r\n" + framed({"id": 1, "method": "initialize", "params": {}}))
            answers = stranger.makefile("rb").read()
            assert b"-32700" in answers and b"capabilities" not in answers
        with socket.create_connection(address) as line:
            connection = Connection(line.fileno(), line.fileno())
            assert connection.request("initialize", {})["serverInfo"]["name"] == "wcl"
            connection.request("shutdown")
            connection.notify("exit")
            assert server.wait(HANG_SECONDS) == 0


def test_tcp_refuses_a_port_that_is_taken_or_is_none(wcl):
    with listening(wcl) as (_, (host, port)):
        for address in f"{host}:{port}", "65536", "127.0.0.1:port":
            done = subprocess.run([wcl, "lsp", "--tcp", address], capture_output=True, text=True, timeout=HANG_SECONDS)
            assert done.returncode == 2 and address in done.stderr
