"""The problem `rotating` against py-pde (numba, RK4, compiling excluded).

On 512^2 cells and 1229 steps, py-pde comes to an L1 error of about 2e-3.
"""

import importlib.util
import time

import numpy as np
from timing import Array, measure, print_race, settings

CELLS, STEPS = 512, 1229


def time_peer() -> tuple[str, float]:
    import pde

    # Once glibc has freed so large a block, it stops giving the peer's temporaries back to the
    # system at every step.
    np.empty(30_000_000, np.uint8)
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
    return f"py-pde {pde.__version__}, error {error:.1e}", seconds


def rotating(**keys: object) -> list[str]:
    return ["solve", "rotating", "--no-plot", *settings(**keys)]


def central(cells: int, steps: int) -> list[str]:
    return rotating(scheme="central", cells=cells, steps=steps)


def spectral(cells: int, steps: int) -> list[str]:
    return rotating(scheme="spectral", cells=cells, steps=steps)


def race() -> None:
    peer = time_peer() if importlib.util.find_spec("pde") else ("", None)
    for title, arguments, repeats in (
        ("`auto`", rotating(tolerance=2e-3), 11),
        ("`spectral` on 36² × 230", spectral(36, 230), 11),
        ("`central` on the peer's grid", central(CELLS, STEPS), 5),
    ):
        ours = measure([*arguments, "--threads", "1"], repeats)
        job = f"`rotating`, {title}, error {ours.summary['error']['l1']:.1e}"
        print_race(job, ours.solve_s, *peer)
