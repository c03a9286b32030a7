"""giveway computes how pedestrians avoid each other.

>>> result = giveway.run("huber-135", set={"fp-nash.rho": 150})
>>> result.summary["game"]["potential"], result.trajectories

Every study takes these options as keyword arguments:

folder              receives the command's files; without it nothing is written
plots               whether to draw during the study; by default if there is a folder
threads             all cores by default; the results do not depend on it
progress            a bar by default, in a terminal or a notebook; True, False, or a function of
                    stage, done and total, which may return False to stop the study
formats             further formats of a run's trajectories in the folder, as ["txt", "sqlite"]
pdf                 also writes each figure in the folder as PDF
animation           of a run or a comparison: a path, or a dict of "file" and settings of `animate`
discard_tracks      keeps a run's rows out of memory
equilibrium_panels  above 0, a game gives the table "equilibria", and draws so many of them
"""

from ._library import decode as _decode
from ._library import lib as _lib
from .catalogue import cases, models, parameters
from .crowd_model import Crowd, CrowdModel, Neighbours, Parameter, Walls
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
from .fokker_planck import FokkerPlanck
from .functions import OnFaces
from .game import Game
from .grid import Grid
from .h1 import H1
from .hjb import HJB
from .optimise import Minimisation, Minimum, minimise
from .pictures import Animation, Page, Picture
from .plans import draw
from .recordings import animate, calibrate, metrics, score
from .result import Result
from .schemes import CellLine, FluxScheme, NodeLine, SlopeScheme
from .simulation import Simulation
from .studies import compare, converge, merge, reproduce, run, solve, sweep, verify
from .tracks import Tracks

__version__ = _decode(_lib.gw_version())
__all__ = [
    "H1",
    "HJB",
    "Animation",
    "BusyError",
    "CellLine",
    "ClosedError",
    "Crowd",
    "CrowdModel",
    "Error",
    "FileError",
    "FluxScheme",
    "FokkerPlanck",
    "Game",
    "GivewayWarning",
    "Grid",
    "InputError",
    "Minimisation",
    "Minimum",
    "Neighbours",
    "NodeLine",
    "NumericError",
    "OnFaces",
    "OutOfMemoryError",
    "Page",
    "Parameter",
    "Picture",
    "Problem",
    "Result",
    "Scenario",
    "Simulation",
    "SlopeScheme",
    "Tracks",
    "Walls",
    "animate",
    "calibrate",
    "cases",
    "compare",
    "converge",
    "draw",
    "merge",
    "metrics",
    "minimise",
    "models",
    "parameters",
    "reproduce",
    "run",
    "score",
    "solve",
    "sweep",
    "verify",
]
