"""Sets up Wine in a temporary folder, with `unitcalc.exe` and the small programs of this folder installed."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

SOURCES = Path(__file__).parent
COMPILER = "x86_64-w64-mingw32-gcc"
# A command that takes longer than this many seconds is taken to hang.
PATIENCE = 120


@dataclass(frozen=True)
class Outcome:
    code: int
    results: str
    messages: str


@dataclass(frozen=True)
class Home:
    """An empty folder for one case or check. It is the working folder, and `%APPDATA%` is its `.config`."""

    folder: Path
    variables: Mapping[str, str]

    def run(self, *command: str, given: bytes | None = None) -> Outcome:
        done = subprocess.run(
            command,
            input=given,
            stdin=subprocess.DEVNULL if given is None else None,
            cwd=self.folder,
            env=self.variables,
            capture_output=True,
            timeout=PATIENCE,
        )
        return Outcome(done.returncode, done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace"))

    def start(self, *command: str) -> subprocess.Popen[bytes]:
        pipe = subprocess.PIPE
        return subprocess.Popen(command, cwd=self.folder, env=self.variables, stdin=pipe, stdout=pipe, stderr=pipe)

    def names(self) -> list[str]:
        return sorted(path.name for path in self.folder.iterdir())


@dataclass(frozen=True)
class Prefix:
    place: Path
    variables: Mapping[str, str]

    @contextmanager
    def home(self) -> Iterator[Home]:
        with tempfile.TemporaryDirectory(dir=self.place, prefix="µ home ") as name:
            on_windows = "Z:" + name.replace("/", "\\")
            folders = {"HOME": name, "USERPROFILE": on_windows, "APPDATA": on_windows + "\\.config"}
            yield Home(Path(name), {**self.variables, **folders})


def install(executable: Path, place: Path) -> None:
    """Puts the programs where Windows looks for them, and a command `unitcalc` for bash into `place/bin`."""
    system = place / "wine/drive_c/windows/system32"
    shutil.copy(executable, system / "unitcalc.exe")
    subprocess.run(
        [COMPILER, "-shared", "-o", system / "bcryptprimitives.dll", SOURCES / "bcryptprimitives.c"], check=True
    )
    for program in ["escapes", "hold"]:
        subprocess.run([COMPILER, "-o", system / f"{program}.exe", SOURCES / f"{program}.c"], check=True)
    command = place / "bin/unitcalc"
    command.parent.mkdir()
    command.write_text(f'#!/bin/sh\nexec wine {shlex.quote(str(system / "unitcalc.exe"))} "$@"\n')
    command.chmod(0o755)


@contextmanager
def running(executable: Path) -> Iterator[Prefix]:
    with tempfile.TemporaryDirectory() as name:
        place = Path(name)
        variables = {
            "PATH": f"{place / 'bin'}:{os.environ['PATH']}",
            "HOME": name,
            "LC_ALL": "C.UTF-8",
            "TZ": "UTC",
            "WINEPREFIX": str(place / "wine"),
            "WINEDEBUG": "-all",
            # The first two would have Wine download Mono and Gecko. The debugger would keep a crash from ending.
            "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe=",
        }

        def run(*command: str) -> None:
            # Wine's services outlive the command, and would keep a pipe open.
            nowhere = subprocess.DEVNULL
            subprocess.run(command, env=variables, stdin=nowhere, stdout=nowhere, stderr=nowhere, check=True)

        (place / "wine").mkdir()
        # One server serves all commands. If this script is killed, the server ends by itself after that many seconds.
        run("wineserver", f"-p{PATIENCE}")
        try:
            run("wine", "wineboot", "--init")
            # These values would overrule the variables of each home.
            for variable in ["APPDATA", "USERPROFILE"]:
                run("wine", "reg", "delete", r"HKCU\Volatile Environment", "/v", variable, "/f")
            install(executable, place)
            yield Prefix(place, variables)
        finally:
            run("wineserver", "--kill")
            run("wineserver", "--wait")
