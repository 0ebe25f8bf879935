"""The options of a VM, and the checks that turn a wrong argument into the usual exception."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypedDict

from wcl import _native

Path = str | os.PathLike[str]
Function = Callable[[list[Any]], object]


class Options(TypedDict, total=False):
    """The keyword arguments of `Vm`, `parse` and `parse_file`. None leaves an option at its default."""

    functions: Mapping[str, Function] | None
    files: Mapping[str, str] | Mapping[os.PathLike[str], str] | None
    root_dir: Path | None
    lib_paths: Iterable[Path] | None
    no_default_lib_paths: bool | None
    schema_files: Iterable[Path] | None
    allow_imports: bool | None
    allow_env: Iterable[str] | None
    merge_conflict_mode: Literal["strict", "last_wins"] | None
    strict: bool | None
    deny: Iterable[str] | None
    allow: Iterable[str] | None
    jobs: int | None
    max_iterations: int | None
    max_loop_iterations: int | None
    max_memory: int | None
    max_output: int | None
    timeout: float | timedelta | None
    max_import_depth: int | None
    max_macro_depth: int | None
    max_loop_depth: int | None


def c_string(text: object, what: str) -> str:
    """A str that C can take whole."""
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a str, not {type(text).__name__}")
    if b"\0" in text.encode():
        raise ValueError(f"{what} holds a null character")
    return text


def c_path(path: Path) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("the path holds a null character")
    return encoded


def source_bytes(source: object) -> bytes:
    if isinstance(source, str):
        return source.encode()
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    raise TypeError(f"the source must be a str or bytes, not {type(source).__name__}")


def named(entries: Mapping[str, Any] | None, what: str) -> dict[str, Any]:
    """A copy of a mapping of variables or functions."""
    if entries is None:
        return {}
    if not isinstance(entries, Mapping):
        raise TypeError(f"{what} must be a mapping, not {type(entries).__name__}")
    return {c_string(name, "a name"): value for name, value in entries.items()}


def _of_type(value: object, wanted: type) -> Any:
    if not isinstance(value, wanted):
        raise TypeError(f"expected a {wanted.__name__}, not {type(value).__name__}")
    return value


def _flag(value: object) -> object:
    return _of_type(value, bool)


def _path(value: Path) -> str:
    return c_string(os.fspath(value), "a path")


def _strings(values: Iterable[Path]) -> list[str]:
    if isinstance(values, str):
        raise TypeError("expected a list, not one str")
    return [_path(value) for value in values]


def _files(files: object) -> dict[str, str]:
    return {_path(path): _of_type(text, str) for path, text in _of_type(files, Mapping).items()}


def _seconds(value: float | timedelta) -> float:
    return value.total_seconds() if isinstance(value, timedelta) else value / 1


def _conflict_mode(mode: str) -> str:
    if mode not in ("strict", "last_wins"):
        raise ValueError('merge_conflict_mode must be "strict" or "last_wins"')
    return _camel_case(mode)


def _camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(map(str.capitalize, rest))


# Each other option is an int.
_CONVERTERS: dict[str, Callable[[Any], object]] = {
    "files": _files,
    "root_dir": _path,
    "lib_paths": _strings,
    "no_default_lib_paths": _flag,
    "schema_files": _strings,
    "allow_imports": _flag,
    "allow_env": _strings,
    "merge_conflict_mode": _conflict_mode,
    "strict": _flag,
    "deny": _strings,
    "allow": _strings,
    "timeout": _seconds,
}


def configure(vm: _native.Vm, options: Options) -> dict[str, Function]:
    """Gives the host functions, which the caller must keep for as long as the VM or what it makes is used."""
    for name, value in options.items():
        if name not in Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is None or name == "functions":
            continue
        convert: Callable[[Any], object] = _CONVERTERS.get(name, operator.index)
        try:
            vm.set_option(_camel_case(name), convert(value))
        except TypeError as error:
            raise TypeError(f"{name}: {error}") from None
    functions = named(options.get("functions"), "functions")
    for name, function in functions.items():
        if not callable(function):
            raise TypeError(f"the function {name!r} is not callable")
        vm.define(name, function)
    return functions
