"""Tries the Windows packages of a folder under Wine. `.ci/package-windows` ends with this.

In place of the folder it takes a `unitcalc.exe`. `CASE='5 uM'` picks the cases and checks with that text.
"""

import os
import subprocess
import sys
import tempfile
import traceback
import zipfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from wine import cases, checks, prefix

LICENSES = {"LICENSE", "crates.txt", "mingw-w64.txt", "rust-library.html"}
# Once in some thousand starts, Wine reports an error of its own, or the process ends with no output at all.
SIGNS_OF_WINE_FAULT = ("wine client error", "code=1, results='', messages=''")


def unpack_zip(dist: Path, place: Path) -> Path:
    (archive,) = dist.glob("*-windows.zip")
    with zipfile.ZipFile(archive) as files:
        files.extractall(place)
    folder = place / archive.stem
    for name in ["README.md", "CHANGELOG.md", "docs/windows.md", "completions/_unitcalc.ps1"]:
        assert (folder / name).is_file(), name
    assert {file.name for file in (folder / "licenses").iterdir()} == LICENSES
    assert "windows-sys" in (folder / "licenses/crates.txt").read_text()
    return folder / "unitcalc.exe"


def check_wheel(dist: Path, executable: Path, place: Path) -> None:
    (wheel,) = dist.glob("*-win_amd64.whl")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-index"]
    pip += ["--target", str(place), str(wheel)]
    on_linux = subprocess.run(pip, capture_output=True, text=True)
    assert "not a supported wheel" in on_linux.stderr, on_linux
    subprocess.run([*pip, "--platform", "win_amd64", "--only-binary", ":all:", "--root-user-action=ignore"], check=True)
    assert (place / "bin/unitcalc.exe").read_bytes() == executable.read_bytes()
    (details,) = place.glob("*.dist-info")
    assert {file.name for file in (details / "licenses").iterdir()} == LICENSES
    # Even an empty folder of that name would let `import unitcalc` succeed.
    assert {path.name for path in place.iterdir()} == {"bin", details.name}


def count_failures(wine: prefix.Prefix, trials: Sequence[tuple[str, checks.Check]]) -> int:
    def fails(trial: tuple[str, checks.Check], retries: int = 2) -> bool:
        name, check = trial
        try:
            with wine.home() as home:
                check(home)
        except Exception as error:
            if retries > 0 and any(sign in str(error) for sign in SIGNS_OF_WINE_FAULT):
                print(f"Wine has failed, so this runs again: {name}", flush=True)
                return fails(trial, retries - 1)
            print(f"FAILED: {name}\n{traceback.format_exc(limit=-2)}", flush=True)
            return True
        return False

    with ThreadPoolExecutor(os.cpu_count()) as workers:
        return sum(workers.map(fails, trials))


def try_command(executable: Path) -> None:
    wanted = os.environ.get("CASE", "")
    picked = [case for case in cases.read_all() if wanted in case.name and not case.is_for_library]
    portable = [(case.name, case.check) for case in picked if not case.assumes_unix]
    own = [(f"check {check.__name__}", check) for check in checks.ALL if wanted in f"check {check.__name__}"]
    assert portable or own, f"no case or check has the text {wanted!r}"
    with prefix.running(executable) as wine:
        failed_checks = count_failures(wine, own)
        failed_cases = count_failures(wine, portable)
    print(f"Under Wine, {len(own) - failed_checks} of {len(own)} checks hold,", end=" ")
    print(
        f"and {len(portable) - failed_cases} of {len(portable)} cases. {len(picked) - len(portable)} more assume Unix."
    )
    if failed_checks or failed_cases:
        sys.exit(1)


def main(path: Path) -> None:
    if path.is_file():
        try_command(path)
        return
    with tempfile.TemporaryDirectory() as name:
        executable = unpack_zip(path, Path(name))
        check_wheel(path, executable, Path(name, "wheel"))
        try_command(executable)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
