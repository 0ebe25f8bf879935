"""A client of `wcl lsp` that keeps its own copy of each buffer, as an editor does."""

import json
import os
import re
import select
import subprocess
from pathlib import Path
from typing import Any
from urllib.parse import unquote

HANG_SECONDS = 120
CURSOR = "¦"
# A build for Windows runs under Wine, where the files are on this drive.
DRIVE = os.environ.get("WCL_TEST_DRIVE", "")
URI_START = f"file:///{DRIVE}%3A" if DRIVE else "file://"
Json = Any
CAPABILITIES = {
    "documentSymbol": {"hierarchicalDocumentSymbolSupport": True, "symbolKind": {"valueSet": list(range(1, 27))}},
    "hover": {"contentFormat": ["markdown"]},
    "completion": {"completionItem": {"documentationFormat": ["markdown"]},
                   "completionItemKind": {"valueSet": list(range(1, 26))}},
    "signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"]}},
    "rename": {"prepareSupport": True},
    "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}},
                   "isPreferredSupport": True},
    "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1, 2]}},
}


def framed(message: Json) -> bytes:
    body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0"} | message).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Refused(Exception):
    def __init__(self, error: Json) -> None:
        super().__init__(error["message"])
        self.code: int = error["code"]


class Connection:
    def __init__(self, source: int, sink: int) -> None:
        self.source, self.sink = source, sink
        self.unread = b""
        self.last_id = 0
        self.published: dict[str, Json] = {}
        self.notices: list[Json] = []

    def write(self, data: bytes) -> None:
        while data:
            data = data[os.write(self.sink, data):]

    def receive(self) -> Json:
        while True:
            header = re.match(rb"Content-Length: (\d+)\r\n\r\n", self.unread)
            if header and len(self.unread) >= (end := header.end() + int(header[1])):
                break
            assert select.select([self.source], [], [], HANG_SECONDS)[0], "the server hangs"
            more = os.read(self.source, 1 << 20)
            if not more:
                raise EOFError("the server has ended")
            self.unread += more
        message = json.loads(self.unread[header.end():end].decode())
        self.unread = self.unread[end:]
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        elif "method" in message:
            self.notices.append(message)
        return message

    def answer(self) -> Json:
        while "method" in (message := self.receive()):
            pass
        return message

    def notify(self, method: str, params: Json = None) -> None:
        self.write(framed({"method": method, "params": params}))

    def request(self, method: str, params: Json = None) -> Json:
        self.last_id += 1
        self.write(framed({"id": self.last_id, "method": method, "params": params}))
        message = self.answer()
        assert message["id"] == self.last_id
        if "error" in message:
            raise Refused(message["error"])
        return message["result"]


