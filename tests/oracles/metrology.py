#!/usr/bin/env python3
"""Compares the bench with other tools: metrology.py BINARY. Roots and distributions go against mpmath, fits and tests
against scipy and statsmodels, and uncertainties against GTC. With a word after BINARY, only the checks that have it in their names run.

Needs from PyPI: mpmath numpy scipy statsmodels GTC. Exits with 1 if anything differs.
"""

import json
import math
import random
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import GTC
import mpmath
import numpy
import scipy.optimize
import scipy.stats
import statsmodels.api

from report import report

# By kind: an equation in x, values for its K, and how far the reference looks for the least root.
EQUATIONS: dict[str, list[tuple[str, list[float], float]]] = {
    "textbook": [
        ("x - K*sin(x) == 1.2", [0.1, 0.5, 0.9, 0.99], 4),
        ("x*exp(x) == K", [0.01, 1, 50, 1e6], 20),
        ("K*(1 - exp(-x)) == x - 1e-3", [3, 4, 5], 6),
        ("1/sqrt(x) == -2*log10(1e-4/3.7 + 2.51/(K*sqrt(x)))", [4e3, 1e5, 1e6, 1e8], 1),
        ("(K + 3.64/x^2)*(x - 0.0427) == 0.08314*280", [20, 48, 52, 100], 3),
        ("x^2/(0.1 - x) == K", [1.8e-5, 4.9e-10, 0.2], 0.1),
        ("x^3 + K*x^2 - (1e-14 + K*0.01)*x == K*1e-14", [1.8e-5, 6e-10, 1e-13], 0.01),
        ("(1 - (1 + x)^(-360))/x == K", [90, 150, 300], 1),
        ("1e-12*(exp(x/0.02585) - 1) == (K - x)/1000", [0.5, 5, 24], 2),
        ("x*cosh(10/x) - x == K", [0.5, 3, 20], 200),
        ("(1/x)*((2 + 0.4*x^2)/2.4)^3 == K", [1.1, 2, 25], 1),
        ("9.81*x*tanh(x*K) == 0.62", [1, 10, 4000], 1),
        ("cos(x)*cosh(x) == K", [-1, 0.5, -20], 9),
        ("x - sin(x) == K", [1e-6, 0.1, 3], 7),
        ("sin(x)/x == K", [0.999, 0.707, 0.1, -0.2], 7),
        ("3.74e-16/(x^5*(exp(0.0144/(x*5800)) - 1)) == K", [1e10, 1e13, 8e13], 1e-6),
        ("1e13*exp(-K/(8.314*x)) == 0.01", [4e4, 1e5, 3e5], 2000),
        ("x + 4/(2*9.81*x^2) == K", [1.2, 2, 10], 1),
        ("x^x == K", [0.7, 2, 1000], 6),
        ("tanh(K*x) == x + 1e-4", [1.1, 2, 10], 1),
        ("4*(x^(-12) - x^(-6)) == K", [-0.99, -0.2, 5], 2),
        ("(1 + x)*exp(-x) == K", [0.99, 0.05, 1e-30], 90),
        ("x^3 - x^2 + (K - 0.0209)*x == 0.02*K", [0.1, 0.2, 0.35], 2),
        ("x - K*(1 - exp(-x)) == 0.5", [1, 20, 400], 500),
        ("ln(10/x) + (10 - x)/2 == K", [0.5, 8, 20], 10),
        ("x*ln(x) + (1 - x)*ln(1 - x) == K", [-0.05, -0.5, -0.69], 1),
        ("sinh(x)/x == K", [1.0001, 1.5, 1e6], 20),
        ("0.8*5.67e-8*(x^4 - 293^4) + 10*(x - 293) == K", [1, 1e3, 1e6], 3000),
    ],
    "poles": [
        ("0.4*(K - 1)/(1 + x*(K - 1)) == 0.6*0.5/(1 - 0.5*x)", [2, 4, 50], 3),
        ("x/(1 - x)*sqrt(2/(2 + x)) == K", [0.05, 3, 1e3], 2),
        ("tan(x) == K", [0.1, 5, 1e3, 1e9, -5, -100], 4),
        ("x*tan(x) == K", [0.01, 1, 100, 1e5], 2),
        ("tan(x) == K*x + 0.01", [1.5, 10, 0.5], 5),
        ("tan(x) == sqrt((K/x)^2 - 1)", [1, 8, 50], 2),
        ("-1/tan(x) == sqrt((K/x)^2 - 1)", [2, 8, 50], 4),
        ("1 - x/tan(x) == K", [0.1, 10, 1e3], 4),
        ("(2*x)^2/(0.5 - x)^2 == K", [0.01, 794, 1e8, 1e16], 1),
        ("x^2/((1 - x)*(2 - x)) == K", [4, 1e4, 1e10], 2),
        ("4*x^2/((1 - x)*(3 - 3*x)^3) == K", [0.5, 6e5, 1e20], 2),
        ("1/(x - 1) + 1/(x - 2) + 1/(x - 3) == K", [0, 100, -100], 4),
        ("0.5*2/(1 + 2*x) == 0.5*K/(1 - K*x)", [0.2, 0.9, 1.5], 3),
    ],
    "close pairs": [
        ("cos(x)^2 == K", [0.01, 1e-6, 1e-12], 2),
        ("sin(x) == 1 - K", [1e-2, 1e-6, 1e-10, 1e-14], 2),
        ("x*exp(-x) == exp(-1) - K", [1e-3, 1e-7, 1e-11], 2),
        ("x^2 - 7.4*x + 13.69 == K", [1e-2, 1e-8, 1e-14], 5),
        ("exp(-K*(x - 7.3)^2) == 0.5", [1, 1e4, 1e6], 8),
        ("1/((1 - x^2)^2 + (K*x)^2) == 0.5/K^2", [0.1, 1e-3, 1e-6], 2),
        ("(x - 1.1)*(x - 1.1 - K)*(x - 1.1 - 3*K)*exp(x) == 0", [0.1, 0.01, 0.001], 2),
        ("cosh(x - 12.5) == 1 + K", [0.1, 1e-5, 1e-11], 13),
    ],
    "angles": [
        ("K*sin(x) == sin(x + 10 deg)", [1.1, 1.33, 1.5, 2.4], 3),
        ("sin(K deg) == 1.33*sin(x)", [5, 30, 89], 3),
        ("x - K*sin(x) == 235.4 deg", [0.01, 0.2, 0.97], 7),
        ("sin((60 deg + x)/2)/sin(30 deg) == K", [1.3, 1.52, 1.99], 3),
        ("sin(2*x)*cos(x - 15 deg) == K", [0.1, 0.5, 0.85], 2),
        ("tan(x) - x == K deg", [0.1, 0.854, 20], 1.57),
        ("2*(4*sin(x)^2 - 1)/(tan(x)*(4*(1.4 + cos(2*x)) + 2)) == tan(K deg)", [2, 10, 22], 1.57),
        ("cos(x + 40 deg) == K*cos(x - 25 deg)", [0.1, 0.5, -3], 4),
        ("tan(x) - 9.81*50/(2*900*cos(x)^2) == K", [0.05, 0.3, 0.6], 1.57),
        ("sin(x)/sin(x + K deg) == 0.75", [20, 90, 150], 3),
    ],
}
# An equation in levels, the unit of its root, and the same in plain numbers.
LEVELS = [
    ("0 dBm - 0.2 dB/km*x == -K dBm", "km", "-0.2*x == -K", [3, 10, 31.5], 200),
    ("3 dBm - 0.35 dB/km*x == K uW", "km", "3 - 0.35*x == 10*log10(K/1000)", [1, 50, 900], 200),
    ("20 dBm - 20*log10(x/(1 m))*1 dB - 0.01 dB/m*x == -K dBm", "m", "20 - 20*log10(x) - 0.01*x == -K", [10, 40, 70], 3000),
    ("10*log10(1 + (x/(1 kHz))^4)*1 dB == K dB", "kHz", "10*log10(1 + x^4) == K", [0.1, 3, 60], 50),
    ("x - 6 dB == K dBm", "dBm", "x - 6 == K", [1, 10, 27], 50),
    ("x + 1 mW == K dBm", "mW", "x + 1 == 10^(K/10)", [1, 10, 27], 600),
]


