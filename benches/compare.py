#!/usr/bin/env python3
"""Builds the packages, makes the inputs, and times the installed wheel beside its peers.
Prints the tables of docs/performance.md.

Needs hyperfine, mawk, units and GNU time (Debian: hyperfine mawk units time), and numpy, polars and scipy (PyPI).
Goals that are missed go to stderr, and make the exit code 1.
"""

import importlib.util
import json
import os
import random
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / "target" / "bench-venv"
BINARY = VENV / "bin" / "unitcalc"
MILLION = 1_000_000
MOST_MIB = 16
# The most that one call may take, as a multiple of an empty program's time.
MOST_START_UP = 1.4


@dataclass(frozen=True)
class Race:
    work: str
    peer_name: str
    own: str
    peer: str
    # The least that the peer's time may be, as a multiple of ours.
    goal: float
    runs: int = 2
    rounds: int = 7


def write_lines(path: Path, count: int, line: Callable[[int], str], header: str = "") -> Path:
    with path.open("w") as file:
        file.write(header)
        file.writelines(f"{line(index)}\n" for index in range(count))
    return path


UNITS = {
    "length": ["m", "km", "cm", "mm", "um", "ft", "inch", "yd", "mi", "nmi", "furlong", "fathom"],
    "time": ["s", "ms", "min", "hr", "day", "week"],
    "mass": ["kg", "g", "mg", "lb", "oz", "tonne", "stone"],
}
# Each letter is a unit of that dimension, and each `#` a number. GNU units reads them as we do.
FORMS = [
    ("# L + # L", "L"),
    ("# M + # M - # M", "M"),
    ("# L / # T", "L/T"),
    ("(# L + # L) / # T", "L/T"),
    ("(# L)^2", "L^2"),
    ("# M / (# L)^3", "M/L^3"),
    ("sqrt(# L * # L)", "L"),
    ("sqrt(# L^2) + # L", "L"),
    ("# M * (# L / # T)^2", "M*L^2/T^2"),
    ("# L^2 / # L", "L"),
]


def random_form(rng: random.Random) -> str:
    """An expression and its target, on a line each."""
    dimensions = {"L": "length", "T": "time", "M": "mass"}
    return re.sub("[LTM]", lambda letter: rng.choice(UNITS[dimensions[letter[0]]]), "\n".join(rng.choice(FORMS)))


def unique_forms(count: int, rng: random.Random) -> list[str]:
    forms: dict[str, None] = {}
    while len(forms) < count:
        forms[random_form(rng)] = None
    return list(forms)


def forms_race(work: str, forms: list[str], goal: float, folder: Path, rng: random.Random) -> Race:
    pairs = [re.sub("#", lambda _: f"{rng.uniform(1, 500):.{rng.randint(0, 3)}f}", form) for form in forms]
    script = write_lines(folder / f"{len(forms)}.script", len(pairs), lambda index: pairs[index].replace("\n", " -> "))
    peer = write_lines(folder / f"{len(forms)}.pairs", len(pairs), pairs.__getitem__)
    return Race(work, "`units -t`", f"{shlex.quote(str(BINARY))} eval < {script}", f"units -t < {peer}", goal)


def uncached_copy(folder: Path) -> str:
    """As after a restart. A file that is read from disk is cached in smaller pieces than one just written, and maps slower."""
    copy = shutil.copy(BINARY, folder)
    with open(copy) as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    return shlex.quote(str(copy))


def whole_column_races(folder: Path) -> list[Race]:
    """Formulas over a whole column, and over 100,000 groups of ten rows each."""
    rng = random.Random(2)

    def row(index: int) -> str:
        return f"{index / 10:.1f},b{index // 10},{rng.uniform(0.1, 1000):.{rng.randint(1, 6)}f}"

    log = write_lines(folder / "log.csv", MILLION, row, "t (s),batch,I (mA)\n")
    own = f"{shlex.quote(str(BINARY))} table {log}"

    def adding(formula: str, update: str) -> Race:
        awk = f"""mawk -F, 'NR > 1 {{{update}; printf "%s,%.15g\\n", $0, q}}' {log}"""
        return Race(f"1M rows, `--add 'q = {formula}'`", "mawk", f"{own} --add 'q = {formula}'", awk, 1.5)

    share = "--by batch --add 's = I / sum(I)'"
    share_awk = f"""mawk -F, 'FNR == 1 {{next}} NR == FNR {{s[$2] += $3; next}} {{printf "%s,%.15g\\n", $0, $3 / s[$2]}}' {log} {log}"""
    mean = "--by batch --eval 'm = mean(I)'"
    mean_awk = f"""mawk -F, 'NR > 1 {{s[$2] += $3; n[$2]++}} END {{for (k in s) printf "%s,%.15g\\n", k, s[k] / n[k]}}' {log}"""
    return [
        adding("cumsum(I)", "q += $3"),
        adding("diff(I)", "q = $3 - y; y = $3"),
        adding("cumtrapz(I, t)", "if (NR > 2) q += ($3 + y) * ($1 - x) / 2; x = $1; y = $3"),
        Race(f"1M rows in 100,000 groups, `{share}`", "mawk, in two passes", f"{own} {share}", share_awk, 1),
        Race(f"the same, `{mean}`", "mawk", f"{own} {mean}", mean_awk, 1),
    ]


