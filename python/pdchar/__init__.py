"""Power density and SAR characterization of 5G handsets.

`run` gives a project's limits as polars DataFrames. `Surface` gives the peak power density of any beam or pair from
NumPy arrays. Both raise `Error` on bad input.
"""

from . import _native
from ._errors import Error, InputWarning, Problem
from ._run import Result, run
from ._surface import Peak, Surface

__all__ = ["Error", "InputWarning", "Peak", "Problem", "Result", "Surface", "run"]
__version__: str = _native.VERSION
