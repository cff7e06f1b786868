"""`Quantity`, without numpy."""

import copy
import math
import operator
from decimal import Decimal
from fractions import Fraction

import pytest

import unitcalc as uc
from unitcalc import Quantity as Q


@pytest.mark.parametrize(
    ("make", "text"),
    [
        (lambda: (Q("5 µM") + Q(2, "nM")).to("M"), "5.002e-6 M"),
        (lambda: 2 * Q(3, "m") ** 2 / Q(4, "s"), "4.5 m^2/s"),
        (lambda: 1 / Q(4, "s"), "0.25 s^-1"),
        (lambda: Q(8, "m^3") ** (1 / 3), "2 m"),
        (lambda: 2 ** Q(3), "8"),
        (lambda: Q(7, "m") % Q(200, "cm"), "1 m"),
        (lambda: Q(7, "m") // Q(200, "cm"), "3"),
        (lambda: abs(-Q(2, "m")), "2 m"),
        (lambda: round(Q(2.675, "m"), 2), "2.68 m"),
        (lambda: sum([Q(1, "m"), Q(2, "cm")]), "1.02 m"),
        (lambda: (Q(30, "degC") - Q(20, "degC")).to("degF"), "18 delta_degF"),
        (lambda: Q(20, "degC") + Q(9, "delta_degF"), "25 degC"),
        (lambda: Q(10, "dBm") + Q(3, "dB"), "13 dBm"),
        (lambda: Q(3 + 4j, "ohm") * Q(2, "A"), "(6 + 8i) V"),
        (lambda: Q("1/4", "m"), "0.25 m"),
        (lambda: Q(Q(1, "km"), "m"), "1000 m"),
        (lambda: Q([Q(1, "m"), Q(50, "cm")]), "[1, 0.5] m"),
        (lambda: [1, 2] * Q(2, "m"), "[2, 4] m"),
        (lambda: Q(3e-6, "m").to("best"), "3 µm"),
        (lambda: Q(5, "mM").to("mg/dL", via=Q(180, "g/mol")), "90 mg/dL"),
        (lambda: Q(20, "degC", uncertainty=0.5).to("degF"), "(68.00 ± 0.90) degF"),
        (lambda: Q(2, "m", uncertainty="1%"), "(2.000 ± 0.020) m"),
        (lambda: Q(2, "m", uncertainty=Q(1, "cm")), "(2.000 ± 0.010) m"),
    ],
)
def test_arithmetic(make, text):
    assert str(make()) == text


def test_numbers_are_exact():
    assert Q(0.1, "m") + Q(0.2, "m") == Q(30, "cm")
    assert Q(Decimal("-1.10e-30")).exact == Fraction(-11, 10**31)
    assert Q([2**53 + 1, Fraction(1, 3)])[0].exact == 2**53 + 1
    assert Q(-(7**6000)).exact == -(7**6000)
    assert (Q(2, "m^2") ** 0.5).exact is None


def test_value_unit_and_uncertainty():
    total = Q(5.002, "uM").to("M")
    assert (total.value, total.unit, total.uncertainty, total.shape) == (5.002e-6, "M", 0, ())
    sizes = Q([1, 2], "µm", uncertainty=[0.1, 0.2]).to("nm")
    assert (sizes.value, sizes.uncertainty, sizes.shape) == ([1000, 2000], [100, 200], (2,))


def test_uncertainty_stays_correlated():
    x = Q(23, "cm", uncertainty=0.34)
    assert (x - x).uncertainty == 0
    assert (x.to("in") / x).uncertainty == 0
    assert uc.eval("a - b", a=x, b=x * 1).uncertainty == 0
    assert (x + Q(23, "cm", uncertainty=0.34)).uncertainty == pytest.approx(0.34 * math.sqrt(2))


def test_comparisons():
    assert Q(1, "mi") > Q(1, "km") > 0
    assert Q(1, "m") != Q(1, "s")
    assert all(Q(1, "m") != other for other in [1, None, "1 m", ["one"], math.inf])
    assert (Q(1, "km") / Q(1, "m")) == 1000
    assert not Q(0, "m")
    with pytest.raises(TypeError, match="unhashable"):
        hash(Q(1, "m"))


def test_a_comparison_of_lists_is_not_always_true():
    sizes = Q([1, 2], "m")
    assert sizes == Q([100, 200], "cm")
    assert not sizes > Q(5, "m")
    assert list(sizes > Q(1, "m")) == [False, True]
    with pytest.raises(ValueError, match="some elements"):
        bool(sizes > Q(1, "m"))


def test_a_list_has_elements():
    sizes = Q([1, 2, 3], "m")
    assert [str(size) for size in sizes] == ["1 m", "2 m", "3 m"]
    picked = [sizes[-1], sizes[::-2], sizes[[0, 0]], sizes[sizes > Q(1, "m")]]
    assert [str(part) for part in picked] == ["3 m", "[3, 1] m", "[1, 1] m", "[2, 3] m"]
    with pytest.raises(IndexError, match="outside"):
        sizes[3]
    with pytest.raises(TypeError, match="no elements"):
        iter(sizes[0])


def test_only_a_plain_number_becomes_a_float():
    assert float(Q(1, "km") / Q(1, "m")) == 1000
    assert math.sin(Q(90, "deg")) == 1
    assert int(Q(10**30 + 1)) == 10**30 + 1
    with pytest.raises(uc.DimensionError, match="length"):
        float(Q(5, "m"))
    with pytest.raises(TypeError, match="array"):
        float(Q([5]))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.lt, operator.mod])