def make_races(folder: Path) -> list[Race]:
    rng = random.Random(1)

    def number() -> str:
        return f"{rng.uniform(0, 1000):.{rng.randint(1, 6)}f}"

    bare = write_lines(folder / "bare.txt", MILLION, lambda _: number())
    mixed = write_lines(folder / "mixed.txt", MILLION, lambda _: f"{number()} {rng.choice(['km', 'm', 'ft', 'in', 'nmi'])}")
    table = write_lines(
        folder / "table.csv",
        MILLION,
        lambda index: f"{index},site{rng.randint(1, 99)},{number()},{rng.uniform(0, 40):.1f},ok",
        "id,site,distance (km),temperature (degC),status\n",
    )
    levels = write_lines(folder / "levels.txt", MILLION, lambda _: f"{rng.uniform(-100, 30):.2f}")
    errors = write_lines(folder / "errors.txt", MILLION, lambda _: f"{rng.uniform(10, 1000):.2f} ± {rng.uniform(0.01, 2):.2f}")
    wells = write_lines(folder / "wells.csv", MILLION, lambda index: f"{index},{number()},{rng.uniform(0, 40):.1f}", "id,conc (uM),vol (mL)\n")
    sums = [f"{rng.uniform(0, 1000):.1f} ft + {rng.uniform(0, 10):.2f} km" for _ in range(50_000)]
    script = write_lines(folder / "script.txt", len(sums), lambda index: f"{sums[index]} -> mi")
    pairs = write_lines(folder / "pairs.txt", len(sums), lambda index: f"{sums[index]}\nmi")
    forms = [random_form(rng) for _ in range(300)]
    heights = [(rng.randint(4, 6), rng.randint(0, 11)) for _ in range(200_000)]
    marks = write_lines(folder / "marks.txt", len(heights), lambda index: "{}'{}\"".format(*heights[index]))
    words = write_lines(folder / "words.txt", len(heights), lambda index: "{} ft {} in".format(*heights[index]))
    (folder / "empty.rs").write_text("fn main() {}\n")
    subprocess.run(["rustc", "-O", "-C", "strip=symbols", "empty.rs"], cwd=folder, check=True)

    own = shlex.quote(str(BINARY))
    awk = f"""mawk '{{printf "%.15g mi\\n", $1/1.609344}}' {bare}"""
    csv_awk = f"""mawk -F, -v OFS=, 'NR > 1 {{$3 = sprintf("%.15g", $3/1.609344)}} 1' {table}"""

    def adding_awk(formula: str) -> str:
        return f"""mawk -F, 'NR > 1 {{printf "%s,%.15g\\n", $0, {formula}}}' {wells}"""

    def adding_polars(formula: str) -> str:
        code = f"import polars, sys; c = polars.col; polars.scan_csv('{wells}').with_columns(n={formula}).sink_csv(sys.stdout.buffer)"
        return f"{sys.executable} -c {shlex.quote(code)}"

    product = f"{own} table {wells} --add 'n = conc * vol -> nmol'"
    root = f"{own} table {wells} --add 'n = sqrt(conc * vol / 1 nmol)'"
    polars_product = "c('conc (uM)') * c('vol (mL)')"
    levels_awk = f"""mawk '{{printf "%.15g mW\\n", 10^($1/10)}}' {levels}"""
    errors_awk = f"""mawk '{{printf "(%.15g ± %.2g) mi\\n", $1/1.609344, $3/1.609344}}' {errors}"""
    atan_awk = """mawk 'BEGIN {for (i = 0; i < 200000; i++) s += atan2(1 + i/199999, 1); print s}'"""
    trials = "(10 ± 0.5) * exp(-(2 ± 0.1) / (3 ± 0.2))"
    trials_numpy = (
        "import numpy as np; n = np.random.default_rng(1).normal; N = 10**6; "
        "y = n(10, 0.5, N) * np.exp(-n(2, 0.1, N) / n(3, 0.2, N)); print(y.mean(), y.std(), np.percentile(y, [2.5, 97.5]))"
    )
    convert = f"{own} convert --from km --to mi"
    doses = [round(1000 / 3 ** (well % 12), 5) for well in range(96)]
    signals = [round(0.05 + 2 / (1 + (20 / dose) ** 1.1) + (well * 37 % 11 - 5) / 200, 3) for well, dose in enumerate(doses)]
    logistic = f'fit({doses} ng/mL, {signals}, "logistic")'
    logistic_scipy = f"from scipy.optimize import curve_fit; print(curve_fit(lambda x, a, b, c, d: a + (b - a) / (1 + (c / x) ** d), {doses}, {signals}, [0, 2, 10, 1]))"
    mean_awk = f"mawk -F, 'NR > 1 {{s += $2}} END {{print s / (NR - 1)}}' {wells}"
    by_polars = f"import polars; print(polars.scan_csv('{table}').group_by('site', maintain_order=True).agg(polars.col('distance (km)').mean()).collect().write_csv())"
    return [
        Race("1M bare numbers, `convert --from km --to mi`", "mawk", f"{convert} < {bare}", awk, 18),
        Race("the same with `--threads 1`", "the same mawk run", f"{convert} --threads 1 < {bare}", awk, 8),
        Race("the same with `--json`", "the same mawk run", f"{convert} --json < {bare}", awk, 4),
        Race("1M lines in five units, `convert mi`", "the same mawk run", f"{own} convert mi < {mixed}", awk, 12),
        Race("1M levels, `--from dBm --to mW`", "mawk", f"{own} convert --from dBm --to mW < {levels}", levels_awk, 3),
        Race("1M values with `±`", "mawk", f"{convert} < {errors}", errors_awk, 1),
        Race("1M CSV rows of five columns, one converted", "mawk", f"{own} table {table} --convert 'distance -> mi'", csv_awk, 3),
        Race("1M rows, `--add 'n = conc * vol -> nmol'`", "mawk", product, adding_awk("$2 * $3"), 5),
        Race("the same", "polars", product, adding_polars(polars_product), 1),
        Race("the same with a square root", "mawk", root, adding_awk("sqrt($2 * $3)"), 3),
        Race("the same", "polars", root, adding_polars(f"({polars_product}).sqrt()"), 1),
        Race("1M rows, `--eval 'mean(conc)'`", "mawk", f"{own} table {wells} --eval 'mean(conc)'", mean_awk, 2),
        Race("1M rows, a mean for each of 99 groups", "polars", f"{own} table {table} --by site --eval 'm = mean(distance)'", f"{sys.executable} -c {shlex.quote(by_polars)}", 1),
        *whole_column_races(folder),
        Race("50,000 sums with a target, `eval`", "`units -t`", f"{own} eval < {script}", f"units -t < {pairs}", 4),
        forms_race("50,000 lines of 300 forms, `eval`", rng.choices(forms, k=50_000), 8, folder, rng),
        forms_race("20,000 lines that each have a form of their own", unique_forms(20_000, rng), 1, folder, rng),
        Race("200,000 lines like `5'10\"`", "our time for `5 ft 10 in`", f"{own} convert cm < {marks}", f"{own} convert cm < {words}", 0.33),
        Race("`sum(atan(linspace(1, 2, 200000)))`", "a mawk loop", f"{own} 'sum(atan(linspace(1, 2, 200000)))'", atan_awk, 0.1),
        Race("1M trials of three inputs, with the interval", "numpy", f"{own} --json --monte-carlo {MILLION} '{trials}'", f"{sys.executable} -c {shlex.quote(trials_numpy)}", 0.5),
        Race("a logistic fit of 96 wells", "scipy", f"{own} {shlex.quote(logistic)}", f"{sys.executable} -c {shlex.quote(logistic_scipy)}", 1),
        Race("one `convert` call", "an empty Rust program", f"{own} convert '5 uM' M", str(folder / "empty"), 1 / MOST_START_UP, 60, 50),
        Race("one `convert` call that needs ten definitions", "an empty Rust program", f"{own} convert --json '30 psi' kPa", str(folder / "empty"), 1 / MOST_START_UP, 60, 50),
        Race("one `convert` call of a binary cached from disk", "an empty Rust program", f"{uncached_copy(VENV)} convert '5 uM' M", str(folder / "empty"), 1 / 2.5, 60, 50),
    ]


