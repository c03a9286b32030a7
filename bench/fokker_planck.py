"""Times the Fokker-Planck solver on the problem `rotating`: python3 bench/fokker_planck.py

It is set against py-pde (numba, RK4, compiling excluded) on 512^2 cells and 1229 steps, the grid on
which py-pde comes to an L1 error of about 2e-3. Then come two threads, and other sizes.
"""

import os
import time
from typing import Any

import numpy as np
from timing import Array, measure

CELLS, STEPS = 512, 1229


def time_peer() -> float:
    os.environ["NUMBA_NUM_THREADS"] = "1"
    import pde

    grid = pde.CartesianGrid([[-4, 4], [-4, 4]], CELLS)
    x, y = grid.cell_coords[..., 0], grid.cell_coords[..., 1]

    def gaussian(mean_x: float, mean_y: float) -> Array:
        return np.exp(-((x - mean_x) ** 2 + (y - mean_y) ** 2) / 0.18) / (0.18 * np.pi)

    rate = "0.045 * laplace(f) + (0.5*x + 2*y) * d_dx(f) - (2*x - 0.5*y) * d_dy(f) + f"
    state = pde.ScalarField(grid, gaussian(1.5, 0), label="f")
    equation = pde.PDE({"f": rate}, bc={"derivative": 0})
    solver = pde.solvers.RungeKuttaSolver(equation, backend="numba", adaptive=False)
    stepper = solver.make_stepper(state, dt=2 / STEPS)
    stepper(state.copy(), 0.0, 4 / STEPS)
    began = time.perf_counter()
    stepper(state, 0.0, 2.0)
    seconds = time.perf_counter() - began
    exact = gaussian(1.5 / np.e * np.cos(4), 1.5 / np.e * np.sin(4))
    error = float(np.abs(state.data - exact).sum()) * (8 / CELLS) ** 2
    print(f"py-pde {pde.__version__}: {seconds:.1f} s, L1 error {error:.1e}")
    return seconds


def solve(threads: int, repeats: int, **keys: object) -> tuple[float, dict[str, Any]]:
    settings = [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]
    arguments = ["solve", "rotating", "--no-plot", "--threads", str(threads), *settings]
    measured = measure(arguments, repeats)
    return measured.solve_s, measured.summary


def describe(name: str, seconds: float, summary: dict[str, Any], peer_seconds: float) -> None:
    cells = summary["cells"][0]
    print(
        f"{name}: {summary['scheme']} on {cells}^2 x {summary['steps']}, {seconds:.3f} s, "
        f"L1 error {summary['error']['l1']:.1e}, "
        f"{cells**2 * summary['steps'] / seconds / 1e6:.0f} M cell-steps/s, "
        f"{peer_seconds / seconds:.1f} times py-pde"
    )


def main() -> None:
    peer_seconds = time_peer()
    describe("auto", *solve(1, 11, tolerance=2e-3), peer_seconds)
    describe("grid given", *solve(1, 11, scheme="spectral", cells=36, steps=230), peer_seconds)
    for threads in (1, 2):
        same_grid = solve(threads, 5, scheme="central", cells=CELLS, steps=STEPS)
        describe(f"same grid, {threads} thread(s)", *same_grid, peer_seconds)
    for cells in (128, 256, 512, 1024, 2048):
        steps = 2**30 // cells**2
        seconds, _ = solve(1, 1, scheme="central", cells=cells, steps=steps)
        print(f"{cells}^2: {seconds / steps / cells**2 * 1e9:.1f} ns per cell and step")


if __name__ == "__main__":
    main()