def run(script: str, *options: str) -> list[dict[str, Any]]:
    done = subprocess.run([sys.argv[1], "--no-config", "--json", *options, "eval", script], capture_output=True, text=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def differences(script: str, wanted: list[tuple[float, float | None]], tolerance: float) -> str | None:
    """Compares each result of `script` with a value and an uncertainty."""
    got = run(script)
    pairs = [(own.get("value", math.nan), value) for own, (value, _) in zip(got, wanted)]
    pairs += [(own.get("uncertainty", 0), size) for own, (_, size) in zip(got, wanted) if size is not None]
    agrees = len(got) == len(wanted) and all(math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-300) for a, b in pairs)
    return None if agrees else f"{script}: {[own.get('text', own) for own in got]}, not {wanted}"


def least_root(equation: str, end: float) -> float:
    """By a fine grid, on which each change of sign is halved, and each dip is searched for a pair."""
    mpmath.mp.dps = 60
    text = re.sub(r"(?<![a-z\d])(\d+\.?\d*(e[-+]?\d+)?)", r"mpf('\1')", equation)
    code = compile("(" + text.replace("==", ")-(").replace("^", "**").replace(" deg", "*pi/180") + ")", "", "eval")

    def height(x: Any) -> Any:
        try:
            y = eval(code, vars(mpmath), {"x": x})
        except ZeroDivisionError:
            return mpmath.nan
        return y if isinstance(y, mpmath.mpf) else mpmath.nan

    def crossing(low: Any, high: Any) -> float | None:
        is_negative = height(low) < 0
        for _ in range(150):
            middle = (low + high) / 2
            low, high = (middle, high) if (height(middle) < 0) == is_negative else (low, middle)
        return float(low) if abs(height(low)) < 1e-12 else None

    def turn(low: Any, high: Any, score: Callable[[Any], Any]) -> Any:
        for _ in range(200):
            left, right = (2 * low + high) / 3, (low + 2 * high) / 3
            low, high = (low, right) if score(left) < score(right) else (left, high)
        return low

    grid = [mpmath.mpf(end) * share for share in [*numpy.logspace(-12, -3.5, 200), *numpy.linspace(0.0004, 1.0003, 2500)]]
    heights = [height(grid[0]), height(grid[1])]
    for before, here, after in zip(grid, grid[1:], grid[2:]):
        a, b, c = heights = [*heights[-2:], height(after)]
        ends = [here] if a * b <= 0 else []
        if a * b > 0 and (abs(b) - abs(a)) * (abs(c) - abs(b)) < 0:
            # Between samples of one sign, a dip may cross zero, and so may the far side of a pole.
            ends = [turn(before, after, lambda x: height(x) * b)]
        if a * b > 0 and not ends:
            continue
        if a * b < 0 and crossing(before, here) is None:
            continue
        for last in ends:
            if height(last) * a <= 0 and (root := crossing(before, last)) is not None:
                return root
    return math.nan


