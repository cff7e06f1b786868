"""Threads, pickles, forks, Ctrl-C, and what an import does."""

import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import unitcalc as uc
from unitcalc import Quantity as Q

STORED = Path(__file__).parents[3] / "tests" / "stored" / "quantity-1"
DEFINED = uc.Calculator()
DEFINED.define("unit scoop = 15 g")
USED = uc.Calculator()
USED.eval("c = 3")

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")


def run_python(code, **variables):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_a_quantity_works_on_other_threads():
    third = Q("1/3 m")
    x = Q(10, "m", uncertainty=3)
    with ThreadPoolExecutor(4) as pool:
        assert [q.value for q in pool.map(lambda n: (third * 3 * n).to("cm"), range(3))] == [0, 100, 200]
        sums = list(pool.map(lambda _: x + Q(0, "m", uncertainty=4), range(16)))
    assert (sum(sums) - 16 * x).uncertainty == 16


def test_a_calculator_works_on_other_threads():
    lab = uc.Calculator()
    lab.eval("count = 0")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: lab.eval("count = count + 1"), range(40)))
    assert lab.eval("count").value == 40


def test_a_pickle_keeps_digits_units_and_correlations():
    assert pickle.loads(pickle.dumps(Q("1/3 m"))) * 3 == Q(1, "m")
    assert pickle.loads(pickle.dumps(DEFINED.quantity(2, "scoop"))).to("g").value == 30
    floats = Q(np.array([[1, np.nan]]), "degC")
    for x in [Q(2, "m", uncertainty=0.1), floats, Q(floats, uncertainty=0.1)]:
        restored = pickle.loads(pickle.dumps(x))
        assert str(restored) == str(x)
        assert np.nanmax((restored - x).uncertainty) == 0


def test_a_pickle_of_the_first_format_still_opens():
    reading, floats, exact = pickle.loads((STORED / "quantities.pickle").read_bytes())
    assert [str(reading), str(floats), str(exact)] == ["(20.50 ± 0.29) degC", "[1, nan] m", "[0.5, nan] m"]


def test_an_error_can_be_pickled():
    with pytest.raises(uc.DimensionError) as caught:
        Q(1, "m").to("s")
    restored = pickle.loads(pickle.dumps(caught.value))
    assert type(restored) is uc.DimensionError
    assert (str(restored), restored.message) == (str(caught.value), caught.value.message)


def measure(_):
    return Q(1, "m", uncertainty=1)


def weigh(scoops):
    return DEFINED.quantity(scoops, "scoop").to("g").value


def use_variable(_):
    return USED.eval("c")


@needs_fork
def test_forked_processes_make_independent_measurements():
    measure(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        measurements = pool.map(measure, range(3), chunksize=1)
    assert sum(measurements, measure(0)).uncertainty == 2


@needs_fork
def test_a_forked_calculator_keeps_its_definitions_and_never_loses_a_variable_in_silence():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(weigh, [2]) == [30]
        with pytest.raises(RuntimeError, match="forked"):
            pool.map(use_variable, [0])


@pytest.mark.skipif(sys.platform == "win32", reason="it needs an interval timer")
@pytest.mark.parametrize("call", ["uc.eval(LONG)", "lab.eval(LONG)", "uc.Quantity(LONG)"])
def test_ctrl_c_ends_a_long_calculation(call):
    # Left alone, the calculation would outlast the time that `run_python` allows.
    code = f"""
import signal, unitcalc as uc
LONG = "sum(" + "sin(" * 150 + "linspace(1, 2, 1e6)" + ")" * 151
lab = uc.Calculator()
lab.eval("x = 2")
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.1)
try:
    {call}
except KeyboardInterrupt as interrupt:
    print(interrupt.__context__, lab.eval("x"), uc.Quantity("1 m") * 3)
"""
    assert run_python(code) == "None 2 3 m"


def test_importing_reads_no_configuration_and_no_numpy(tmp_path):
    (tmp_path / "unitcalc").mkdir()
    (tmp_path / "unitcalc" / "config.toml").write_text("digits = 2\n")
    code = "import sys, unitcalc as uc; print(uc.Quantity(1, 'mi').to('km'), 'numpy' in sys.modules)"
    assert run_python(code, XDG_CONFIG_HOME=str(tmp_path), HOME=str(tmp_path)) == "1.609344 km False"


def test_all_but_arrays_works_without_numpy():
    code = """
import sys
sys.modules["numpy"] = None
import unitcalc as uc
from fractions import Fraction
sizes = uc.Quantity([1, Fraction(1, 2)], "m")
print(uc.convert([1], "km", "m"), repr(round(-sizes[sizes > 0], 1)), uc.eval("mean(x)", x=sizes))
try:
    uc.Quantity([[1]], "m")
except uc.Error as error:
    print(error)
"""
    assert run_python(code).splitlines() == [
        "[1000.0] Quantity('[-1, -0.5] m') 0.75 m",
        "a quantity with NaN or with several dimensions needs numpy",
    ]
