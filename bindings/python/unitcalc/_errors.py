"""The exceptions and the warning."""

import sys


class Error(ValueError):
    """Some input has no result. The text has the message, the input with the place underlined, and any help."""

    __module__ = "unitcalc"

    kind: str = "domain"
    """One of "syntax", "name", "dimension", "domain", "ambiguous" and "limit"."""
    message: str
    """The first line of the text."""
    help: list[str]
    """Suggested fixes, one sentence each."""
    input: str | None = None
    """The text that is at fault."""
    span: tuple[int, int] | None = None
    """Where in `input` the fault starts and ends."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.message = text
        self.help = []


class DimensionError(Error, TypeError):
    """The dimensions, scales or lengths of the operands do not fit."""

    __module__ = "unitcalc"


class Note(UserWarning):
    """A remark on how the input was read, or on how far a result can be trusted. The result stands."""

    __module__ = "unitcalc"


def warn(note: str) -> None:
    """Gives `note` as a warning from the line that has called into this package."""
    # Most programs get no note, and need not wait for this import.
    import warnings

    level = 1
    frame = sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(note, Note, stacklevel=level)