def compare_roots(kind: str) -> Iterator[str | None]:
    rows = LEVELS if kind == "levels" else [(own, "", own, values, end) for own, values, end in EQUATIONS[kind]]
    for equation, unit, plain, values, end in rows:
        for value in values:
            spelled = f"({value})" if value < 0 else str(value)
            wanted = [(least_root(plain.replace("K", spelled), end), None)]
            sides = equation.replace("K", spelled).split(" == ")
            target = "rad" if kind == "angles" else unit
            scripts = (f"solve({left} == {right}, x)" + (f" -> {target}" if target else "") for left, right in [sides, sides[::-1]])
            yield next(filter(None, (differences(script, wanted, 1e-14) for script in scripts)), None)


MODELS: dict[str, Callable[..., Any]] = {
    '"proportional"': lambda x, slope: slope * x,
    "2": lambda x, a, b, c: a + b * x + c * x * x,
    '"exponential"': lambda x, start, rate: start * numpy.exp(rate * x),
    '"power"': lambda x, factor, exponent: factor * x**exponent,
    '"saturation"': lambda x, top, half: top * x / (half + x),
    '"logistic"': lambda x, bottom, top, half, hill: bottom + (top - bottom) / (1 + (half / x) ** hill),
    '"gaussian"': lambda x, height, centre, width: height * numpy.exp(-((x - centre) ** 2) / (2 * width**2)),
}


