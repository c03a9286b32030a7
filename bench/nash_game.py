"""The paper's games against a SciPy solver.

The peer is a module with Game, Box(game, steps, cells), sidestep and solve. It gets one start and
no certificate, on a grid with three cells per step that is scaled to have giveway's
error. Without a peer, only giveway is timed. The whole command is timed against a release's.
"""

import runpy
import statistics
import time
from pathlib import Path
from typing import Any

from timing import GIVEWAY, measure, print_race

# The box, the horizon, the starts, the goals and rho.
CASES = {
    "huber-135": ((-3, -3, 3, 3), 3, [(-1, 0), (1, 1)], [(2, 0), (-2, -2)], 200),
    "turnwald-1c-a3": ((-1, -1, 8, 8), 5, [(1, 1), (6, 1)], [(6, 4), (1, 4)], 200),
    "turnwald-1c-b2": ((-1, -3, 1, 3), 5, [(0, -2.5), (-0.5, 2.5)], [(0, 2.5), (0.5, -2.5)], 150),
}


def time_peer(peer: dict[str, Any], case: str, exact: float, error: float) -> tuple[str, float]:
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
    return f"SciPy on {3 * steps} × {steps}, {100 * runs[0][1] / exact:.3f} % off", seconds


def race(peer_file: Path | None) -> None:
    peer = runpy.run_path(str(peer_file)) if peer_file else None
    for case in CASES:
        run = ["run", case, "--no-plot", "--threads", "1"]
        exact = measure([*run, "--set", "fp-nash.tolerance=1e-5"], 1).summary["game"]["potential"]
        ours = measure(run, 21)
        error = abs(ours.summary["game"]["potential"] - exact)
        job = f"`{case}`, {100 * error / exact:.3f} % off"
        print_race(
            job, ours.solve_s, *(time_peer(peer, case, exact, error) if peer else ("", None))
        )


def race_command(release: Path) -> None:
    """With the pictures and the replay, on one thread, and in turns."""
    run = ["run", "huber-135", "--threads", "1"]
    turns = [[measure(run, 3, program) for program in (GIVEWAY, release)] for _ in range(11)]
    ours, theirs = (statistics.median(turn[k].command_s for turn in turns) for k in range(2))
    print_race("`run huber-135`, the whole command", ours, "The release", theirs)
