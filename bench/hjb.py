"""Sweeps of the HJB solver on the problem `riccati`."""

from timing import measure, print_race, settings

NODES, STEPS = 401, 134


def weno(nodes: int) -> list[str]:
    """The horizon shrinks with the cells, so that the same number of steps is stable."""
    grid = settings(box="[-1,-1,1,1]", cells=nodes, steps=STEPS, horizon=0.25 * NODES / nodes)
    rest = settings(scheme="weno5", boundary="open", exact="null")
    return ["solve", "riccati", "--no-plot", *grid, *rest]


def race() -> None:
    seconds = measure([*weno(NODES), "--threads", "1"], 7).solve_s
    print_race(f"`weno5`, {NODES}² × {STEPS} steps", seconds)
