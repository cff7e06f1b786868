"""An exact unit converter and calculator, with arrays, uncertainties, temperatures and logarithmic units.

>>> import unitcalc as uc
>>> uc.convert(5, "uM", "M")
5e-06
>>> (uc.Quantity(0.1, "m") + uc.Quantity(20, "cm")).to("mm")
Quantity('300 mm')
>>> uc.eval("c * v -> nmol", c=uc.Quantity(5, "uM"), v=uc.Quantity("2 mL"))
Quantity('10 nmol')

Importing the module reads no configuration file, and does not import numpy.
"""

import os as _os

from ._errors import DimensionError, Error, Note
from ._native import Calculator, Quantity, __version__, convert, eval
from ._native import forget_parent as _forget_parent
from ._results import Printed, Truths

__all__ = [
    "Calculator",
    "DimensionError",
    "Error",
    "Note",
    "Printed",
    "Quantity",
    "Truths",
    "__version__",
    "convert",
    "eval",
]

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(after_in_child=_forget_parent)
