"""The results that are no quantities."""


class Truths(list[bool]):
    """The outcomes of a comparison of arrays, one for each element.

    A plain list would always count as true in an `if`. This one counts as what all its elements say, and raises
    `ValueError` if they disagree.
    """

    __module__ = "unitcalc"

    def __bool__(self) -> bool:
        if any(self) and not all(self):
            raise ValueError("the comparison holds for some elements only; use any() or all()")
        return all(self)


class Printed:
    """A date, a fit, a budget or a picture, as it is printed. A notebook shows a picture as SVG."""

    __module__ = "unitcalc"

    text: str
    """What `str` gives."""
    svg: str | None
    """The picture as an SVG document, if it is one."""

    def __init__(self, text: str, svg: str | None = None) -> None:
        self.text = text
        self.svg = svg

    def __repr__(self) -> str:
        return self.text

    def _repr_svg_(self) -> str | None:
        return self.svg
