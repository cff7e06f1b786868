"""Quantities of numpy's arrays, and numpy's functions on quantities."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import unitcalc as uc
from unitcalc import Quantity as Q
from unitcalc import _numpy

TABLE = np.array([[1, np.nan, 2.5], [3, 4.5, 0.25]])
ROW = np.array([0.5, 0.125, 0.75])


def test_shape_and_gaps_go_through_arithmetic():
    sizes = Q(TABLE, "m")
    result = (sizes * Q(ROW, "m") + Q(1, "cm^2")).to("cm^2")
    assert_allclose(result.value, TABLE * ROW * 1e4 + 1)
    assert_allclose((-sizes).to("cm").value, -100 * TABLE)
    assert_array_equal(sizes > Q(2, "m"), TABLE > 2)
    assert_array_equal(sizes != sizes, TABLE != TABLE)
    assert str(sizes) == "[[1, nan, 2.5],\n [3, 4.5, 0.25]] m"
    with pytest.raises(uc.DimensionError, match="shapes"):
        sizes + Q([1, 2], "m")


def test_nan_keeps_a_unit():
    gap = Q(np.nan, "degC") - Q(2, "degC")
    assert np.isnan(gap.value)
    assert gap.unit == "delta_degC"
    with pytest.raises(uc.DimensionError, match="length"):
        Q(np.nan, "m") + Q(1, "s")


def test_arithmetic_on_an_array_is_exact():
    assert (Q(np.array([0.1]), "m") + Q(0.2, "m")).value.tolist() == [0.3]
    assert Q(np.array([2**53 + 1]))[0].exact == 2**53 + 1


def test_a_difference_stays_one_in_floats():
    assert str(Q(np.array([10.0]), "delta_degC").to("degF")) == "[18] delta_degF"
    assert str(Q(np.array([10.0]), "degC").to("degF")) == "[50] degF"


def test_a_quantity_does_not_follow_the_array_that_it_was_made_from():
    array = ROW.copy()
    sizes = Q(array, "m")
    array[0] = 9
    assert sizes[0] == Q(0.5, "m")
    with pytest.raises(ValueError, match="read-only"):
        sizes.value[0] = 9


@pytest.mark.parametrize("key", [1, (0, 1), (1, 2), (slice(None), 0), TABLE > 2, (..., None), [1, 1]])
@pytest.mark.parametrize("sizes", [Q(TABLE, "m"), Q(TABLE, "m") * 1])
def test_indexing_is_numpys(sizes, key):
    assert_array_equal(sizes[key].value, TABLE[key], strict=True)


def test_elements_stay_correlated():
    sizes = Q(ROW, "m", uncertainty=ROW / 10)
    assert_allclose(sizes.uncertainty, ROW / 10)
    assert (np.sum(sizes) - sizes[0] - sizes[1]).uncertainty == 0.075


def test_an_array_on_the_left_keeps_the_unit():
    for numbers in [ROW, pd.Series(ROW)]:
        assert str(numbers * Q(2, "m")) == "[1, 0.25, 1.5] m"
    assert str(np.float64(2) / Q(4, "m")) == "0.5 m^-1"


@pytest.mark.parametrize("name", [*_numpy.OPERATORS, *_numpy.EXPRESSIONS])
def test_a_universal_function_gives_numpys_numbers(name):
    function = getattr(np, name)
    inputs = [ROW + (name == "arccosh"), TABLE][: function.nin]
    result = function(*map(Q, inputs))
    assert_allclose(getattr(result, "value", result), function(*inputs), rtol=1e-14)


@pytest.mark.parametrize("axis", [None, 0, -1])
@pytest.mark.parametrize("name", ["sum", "mean", "median", "min", "max", "nansum", "nanmean", "nanmax", "std"])
def test_a_reduction_gives_numpys_numbers(name, axis):
    function = getattr(np, name)
    result = function(Q(TABLE, "m"), axis=axis)
    assert_allclose(result.value, function(TABLE, axis=axis))
    assert result.unit == "m"


@pytest.mark.parametrize(
    ("function", "unit"),
    [
        (np.var, "m^2"),
        (lambda x: np.std(x, ddof=1), "m"),
        (np.prod, "m^3"),
        (np.cumsum, "m"),
        (np.diff, "m"),
        (np.sort, "m"),
        (np.flip, "m"),
        (np.real, "m"),
        (lambda x: np.round(x, 2), "m"),
        (lambda x: np.reshape(x, (3, 1)), "m"),
        (lambda x: np.concatenate([x, x[:1]]), "m"),
        (lambda x: np.stack([x, x], axis=1), "m"),
        (lambda x: np.trapezoid(x, [0, 1, 3]), "m"),
    ],
)
def test_a_function_of_an_array_gives_numpys_numbers(function, unit):
    result = function(Q(ROW, "m"))
    assert_allclose(result.value, function(ROW))
    assert result.unit == unit


def test_an_index_has_no_unit():
    assert (np.argmin(Q(ROW, "m")), np.argmax(Q(ROW, "m")), np.size(Q(TABLE, "m"))) == (1, 2, 6)


@pytest.mark.parametrize(
    "function",
    [
        np.asarray,
        np.sin,
        np.exp,
        np.linalg.norm,
        np.fft.fft,
        np.histogram,
        np.add.reduce,
        lambda x: np.dot(x, x),
        lambda x: np.array([x[0], x[1]]),
        lambda x: np.array(x[0], dtype=float),
        lambda x: np.add(x, x, out=np.empty(3)),
        lambda x: np.mean(x, keepdims=True),
        lambda x: np.zeros(3).__iadd__(x),
        lambda x: np.zeros(3).__setitem__(slice(None), x),
        lambda x: pd.DataFrame({"size": x}),
    ],
)
def test_no_function_drops_the_unit(function):
    with pytest.raises(TypeError):
        function(Q(ROW, "m"))


def test_a_variable_of_the_language_has_one_dimension_and_no_gaps():
    assert_array_equal(uc.eval("x[mask] -> cm", x=Q(ROW, "m"), mask=ROW > 0.2).value, [50.0, 75.0], strict=True)
    with pytest.raises(uc.Error, match="`x` has NaN"):
        uc.eval("mean(x)", x=TABLE[0])
    with pytest.raises(uc.Error, match="`x` has 2 dimensions"):
        uc.eval("mean(x)", x=TABLE)


def test_masks_hold_inside_a_list():
    row = np.ma.array([1.0, -999, 3], mask=[0, 1, 0])
    assert np.nanmean(Q([row, row], "m")) == Q(2, "m")


def test_errors_name_their_cause():
    with pytest.raises(uc.Error) as caught:
        Q(np.array([1, np.inf]), "m") * 2
    assert "shapes" not in str(caught.value)
    with pytest.raises(TypeError, match=r"numpy\.sum of a Quantity.*keepdims"):
        np.sum(Q(ROW, "m"), keepdims=True)
    with pytest.raises(TypeError, match="one axis"):
        np.sum(Q(TABLE, "m"), axis=(0, 1))
