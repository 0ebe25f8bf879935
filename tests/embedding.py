"""Building programs against wcl, as its users do."""

import re
import subprocess
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def run(*command: str | Path, cwd: Path | None = None, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done.stdout


def copy_example(name: str, folder: Path, changes: dict[str, str]) -> None:
    for path in (EXAMPLES / name).iterdir():
        if path.is_file():
            (folder / path.name).write_text(path.read_text())
    project = folder / "CMakeLists.txt"
    for old, new in changes.items():
        assert old in project.read_text()
        project.write_text(project.read_text().replace(old, new))


def check_example(name: str, program: Path, env: dict[str, str] | None = None) -> None:
    """Runs a built example, which must print what its README shows."""
    shown = re.findall(r"```text\n(.*?)```", (EXAMPLES / name / "README.md").read_text(), re.S)
    assert [run(program, "tenant.wcl", cwd=EXAMPLES / name, env=env)] == shown