def time_race(race: Race, folder: Path) -> tuple[float, float]:
    """The median seconds of both. They take turns, so that a slow spell of the machine hits both."""
    report = folder / "times.json"
    shell = [] if "<" in race.own + race.peer else ["-N"]
    times: list[list[float]] = [[], []]
    for _ in range(race.rounds):
        options = ["--warmup", "1", "--runs", str(race.runs), "--export-json", str(report)]
        subprocess.run(["hyperfine", *shell, *options, race.own, race.peer], check=True, capture_output=True)
        for collected, result in zip(times, json.loads(report.read_text())["results"]):
            collected.extend(result["times"])
    return statistics.median(times[0]), statistics.median(times[1])


def measure(arguments: list[str], source: Path | None = None) -> tuple[float, float]:
    """The seconds and the peak MiB of one run."""
    with open(source or "/dev/null") as stdin:
        command = ["/usr/bin/time", "-f", "%e %M", str(BINARY), *arguments]
        done = subprocess.run(command, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
    seconds, kib = done.stderr.split()[-2:]
    return float(seconds), int(kib) / 1024


def print_races(folder: Path) -> list[str]:
    """Gives the goals that were missed."""
    print("| Work | Beside | unitcalc | Peer | Peer ÷ unitcalc | unitcalc ÷ peer |\n|---|---|---|---|---|---|")
    misses = []
    for race in make_races(folder):
        own, peer = time_race(race, folder)
        if peer / own < race.goal:
            misses.append(f"{race.work}, beside {race.peer_name}: {peer / own:.2f} is under {race.goal:.3g}")
        print(f"| {race.work} | {race.peer_name} | {own * 1e3:.3g} ms | {peer * 1e3:.4g} ms | {peer / own:.2f} | {own / peer:.2f} |")
    return misses


def print_python_races() -> list[str]:
    """Gives the goals that were missed."""
    print("\n| Work | Beside | unitcalc | Peer | Peer ÷ unitcalc |\n|---|---|---|---|---|")
    script = [VENV / "bin" / "python", ROOT / "benches" / "python_races.py"]
    misses = []
    for work, peer_name, own, peer, goal in json.loads(subprocess.run(script, check=True, stdout=subprocess.PIPE).stdout):
        if peer / own < goal:
            misses.append(f"{work}, beside {peer_name}: {peer / own:.2f} is under {goal:.3g}")
        print(f"| {work} | {peer_name} | {own * 1e6:,.2f} µs | {peer * 1e6:,.2f} µs | {peer / own:.2f} |")
    return misses


def print_memory(folder: Path) -> list[str]:
    """Gives the goals that were missed."""
    print("\n| Peak memory | 1M lines | 10M lines |\n|---|---|---|")
    peaks: list[float] = []
    for arguments, name in [(["convert", "--from", "km", "--to", "mi"], "bare.txt"), (["table", "--convert", "distance -> mi"], "table.csv"), (["table", "--add", "n = conc * vol"], "wells.csv")]:
        first, rest = (folder / name).read_text().split("\n", 1)
        (folder / "long").write_text(f"{first}\n{rest * 10}")
        row = [measure(arguments, folder / source)[1] for source in [name, "long"]]
        peaks += row
        print(f"| `{' '.join(arguments[:2])}` | {row[0]:.1f} MiB | {row[1]:.1f} MiB |")
    return [f"peak memory: {peak:.1f} MiB is not under {MOST_MIB}" for peak in peaks if peak >= MOST_MIB]


def print_arrays() -> None:
    print("\n| Arrays | 100,000 elements | 1,000,000 elements |\n|---|---|---|")
    for work in ["sum(2 * x + x)", "sum(2 * y + y)", "stdev(y - mean(y))", "sum(sqrt(x))", "sum(sin(x / 1 m))", "sum(atan(x / 1 km))"]:
        errors = "; y = x ± 0.1" if "y" in work else ""
        runs = [measure(["eval", f"x = linspace(1 m, {count} m, {count}){errors}; {work}"]) for count in [MILLION // 10, MILLION]]
        print(f"| `{work}` | " + " | ".join(f"{seconds:.2f} s, {mib:.0f} MiB" for seconds, mib in runs) + " |")


def install_wheel() -> None:
    subprocess.run([ROOT / ".ci" / "package-linux"], stdout=sys.stderr, check=True)
    (wheel,) = (ROOT / "target" / "dist").glob("*manylinux*.whl")
    subprocess.run([sys.executable, "-m", "venv", "--clear", VENV], check=True)
    subprocess.run([VENV / "bin" / "pip", "install", "--no-index", wheel], stdout=sys.stderr, check=True)
    subprocess.run([VENV / "bin" / "pip", "install", "numpy", "pint", "astropy"], stdout=sys.stderr, check=True)


def main() -> int:
    missing = [tool for tool in ["hyperfine", "mawk", "units", "/usr/bin/time"] if not shutil.which(tool)]
    missing += [module for module in ["numpy", "polars", "scipy"] if not importlib.util.find_spec(module)]
    if missing:
        print(f"not installed: {', '.join(missing)}", file=sys.stderr)
        return 2
    install_wheel()
    with tempfile.TemporaryDirectory() as name:
        misses = print_races(Path(name)) + print_python_races() + print_memory(Path(name))
    print_arrays()
    print("\n".join(f"missed: {miss}" for miss in misses) or "no goal is missed", file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
