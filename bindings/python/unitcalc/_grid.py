"""Quantities that come from numpy's arrays, which have a shape and may have gaps.

The library knows only flat arrays without NaN. A `Grid` is such a flat quantity of the elements that are present, and a
mask that says where they stand. An operation lines its operands up as numpy would, hands the library the elements that
all of them have, and leaves a gap for the rest. A `FloatGrid` puts that off: it converts in floats, at numpy's speed,
and makes its numbers exact when arithmetic first needs them.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._display import without_unit
from ._errors import DimensionError, Error
from ._floats import REAL_KINDS, Floats, as_array, convert_reals, is_gap
from ._native import Quantity
from ._results import Truths

Mask = NDArray[np.bool_]
# For each place of an array, the index of its element in a flat quantity.
Positions = NDArray[np.intp]
GAP = -1
LARGEST_EXACT_FLOAT = 2**53
# This is numpy's limit. It also ends the walk through a list that holds itself.
MOST_DIMENSIONS = 64


class Grid:
    def __init__(self, flat: Quantity, present: Mask) -> None:
        self._flat = flat
        self._present = present

    @property
    def flat(self) -> Quantity:
        """The elements that are present, row by row."""
        return self._flat

    @property
    def present(self) -> Mask:
        return self._present

    @property
    def shape(self) -> tuple[int, ...]:
        return self.present.shape

    @cached_property
    def positions(self) -> Positions:
        positions = np.full(self.shape, GAP, dtype=np.intp)
        positions[self.present] = np.arange(len(self.flat))
        return positions

    def values(self) -> Any:
        return self._spread_out(self.flat.value)

    def uncertainties(self) -> Any:
        return self._spread_out(self.flat.uncertainty)

    def _spread_out(self, numbers: list[float]) -> Any:
        flat = np.array(numbers)
        array = np.full(self.shape, np.nan, dtype=flat.dtype)
        array[self.present] = flat
        return array if self.shape else array.item()

    def with_flat(self, flat: Quantity) -> Quantity:
        """Other elements in the same places."""
        return of_present(flat, self.present)

    def with_unit_of(self, one: Quantity) -> Quantity:
        return self.with_flat(one._with_numbers(self.flat))

    def rearranged(self, rearrange: Callable[[NDArray[Any]], Any]) -> Quantity:
        """What a function that only moves and picks the elements of an array makes of these."""
        positions = np.asarray(rearrange(self.positions))
        present = positions != GAP
        return of_present(self.flat._elements(positions[present].tolist()), present)

    def pick(self, key: Any) -> Quantity:
        return self.rearranged(lambda array: array[key])

    def as_variable(self, name: str) -> Quantity:
        if len(self.shape) > 1:
            raise Error(f"`{name}` has {len(self.shape)} dimensions, and an array of the language has one")
        if not self.present.all():
            raise Error(f"`{name}` has NaN in it; leave those elements out first, as in x[~numpy.isnan(x)]")
        return self.flat

    def text(self) -> str:
        def element_text(index: Any) -> str:
            element = self.pick(np.unravel_index(index, self.shape))
            return without_unit(element) if element._grid is None else str(element.value)

        indices = np.arange(np.prod(self.shape, dtype=np.intp)).reshape(self.shape)
        return f"{np.array2string(indices, separator=', ', formatter={'int': element_text})} {self.unit()}".rstrip()

    def unit(self) -> str:
        return self.flat.unit

    def reduce(self) -> tuple[Any, ...]:
        return of_present, (self.flat, self.present)


class FloatGrid(Grid):
    def __init__(self, one: Quantity, floats: Floats) -> None:
        self.one = one
        self.floats = floats
        floats.flags.writeable = False

    @cached_property
    def flat(self) -> Quantity:
        return self.one._with_numbers(self.floats[self.present].tolist())

    @cached_property
    def present(self) -> Mask:
        return np.asarray(~np.isnan(self.floats))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.floats.shape

    def values(self) -> Any:
        return self.floats.view() if self.shape else self.floats.item()

    def uncertainties(self) -> Any:
        zeros = np.where(self.present, 0.0, np.nan)
        return zeros if self.shape else zeros.item()

    def with_unit_of(self, one: Quantity) -> Quantity:
        return of_floats(one, self.floats)

    def rearranged(self, rearrange: Callable[[NDArray[Any]], Any]) -> Quantity:
        return of_floats(self.one, np.asarray(rearrange(self.floats)))

    def unit(self) -> str:
        return self.one.unit

    def reduce(self) -> tuple[Any, ...]:
        return of_floats, (self.one, self.floats)


def of_present(flat: Quantity, present: Mask) -> Quantity:
    """The elements of `flat` at the places that are `present`. Pickles name this function, so it keeps its name."""
    if present.ndim == 0 and present:
        return flat._element(0)
    return flat._with_grid(Grid(flat, present))


def of_floats(one: Quantity, floats: Floats) -> Quantity:
    """`floats`, which nothing may write to, in the unit of `one`. Pickles name this function, so it keeps its name."""
    if floats.ndim == 0 and np.isfinite(floats):
        return one._with_numbers(floats.item())
    return one._with_grid(FloatGrid(one, floats))


def grid_of(quantity: Quantity) -> Grid:
    if quantity._grid is not None:
        return quantity._grid
    flat = quantity if quantity.ndim == 1 else quantity._elements([0])
    return Grid(flat, np.ones(quantity.shape, dtype=np.bool_))


def read(values: Any) -> Quantity:
    """The numbers of an array, of lists in lists, or of a list with NaN in it."""
    is_array = hasattr(values, "__array__")
    array = as_array(values) if is_array else np.array(_unmasked(values), dtype=object)
    if _fits_floats(array):
        return of_floats(Quantity(1), np.array(array, dtype=np.float64))

    items = array.ravel().tolist()
    if any(isinstance(item, list | tuple | range) or getattr(item, "ndim", 0) > 0 for item in items):
        raise Error("the rows of an array must have one length")
    present = np.array([not _is_missing(item) for item in items], dtype=np.bool_)
    flat = Quantity([item for item, is_present in zip(items, present, strict=True) if is_present])
    return of_present(flat, present.reshape(array.shape))


def _unmasked(values: Any, depth: int = 0) -> Any:
    """Lists in lists, with NaN for the masked elements of any array in them. numpy would drop those masks."""
    if depth > MOST_DIMENSIONS:
        raise Error(f"the rows of an array are nested too deeply: the limit is {MOST_DIMENSIONS} dimensions")
    if isinstance(values, list | tuple):
        return [_unmasked(row, depth + 1) for row in values]
    return as_array(values) if isinstance(values, np.ma.MaskedArray) else values


def _fits_floats(array: NDArray[Any]) -> bool:
    if array.dtype.kind not in REAL_KINDS:
        return False
    if array.dtype.kind == "f" or array.size == 0:
        return True
    return max(-int(array.min()), int(array.max())) <= LARGEST_EXACT_FLOAT


def _is_missing(item: object) -> bool:
    if isinstance(item, Quantity):
        return item._grid is not None
    return is_gap(item) or bool(item != item)


def aligned(*operands: Quantity) -> tuple[list[Quantity], Mask]:
    """Each operand as a flat quantity of the elements that all have, after broadcasting, and where those stand."""
    grids = [grid_of(operand) for operand in operands]
    try:
        np.broadcast_shapes(*(grid.shape for grid in grids))
    except ValueError:
        shapes = " and ".join(str(grid.shape) for grid in grids)
        raise DimensionError(f"the arrays have shapes that do not fit: {shapes}") from None
    all_positions = np.broadcast_arrays(*(grid.positions for grid in grids))
    present = np.asarray(np.logical_and.reduce([positions != GAP for positions in all_positions]))

    flats = []
    for operand, grid, positions in zip(operands, grids, all_positions, strict=True):
        if operand._grid is None and operand.ndim == 0:
            flats.append(operand)
        elif np.array_equal(grid.present, present):
            flats.append(grid.flat)
        else:
            flats.append(grid.flat._elements(positions[present].tolist()))
    return flats, present


def apply(method: str, left: Quantity, right: Quantity) -> Quantity:
    (left, right), present = aligned(left, right)
    return of_present(getattr(left, method)(right), present)


def compare(method: str, left: Quantity, right: Quantity) -> Any:
    (left, right), present = aligned(left, right)
    # NaN is equal to nothing, and has no order.
    truths = np.full(present.shape, method == "__ne__")
    truths[present] = list(getattr(left, method)(right))
    return truths if truths.ndim else bool(truths)


def mapped(expression: str, *operands: Quantity) -> Quantity:
    """The value of an `expression` in `x`, or in `x` and `y`, for each element."""
    flats, present = aligned(*operands)
    result: Quantity = flats[0]._calculate(expression, **dict(zip("xy", flats, strict=False)))
    return result if result.ndim == 0 else of_present(result, present)


def express(quantity: Quantity, unit: str, via: list[Quantity]) -> Quantity:
    grid = quantity._grid
    if isinstance(grid, FloatGrid) and not via:
        target = grid.one.to(unit)
        # A target such as `best` picks its unit by the numbers, so it needs them.
        if target.unit == unit:
            return of_floats(target, convert_reals(grid.one._converter_to(target), grid.floats))
    (flat, *bridges), present = aligned(quantity, *via)
    return of_present(flat.to(unit, via=bridges), present)


def with_numpy_arrays(result: object) -> object:
    """`result` with a numpy array in place of a list."""
    if isinstance(result, Truths):
        return np.array(result, dtype=np.bool_)
    if isinstance(result, Quantity) and result.ndim == 1:
        return of_present(result, np.ones(result.shape, dtype=np.bool_))
    return result
