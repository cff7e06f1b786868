"""Installs the Python module in a new virtual environment outside the checkout, and uses it without numpy and with it.

The argument is what pip is to install: a wheel, or a URL such as `git+file:///home/me/unitcalc`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

BINDING = Path(__file__).resolve().parent.parent / "bindings" / "python"

WITHOUT_NUMPY = """
import importlib.util, pathlib, sys
import unitcalc as uc

package = pathlib.Path(uc.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists() and (package / "_native.pyi").exists()
assert importlib.util.find_spec("numpy") is None
print(uc.convert([1, 2], "km", "m"), (uc.Quantity("5 uM") + uc.Quantity(2, "nM")).to("M"))
"""


def run(place: Path, *command: str | Path) -> str:
    """Runs `command` as a user would who has activated the environment at `place`."""
    variables = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "UNITCALC_COMMAND")}
    variables["PATH"] = f"{place / 'bin'}{os.pathsep}{variables['PATH']}"
    done = subprocess.run(command, cwd=place, env=variables, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}\nfailed: {command}")
    return done.stdout


def main(requirement: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        place = Path(name).resolve()
        install = ["pip", "install", "--quiet", "--disable-pip-version-check"]
        run(place, sys.executable, "-m", "venv", place)
        run(place, *install, requirement)

        assert (place / "bin" / "unitcalc").read_bytes().startswith(b"\x7fELF"), "the command is no native binary"
        assert run(place, "unitcalc", "--no-config", "convert", "5 uM", "M") == "5e-6 M\n"
        assert run(place, "python", "-c", WITHOUT_NUMPY) == "[1000.0, 2000.0] 5.002e-6 M\n"

        run(place, *install, "--constraint", BINDING / "requirements.txt", "numpy", "pandas", "pint", "pytest")
        print(run(place, "python", "-m", "pytest", "--quiet", BINDING / "tests"), end="")
    print(f"{requirement} installs and works, without numpy and with it.")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()) if Path(sys.argv[1]).exists() else sys.argv[1])
