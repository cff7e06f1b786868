"""A quantity as code, as HTML and in a format string, and its number in other forms."""

import html
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._native import Quantity

# A longer array shows only its ends, as numpy's do.
MOST_SHOWN = 1000
SHOWN_AT_EACH_END = 3


def without_unit(quantity: Quantity) -> str:
    """The text of the numbers of a flat quantity."""
    return str(quantity).removesuffix(quantity.unit).rstrip()


def _brief(quantity: Quantity) -> str:
    if quantity._grid is not None or quantity.ndim == 0 or len(quantity) <= MOST_SHOWN:
        return str(quantity)
    start = without_unit(quantity[:SHOWN_AT_EACH_END]).removesuffix("]")
    end = without_unit(quantity[-SHOWN_AT_EACH_END:]).removeprefix("[")
    return f"{start}, ..., {end} {quantity.unit}".rstrip()


def as_code(quantity: Quantity) -> str:
    text = _brief(quantity)
    if "\n" in text:
        return "Quantity(" + text.replace("\n", "\n" + " " * len("Quantity(")) + ")"
    return f"Quantity({text!r})"


def as_html(quantity: Quantity) -> str:
    text = html.escape(_brief(quantity))
    text = re.sub(r"(\b\d+|\))e(-?\d+)\b", lambda number: f"{number[1]} × 10{_raised(number[2])}", text)
    text = re.sub(r"\^(?:\((-?\d+/\d+)\)|(-?\d+(?:\.\d+)?))", lambda power: _raised(power[1] or power[2]), text)
    text = text.replace("*", "·")
    return f"<pre>{text}</pre>" if "\n" in text else f"<span>{text}</span>"


def _raised(exponent: str) -> str:
    return f"<sup>{exponent.replace('-', '−')}</sup>"


def formatted(quantity: Quantity, specification: str) -> str:
    """The specification is that of a float, and applies to each number and each uncertainty."""
    if not specification:
        return str(quantity)
    if specification.endswith("%"):
        # This format multiplies by 100 and adds the sign itself, so it takes the plain number.
        quantity = quantity.to("")
    numbers = _formatted_numbers(_as_lists(quantity.value), _as_lists(quantity.uncertainty), specification)
    return f"{numbers} {quantity.unit}".rstrip()


def _as_lists(numbers: Any) -> Any:
    return numbers.tolist() if hasattr(numbers, "tolist") else numbers


def _formatted_numbers(value: Any, uncertainty: Any, specification: str) -> str:
    if isinstance(value, list):
        pairs = zip(value, uncertainty, strict=True)
        return "[" + ", ".join(_formatted_numbers(*pair, specification) for pair in pairs) + "]"
    if abs(uncertainty) > 0:
        return f"({value:{specification}} ± {uncertainty:{specification}})"
    return format(value, specification)


def rounded(quantity: Quantity, places: int) -> Quantity:
    """Each number to `places` decimals in its own unit, with ties to even as in Python. No uncertainty is left."""
    if quantity._grid is not None:
        grid = quantity._grid
        return grid.with_flat(rounded(grid.flat, places))
    if quantity.ndim == 0:
        return quantity._with_numbers(_rounded_number(quantity, places))
    return quantity._with_numbers([_rounded_number(element, places) for element in quantity])


def _rounded_number(scalar: Quantity, places: int) -> Fraction | float:
    exact = scalar.exact
    return round(float(scalar.value), places) if exact is None else round(exact, places)


def fraction(text: str) -> Fraction:
    # `int` refuses to read very many digits, and `Decimal` does not.
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))