def compare_fits(rng: random.Random) -> Iterator[str | None]:
    """scipy starts from the parameters that made the points, and unitcalc from its own start."""
    for name, model in list(MODELS.items()) * 30:
        size, sign, count = rng.uniform(1, 9), rng.choice([-1, 1]), rng.randrange(8, 30)
        true = {"2": [size, sign, 0.3], '"exponential"': [size, sign * rng.uniform(0.1, 0.6)], '"power"': [size, sign * rng.uniform(0.3, 2)],
                '"saturation"': [size, rng.uniform(0.5, 6)], '"logistic"': [1, 1 + size, rng.uniform(1, 4), sign * rng.uniform(1.5, 4)],
                '"gaussian"': [sign * size, rng.uniform(3, 7), rng.uniform(0.8, 2)]}.get(name, [size])
        x = numpy.round(numpy.linspace(0.2, 10, count), 3)
        noise = 0.01 * abs(model(x, *true)).max()
        y = numpy.round(model(x, *true) + [rng.gauss(0, noise) for _ in x], 5)
        sigma = numpy.round([noise * rng.uniform(1, 2) for _ in x], 5) if rng.random() < 0.4 else None
        values, covariance = scipy.optimize.curve_fit(model, x, y, true, sigma, sigma is not None, method="trf", jac="cs", xtol=1e-15, ftol=1e-15, gtol=1e-15)
        errors = "" if sigma is None else f" ± {sigma.tolist()}"
        script = f"f = fit({x.tolist()}, {y.tolist()}{errors}, {name})" + "".join(f"; f[{index}]" for index in range(len(true)))
        yield differences(script, list(zip(values, numpy.sqrt(numpy.diag(covariance)))), 1e-6)


# By name: a curve, and random values for its parameters.
CURVES: dict[str, tuple[Callable[..., Any], Callable[[random.Random], dict[str, float]]]] = {
    "linear": (lambda x, intercept, slope: intercept + slope * x,
               lambda rng: {"intercept": rng.uniform(0.1, 1), "slope": rng.uniform(0.5, 3)}),
    "exponential": (MODELS['"exponential"'],
                    lambda rng: {"start": rng.uniform(1, 9), "rate": rng.choice([-1, 1]) * rng.uniform(0.1, 0.4)}),
    "power": (MODELS['"power"'], lambda rng: {"factor": rng.uniform(1, 9), "exponent": rng.uniform(0.3, 2)}),
    "michaelis-menten": (MODELS['"saturation"'], lambda rng: {"top": rng.uniform(1, 9), "half": rng.uniform(0.5, 4)}),
    "4pl": (MODELS['"logistic"'],
            lambda rng: {"bottom": rng.uniform(0.5, 1), "top": rng.uniform(3, 9), "half": rng.uniform(1.5, 4),
                         "hill": rng.choice([-1, 1]) * rng.uniform(2, 4)}),
    "peak": (lambda x, baseline, height, centre, width: baseline + MODELS['"gaussian"'](x, height, centre, width),
             lambda rng: {"baseline": rng.uniform(10, 20), "height": rng.choice([-1, 1]) * rng.uniform(3, 9),
                          "centre": rng.uniform(3, 7), "width": rng.uniform(0.6, 1.5)}),
    "decay": (lambda x, baseline, amplitude, rate: baseline + amplitude * numpy.exp(rate * x),
              lambda rng: {"baseline": rng.uniform(10, 20), "amplitude": rng.choice([-1, 1]) * rng.uniform(4, 9),
                           "rate": -rng.uniform(0.3, 1)}),
}
# By the name of the weights: the deviation of a point, but for a factor.
DEVIATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "equal": lambda x, y: 1 + 0 * x, "1/x": lambda x, y: x**0.5, "1/x^2": lambda x, y: x,
    "1/y": lambda x, y: y**0.5, "1/y^2": lambda x, y: y,
}


