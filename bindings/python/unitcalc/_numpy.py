"""What numpy's functions do with a quantity. One that is not listed here raises `TypeError`, so none drops a unit."""

import inspect
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error
from ._grid import GAP, grid_of, mapped, of_present, with_numpy_arrays
from ._native import Quantity

OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "floor_divide": operator.floordiv,
    "remainder": operator.mod,
    "power": operator.pow,
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute": operator.abs,
    "fabs": operator.abs,
    "rint": round,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "isnan": lambda quantity: np.isnan(quantity.value),
    "isfinite": lambda quantity: np.isfinite(quantity.value),
}

SAME_NAMES = ["sqrt", "cbrt", "exp", "log2", "log10", "floor", "ceil", "trunc", "sign"]
TRIGONOMETRIC = ["sin", "cos", "tan", "sinh", "cosh", "tanh"]
# The universal functions that are an expression of the language.
EXPRESSIONS = {name: f"{name}(x)" for name in SAME_NAMES + TRIGONOMETRIC} | {
    "log": "ln(x)",
    "arcsin": "asin(x)",
    "arccos": "acos(x)",
    "arctan": "atan(x)",
    "arcsinh": "asinh(x)",
    "arccosh": "acosh(x)",
    "arctanh": "atanh(x)",
    "arctan2": "atan2(x, y)",
    "hypot": "hypot(x, y)",
    "square": "x^2",
    "reciprocal": "1 / x",
    "conjugate": "conj(x)",
}

# The functions that make one number of an array. Each has a twin that skips NaN, such as `nanmean`.
REDUCTIONS = {
    "sum": "sum(x)",
    "prod": "prod(x)",
    "mean": "mean(x)",
    "median": "median(x)",
    "min": "min(x)",
    "max": "max(x)",
    "amin": "min(x)",
    "amax": "max(x)",
}
# The same for those that take `ddof`. The language's own have `ddof=1`.
SPREADS = {
    "std": "stdev(x) * sqrt((len(x) - 1) / (len(x) - ddof))",
    "var": "variance(x) * ((len(x) - 1) / (len(x) - ddof))",
}


def as_array(quantity: Quantity, dtype: Any, copy: bool | None) -> NDArray[Any]:
    """An array can hold quantities as objects, or the numbers of one that has no unit."""
    if copy is False:
        raise ValueError("the numbers of a Quantity must be copied to make an array")
    if dtype is not None and np.dtype(dtype).kind == "O":
        objects = np.empty(quantity.shape, dtype=object)
        for index in np.ndindex(quantity.shape):
            objects[index] = quantity[index] if index else quantity
        return objects
    if quantity.unit:
        raise TypeError(f"an array would drop the unit `{quantity.unit}`; use `.value`, or `.to(unit).value`")
    return np.array(quantity.value, dtype=dtype)


def call_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any] | None) -> Any:
    name = ufunc.__name__
    if method != "__call__" or options or (name not in OPERATORS and name not in EXPRESSIONS):
        return NotImplemented
    operands = [_as_quantity(operand) for operand in inputs]
    if name in OPERATORS:
        return with_numpy_arrays(OPERATORS[name](*operands))
    return mapped(EXPRESSIONS[name], *operands)