def test_a_plain_number_takes_no_unit(operation):
    with pytest.raises(uc.DimensionError, match="plain number"):
        operation(Q(5, "m"), 2)


def test_an_error_shows_the_caret_and_has_its_parts():
    with pytest.raises(uc.DimensionError) as caught:
        Q(5, "µm") + Q(1, "s")
    error = caught.value
    assert "5 µm + 1 s\n  | ^^^^   ^^^ a time" in str(error)
    assert (error.kind, error.message) == ("dimension", "cannot add a length and a time")
    assert (error.input, error.span) == ("5 µm + 1 s", (0, 10))
    assert isinstance(error, ValueError)


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda: Q(1, "m") / 0, "division by zero"),
        (lambda: Q(math.inf, "m"), "infinite"),
        (lambda: Q(20, "degC") + Q(5, "degC"), "no true zero"),
        (lambda: (Q(2, "mL") / Q(4, "mg")).to("mg/mL"), "upside down"),
        (lambda: Q(1, "m", uncertainty=-1), "negative"),
        (lambda: Q("x = 2"), "definition"),
        (lambda: Q("1 m > 1 ft"), "expected a number"),
        (lambda: Q(range(10**12)), "too long"),
        (lambda: Q(Decimal("1e999999999")), "overflows"),
        (lambda: Q("(" * 100_000), "limit"),
    ],
)
def test_errors(use, words):
    with pytest.raises(uc.Error, match=words):
        use()


@pytest.mark.parametrize(
    "use",
    [
        lambda: Q(None),
        lambda: Q(True, "m"),
        lambda: Q(5, 3),
        lambda: Q([1, "2"], "m"),
        lambda: Q(5, "m", uncertainty={}),
        lambda: Q(5, "m").to(None),
        lambda: Q(5, "m") + "2 m",
        lambda: Q(5, "m") < "2 m",
        lambda: pow(Q(2), 2, 3),
        lambda: Q([1, 2])["0"],
    ],
)
def test_a_wrong_type_is_a_type_error(use):
    with pytest.raises(TypeError) as caught:
        use()
    assert not isinstance(caught.value, uc.Error)


def test_an_operator_gives_its_note_each_time():
    for _ in range(3):
        with pytest.warns(uc.Note, match="`20 degC` counts as 293.15 K"):
            Q(20, "degC") * 2


def test_how_it_shows():
    acceleration = Q(1.5e-9, "m/s^2", uncertainty=1e-11)
    assert repr(acceleration) == "Quantity('(1.500 ± 0.010)e-9 m/s^2')"
    assert acceleration._repr_html_() == "<span>(1.500 ± 0.010) × 10<sup>−9</sup> m/s<sup>2</sup></span>"
    assert f"{acceleration:.1e} {Q([1, 2], 'm'):.1f}" == "(1.5e-09 ± 1.0e-11) m/s^2 [1.0, 2.0] m"
    assert repr(Q(range(2000), "m")) == "Quantity('[0, 1, 2, ..., 1997, 1998, 1999] m')"


def test_a_copy_knows_the_same_units():
    lab = uc.Calculator()
    lab.define("unit scoop = 15 g")
    assert copy.deepcopy([lab.quantity(30, "g")])[0].to("scoop").value == 2


@pytest.mark.parametrize("unit", ["kgg", "mpa", "kgg/s"])
def test_an_unknown_word_is_no_unit(unit):
    with pytest.raises(uc.Error, match="unknown"):
        Q(1, unit)


def test_a_float_does_not_drop_an_uncertainty_silently():
    with pytest.warns(uc.Note, match="uncertainty"):
        assert float(Q(2, "", uncertainty=0.1)) == 2


def test_the_format_of_a_percentage_takes_the_plain_number():
    assert f"{Q(5, 'percent'):.1%}" == "5.0%"