def least_squares(model: Callable[..., Any], x: Any, y: Any, start: list[float], sigma: Any = None) -> tuple[Any, Any]:
    """The best parameters, and their covariances as the scatter gives them."""
    return scipy.optimize.curve_fit(model, x, y, start, sigma, method="trf", jac="cs", xtol=1e-15, ftol=1e-15, gtol=1e-15)


def compare_held_and_weighted(rng: random.Random) -> Iterator[str | None]:
    """Each named curve with random weights and random held parameters, and a sample that is read off it."""
    for name, (curve, draw) in list(CURVES.items()) * 40:
        true = {key: round(value, 3) for key, value in draw(rng).items()}
        held = rng.sample(sorted(true), rng.randrange(len(true)))
        free = [key for key in true if key not in held]
        weights = rng.choice(sorted(DEVIATIONS))
        deviation = DEVIATIONS[weights]
        x = numpy.round(numpy.linspace(0.2, 10, rng.randrange(12, 30)), 3)
        exact = curve(x, **true)
        noise = 0.003 * deviation(x, exact) * exact.min() / deviation(x, exact).mean()
        y = numpy.round(exact + [rng.gauss(0, size) for size in noise], 6)

        def model(x: Any, *values: Any) -> Any:
            return curve(x, **(true | dict(zip(free, values))))

        values, covariance = least_squares(model, x, y, [true[key] for key in free], deviation(x, y))
        wanted = list(zip(values, numpy.sqrt(numpy.diag(covariance))))
        named = "".join(f", {key} = {true[key]}" for key in held)
        script = f'f = fit({x.tolist()}, {y.tolist()}, "{name}", weights = "{weights}"{named})'
        script += "".join(f'; f["{key}"]' for key in free)
        if name != "peak":
            reading = round(float(model(2.5, *values)), 4)
            place = scipy.optimize.brentq(lambda x: model(x, *values) - reading, 0.2, 10, xtol=1e-14)
            slopes = numpy.array([model(place, *(values + 1e-30j * step)).imag * 1e30 for step in numpy.eye(len(free))])
            scatter = (((y - model(x, *values)) / deviation(x, y)) ** 2).sum() / (len(x) - len(free))
            variance = slopes @ covariance @ slopes + scatter * deviation(place, reading) ** 2 / 2
            wanted.append((place, math.sqrt(variance) / abs(model(place + 1e-30j, *values).imag * 1e30)))
            script += f"; read_off(f, {reading}, 2)"
        yield differences(script, wanted, 1e-6)