def call_function(function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    known = FUNCTIONS.get(function.__name__) if function.__module__ == "numpy" else None
    if known is None:
        return NotImplemented
    try:
        inspect.signature(known).bind(*arguments, **options)
    except TypeError as error:
        raise TypeError(f"numpy.{function.__name__} of a Quantity: {error}") from None
    return known(*arguments, **options)


def _as_quantity(operand: Any) -> Quantity:
    if isinstance(operand, str):
        raise TypeError("expected a number or a Quantity, not str")
    return Quantity(operand)


def _reduce(expression: str, skips_gaps: bool, quantity: Quantity, axis: int | None, **inputs: Any) -> Quantity:
    if isinstance(axis, tuple):
        raise TypeError("a Quantity is reduced along one axis, or along all with `axis=None`")
    grid = grid_of(quantity)
    positions = grid.positions.ravel() if axis is None else np.moveaxis(grid.positions, axis, -1)
    is_there = positions != GAP
    has_result = np.asarray(is_there.any(axis=-1) if skips_gaps and is_there.size else is_there.all(axis=-1))

    def result_of(row: Quantity) -> Quantity:
        result: Quantity = row._calculate(expression, x=row, **inputs)
        return result

    results = [result_of(grid.flat._elements(row[row != GAP].tolist())) for row in positions[has_result]]
    if not results:
        # A result that is NaN still has a unit, which two stand-ins give.
        return of_present(result_of(grid.flat._with_numbers([1, 2]))._elements([]), has_result)
    return of_present(results[0]._concatenate(results[1:]), has_result)


def _reduction(expression: str, skips_gaps: bool, a: Quantity, axis: int | None = None) -> Quantity:
    return _reduce(expression, skips_gaps, a, axis)


def _spread(expression: str, skips_gaps: bool, a: Quantity, axis: int | None = None, *, ddof: int = 0) -> Quantity:
    return _reduce(expression, skips_gaps, a, axis, ddof=ddof)


def _of_one_row(expression: str, a: Quantity) -> Any:
    """A function of the language that takes a whole array and gives one."""
    if a.ndim != 1:
        raise Error("this function takes a quantity of one dimension")
    row = grid_of(a).as_variable("a")
    return with_numpy_arrays(row._calculate(expression, x=row))


def _rearranging(function: Callable[..., Any]) -> Callable[..., Quantity]:
    def rearranged(a: Quantity, *arguments: Any, **options: Any) -> Quantity:
        return grid_of(a).rearranged(lambda array: function(array, *arguments, **options))

    return rearranged


def _joining(function: Callable[..., Any]) -> Callable[..., Quantity]:
    def joined(arrays: list[Any], axis: int = 0) -> Quantity:
        grids = [grid_of(_as_quantity(array)) for array in arrays]
        starts = np.cumsum([0] + [len(grid.flat) for grid in grids[:-1]])
        parts = [np.where(grid.present, grid.positions + start, GAP) for grid, start in zip(grids, starts, strict=True)]
        positions = function(parts, axis=axis)
        present = positions != GAP
        flat = grids[0].flat._concatenate([grid.flat for grid in grids[1:]])
        return of_present(flat._elements(positions[present].tolist()), present)

    return joined


def _trapezoid(y: Any, x: Any) -> Any:
    heights = grid_of(_as_quantity(y)).as_variable("y")
    return heights._calculate("trapz(y, x)", x=_as_quantity(x), y=heights)


def _round(a: Quantity, decimals: int = 0) -> Any:
    return with_numpy_arrays(round(a, decimals))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "shape": lambda a: a.shape,
    "ndim": lambda a: a.ndim,
    "size": lambda a: grid_of(a).present.size,
    "real": lambda val: mapped("re(x)", val),
    "imag": lambda val: mapped("im(x)", val),
    "round": _round,
    "around": _round,
    "cumsum": partial(_of_one_row, "cumsum(x)"),
    "diff": partial(_of_one_row, "diff(x)"),
    "sort": partial(_of_one_row, "sort(x)"),
    "argmin": lambda a: int(_of_one_row("argmin(x)", a)),
    "argmax": lambda a: int(_of_one_row("argmax(x)", a)),
    "trapezoid": _trapezoid,
    **{function.__name__: _joining(function) for function in (np.concatenate, np.stack)},
    **{name: _rearranging(getattr(np, name)) for name in ("reshape", "ravel", "transpose", "squeeze", "flip", "roll")},
    **{name: partial(_reduction, expression, False) for name, expression in REDUCTIONS.items()},
    **{f"nan{name}": partial(_reduction, expression, True) for name, expression in REDUCTIONS.items()},
    **{name: partial(_spread, expression, False) for name, expression in SPREADS.items()},
    **{f"nan{name}": partial(_spread, expression, True) for name, expression in SPREADS.items()},
}
