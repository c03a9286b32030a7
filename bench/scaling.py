"""Two threads, ten times the size, and the whole command."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import crowds
import fokker_planck
import hjb
import metrics
from timing import duration, measure, print_head, print_row, settings

# A title, and the arguments at the usual size and at ten times that.
Job = tuple[str, list[str], list[str]]

# With the number of times that each is repeated.
COMMANDS = {
    "run huber-135": 21,
    "run turnwald-1c-b2": 21,
    "run pillar": 3,
    "run doorway": 1,
    "run huber-135 --model fp-feedback": 1,
    "run head-on": 11,
    "run bottleneck": 5,
    "run cnm-map-6": 11,
    "solve rotating": 11,
    "solve detour": 5,
}


def nash(case: str, cells: int, steps: int) -> list[str]:
    grid = {"fp-nash.cells": cells, "fp-nash.steps": steps, "fp-nash.max_starts": 2}
    return ["run", case, "--no-plot", *settings(**grid)]


def solve(problem: str, **keys: object) -> list[str]:
    return ["solve", problem, "--no-plot", *settings(**keys)]


def equations() -> Iterator[Job]:
    """Ten times the cells, and the same steps. A sparse factorisation grows as cells^1.5."""
    rows: tuple[tuple[str, str, tuple[int, int], dict[str, object]], ...] = (
        ("Cross diffusion, 50 steps", "correlated-ou", (128, 405), {"steps": 50}),
        (
            "Nonlinear drift, 50 steps",
            "correlated-ou",
            (128, 405),
            {"steps": 50, "diffusion_xy": "null", "exact": "null", "initial": 1, "drift": "[-f,0]"},
        ),
        ("A Hamiltonian, 100 steps", "osher-shu-2d", (64, 202), {"steps": 100}),
        (
            "A stationary density",
            "correlated-ou",
            (128, 405),
            {"stationary": "true", "exact": "null", "scheme": "central"},
        ),
        ("A stationary value", "discounted", (64, 202), {}),
        ("`fp-control`, 64 steps", "follow-path", (48, 152), {"steps": 64}),
        ("`mean-field-game`, 64 steps", "torus-game", (64, 202), {"steps": 64}),
        ("A stationary game", "intruder", (100, 316), {}),
    )
    for title, problem, sides, keys in rows:
        usual, tenfold = (solve(problem, cells=side, **keys) for side in sides)
        yield f"{title}, `{problem}`: {sides[0]}² cells; {sides[1]}²", usual, tenfold


def pairs_apart(folder: Path, model: str, walkers: int) -> list[str]:
    """Pairs who meet head on, one pair after the other."""
    file = folder / f"pairs-{walkers}.yaml"
    entries = "".join(
        f"  - {{start: [{x}, {y}], goal: [{-x}, {y}], delay: {10 * pair}}}\n"
        for pair in range(walkers // 2)
        for x, y in ((-3, 4 * pair), (3, 4 * pair + 0.1))
    )
    file.write_text(f"walkers:\n{entries}")
    return ["run", str(file), "--no-plot", "--model", model]


def games(folder: Path) -> Iterator[Job]:
    """On a grid the steps shrink with the cells, so the work grows by a factor of 30 or more."""
    for model in ("fp-nash:people", "hjb-game:people"):
        few, many = (pairs_apart(folder, model, walkers) for walkers in (2, 20))
        yield f"`{model}`, pairs who meet in turn: 2 walkers; 20", few, many
    pair = ["run", "closed-loop-pair", "--no-plot"]
    coarse, fine = ([*pair, *settings(**{"closed-loop.cells": n})] for n in (81, 257))
    yield "`closed-loop`: 81² cells; 257²", coarse, fine
    crowd = ["run", "evacuation", "--no-plot", "--model", "mean-field"]
    coarse, fine = ([*crowd, *settings(**{"mean-field.cell_size": h})] for h in (1, 0.316))
    yield "`mean-field`, `evacuation`: cells of 1 m; 0.316 m", coarse, fine


def jobs(folder: Path) -> Iterator[Job]:
    yield (
        "`fp-nash`, `huber-135`: 40 modes × 180 steps; × 1,800",
        nash("huber-135", 40, 180),
        nash("huber-135", 40, 1800),
    )
    yield (
        "`central`, 200 steps: 512² cells; 1620²",
        fokker_planck.central(512, 200),
        fokker_planck.central(1620, 200),
    )
    yield f"`weno5`, {hjb.STEPS} steps: 401² nodes; 1268²", hjb.weno(401), hjb.weno(1268)
    eikonal = ["solve", "speed-gradient", "--no-plot", *settings(box="[-1,-1,1,1]", exact="null")]
    yield (
        "Eikonal: 1001² nodes; 3165²",
        [*eikonal, *settings(cells=1001)],
        [*eikonal, *settings(cells=3165)],
    )
    yield from equations()
    yield from games(folder)
    for model, count, seconds in (
        ("orca", 10_000, 10),
        ("sfm", 10_000, 3),
        ("cfsm", 10_000, 3),
        ("nash-crowd", 10_000, 3),
        ("anda", 1000, 5),
        ("learning", 10_000, 10),
    ):
        few, many = (crowds.blocks(folder, model, n, seconds) for n in (count, 10 * count))
        yield f"`{model}`, {seconds} s: {count:,} walkers; {10 * count:,}", few, many
    short, long = (metrics.drifting_crowd(folder, rows) for rows in (10**6, 10**7))
    yield "`metrics`, the whole command: 10⁶ rows; 10⁷", short, long


def print_scaling() -> None:
    print_head(
        "Job: usual size; ten times that",
        "One thread",
        "Gain on two",
        "Memory",
        "Ten times the size",
        "Its memory",
    )
    with tempfile.TemporaryDirectory() as folder:
        for title, usual, tenfold in jobs(Path(folder)):
            one, two = (measure([*usual, "--threads", threads], 3) for threads in "12")
            large = measure([*tenfold, "--threads", "1"], 1)
            print_row(
                title,
                duration(one.solve_s),
                f"{one.solve_s / two.solve_s:.1f}",
                f"{one.megabytes:.0f} MB",
                duration(large.solve_s),
                f"{large.megabytes:.0f} MB",
            )


def print_commands() -> None:
    print_head("`giveway`", "The solve", "With `--no-plot`", "The whole command", "Memory")
    for command, repeats in COMMANDS.items():
        bare = measure([*command.split(), "--no-plot"], repeats)
        whole = measure(command.split(), repeats)
        times = bare.solve_s, bare.command_s, whole.command_s
        print_row(f"`{command}`", *map(duration, times), f"{whole.megabytes:.0f} MB")
