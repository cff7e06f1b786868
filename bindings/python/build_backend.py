"""Builds the wheel for `pip install`. maturin builds the module, and this adds the command as a native binary.

maturin can make a wheel of either, but not of both. `.ci/package` uses `add_files` too, with its static binary.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def build_wheel(
    wheel_directory: str, config_settings: Mapping[str, Any] | None = None, metadata_directory: str | None = None
) -> str:
    name: str = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    command = build_command()
    add_files(Path(wheel_directory, name), {f"data/scripts/{command.name}": command})
    return name


def build_command() -> Path:
    cargo = ["cargo", "build", "--release", "--locked", "--bin", "unitcalc", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(cargo, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    (executable,) = filter(None, (json.loads(message).get("executable") for message in messages))
    return Path(executable)


def add_files(wheel: Path, files: Mapping[str, Path]) -> None:
    """Each key is a path in the wheel, which starts with `data` or `dist-info` for the wheel's folder of that kind."""
    with tempfile.TemporaryDirectory() as folder:
        run_wheel_tool("unpack", "--dest", folder, wheel)
        (unpacked,) = Path(folder).iterdir()
        for place, source in files.items():
            target = unpacked / f"{unpacked.name}.{place}"
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target)
        packed = Path(folder, "packed")
        packed.mkdir()
        run_wheel_tool("pack", "--dest-dir", packed, unpacked)
        # The tool sorts the tags in the name, and the caller goes on with the name that it has.
        (repacked,) = packed.iterdir()
        shutil.move(repacked, wheel)


def run_wheel_tool(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "wheel", *arguments], check=True)


if __name__ == "__main__":
    # The arguments are the wheel, and then each file as PLACE=SOURCE.
    pairs = (argument.split("=", 1) for argument in sys.argv[2:])
    add_files(Path(sys.argv[1]), {place: Path(source) for place, source in pairs})
