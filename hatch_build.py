"""Tells hatchling what goes into the source package and the wheel: the files that git tracks, and no stray ones."""

import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CODE = ("cli.py", "cnf", "pathfence", "reduction")
FOR_USERS = ("docs", "examples")  # `pathfence examples` writes them out
FOR_DEVELOPERS = (
    *("CHANGELOG.md", "CITATION.cff", "CONTRIBUTING.md", "LICENSE", "Makefile", "README.md"),
    *("benchmarks", "hatch_build.py", "pyproject.toml", "tests"),
)


class TrackedFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        for name in project_files(Path(self.root)):
            top = name.partition("/")[0]
            if self.target_name == "sdist" or top in CODE:
                build_data["force_include"][str(Path(self.root, name))] = name
            elif top in FOR_USERS:
                build_data["force_include"][str(Path(self.root, name))] = f"pathfence/_files/{name}"


def project_files(root: Path) -> list[str]:
    """List what git tracks. If that lacks the code, as in an unpacked archive, list the project's own places."""
    tracked = tracked_files(root)
    if "reduction/version.py" in tracked:
        return tracked
    places = (root / name for name in (*CODE, *FOR_USERS, *FOR_DEVELOPERS))
    files = (file.relative_to(root) for place in places for file in (place, *place.rglob("*")) if file.is_file())
    return [file.as_posix() for file in files if not any(part.startswith((".", "__pycache__")) for part in file.parts)]


def tracked_files(root: Path) -> list[str]:
    """List what git tracks here. That is nothing outside a clone, without git, or if git does not trust this clone."""
    if not (root / ".git").exists():
        return []
    try:
        listing = subprocess.run(["git", "ls-files", "-z"], cwd=root, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return []
    return [name for name in listing.decode().split("\0") if (root / name).is_file()]
