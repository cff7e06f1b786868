"""Installs each Linux package of a folder in a temporary place, and uses it there. `.ci/package-linux` runs this."""

import gzip
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pexpect

# The arguments, the input and the output.
USES = [
    (["convert", "5 uM", "M"], "", "5e-6 M\n"),
    (["convert", "--from", "mL", "--to", "uL"], "1\n2\n", "1000 uL\n2000 uL\n"),
    (["table", "--add", "n = c * v -> nmol"], "c (uM),v (mL)\n5,2\n", "c (uM),v (mL),n (nmol)\n5,2,10\n"),
    (['2026-03-01T08:00Z -> "Europe/Paris"'], "", "2026-03-01T09:00:00+01:00[Europe/Paris]\n"),
]


def run(*command: str | Path, folder: Path | None = None) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def only(folder: Path, pattern: str) -> Path:
    found = list(folder.glob(pattern))
    assert len(found) == 1, f"{pattern}: {found}"
    return found[0]


def install_wheel(dist: Path, place: Path) -> Path:
    run(sys.executable, "-m", "venv", place)
    run(place / "bin/pip", "install", "--no-index", "--disable-pip-version-check", only(dist, "*manylinux*.whl"))
    return place / "bin/unitcalc"


def install_deb(dist: Path, place: Path) -> Path:
    # A root of its own leaves the system alone, and needs no privileges.
    options = [f"--root={place}", "--log=/dev/null", "--force-not-root", "--force-bad-path"]
    run("dpkg", *options, "--install", only(dist, "*.deb"))
    for completions in ["bash-completion/completions/unitcalc", "fish/*/unitcalc.fish", "zsh/*/_unitcalc"]:
        only(place / "usr/share", completions)
    return place / "usr/bin/unitcalc"


def install_tarball(dist: Path, place: Path) -> Path:
    run("tar", "--extract", "--file", only(dist, "*.tar.gz"), folder=place)
    return only(place, "*/unitcalc")


def check_files(place: Path) -> None:
    page = only(place, "**/unitcalc.1*")
    assert b".TH UNITCALC" in (gzip.decompress(page.read_bytes()) if page.suffix == ".gz" else page.read_bytes())
    licenses = only(place, "**/licenses/crates.txt").parent
    assert {file.name for file in licenses.iterdir()} == {"LICENSE", "crates.txt", "glibc.txt", "rust-library.html"}
    assert "dashu-int" in (licenses / "crates.txt").read_text()


def check_binary(binary: Path) -> None:
    headers = run("readelf", "--file-header", "--program-headers", "--dynamic", binary)
    assert re.search(r"\bDYN\b", headers), "it is not position-independent"
    assert not re.search("INTERP|NEEDED", headers), "it is not static"
    assert b"nsswitch.conf" not in binary.read_bytes(), "it looks up users or hosts, which loads the system's libraries"


def use(binary: Path, place: Path, variables: dict[str, str]) -> None:
    variables = {"PATH": str(binary.parent), "TERM": "xterm", **variables}
    for arguments, given, wanted in USES:
        command = ["unitcalc", *arguments]
        done = subprocess.run(command, input=given, env=variables, cwd=place, capture_output=True, text=True)
        assert (done.returncode, done.stdout, done.stderr) == (0, wanted, ""), done
    repl = pexpect.spawn("unitcalc", ["--color", "never"], env=variables, cwd=place)
    for line, wanted in [("3 ft -> cm", "91.44 cm"), ("load ~/absent", "cannot read")]:
        repl.expect_exact("\x1b[?2004h")  # The line editor is ready for keys.
        repl.sendline(line)
        repl.expect_exact(wanted)
    repl.expect_exact("\x1b[?2004h")
    repl.sendeof()
    repl.expect(pexpect.EOF)
    assert repl.wait() == 0


def main(dist: Path) -> None:
    contents = set()
    for install in [install_wheel, install_deb, install_tarball]:
        with tempfile.TemporaryDirectory() as name:
            place = Path(name)
            binary = install(dist, place)
            check_files(place)
            check_binary(binary)
            use(binary, place, {"HOME": name})
            use(binary, place, {})
            contents.add(binary.read_bytes())
    assert len(contents) == 1, "the packages hold different binaries"
    print(f"The three packages in {dist} install and work.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
