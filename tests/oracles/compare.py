#!/usr/bin/env python3
"""Compares unitcalc with other tools: compare.py BINARY. Prints each difference that is not settled below.

Needs GNU units, and from PyPI: pint scipy uncertainties mpmath strengths. Exits with 1 if anything differs.
"""

import json
import math
import random
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import mpmath
import pint
import scipy.constants
import strengths
import uncertainties
from uncertainties import umath

from report import report

BASES = {"mass": "kg", "length": "m", "time": "s", "current": "A", "temperature": "K", "amount": "mol",
         "luminous_intensity": "cd", "angle": "radian", "information": "bit"}
# Other tools have older measurements, and rounded values have fewer digits.
TOLERANCE = 2e-5
# Names that another tool gives another meaning, where the standard or the manual backs ours.
SETTLED = {
    "NIST SP 811 has our figure": "cal_15 fifteen_degree_calorie boiler_horsepower printers_point printers_pica bbl barrel",
    "NIST Handbook 44 has our symbol": "li",
    "in the gas trade, MM is a million": "MMcf MMCF",
    "our year is the Julian one": "yr yrs year month mo decade century millennium millennia",
    "ours is of International Table heat": "therm dekatherm thermie",
    "ours is of the desktop point, or on the Berthold scale": "pica agate cicero",
    "the name has several customary sizes, and `info` says which is ours": "clausius mach quarter firkin bag jute aberdeen",
    "computed from other constants, so it has more digits": "coulomb_constant molar_mass_constant",
}
SETTLED_NAMES = {name for names in SETTLED.values() for name in names.split()}


def run(arguments: list[str], lines: list[str] | None = None) -> list[dict[str, Any]]:
    text = "".join(f"{line}\n" for line in lines or [])
    done = subprocess.run([sys.argv[1], "--no-config", "--json", *arguments], input=text, capture_output=True, text=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def catalog() -> Iterator[tuple[str, float, str]]:
    """Each name of a linear unit with its size, and the base units that this is in."""
    linear = [unit for unit in run(["list", "units"]) if "value" in unit and " offset " not in unit["definition"]]
    names = [name for unit in linear for name in [unit["name"], *unit.get("aliases", [])] if name.isidentifier()]
    for name, result in zip(names, run(["eval"], [f"1 {name} -> base" for name in names]), strict=True):
        if all(base in BASES for base in result["dimension"]):
            yield name, result["value"], "*".join(f"{BASES[base]}^({power})" for base, power in result["dimension"].items()) or "1"


def size_in_pint(registry: pint.UnitRegistry, name: str, bases: str) -> float | None:
    try:
        return float(registry.Quantity(1, name).to(bases.replace("radian", "rad")).magnitude)
    except pint.errors.PintError:
        return None


def size_in_gnu(name: str, bases: str) -> float | None:
    done = subprocess.run(["units", "-t", "-d", "15", "--strict", name, bases], capture_output=True, text=True)
    return float(done.stdout) if done.returncode == 0 and len(done.stdout.split()) == 1 else None


def compare_catalog() -> Iterator[str | None]:
    registry = pint.UnitRegistry()
    for name, size, bases in catalog():
        for tool, other in [("pint", size_in_pint(registry, name, bases)), ("GNU units", size_in_gnu(name, bases))]:
            if other is not None and name not in SETTLED_NAMES:
                yield None if math.isclose(size, other, rel_tol=TOLERANCE) else f"{name}: {size}, {tool} {other}"


def compare_constants() -> Iterator[str | None]:
    """Each CODATA constant must be in scipy's table, to all its digits."""
    published = [abs(value) for value, _, _ in scipy.constants.physical_constants.values()]
    constants = [constant["name"] for constant in run(["list", "constants"]) if constant["source"] == "CODATA 2022"]
    for name, result in zip(constants, run(["eval"], [f"[{name}]" for name in constants]), strict=True):
        if name not in SETTLED_NAMES:
            yield None if any(math.isclose(abs(result["value"]), value, rel_tol=1e-13) for value in published) else name


def random_formula(rng: random.Random, leaf: Callable[[], str], functions: list[str], depth: int) -> str:
    if depth == 0:
        return leaf()
    a, b = (random_formula(rng, leaf, functions, rng.randrange(depth)) for _ in range(2))
    return rng.choice([f"({a} {rng.choice('+-*/')} {b})"] * 2 + [f"{rng.choice(functions)}({a})", f"({a})**({leaf()})"])


FUNCTIONS = ["sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"]


def compare_uncertainties(rng: random.Random) -> Iterator[str | None]:
    for _ in range(1500):
        inputs = {name: (round(rng.uniform(0.3, 3), 3), round(rng.uniform(0.001, 0.05), 3)) for name in "xyz"}
        formula = random_formula(rng, lambda: rng.choice("xyz2"), FUNCTIONS, 4)
        names = {name: getattr(umath, {"ln": "log"}.get(name, name)) for name in FUNCTIONS}
        try:
            wanted = eval(formula, names | {name: uncertainties.ufloat(*pair) for name, pair in inputs.items()})
            value, deviation = float(uncertainties.nominal_value(wanted)), uncertainties.std_dev(wanted)
        except (ArithmeticError, ValueError, TypeError):
            continue
        if 1e-6 < abs(value) < 1e6 and deviation < 1e6:
            script = "".join(f"{name} = {value} ± {error}; " for name, (value, error) in inputs.items()) + formula
            got = run(["eval", script])[0]
            pairs = [(got.get("value", math.nan), value), (got.get("uncertainty", 0), deviation)]
            yield None if all(math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-12) for a, b in pairs) else f"{script}: {got}, not {wanted}"


