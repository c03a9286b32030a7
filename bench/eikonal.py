"""Times the eikonal solver against scikit-fmm's second order: python3 bench/eikonal.py"""

import statistics
import subprocess
import tempfile
import time

import numpy as np
import skfmm
from timing import GIVEWAY, Array

NODES = 1001
REPEATS = 7


def exact_times(x: Array, y: Array, gradient: float) -> Array:
    if gradient == 0:
        return np.hypot(x, y)
    return np.arccosh(1 + gradient**2 * (x**2 + y**2) / (2 * (1 + gradient * y))) / gradient


def compare(gradient: float) -> None:
    x, y = np.meshgrid(np.linspace(-1, 1, NODES), np.linspace(-1, 1, NODES))
    level, speed = np.hypot(x, y), 1 + gradient * y
    ours, theirs = [], []
    with tempfile.NamedTemporaryFile() as file:
        for _ in range(REPEATS):
            command = [str(GIVEWAY.with_name("bench_eikonal")), str(gradient), file.name]
            ours.append(float(subprocess.run(command, check=True, capture_output=True).stdout))
            began = time.perf_counter()
            peer = skfmm.travel_time(level, speed, dx=2 / (NODES - 1), order=2)
            theirs.append(time.perf_counter() - began)
        own = np.fromfile(file.name).reshape(NODES, NODES)
    inside = y < 0.8  # above, the fastest ways leave the grid
    errors = [np.abs(times - exact_times(x, y, gradient))[inside].max() for times in (own, peer)]
    seconds = [statistics.median(ours), statistics.median(theirs)]
    print(
        f"speed 1 + {gradient} y: {seconds[0]:.3f} s, error {errors[0]:.1e}; scikit-fmm "
        f"{skfmm.__version__}: {seconds[1]:.3f} s, error {errors[1]:.1e}; "
        f"ratio {seconds[1] / seconds[0]:.1f}"
    )


if __name__ == "__main__":
    compare(0)
    compare(0.4)
