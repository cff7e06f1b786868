"""`eval` and `Calculator`."""

import numpy as np
import pytest

import unitcalc as uc
from unitcalc import Quantity as Q


@pytest.fixture
def lab():
    calculator = uc.Calculator()
    calculator.define("unit scoop = 15 g\nunit size(n) = n * n * 1 mm")
    return calculator


def test_python_values_are_variables():
    assert uc.eval("c * v -> nmol", c=Q(5, "uM"), v=Q("2 mL")).value == 10
    standards = Q([0, 2, 4, 6, 8], "uM")
    found = uc.eval("read_off(fit(c, a), 0.5)", c=standards, a=np.array([0.02, 0.21, 0.39, 0.62, 0.79]))
    assert str(found) == "(4.96 ± 0.17) uM"
    assert uc.eval("molar_mass(text)", text="H2O").value == 18.015
    assert uc.eval("if(flag, 1, 2)", flag=False).value == 2


def test_each_kind_of_result():
    assert uc.eval("1 m; 2 m").value == 2
    assert uc.eval("x = 2") is None
    assert uc.eval("1 mi > 1 km") is True
    assert uc.eval("[1, 2] > 1") == [False, True]
    assert uc.eval('"word"') == "word"
    assert str(uc.eval("1.8 m -> ft, in")).startswith("5 ft 10.866")
    assert str(uc.eval("2026-01-01 + 3 d")) == "2026-01-04"
    assert "slope" in uc.eval("fit([1, 2, 3], [2, 4.1, 6])").text


def test_a_picture_shows_as_svg():
    picture = uc.eval("plot(t, x)", t=Q([1, 2, 3], "s"), x=Q([2, 4, 8], "m"))
    assert picture._repr_svg_() == picture.svg
    assert "<svg" in picture.svg
    assert "x (m)" in picture.svg


def test_a_budget_names_the_variables():
    budget = uc.eval("budget(mass / volume)", mass=Q(5, "g", uncertainty=0.1), volume=Q(2, "mL", uncertainty=0.01))
    assert budget.text.index("mass") < budget.text.index("volume")


def test_nothing_lasts_from_one_eval_to_the_next():
    uc.eval("width = 2; unit dollop = 3 g")
    for text in ["width", "ans", "dollop"]:
        with pytest.raises(uc.Error, match=text):
            uc.eval(text)


def test_a_calculator_keeps_its_names(lab):
    lab.eval("n = 2 scoops", extra=Q(1, "g"))
    assert lab.eval("n + extra -> g").value == 31
    with pytest.raises(uc.Error, match="division by zero"):
        lab.eval("n = 0; 1 / n")
    assert lab.eval("n -> g").value == 30


def test_a_quantity_knows_the_units_of_its_calculator(lab):
    with pytest.warns(uc.Note, match="hides"):
        lab.eval("unit cup = 250 mL")
    assert (Q(1, "L") + lab.quantity(1, "L")).to("cup").value == 8
    assert lab.quantity(np.array([30.0]), "g").to("scoop").value.tolist() == [2]
    assert lab.convert([1, 2], "scoop", "g") == [15, 30]
    assert uc.eval("x -> g", x=lab.quantity("2 scoops")).value == 30
    assert Q(1, "L").to("cup").value != 4


def test_a_unit_with_a_function_needs_its_calculator(lab):
    size = lab.quantity(3, "size")
    assert str(size * 2) == "18 mm"
    assert lab.convert(np.array([3.0]), "size", "mm").tolist() == [9]
    with pytest.raises(uc.Error, match="does not have"):
        uc.eval("x -> mm", x=size)


def test_options():
    assert str(uc.Calculator(digits=30).eval("sqrt(2)")) == "1.41421356237309504880168872421"
    with pytest.raises(uc.Error, match="strict"):
        uc.Calculator(strict=True).eval("5 m + 2")
    with pytest.raises(uc.Error, match="from 1 to 1000"):
        uc.Calculator(digits=0)


def test_looking_names_up(lab):
    assert "15 g" in lab.info("scoop")
    assert "scoop" in lab.completions("sco")


def test_errors_point_into_the_text(lab):
    with pytest.raises(uc.Error) as caught:
        lab.eval("5 µm + nonsense(2)")
    assert caught.value.input[slice(*caught.value.span)] == "nonsense"
    with pytest.raises(uc.Error, match="cannot be the name"):
        uc.eval("1", **{"x; y": 1})


def test_a_wrong_type_is_a_type_error(lab):
    with pytest.raises(TypeError, match="`x`"):
        uc.eval("x", x=object())
    with pytest.raises(TypeError, match="keep it in a Calculator"):
        uc.eval("curve(1)", curve=uc.eval("fit([1, 2, 3], [2, 4.1, 6])"))
    for use in [uc.eval, lab.eval, lab.define, lab.info]:
        with pytest.raises(TypeError, match="str"):
            use(5)
