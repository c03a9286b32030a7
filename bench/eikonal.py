"""The eikonal solver against scikit-fmm's second order, in alternating runs."""

import importlib.util
import statistics
import subprocess
import tempfile
import time

import numpy as np
from timing import GIVEWAY, Array, print_race

NODES = 1001
REPEATS = 7


def exact_times(x: Array, y: Array, gradient: float) -> Array:
    if gradient == 0:
        return np.hypot(x, y)
    return np.arccosh(1 + gradient**2 * (x**2 + y**2) / (2 * (1 + gradient * y))) / gradient


def solve(gradient: float, path: str) -> float:
    """Writes our times to the file, and returns the seconds that they took."""
    command = [str(GIVEWAY.with_name("bench_eikonal")), str(gradient), path]
    return float(subprocess.run(command, check=True, capture_output=True).stdout)


def compare(gradient: float) -> None:
    skfmm = importlib.import_module("skfmm") if importlib.util.find_spec("skfmm") else None
    x, y = np.meshgrid(np.linspace(-1, 1, NODES), np.linspace(-1, 1, NODES))
    level, speed = np.hypot(x, y), 1 + gradient * y

    def error_of(times: Array) -> str:
        inside = y < 0.8  # above, the fastest ways leave the grid
        return f"error {np.abs(times - exact_times(x, y, gradient))[inside].max():.0e}"

    ours, theirs, peer = [], [], ""
    with tempfile.NamedTemporaryFile() as file:
        for _ in range(REPEATS):
            ours.append(solve(gradient, file.name))
            if skfmm:
                began = time.perf_counter()
                times = skfmm.travel_time(level, speed, dx=2 / (NODES - 1), order=2)
                theirs.append(time.perf_counter() - began)
                peer = f"scikit-fmm {skfmm.__version__}, {error_of(times)}"
        own = np.fromfile(file.name).reshape(NODES, NODES)
    job = f"Eikonal, {NODES}², speed 1 + {gradient} y, {error_of(own)}"
    print_race(job, statistics.median(ours), peer, statistics.median(theirs) if theirs else None)


def race() -> None:
    compare(0)
    compare(0.4)
