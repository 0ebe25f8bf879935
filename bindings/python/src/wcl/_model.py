"""Diagnostics and blocks, which are plain data, and the functions by which the native module makes them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Literal


@dataclass(frozen=True, slots=True, repr=False)
class Diagnostic:
    """An error or a warning. It prints as `wcl` prints it.

    Lines and columns count from 1, columns in code points, and the end is just past the last character. With no
    place, the file is empty and the numbers are 0.
    """

    severity: Literal["error", "warning"]
    code: str
    message: str
    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    notes: list[str]
    rendered: str

    def __str__(self) -> str:
        return self.rendered.rstrip("\n")

    def __repr__(self) -> str:
        return f"Diagnostic({self.severity}: [{self.code}] {self.message})"


class Error(ValueError):
    """A faulty document was asked for a result, or a query or an output failed. It prints as its diagnostics do."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = list(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


@dataclass(frozen=True, slots=True)
class Decorator:
    """A decorator of a block. An argument whose parameter has no name is keyed "_0", "_1" and so on."""

    name: str
    args: dict[str, Any]


@dataclass(frozen=True, slots=True)
class BlockRef:
    """A block as it was written, merged and expanded, with its place in the source."""

    kind: str
    id: str | None
    attributes: dict[str, Any]
    children: list[BlockRef]
    decorators: list[Decorator]
    file: str
    line: int
    column: int

    def get(self, name: str, default: Any = None) -> Any:
        return self.attributes.get(name, default)

    def has_decorator(self, name: str) -> bool:
        return any(decorator.name == name for decorator in self.decorators)


Error.__module__ = "wcl"
_DIAGNOSTIC_KEYS = [field.name for field in fields(Diagnostic)]
_BLOCK_KEYS = [field.name for field in fields(BlockRef)]


def make_diagnostics(packed: list[dict[str, Any]]) -> list[Diagnostic]:
    return [Diagnostic(*[entries[key] for key in _DIAGNOSTIC_KEYS]) for entries in packed]


def make_block(entries: dict[str, Any]) -> BlockRef:
    entries["decorators"] = [Decorator(packed["name"], packed["args"]) for packed in entries["decorators"]]
    return BlockRef(*[entries[key] for key in _BLOCK_KEYS])


def describe(error: BaseException) -> str:
    """What a diagnostic says of the exception of a host function."""
    if isinstance(error, Error):
        return "; ".join(diagnostic.message for diagnostic in error.diagnostics)
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    return text.encode(errors="replace").decode()