def compare_asymmetric_curves(rng: random.Random) -> Iterator[str | None]:
    """scipy fits the usual form of the 5PL, whose c is not the half-way point, so only the curves are compared."""
    def curve(x: Any, a: Any, d: Any, c: Any, b: Any, g: Any) -> Any:
        return d + (a - d) / (1 + (x / c) ** b) ** g

    x = numpy.repeat(numpy.round(numpy.logspace(-2, 3.5, 12), 4), 2)
    for _ in range(60):
        ends = rng.choice([[0.1, 2.5], [2.5, 0.1]])
        true = [*ends, rng.uniform(3, 20), rng.choice([-1, 1]) * rng.uniform(1, 2), rng.choice([0.4, 0.5, 2, 3])]
        y = numpy.round(curve(x, *true) + [rng.gauss(0, 0.002) for _ in x], 5)
        values, _ = least_squares(curve, x, y, true)
        a, d, c, b, g = values
        wanted = [min(a, d), max(a, d), c * (2 ** (1 / g) - 1) ** (1 / b), g, curve(7, *values)]
        script = f'f = fit({x.tolist()}, {y.tolist()}, "5pl"); f["bottom"]; f["top"]; f["half"]; f["asymmetry"]; f(7)'
        yield differences(script, [(value, None) for value in wanted], 1e-6)


def compare_lines(rng: random.Random) -> Iterator[str | None]:
    for _ in range(100):
        x = numpy.array(sorted(round(rng.uniform(0.5, 100), 2) for _ in range(rng.randrange(4, 12))))
        y = numpy.round((0.3 + 2 * x) * [rng.gauss(1, 0.03) for _ in x], 4)
        weights = rng.choice(sorted(DEVIATIONS))
        deviations = DEVIATIONS[weights](x, y)
        line = statsmodels.api.WLS(y, statsmodels.api.add_constant(x), deviations**-2.0).fit()
        step = math.sqrt(line.scale) * deviations[0] / line.params[1]
        wanted = [*zip(line.params, line.bse), (line.rsquared, None), (3.3 * step, None), (10 * step, None)]
        script = f'f = fit({x.tolist()}, {y.tolist()}, weights = "{weights}"); f[0]; f[1]; r_squared(f); lod(f); loq(f)'
        yield differences(script, wanted, 1e-8)


def compare_errors_in_both(rng: random.Random) -> Iterator[str | None]:
    """scipy fits the true x of each point along with the line, which is the problem that York's method solves."""
    for _ in range(100):
        places = numpy.array([rng.uniform(0, 10) for _ in range(rng.randrange(4, 12))])
        x_errors, y_errors = (numpy.round([rng.uniform(0.05, 0.5) for _ in places], 3) for _ in "xy")
        slope = rng.choice([-1, 1]) * rng.uniform(0.2, 5)
        x = numpy.round(places + [rng.gauss(0, size) for size in x_errors], 3)
        y = numpy.round(20 + slope * places + [rng.gauss(0, size) for size in y_errors], 3)

        def misses(values: Any) -> Any:
            return numpy.concatenate([(values[2:] - x) / x_errors, (values[0] + values[1] * values[2:] - y) / y_errors])

        best = scipy.optimize.least_squares(misses, [20, slope, *x], "cs", xtol=1e-15, ftol=1e-15, gtol=1e-15)
        errors = numpy.sqrt(numpy.diag(numpy.linalg.inv(best.jac.T @ best.jac)))
        script = f'f = fit({x.tolist()} ± {x_errors.tolist()}, {y.tolist()} ± {y_errors.tolist()}, weights = "both"); f[0]; f[1]'
        yield differences(script, list(zip(best.x[:2], errors)), 1e-6)


