"""Installs the build, moves it, and uses it from outside the checkout."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from embedding import check_example, copy_example, run
from test_docs import FENCE

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror"]
FIND = "find_package(wcl 1 REQUIRED)"


@pytest.fixture(autouse=True)
def plain_build_only(sanitized):
    if sanitized:
        pytest.skip("a sanitized library needs sanitized users")


@pytest.fixture
def prefix(build_dir, tmp_path):
    run("cmake", "--install", build_dir, "--prefix", tmp_path / "first")
    yield (tmp_path / "first").rename(tmp_path / "moved")
    shutil.rmtree(tmp_path / "moved")


@pytest.fixture
def environment(prefix):
    libraries = next(prefix.rglob("libwcl.a")).parent
    return os.environ | {"PKG_CONFIG_PATH": str(libraries / "pkgconfig"), "LD_LIBRARY_PATH": str(libraries)}


def flags(environment):
    return run("pkg-config", "--cflags", "--libs", "wcl", env=environment).split()


@pytest.mark.parametrize("name", ["embed-c", "embed-cpp"])
def test_find_package(name, prefix, folder):
    # One compile serves both libraries.
    copy_example(name, folder, {
        f"add_executable({name} ": "add_library(code OBJECT ",
        f"target_link_libraries({name} PRIVATE wcl::wcl)": """target_link_libraries(code PRIVATE wcl::wcl)
            foreach(kind wcl static)
              add_executable(with-${kind} $<TARGET_OBJECTS:code>)
              target_link_libraries(with-${kind} PRIVATE wcl::${kind})
            endforeach()""",
    })
    run("cmake", "-S", folder, "-B", folder / "build", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", folder / "build")
    for kind in ("wcl", "static"):
        program = folder / f"build/with-{kind}"
        check_example(name, program)
        assert ("libwcl.so" in run("readelf", "--dynamic", program)) == (kind == "wcl")


def test_pkg_config_from_c99(environment, root, folder):
    compiler = ["cc", "-std=c99", *STRICT, root / "examples/embed-c/main.c", "-o", folder / "program"]
    run(*compiler, *flags(environment))
    check_example("embed-c", folder / "program", environment)

    static = run("pkg-config", "--cflags", "--libs", "--static", "wcl", env=environment)
    run(*compiler, *static.replace("-lwcl", "-l:libwcl.a").split())
    check_example("embed-c", folder / "program")


@pytest.mark.parametrize("library", ["libwcl.so", "libwcl.a"])
def test_only_the_public_api_is_exported(library, prefix):
    listing = run("nm", "--dynamic" if library.endswith(".so") else "--extern-only", "--defined-only", "--demangle",
                  next(prefix.rglob(library)))
    symbols = set(re.findall(r"^\w+ \w (?:.* for )?([^(\[\n]+)", listing, re.M))
    headers = "".join(path.read_text() for path in (prefix / "include").rglob("*.h"))
    words = set(re.findall(r"\w+", re.sub(r"//.*|/\*(.|\n)*?\*/", "", headers)))
    assert {word for word in words if word.startswith("wcl_")} | {"wcl::Vm::run", "wcl::TypeError"} <= symbols
    assert [symbol for symbol in symbols
            if not symbol.startswith("wcl") or not set(re.findall(r"\w+", symbol)) <= words] == []


def test_examples_of_the_embedding_page(environment, root, folder):
    """A `cpp` fence is the body of a function, unless it says `global`; the `text` fence after it is its output."""
    declarations, bodies, outputs = [], [], []
    for fence in FENCE.finditer((root / "docs/embedding.md").read_text()):
        options = fence["options"].strip()
        if options.startswith("file="):
            path = folder / options.removeprefix("file=")
            path.parent.mkdir(exist_ok=True)
            path.write_text(fence["text"])
        elif fence["language"] in ("c", "cpp"):
            (declarations if options == "global" else bodies).append(fence["text"])
        elif fence["language"] == "text":
            outputs.append(fence["text"])
    includes = [f"#include <{name}>\n" for name in ("wcl.h", "wcl/vm.h", "cstdio", "iostream", "map", "thread")]
    (folder / "main.cpp").write_text("".join([*includes, *declarations, "int main() {\n",
                                              *(f"{{\n{body}}}\n" for body in bodies), "}\n"]))
    run("c++", "-std=c++20", *STRICT, "main.cpp", *flags(environment), cwd=folder)
    assert outputs and run(folder / "a.out", cwd=folder, env=environment) == "".join(outputs)


def test_debian_package(build_dir, wcl, root, folder):
    run("cpack", "--config", build_dir / "CPackConfig.cmake", "-B", folder, cwd=folder)
    package = next(folder.glob("wcl_*.deb"))
    needed = set(re.findall(r"lib[a-z+]+", run("dpkg-deb", "--field", package, "Depends")))
    assert {"libabsl", "libc", "libre", "libsimdjson", "libstdc++", "libutf"} <= needed

    run("dpkg-deb", "--extract", package, folder / "unpacked")
    usr = folder / "unpacked/usr"
    assert run(usr / "bin/wcl", "eval", usr / "share/doc/wcl/examples/fleet/main.wcl") == run(
        wcl, "eval", root / "examples/fleet/main.wcl")
    assert {path.name for path in usr.rglob("*")} >= {"wcl-bench", "libwcl.so.1", "wcl.1", "wcl.bash", "_wcl",
                                                      "wcl.fish"}


@pytest.mark.parametrize("name", ["embed-c", "embed-cpp"])
def test_add_subdirectory_changes_nothing_of_its_user(name, root, folder):
    copy_example(name, folder, {FIND: f'add_subdirectory("{root}" wcl)'})
    build = folder / "build"
    run("cmake", "-S", folder, "-B", build, "-G", "Ninja", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    commands = {Path(entry["file"]): entry["command"]
                for entry in json.loads((build / "compile_commands.json").read_text())}
    (own,) = [command for file, command in commands.items() if file.parent == folder]
    assert {word for word in own.split() if word.startswith("-")} - {"-std=gnu++20"} == {
        f"-I{root}/vm/include", "-o", "-c"}
    assert not [file for file in commands for part in ("tests", "bench", "cli") if file.is_relative_to(root / part)]
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (build / "CMakeCache.txt").read_text()
    run("cmake", "--install", build, "--prefix", folder / "prefix")
    assert not (folder / "prefix").exists()
