"""Times the paper's games against a SciPy solver: python3 bench/nash_game.py [PEER.py]

The peer is a module with Game, Box(game, steps, cells), sidestep and solve. It gets one start and
no certificate, on the coarsest grid of a ladder that comes as close to the converged potential as
giveway does. Without a peer, only giveway is timed.
"""

import os
import runpy
import statistics
import sys
import time
from typing import Any

from timing import measure

# The box, the horizon, the starts, the goals and rho.
CASES = {
    "huber-135": ((-3, -3, 3, 3), 3, [(-1, 0), (1, 1)], [(2, 0), (-2, -2)], 200),
    "turnwald-1c-a3": ((-1, -1, 8, 8), 5, [(1, 1), (6, 1)], [(6, 4), (1, 4)], 200),
    "turnwald-1c-b2": ((-1, -3, 1, 3), 5, [(0, -2.5), (-0.5, 2.5)], [(0, 2.5), (0.5, -2.5)], 150),
}
LADDER = [(3 * steps, steps) for steps in (50, 70, 100, 140, 200, 280, 400, 560)]


def time_peer(peer: dict[str, Any], case: str, exact: float, error: float) -> tuple[float, str]:
    def solve(cells: int, steps: int) -> tuple[float, float]:
        began = time.perf_counter()
        evaluator = peer["Box"](peer["Game"](*CASES[case]), steps, cells)
        potential = peer["solve"](evaluator, peer["sidestep"](evaluator, 1))["J"]
        return time.perf_counter() - began, abs(potential - exact)

    for cells, steps in LADDER:
        seconds, own_error = solve(cells, steps)
        if own_error <= 1.1 * error:
            seconds = statistics.median([seconds, solve(cells, steps)[0], solve(cells, steps)[0]])
            return seconds, f"{cells} x {steps}, error {own_error / exact:.3%}"
    raise RuntimeError(f"the peer does not reach this accuracy on {case}")


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    peer = runpy.run_path(sys.argv[1]) if len(sys.argv) > 1 else None
    for case in CASES:
        finest = measure(["run", case, "--no-plot", "--set", "fp-nash.tolerance=1e-5"], 1)
        exact = finest.summary["game"]["potential"]
        one, two = (measure(["run", case, "--threads", count], 21) for count in "12")
        error = abs(one.summary["game"]["potential"] - exact)
        print(
            f"{case}: error {error / exact:.3%}, {one.solve_s * 1e3:.1f} ms on one thread, "
            f"{two.solve_s * 1e3:.1f} ms on two; with start-up, plots and files "
            f"{two.command_s * 1e3:.0f} ms and {two.megabytes:.0f} MB"
        )
        if peer:
            seconds, grid = time_peer(peer, case, exact, error)
            print(f"  peer ({grid}): {seconds:.2f} s, {seconds / one.solve_s:.0f} times one thread")


if __name__ == "__main__":
    main()
