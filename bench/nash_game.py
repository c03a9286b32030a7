"""Times the paper's games against a SciPy solver: python3 bench/nash_game.py [PEER.py]

The peer is a module with Game, Box(game, steps, cells), sidestep and solve. It gets one start and
no certificate, on a grid with three cells per step that is scaled to have giveway's
error. Without a peer, only giveway is timed.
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


def time_peer(peer: dict[str, Any], case: str, exact: float, error: float) -> tuple[float, str]:
    def solve(steps: int) -> tuple[float, float]:
        began = time.perf_counter()
        evaluator = peer["Box"](peer["Game"](*CASES[case]), steps, 3 * steps)
        potential = peer["solve"](evaluator, peer["sidestep"](evaluator, 1))["J"]
        return time.perf_counter() - began, abs(potential - exact)

    steps = 100
    for _ in range(2):  # the error is of second order
        steps = round(steps * (solve(steps)[1] / error) ** 0.5)
    runs = [solve(steps) for _ in range(3)]
    seconds = statistics.median(run[0] for run in runs)
    return seconds, f"{3 * steps} x {steps}, error {runs[0][1] / exact:.3%}"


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