def compare_statistics(rng: random.Random) -> Iterator[str | None]:
    for _ in range(100):
        count = rng.randrange(2, 30)
        a, b, paired = ([round(rng.gauss(mean, rng.uniform(0.1, 1)), 3) for _ in range(size)]
                        for mean, size in [(10, count), (rng.uniform(8, 14), rng.randrange(2, 30)), (10.5, count)])
        tests = [(f"{b}", scipy.stats.ttest_ind(a, b, equal_var=False)), ("9.75", scipy.stats.ttest_1samp(numpy.subtract(a, 9.75), 0)),
                 (f"{paired}, paired = true", scipy.stats.ttest_rel(a, paired))]
        other, test = rng.choice(tests)
        xs = sorted(set(a))
        x = round(rng.uniform(xs[0], xs[-1]), 4)
        wanted = [test.statistic, test.df, test.pvalue, *test.confidence_interval(), 100 * scipy.stats.variation(a, ddof=1),
                  scipy.stats.gmean(a), scipy.stats.pmean(a, 2), scipy.stats.tstd(a), numpy.interp(x, xs, paired[:len(xs)])]
        script = (f'a = {a}; r = t_test(a, {other}); r["t"]; r["dof"]; r["p"]; r["interval"][0]; r["interval"][1]; '
                  f"rsd(a); geomean(a); rms(a); sd(a); interp({xs}, {paired[:len(xs)]}, {x})")
        yield differences(script, [(value, None) for value in wanted], 1e-8)


def student_tail(t: Any, degrees: Any) -> Any:
    """The probability below `-abs(t)`."""
    return mpmath.betainc(degrees / 2, 0.5, 0, degrees / (degrees + t * t), regularized=True) / 2


def has_right_digits(script: str, digits: int, exact: Callable[[Any], Any]) -> str | None:
    """Compares the text of a result with `exact`, which gets the result in case it needs a start."""
    text = run(script, "--digits", str(digits))[0].get("text", "nan")
    wanted = exact(mpmath.mpf(text))
    return None if mpmath.mpf(text) == mpmath.mpf(mpmath.nstr(wanted, digits)) else f"{script}: {text}, not {wanted}"


def compare_distributions(rng: random.Random) -> Iterator[str | None]:
    for digits in [15, 15, 15, 40] * 25:
        mpmath.mp.dps = 120
        z = f"{rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 2):.4g}"
        yield has_right_digits(f"normal_cdf({z})", digits, lambda _: mpmath.ncdf(mpmath.mpf(z)))
        yield has_right_digits(f"erf(sqrt(2) * {z})", digits, lambda _: mpmath.erf(mpmath.sqrt(2) * mpmath.mpf(z)))
        degrees = f"{10 ** rng.uniform(-0.5, 3.5):.3g}"
        p = f"{0.49 * 10 ** -rng.choice([rng.uniform(0, 3), rng.uniform(3, 60)]):.3g}"

        def quantile(start: Any) -> Any:
            miss = lambda log_t: mpmath.log(student_tail(mpmath.exp(log_t), mpmath.mpf(degrees)) / mpmath.mpf(p))
            return -mpmath.exp(mpmath.findroot(miss, (mpmath.log(-start), mpmath.log(-start) + 1e-9)))

        yield has_right_digits(f"t_quantile({p}, {degrees})", digits, quantile)
        t = f"{10 ** rng.uniform(-2, 2):.4g}"
        script = f't_test(with_dof({t} ± 1, {degrees}), 0)["p"]'
        yield has_right_digits(script, digits, lambda _: 2 * student_tail(mpmath.mpf(t), mpmath.mpf(degrees)))


def stated(name: str, result: Any) -> tuple[str, list[tuple[float, float | None]]]:
    """The statements that give a result, its expanded uncertainty and its degrees of freedom, and what GTC has for those."""
    is_finite = math.isfinite(result.df)
    factor = scipy.stats.t.ppf(0.975, math.floor(result.df + 1e-9)) if is_finite else scipy.stats.norm.ppf(0.975)
    wanted = [(result.x, result.u), (factor * result.u, None)] + [(result.df, None)] * is_finite
    return f"{name}; expanded({name})" + f"; dof({name})" * is_finite, wanted


