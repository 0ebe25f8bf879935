"""The options and fixtures that every test module can use."""

import resource
import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--build-dir", type=Path, default=ROOT / "build-test", help="the build to test")
    parser.addoption("--port", help="the target of scripts/test-ports that the build is for")
    parser.addoption("--update-snapshots", action="store_true", help="rewrite the snapshots that differ")


def pytest_configure(config: pytest.Config) -> None:
    config.option.build_dir = config.option.build_dir.resolve()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """tests/ports/TARGET.txt names the tests that a target cannot hold, each group under a comment with the reason."""
    path = ROOT / f"tests/ports/{config.option.port}.txt"
    if not config.option.port or not path.exists():
        return
    reasons = {}
    for group in path.read_text(encoding="utf-8").split("\n\n"):
        reason = " ".join(line[2:] for line in group.splitlines() if line.startswith("# "))
        reasons |= {line: reason for line in group.splitlines() if not line.startswith("# ")}
    for item in items:
        # A line is the name of a test function, or of a language case.
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if reason := reasons.get(str(parameters.get("case", getattr(item, "originalname", item.name)))):
            item.add_marker(pytest.mark.skip(reason=reason))


def pytest_unconfigure(config: pytest.Config) -> None:
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and reporter.stats and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (
            len(reporter.stats.get(outcome, [])) for outcome in ("passed", "failed", "error", "skipped")
        )
        print(f"{passed} passed, {failed + errors} failed" + (f", {skipped} skipped" if skipped else ""))


@pytest.fixture(scope="session")
def root() -> Path:
    return ROOT


@pytest.fixture(scope="session")
def build_dir(pytestconfig: pytest.Config) -> Path:
    return pytestconfig.option.build_dir


@pytest.fixture(scope="session")
def wcl(build_dir: Path) -> str:
    if not (build_dir / "wcl").exists():
        pytest.fail(f"{build_dir}/wcl is not built; scripts/test builds it", pytrace=False)
    return str(build_dir / "wcl")


@pytest.fixture(scope="session")
def sanitized(build_dir: Path) -> bool:
    """Whether the build has a sanitizer. Such a build reserves terabytes of address space, and does not run under
    Valgrind."""
    return "WCL_SANITIZE:STRING=\n" not in (build_dir / "CMakeCache.txt").read_text()


@pytest.fixture(scope="session")
def update_snapshots(pytestconfig: pytest.Config) -> bool:
    return pytestconfig.option.update_snapshots


@pytest.fixture(autouse=True)
def isolated_environment(monkeypatch: pytest.MonkeyPatch) -> None:
    # A sanitizer's own exit status is 1, which a test would take for a faulty document.
    for variable in ("ASAN_OPTIONS", "UBSAN_OPTIONS", "TSAN_OPTIONS"):
        monkeypatch.setenv(variable, "exitcode=99:allocator_may_return_null=1")
    monkeypatch.delenv("NO_COLOR", raising=False)


@pytest.fixture
def folder(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    """An empty folder that is removed afterwards. `tmp_path` would keep thousands, and get slower with each."""
    path = tmp_path_factory.mktemp("work")
    yield path
    shutil.rmtree(path)