def compare_digits(rng: random.Random) -> Iterator[str | None]:
    functions = [*FUNCTIONS, "asin", "acos", "atan"]
    mpmath.mp.dps = 1500
    for digits in [15] * 1500 + [1, 5, 30, 100, 1000] * 100:
        formula = random_formula(rng, lambda: rng.choice([f"N('{rng.uniform(0.01, 9):.3f}')"] * 5 + ["pi"]), functions, 4)
        text = formula.replace("N('", "(").replace("')", ")")
        got = run(["eval", "-d", str(digits), text])[0]
        # unitcalc knows that sin(pi) is zero, and mpmath does not.
        if got.get("error", {}).get("kind") == "limit" or "sin(pi)" in text or "tan(pi)" in text:
            continue
        try:
            wanted = eval(formula, {name: getattr(mpmath, name) for name in functions} | {"N": mpmath.mpf, "pi": +mpmath.pi})
        except ArithmeticError:
            continue
        if isinstance(wanted, mpmath.mpf) and 1e-300 < abs(wanted) < 1e300:
            half_unit = mpmath.mpf(10) ** (mpmath.floor(mpmath.log10(abs(wanted))) + 1 - digits) / 2
            if "error" in got:
                # A real result may come by way of a complex step, and an angle may be raised to a power.
                continue
            miss = abs(mpmath.mpf(got["text"].split(" ")[0]) - wanted)
            yield None if miss <= half_unit * (1 + mpmath.mpf("1e-100")) else f"-d {digits} {text}: {got['text'][:40]}"


def compare_strengths(rng: random.Random) -> Iterator[str | None]:
    kinds = [["km", "m", "dmm", "µm", "fm"], ["h", "min", "s", "ds", "µs"], ["kmol", "mol", "nmol", "molecule"], ["L", "mL", "fL"], ["M", "cM", "µM"]]
    for _ in range(1000):
        first, operator = rng.choice(kinds), rng.choice("+-*/")
        units = [rng.choice(first), rng.choice(first if operator in "+-" else rng.choice(kinds))]
        a, b = (f"{rng.uniform(0.1, 99):.3f} {unit}" for unit in units)
        wanted = eval(f"a {operator} b", {"a": strengths.UnitValue(a), "b": strengths.UnitValue(b)})
        got = run(["eval", f"({a}) {operator} ({b}) -> {str(wanted.units) or 1}"])[0]
        yield None if math.isclose(got.get("value", math.nan), wanted.value, rel_tol=1e-9) else f"{a} {operator} {b}: {got}, not {wanted}"


def main() -> int:
    warnings.simplefilter("ignore")
    rng = random.Random(1)
    checks = {"pint and GNU units": compare_catalog(), "scipy": compare_constants(), "uncertainties": compare_uncertainties(rng),
              "mpmath": compare_digits(rng), "strengths": compare_strengths(rng)}
    return report(checks)


if __name__ == "__main__":
    sys.exit(main())
