"""Evaluate the WCL configuration language.

>>> wcl.parse("x = 6 * n", variables={"n": 7}).values
{'x': 42}

A fault in a document is one of its `diagnostics`, and asking such a document for a result raises `Error`.
Threads may share every object here, and the engine works without the GIL.
"""

from __future__ import annotations

import errno
import os
import pathlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from wcl import _native
from wcl._model import BlockRef, Decorator, Diagnostic, Error
from wcl._native import Canceller
from wcl._options import Function, Options, Path, c_path, c_string, configure, named, source_bytes

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "BlockRef",
    "Canceller",
    "Decorator",
    "Diagnostic",
    "Document",
    "Error",
    "Format",
    "Options",
    "Program",
    "Vm",
    "format_source",
    "list_libraries",
    "parse",
    "parse_file",
]
__version__ = _native.version()

Format = Literal["json", "compact-json", "yaml", "toml", "yaml-stream", "text", "csv"]
_UNREAD = object()


class _Diagnosed:
    """What a program and a document have in common."""

    diagnostics: list[Diagnostic]
    """The errors and warnings, in source order."""

    @property
    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self.diagnostics if diagnostic.severity == "error"]

    @property
    def has_errors(self) -> bool:
        return bool(self.errors)

    def raise_for_errors(self) -> None:
        if self.has_errors:
            raise Error(self.errors)


class Document(_Diagnosed):
    """The result of a run. It may outlive its `Vm` and `Program`."""

    def __init__(self, handle: _native.Document, functions: Mapping[str, Function]) -> None:
        self._handle = handle
        self._functions = functions  # A query may call them.
        self._values: Any = _UNREAD
        self.diagnostics = handle.diagnostics()

    @property
    def values(self) -> Any:
        """What `wcl eval` prints, as a dict; or the selected value. It is built when it is first read."""
        if self._values is _UNREAD:
            self._values = self._handle.values()
        return self._values

    def blocks(self) -> list[BlockRef]:
        """The top-level blocks."""
        return self._handle.blocks(None)

    def blocks_of_type(self, kind: str) -> list[BlockRef]:
        return self._handle.blocks(c_string(kind, "the kind"))

    def query(self, pipeline: str) -> list[Any]:
        """Runs a pipeline such as `service | .port > 1024`. An item that is a block is a `BlockRef`."""
        return self._handle.query(c_string(pipeline, "the query"))

    def dumps(self, format: Format = "json", *, redact: bool = False) -> str:
        """The text that `wcl eval` prints. `redact` hides each `@sensitive` value."""
        return self._handle.write(c_string(format, "the format"), bool(redact))

    @property
    def files_read(self) -> list[pathlib.Path]:
        return _paths(self._handle.files_read())

    @property
    def folders_read(self) -> list[pathlib.Path]:
        """The folders in which a new file could change the result."""
        return _paths(self._handle.folders_read())


class Program(_Diagnosed):
    """A compiled document. Its diagnostics are those that are known before any run."""

    def __init__(self, handle: _native.Program, functions: Mapping[str, Function]) -> None:
        self._handle = handle
        self._functions = functions
        self.diagnostics = handle.diagnostics()

    def run(
        self, variables: Mapping[str, object] | None = None, *, select: str = "", canceller: Canceller | None = None
    ) -> Document:
        """With `select`, a path such as `service.api.port`, only what that value needs is evaluated and checked."""
        handle = self._handle.run(named(variables, "variables"), c_string(select, "select"), canceller)
        return Document(handle, self._functions)


class Vm:
    """Options and host functions, with which documents are compiled."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._handle = _native.Vm()
        self._functions = configure(self._handle, options)
        self._reads_disk = options.get("files") is None

    def compile(self, source: str | bytes, name: Path = "<text>", *, canceller: Canceller | None = None) -> Program:
        """Diagnostics show `name`. If that names a file, imports are relative to its folder."""
        return Program(self._handle.compile(source_bytes(source), c_path(name), canceller), self._functions)

    def compile_file(self, path: Path, *, canceller: Canceller | None = None) -> Program:
        """Raises OSError if that file cannot be read."""
        handle = self._handle.compile(None, c_path(path), canceller)
        if handle.is_unreadable():
            raise self._why_unreadable(os.fspath(path), handle.diagnostics()[0])
        return Program(handle, self._functions)

    def _why_unreadable(self, path: str, diagnostic: Diagnostic) -> OSError:
        if not self._reads_disk or not os.path.exists(path):
            number = errno.ENOENT
        elif os.path.isdir(path):
            number = errno.EISDIR
        elif not os.access(path, os.R_OK):
            number = errno.EACCES
        else:
            return OSError(diagnostic.message)
        return OSError(number, os.strerror(number), path)


def parse(
    source: str | bytes,
    *,
    variables: Mapping[str, object] | None = None,
    canceller: Canceller | None = None,
    **options: Unpack[Options],
) -> Document:
    """Compiles a text and runs it once."""
    return Vm(**options).compile(source, canceller=canceller).run(variables, canceller=canceller)


def parse_file(
    path: Path,
    *,
    variables: Mapping[str, object] | None = None,
    canceller: Canceller | None = None,
    **options: Unpack[Options],
) -> Document:
    """Compiles a file and runs it once. Its folder is the root for imports, unless `root_dir` is given."""
    return Vm(**options).compile_file(path, canceller=canceller).run(variables, canceller=canceller)


def format_source(source: str | bytes, name: Path = "<text>") -> str:
    """The text as `wcl fmt` lays it out. Raises `Error` for a syntax error."""
    return _native.format_source(source_bytes(source), c_path(name))


def list_libraries() -> list[pathlib.Path]:
    """The files that `import <name.wcl>` finds in the default folders, in the order of search."""
    return _paths(_native.list_libraries())


def _paths(joined: str) -> list[pathlib.Path]:
    return [pathlib.Path(path) for path in joined.split("\0")[:-1]]
