"""Arrays of floats from numpy, pandas and polars, and their conversion at numpy's speed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Converter

Floats = NDArray[np.float64]

# A piece of this many floats stays in the processor's cache on its way through the converter.
PIECE = 8192
# numpy's codes for floats and for signed and unsigned integers.
REAL_KINDS = "fiu"


def as_array(values: Any) -> NDArray[Any]:
    """`values` as an array of numpy's, which is no copy if it was one. A masked element becomes NaN."""
    kind = type(values)
    if hasattr(kind, "unit") or hasattr(kind, "units"):
        raise TypeError(f"this {kind.__module__}.{kind.__name__} has a unit of its own; pass its plain numbers")
    if hasattr(kind, "mask") and hasattr(kind, "filled") and values.dtype.kind in REAL_KINDS:
        values = values.astype(np.float64).filled(np.nan)
    array = np.asarray(values)
    if array.dtype.kind not in REAL_KINDS + "cO":
        raise TypeError(f"expected an array of numbers, not of {array.dtype}")
    return array


def is_gap(item: object) -> bool:
    """Whether an element of an array of objects is missing."""
    is_pandas_gap = type(item).__name__ == "NAType"
    return item is None or is_pandas_gap or (isinstance(item, float) and np.isnan(item))


def truths_in(values: Any) -> list[bool] | None:
    """The elements of `values`, if it is a mask."""
    array = np.asarray(values)
    return list(map(bool, array)) if array.dtype.kind == "b" and array.ndim == 1 else None


def convert(converter: Converter, values: Any) -> NDArray[Any]:
    array = as_array(values)
    if array.dtype.kind in REAL_KINDS:
        return convert_reals(converter, array)
    items = [np.nan if is_gap(item) else item for item in array.ravel().tolist()]
    return np.array(converter.convert(items)).reshape(array.shape)


def convert_reals(converter: Converter, array: NDArray[Any]) -> Floats:
    """It makes no array but the result."""
    factor = converter.factor
    if factor is not None:
        return np.asarray(np.multiply(array, factor, dtype=np.float64))
    result = np.array(array, dtype=np.float64, order="C")
    in_a_row = result.reshape(-1)
    for start in range(0, result.size, PIECE):
        converter.convert_in_place(in_a_row[start : start + PIECE])
    return result
