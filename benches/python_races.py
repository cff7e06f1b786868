"""Times the Python module beside pint and astropy. `compare.py` runs this in the environment that has the wheel.

It prints JSON: for each race its name, the peer's name, the seconds of both, and the least ratio that is the goal.
All times are processor time, and the libraries take turns, so that a slow spell of the machine hits each.
"""

import json
import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from typing import Any

import astropy.units
import numpy as np
import pint

import unitcalc

ROUNDS = 15
Timer = Callable[[], float]
Row = tuple[str, str, float, float, float]


def in_new_process(code: str) -> Timer:
    """Leaves out the start of Python itself."""
    program = f"import time; start = time.process_time(); {code}; print(time.process_time() - start)"
    return lambda: float(subprocess.run([sys.executable, "-c", program], check=True, capture_output=True).stdout)


def repeated(statement: str, count: int, **names: Any) -> Timer:
    return lambda: timeit.timeit(statement, timer=time.process_time, number=count, globals=names) / count


def race(work: str, goal: float, own: Timer, **peers: Timer) -> Row:
    """The row beside the fastest of `peers`."""
    timers = {"unitcalc": own, **peers}
    rounds = [{name: timer() for name, timer in timers.items()} for _ in range(ROUNDS)]
    seconds = {name: statistics.median(times[name] for times in rounds) for name in timers}
    fastest = min(peers, key=seconds.__getitem__)
    peer_name = fastest if len(peers) == 1 else f"{fastest}, the faster of {' and '.join(peers)}"
    return f"Python: {work}", peer_name, seconds["unitcalc"], seconds[fastest], goal


def main() -> None:
    registry: Any = pint.UnitRegistry()
    rows = [
        race(
            "import, and a first conversion",
            100,
            in_new_process("import unitcalc; unitcalc.convert(5.2, 'km', 'mi')"),
            pint=in_new_process("import pint; pint.UnitRegistry().convert(5.2, 'km', 'mi')"),
        ),
        race(
            '`convert(5.2, "km", "mi")`',
            10,
            repeated("convert(5.2, 'km', 'mi')", 20_000, convert=unitcalc.convert),
            pint=repeated("convert(5.2, 'km', 'mi')", 1000, convert=registry.convert),
        ),
    ]

    makers = {"unitcalc": unitcalc.Quantity, "pint": registry.Quantity, "astropy": astropy.units.Quantity}
    for statement, other_unit in [("a + b", "km"), ("a + b", "m"), ("a * b", "s")]:
        timers = {
            name: repeated(statement, 5000, a=make(5.2, "km"), b=make(3.7, other_unit)) for name, make in makers.items()
        }
        rows.append(race(f"`{statement}` on quantities in km and {other_unit}", 2, timers.pop("unitcalc"), **timers))

    floats = np.random.default_rng(1).uniform(0, 1000, 1_000_000)
    for units in [("km", "mi"), ("degF", "degC")]:
        statement = f"convert(floats, *{units})"
        own = repeated(statement, 20, convert=unitcalc.convert, floats=floats)
        peer = repeated(statement, 20, convert=registry.convert, floats=floats)
        rows.append(race(f"a numpy array of 1M floats, {' to '.join(units)}", 0.9, own, pint=peer))
    print(json.dumps(rows))


if __name__ == "__main__":
    main()
