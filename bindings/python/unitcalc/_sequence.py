"""A quantity as a sequence of its elements. A flat one needs no numpy for this."""

import operator
from collections.abc import Iterator
from typing import Any

from ._native import Quantity


def pick(quantity: Quantity, key: Any) -> Quantity:
    """The elements at `key`: an index, a slice, a list of indices or a mask, or whatever else numpy takes."""
    if quantity._grid is not None:
        return quantity._grid.pick(key)
    indices = range(len(quantity))
    if isinstance(key, slice):
        return quantity._elements(indices[key])
    if isinstance(key, list):
        return quantity._elements(_listed_indices(indices, key))
    if isinstance(key, tuple) or getattr(key, "ndim", 0) > 0:
        from ._grid import grid_of

        return grid_of(quantity).pick(key)
    return quantity._element(_index(indices, key))


def iterate(quantity: Quantity) -> Iterator[Quantity]:
    return (quantity[index] for index in range(len(quantity)))


def _index(indices: range, key: Any) -> int:
    index = operator.index(key)
    if not -len(indices) <= index < len(indices):
        raise IndexError(f"the index {index} is outside an array of {len(indices)} elements")
    return indices[index]


def _listed_indices(indices: range, key: list[Any]) -> list[int]:
    is_mask = len(key) > 0 and all(isinstance(item, bool) for item in key)
    if not is_mask:
        return [_index(indices, item) for item in key]
    if len(key) != len(indices):
        raise IndexError(f"a mask of {len(key)} elements does not fit an array of {len(indices)}")
    return [index for index in indices if key[index]]