class Editor(Connection):
    """Files are named relative to `folder`. Offsets count characters of the buffer."""

    def __init__(self, wcl: str, folder: Path, encoding: str = "utf-16", line_end: str = "\n") -> None:
        self.process = subprocess.Popen([wcl, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder)
        assert self.process.stdin and self.process.stdout
        super().__init__(self.process.stdout.fileno(), self.process.stdin.fileno())
        self.folder, self.encoding, self.line_end = folder, encoding, line_end
        self.buffers: dict[str, str] = {}
        self.versions: dict[str, int] = {}
        self.current, self.cursor = "", 0

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        with self.process:
            self.process.kill()

    def start(self, **settings: Json) -> Json:
        result = self.request("initialize", {
            "rootUri": self.uri("."),
            "capabilities": {"general": {"positionEncodings": [self.encoding]}, "textDocument": CAPABILITIES},
            "initializationOptions": {"noDefaultLibPaths": True} | settings})
        self.notify("initialized", {})
        return result

    def quit(self) -> int:
        self.request("shutdown")
        self.notify("exit")
        return self.process.wait(HANG_SECONDS)

    def uri(self, name: str) -> str:
        if name.startswith("untitled:"):
            return name
        return URI_START + (self.folder / name).as_uri().removeprefix("file://")

    def name(self, uri: str) -> str:
        return os.path.relpath(unquote(uri.removeprefix(URI_START)), self.folder)

    def text(self, name: str) -> str:
        return self.buffers[name] if name in self.buffers else (self.folder / name).read_bytes().decode()

    def width(self, text: str) -> int:
        return len(text.encode()) if self.encoding == "utf-8" else len(text.encode("utf-16-le")) // 2

    def position(self, name: str, offset: int) -> Json:
        text, last = self.text(name), self.line_end[-1]
        return {"line": text.count(last, 0, offset),
                "character": self.width(text[text.rfind(last, 0, offset) + 1:offset])}

    def offset(self, name: str, position: Json) -> int:
        """Fails for a position that is outside its line, or inside a character."""
        lines = self.text(name).split(self.line_end)
        line = lines[position["line"]]
        widths = [self.width(line[:size]) for size in range(len(line) + 1)]
        before = sum(len(one) + len(self.line_end) for one in lines[:position["line"]])
        return before + widths.index(position["character"])

    def covered(self, name: str, range_: Json) -> str:
        return self.text(name)[self.offset(name, range_["start"]):self.offset(name, range_["end"])]

    def place(self, location: Json) -> str:
        """Spells a location as `file:line:text`, with lines counted from 1."""
        name = self.name(location["uri"])
        return f"{name}:{location['range']['start']['line'] + 1}:{self.covered(name, location['range'])}"

    def edited(self, name: str, edits: list[Json]) -> str:
        text = self.text(name)
        spans = [(self.offset(name, edit["range"]["start"]), self.offset(name, edit["range"]["end"]), edit["newText"])
                 for edit in edits]
        for begin, end, new in sorted(spans, reverse=True):
            text = text[:begin] + new + text[end:]
        return text

    def save(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(text.replace("\n", self.line_end).encode())

    def open(self, text: str, name: str = "main.wcl") -> None:
        """A `¦` in the text places the cursor."""
        text = text.replace("\n", self.line_end)
        self.current, self.cursor = name, max(text.find(CURSOR), 0)
        self.buffers[name] = text.replace(CURSOR, "")
        self.versions[name] = self.versions.get(name, 0) + 1
        self.notify("textDocument/didOpen", {"textDocument": {
            "uri": self.uri(name), "languageId": "wcl", "version": self.versions[name], "text": self.buffers[name]}})

    def close(self, name: str) -> None:
        del self.buffers[name]
        self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})

    def change(self, changes: list[Json]) -> None:
        self.versions[self.current] += 1
        document = {"uri": self.uri(self.current), "version": self.versions[self.current]}
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def splice(self, begin: int, end: int, new: str) -> Json:
        """Edits the current buffer, and gives the change that the server is yet to be told of."""
        name, new = self.current, new.replace("\n", self.line_end)
        change = {"range": {"start": self.position(name, begin), "end": self.position(name, end)}, "text": new}
        self.buffers[name] = self.buffers[name][:begin] + new + self.buffers[name][end:]
        self.cursor = begin + len(new)
        return change

    def replace(self, old: str, new: str) -> None:
        begin = self.buffers[self.current].index(old)
        self.change([self.splice(begin, begin + len(old), new)])

    def ask(self, method: str, **params: Json) -> Json:
        here = self.position(self.current, self.cursor)
        document = {"uri": self.uri(self.current)}
        return self.request(f"textDocument/{method}", {"textDocument": document, "position": here} | params)

    def diagnostics(self, name: str = "") -> list[Json]:
        """The file's latest diagnostics. It first asks for quick fixes, since that request waits for the evaluation."""
        uri, start = self.uri(name or self.current), {"line": 0, "character": 0}
        self.request("textDocument/codeAction", {"textDocument": {"uri": uri}, "range": {"start": start, "end": start}})
        return self.published.get(uri, {"diagnostics": []})["diagnostics"]

    def problems(self, name: str = "") -> list[str]:
        """The diagnostics, each as `code:line:text`."""
        name = name or self.current
        return [f"{one['code']}:{one['range']['start']['line'] + 1}:{self.covered(name, one['range'])}"
                for one in self.diagnostics(name)]
