"""giveway computes how pedestrians avoid each other.

>>> result = giveway.run("huber-135", set={"fp-nash.rho": 150})
>>> result.summary["game"]["potential"], result.trajectories
"""

from ._library import decode as _decode
from ._library import lib as _lib
from .documents import Problem, Scenario
from .errors import (
    BusyError,
    ClosedError,
    Error,
    FileError,
    GivewayWarning,
    InputError,
    NumericError,
    OutOfMemoryError,
)
from .result import Result
from .studies import run, solve

__version__ = _decode(_lib.gw_version())
__all__ = [
    "BusyError",
    "ClosedError",
    "Error",
    "FileError",
    "GivewayWarning",
    "InputError",
    "NumericError",
    "OutOfMemoryError",
    "Problem",
    "Result",
    "Scenario",
    "run",
    "solve",
]
