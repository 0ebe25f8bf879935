"""The options and fixtures of the highlighters' tests. scripts/test-editors installs the tools and runs them."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest
from engine import Document, parse
from highlighters import EDITORS, HIGHLIGHTERS, Highlighter, TreeSitter

ROOT = EDITORS.parent
sys.path.append(str(ROOT / "tests"))

from case_file import CASES_FOLDER, read_cases  # noqa: E402


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--wcl", type=Path, default=ROOT / "build-test/wcl", help="the program to compare with")
    parser.addoption("--corpus", type=Path, action="append", default=[],
                     help="another folder whose .wcl, .cases and .md files join the corpus")


def texts_in(path: Path) -> Iterator[tuple[str, str]]:
    if path.suffix == ".wcl":
        yield str(path), path.read_text(encoding="utf-8-sig")
    elif path.suffix == ".md":
        fences = re.findall(r"^```wcl.*\n((?:.*\n)*?)```$", path.read_text(encoding="utf-8"), re.MULTILINE)
        yield from ((f"{path}, example {number}", text) for number, text in enumerate(fences, 1))
    elif path.suffix == ".cases":
        for case in read_cases(path):
            yield from ((f"{case}: {file.argument}", file.text) for file in case.find("file")
                        if file.argument.endswith(".wcl"))


@pytest.fixture(scope="session")
def wcl(pytestconfig: pytest.Config) -> Path:
    return pytestconfig.option.wcl.resolve()


@pytest.fixture(scope="session")
def corpus(wcl: Path, pytestconfig: pytest.Config, tmp_path_factory: pytest.TempPathFactory) -> list[Document]:
    """Each text that `wcl` parses among the language cases, the docs, the examples and the samples here."""
    folders = [CASES_FOLDER, ROOT / "docs", ROOT / "examples", EDITORS / "tests", *pytestconfig.option.corpus]
    paths = [*sorted(ROOT.glob("*.md")), *(path for folder in folders for path in sorted(folder.rglob("*.*")))]
    names = {text.removeprefix("\ufeff"): name for path in paths for name, text in texts_in(path)}
    folder = tmp_path_factory.mktemp("corpus")
    documents = [document for text, name in names.items() if (document := parse(wcl, folder, name, text))]
    print(f"wcl parses {len(documents)} of {len(names)} different texts")
    assert len(documents) > len(names) / 2
    return documents


@pytest.fixture(scope="session", params=HIGHLIGHTERS)
def highlighter(request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory) -> Highlighter:
    return HIGHLIGHTERS[request.param](tmp_path_factory.mktemp("highlighter"))


@pytest.fixture(scope="session")
def tree_sitter(tmp_path_factory: pytest.TempPathFactory) -> TreeSitter:
    return TreeSitter(tmp_path_factory.mktemp("tree-sitter"))
