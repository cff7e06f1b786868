#!/usr/bin/env python3
"""Compares complex numbers with other tools: complex_numbers.py BINARY. Values go against mpmath, and uncertainties
against GTC.

Needs from PyPI: mpmath GTC. Exits with 1 if anything differs.
"""

import json
import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from typing import Any

import GTC
import mpmath

from report import report

DIGITS = 30
FUNCTIONS = "sqrt exp ln log10 sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh cot sec csc arg conj".split()
# Each is spelled alike here and in Python.
FORMULAS = ["z * w", "z / w", "z**w", "z**7", "z**-3", "z**2.5", "z**0.3", "abs(z)", "z * w / (z + w)"]
# The axes hold the branch cuts.
PARTS = ["0", "0", "1e-12", "0.25", "0.999", "1.5", "2", "3.7", "40"]


def results(binary: str, lines: list[str]) -> list[dict[str, Any]]:
    command = [binary, "--no-config", "--json", "--digits", str(DIGITS), "eval"]
    output = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True, check=False).stdout
    found = [json.loads(line, parse_float=str, parse_int=str) for line in output.splitlines()]
    assert len(found) == len(lines), output[-400:]
    return found


def against_mpmath(binary: str) -> Iterator[str | None]:
    mpmath.mp.dps = 120
    draw = random.Random(1)
    cases = []
    for formula in [f"{name}(z)" for name in FUNCTIONS] + FORMULAS:
        for _ in range(60):
            a, b, c, d = (draw.choice(["", "-"]) + draw.choice(PARTS) for _ in range(4))
            names = {"z": mpmath.mpc(a, b), "w": mpmath.mpc(c, d), "abs": abs, "mpf": mpmath.mpf}
            if names["z"] and names["w"] and names["z"] + names["w"]:
                exact = mpmath.mpc(eval(formula.replace("0.3", "mpf('0.3')"), vars(mpmath) | names))
                cases.append((f"z = {a} + {b}i; w = {c} + {d}i; {formula}", exact))
    for (line, exact), found in zip(cases, results(binary, [line for line, _ in cases])):
        parts = [(found.get("value"), exact.real), (found.get("imaginary", 0), exact.imag)]
        slack = abs(exact) * mpmath.mpf("1e-110")
        agrees = "value" in found and all(
            abs(mpmath.mpf(own) - part) <= abs(part) * mpmath.mpf(10) ** (1 - DIGITS) + slack for own, part in parts
        )
        yield None if agrees else f"{line}: {found.get('text', found)}, not {mpmath.nstr(exact, 17)}"


def against_gtc(binary: str) -> Iterator[str | None]:
    draw = random.Random(2)
    formulas: dict[str, Callable[[Any, Any], Any]] = {
        "z * w": lambda z, w: z * w,
        "z / w - z": lambda z, w: z / w - z,
        "z || w": lambda z, w: z * w / (z + w),
        "sqrt(z) * exp(w)": lambda z, w: GTC.sqrt(z) * GTC.exp(w),
        "ln(z) + sin(w) * conj(z)": lambda z, w: GTC.log(z) + GTC.sin(w) * z.conjugate(),
        "z^w": lambda z, w: z**w,
        "tanh(z) * z^3": lambda z, w: GTC.tanh(z) * z**3,
        "abs(z) ∠ arg(w)": lambda z, w: GTC.magnitude(z) * GTC.exp(1j * GTC.phase(w)),
    }
    cases = []
    for text, formula in formulas.items():
        for _ in range(25):
            a, b, c, d = (round(draw.uniform(-3, 3), 3) for _ in range(4))
            exact = formula(GTC.ucomplex(complex(a, b), (0.01, 0.02)), GTC.ucomplex(complex(c, d), (0.003, 0.001)))
            cases.append((f"z = ({a} ± 0.01) + ({b} ± 0.02)i; w = ({c} ± 0.003) + ({d} ± 0.001)i; {text}", exact))
    for (line, exact), found in zip(cases, results(binary, [line for line, _ in cases])):
        fields = ["value", "imaginary", "uncertainty", "imaginary_uncertainty"]
        expected = [exact.x.real, exact.x.imag, exact.u.real, exact.u.imag]
        agrees = all(abs(float(found.get(field, "nan")) - own) <= 1e-9 * abs(own) for field, own in zip(fields, expected))
        yield None if agrees else f"{line}: {found.get('text', found)}, not {expected}"


if __name__ == "__main__":
    sys.exit(report({"mpmath": against_mpmath(sys.argv[1]), "GTC": against_gtc(sys.argv[1])}))
