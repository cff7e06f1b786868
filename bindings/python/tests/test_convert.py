"""`convert`, on numbers, lists and arrays."""

import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pint
import pytest

import unitcalc as uc


@pytest.mark.parametrize(
    ("value", "from_unit", "to_unit", "wanted"),
    [
        (5, "uM", "M", 5e-6),
        (32, "degF", "degC", 0),
        (0.07, "m", "cm", 7),
        (350, "F", "C", 530 / 3),
        (30, "dBm", "W", 1),
        (180, "deg", "rad", math.pi),
        (50, "%", "", 0.5),
        (Fraction(1, 3), "yd", "ft", 1),
        (Decimal("1e-400"), "m^100", "mm^100", 1e-100),
        pytest.param(10**400, "mm^100", "m^100", 1e100, id="a large integer"),
        (np.int64(2), "km", "m", 2000),
        (np.float32(0.5), "km", "m", 500),
        (math.inf, "degC", "K", math.inf),
        ([1, 2], "km", "m", [1000, 2000]),
        (((1,), range(2)), "km", "m", [[1000], [0, 1000]]),
        ([], "km", "m", []),
    ],
)
def test_a_number_is_converted_exactly_and_rounded_once(value, from_unit, to_unit, wanted):
    assert uc.convert(value, from_unit, to_unit) == wanted


def test_nan_stays_nan():
    assert math.isnan(uc.convert(math.nan, "mW", "dBm"))
    assert math.isnan(uc.convert([Decimal("nan")], "km", "m")[0])


@pytest.mark.parametrize(
    ("from_unit", "to_unit"),
    [("km", "mi"), ("degF", "degC"), ("degC", "degF"), ("dBm", "mW"), ("mW", "dBm"), ("mpg", "L/100km"), ("AWG", "mm")],
)
def test_an_array_keeps_its_shape_and_gaps(from_unit, to_unit):
    array = np.array([[[32.0, 12.5], [np.nan, 0.25]]]).transpose(2, 0, 1)
    before = array.copy()
    result = uc.convert(array, from_unit, to_unit)
    np.testing.assert_allclose(result, uc.convert(array.tolist(), from_unit, to_unit), rtol=1e-14)
    np.testing.assert_array_equal(array, before)
    assert result.shape == (2, 1, 2)


def test_round_readings_stay_round_in_floats():
    assert uc.convert(np.array([32, 212]), "degF", "degC").tolist() == [0, 100]
    assert uc.convert(np.array([0, 100]), "degC", "degF").tolist() == [32, 212]
    assert uc.convert(np.array([0, 30]), "dBm", "mW").tolist() == [1, 1000]


@pytest.mark.parametrize("units", [("km", "mi"), ("degF", "degC")])
def test_no_array_is_made_but_the_result(units):
    array = np.arange(400_000, dtype=np.float32)[::2]
    uc.convert(array[:1], *units)
    tracemalloc.start()
    result = uc.convert(array, *units)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.nbytes <= peak < 1.2 * result.nbytes
    assert result[-1] == pytest.approx(uc.convert(399_998, *units))


@pytest.mark.parametrize(
    "column",
    [
        pd.Series([1, None], dtype="Int64"),
        pd.Series([Fraction(1), pd.NA]),
        np.ma.array([1, 7], mask=[False, True]),
        np.array([1, None]),
    ],
)
def test_a_missing_element_becomes_nan(column):
    np.testing.assert_array_equal(uc.convert(column, "m", "cm"), [100, np.nan])


def test_an_element_without_a_result_is_an_error():
    with pytest.raises(uc.Error, match="above zero"):
        uc.convert(np.array([1.0, -1.0]), "mW", "dBm")


@pytest.mark.parametrize(
    "value",
    [
        "5",
        b"5",
        1j,
        None,
        True,
        {1: 2},
        [1, "2"],
        np.array(["1"]),
        np.array([True]),
        np.timedelta64(1, "s"),
        uc.Quantity(1),
    ],
)
def test_a_wrong_type_is_a_type_error(value):
    with pytest.raises(TypeError, match="expected"):
        uc.convert(value, "m", "cm")


def test_the_unit_of_another_library_is_not_dropped():
    foreign = pint.Quantity(np.array([1.0]), "km")
    for use in [lambda: uc.convert(foreign, "m", "cm"), lambda: uc.Quantity(foreign, "m")]:
        with pytest.raises(TypeError, match="unit of its own"):
            use()


def test_a_list_that_holds_itself_ends():
    endless = []
    endless.append(endless)
    with pytest.raises(TypeError, match="expected"):
        uc.convert(endless, "m", "cm")
    with pytest.raises(uc.Error, match="rows"):
        uc.Quantity([1, endless], "m")


@pytest.mark.parametrize(
    "text", ["ft; 2", "ft\nx = 2", "x = 2", "m -> ft", "ft, in", "m + m", "sqrt(m^2)", "metr", "\0"]
)
def test_the_text_of_a_unit_is_never_a_script(text):
    uses = [
        lambda: uc.convert(1, "m", text),
        lambda: uc.convert(1, text, "m"),
        lambda: uc.Quantity(1, text),
        lambda: uc.Quantity(1, "m").to(text),
        lambda: uc.Quantity(1, "m").to(text, via="2 s"),
    ]
    for use in uses:
        with pytest.raises(uc.Error) as caught:
            use()
        assert caught.value.input == text


def test_a_note_is_a_warning_from_the_callers_line_each_time():
    for value in [120, 120, np.array([120.0])]:
        with pytest.warns(uc.Note, match="mmHg") as notes:
            uc.convert(value, "mmhg", "kPa")
        assert notes[0].filename == __file__
