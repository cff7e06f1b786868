"""Thousands of seeded operations, beside pint and beside the command."""

import json
import operator
import os
import random
import subprocess
import warnings

import numpy as np
import pint
import pytest

import unitcalc as uc

# Both libraries spell these alike, and define them exactly.
LINEAR_UNITS = [
    ["m", "km", "um", "inch", "ft", "mile", "nmi", "angstrom"],
    ["s", "ms", "minute", "hour", "day", "week"],
    ["kg", "mg", "lb", "ounce", "tonne", "carat"],
    ["Pa", "kPa", "bar", "atm", "psi", "torr"],
    ["J", "kJ", "eV", "erg", "kWh"],
    ["L", "mL", "m^3", "gallon", "cm^3"],
    ["mol/L", "mmol/L", "mol/m^3"],
    ["m/s", "km/hour", "knot"],
    ["N", "lbf", "dyne"],
]
OTHER_UNITS = [["degC", "degF", "K", "degR"], ["dBm", "mW", "W", "dBW"], ["deg", "rad", "arcmin"]]
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def number(rng):
    return round(rng.uniform(1, 60), rng.randint(0, 6))


def operations(rng, families, count):
    """Each is two operands, an operator, and other units for the two. Some sums have two dimensions."""
    for _ in range(count):
        sign = rng.choice(list(OPERATORS))
        left = rng.choice(families)
        right = left if sign in "+-" and rng.random() < 0.9 else rng.choice(families)
        operands = [(number(rng), rng.choice(family)) for family in (left, right)]
        yield operands, sign, [rng.choice(left), rng.choice(right)]


def test_conversions_agree_with_pint(registry):
    rng = random.Random(1)
    for _ in range(2000):
        value = number(rng)
        from_unit, to_unit = rng.choices(rng.choice(LINEAR_UNITS + OTHER_UNITS), k=2)
        wanted = pytest.approx(registry.Quantity(value, from_unit).to(to_unit).magnitude, rel=1e-12, abs=0)
        case = f"{value} {from_unit} -> {to_unit}"
        assert uc.convert(value, from_unit, to_unit) == wanted, case
        assert uc.convert(np.array([value]), from_unit, to_unit)[0] == wanted, case
        assert uc.Quantity(value, from_unit).to(to_unit).value == wanted, case


def test_arithmetic_agrees_with_pint(registry):
    refused = 0
    for operands, sign, units in operations(random.Random(2), LINEAR_UNITS, 2000):
        own = [uc.Quantity(*operand) for operand in operands]
        target = units[0] if sign in "+-" else f"({units[0]}) {sign} ({units[1]})"
        try:
            wanted = OPERATORS[sign](*(registry.Quantity(*operand) for operand in operands)).to(target).magnitude
        except pint.DimensionalityError:
            refused += 1
            with pytest.raises(uc.DimensionError):
                OPERATORS[sign](*own)
            continue
        got = OPERATORS[sign](*own).to(target).value
        assert got == pytest.approx(wanted, rel=1e-10, abs=0), (operands, sign, target)
    assert 50 < refused < 200


def test_arithmetic_prints_what_the_command_prints():
    rng = random.Random(3)
    lines = []
    own_results = []
    for operands, sign, _ in operations(rng, LINEAR_UNITS + OTHER_UNITS, 3000):
        uncertainties = [rng.choice([0, 0, 0, 0.25]) for _ in operands]
        pairs = list(zip(operands, uncertainties, strict=True))
        left, right = (f"({value} ± {error}) {unit}" if error else f"{value} {unit}" for (value, unit), error in pairs)
        lines.append(f"left = {left}; right = {right}; left {sign} right\n")
        with warnings.catch_warnings(action="ignore", category=uc.Note):
            own = [uc.Quantity(*operand, uncertainty=error or None) for operand, error in pairs]
            try:
                own_results.append(str(OPERATORS[sign](*own)))
            except uc.Error as error:
                own_results.append(error.message)

    command = [os.environ.get("UNITCALC_COMMAND", "unitcalc"), "--no-config", "--json", "eval"]
    done = subprocess.run(command, input="".join(lines), capture_output=True, text=True)
    replies = [json.loads(line) for line in done.stdout.splitlines()]
    for line, own, reply in zip(lines, own_results, replies, strict=True):
        assert own == (reply["error"]["message"] if "error" in reply else reply["text"]), line
    assert sum("error" in reply for reply in replies) < 300