def random_input(rng: random.Random) -> tuple[str, Any]:
    value, size, degrees = round(rng.uniform(1, 5), 3), round(rng.uniform(0.005, 0.05), 3), rng.randrange(2, 40)
    readings = [round(rng.gauss(value, size), 5) for _ in range(rng.randrange(3, 9))]
    shape = rng.choice(["uniform", "triangular", "arcsine"])
    return rng.choice([
        (f"{value} ± {size}", GTC.ureal(value, size)),
        (f"with_dof({value} ± {size}, {degrees})", GTC.ureal(value, size, degrees)),
        (f"type_a({readings})", GTC.type_a.estimate(readings)),
        (f"{shape}({value} - {size}, {value} + {size})", GTC.ureal(value, getattr(GTC.type_b, shape)(size))),
    ])


FORMULAS = ["a + b - c", "a * b / c", "sqrt(a) * exp(b / 5) + c", "a**b / (c + a)", "sin(a / 9) * c + b * b"]


def compare_budgets(rng: random.Random) -> Iterator[str | None]:
    for _ in range(300):
        inputs, formula = {name: random_input(rng) for name in "abc"}, rng.choice(FORMULAS)
        script, wanted = stated("y", eval(formula, vars(GTC), {name: own for name, (_, own) in inputs.items()}))
        yield differences("".join(f"{name} = {text}; " for name, (text, _) in inputs.items()) + f"y = {formula}; {script}", wanted, 1e-9)


def compare_correlations(rng: random.Random) -> Iterator[str | None]:
    for _ in range(100):
        drift = [rng.gauss(0, 0.02) for _ in range(rng.randrange(5, 9))]
        series = [[round(mean + slope * own + rng.gauss(0, 0.01), 5) for own in drift] for mean, slope in [(2, 1), (3, -1), (4, 0.5)]]
        inputs, formula = dict(zip("abc", GTC.type_a.multi_estimate_real(series))), rng.choice(FORMULAS)
        result = eval(formula, vars(GTC), inputs)
        script, wanted = stated("y", result)
        given = (f"xs = {series[0]}; ys = {series[1]}; zs = {series[2]}; a = type_a(xs); b = correlated(type_a(ys), a, correlation(xs, ys)); "
                 "c = correlated(type_a(zs), a, correlation(xs, zs), b, correlation(ys, zs))")
        yield differences(f"{given}; y = {formula}; {script}; correlation(y, b)", [*wanted, (GTC.get_correlation(result, inputs["b"]), None)], 1e-8)


def compare_calibrations(rng: random.Random) -> Iterator[str | None]:
    for _ in range(100):
        x = [round(rng.uniform(0, 10), 2) for _ in range(rng.randrange(4, 12))]
        y, readings = ([round(0.3 + 2 * own + rng.gauss(0, 0.1), 4) for own in places] for places in [x, [5] * rng.randrange(1, 4)])
        text, factor = random_input(rng)
        script, wanted = stated("y", GTC.type_a.line_fit(x, y).x_from_y(readings) * factor)
        yield differences(f"k = {text}; y = k * read_off(fit({x}, {y}), mean({readings}), {len(readings)}); {script}", wanted, 1e-9)


def main() -> int:
    warnings.simplefilter("ignore")
    rng = random.Random(1)
    checks = {f"mpmath, {kind}": compare_roots(kind) for kind in [*EQUATIONS, "levels"]}
    checks |= {"scipy, fits": compare_fits(rng), "GTC, budgets": compare_budgets(rng),
               "GTC, correlated inputs": compare_correlations(rng), "GTC, calibrations": compare_calibrations(rng)}
    checks |= {"scipy, weights and held parameters": compare_held_and_weighted(rng), "scipy, 5PL": compare_asymmetric_curves(rng),
               "statsmodels, weighted lines": compare_lines(rng), "scipy, errors in x and y": compare_errors_in_both(rng),
               "scipy, statistics": compare_statistics(rng), "mpmath, distributions": compare_distributions(rng)}
    return report({name: check for name, check in checks.items() if all(word in name for word in sys.argv[2:])})


if __name__ == "__main__":
    sys.exit(main())
