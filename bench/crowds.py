"""Times the agent models on two opposing blocks of walkers: python3 bench/crowds.py [PART ...]

The parts are orca, sfm, anda, learning, million and scale.
"""

import math
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import measure

RADIUS = 0.3
SPEED = 1.3


def side_of(walkers: int) -> float:
    """Of each square block, at one person per square metre."""
    return math.sqrt(walkers / 2)


def scenario(model: str, walkers: int, seconds: float, frame_interval: float, posts: int) -> str:
    """The blocks stand 2 m apart, and each heads for a strip beyond the other.

    The square posts stand further off still.
    """
    side = side_of(walkers)
    far = 3 * side + 100
    blocks = "".join(
        f"  - {{count: {walkers // 2}, area: [{low}, 0, {low + side}, {side}], placement: lattice,"
        f" goal: {{box: [{goal}, {-side}, {goal + 1}, {2 * side}]}},"
        f" radius: {RADIUS}, speed: {SPEED}}}\n"
        for low, goal in ((-1 - side, far), (1, -far - 1))
    )
    corners = ((far + 50 + k % 50, k // 50) for k in range(posts))
    squares = [[[x, y], [x + 0.5, y], [x + 0.5, y + 0.5], [x, y + 0.5]] for x, y in corners]
    return (
        f"domain: {{obstacles: {squares}}}\n"
        f"model: {model}\ntime_limit: {seconds}\nframe_interval: {frame_interval}\n"
        f"orca: {{neighbour_distance: 5}}\nwalkers:\n{blocks}"
    )


@dataclass
class Timed:
    solve_s: float
    write_s: float
    agent_steps: float
    megabytes: float


def timed(
    model: str,
    walkers: int,
    seconds: float,
    threads: int = 1,
    frame_interval: float = 1e3,
    posts: int = 0,
) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "blocks.yaml")
        file.write_text(scenario(model, walkers, seconds, frame_interval, posts))
        run = measure(["run", str(file), "--no-plot", "--threads", str(threads)], 3)
    steps = walkers * seconds / run.summary["simulation"]["dt"]
    return Timed(run.solve_s, run.summary["timing"]["write_s"], steps, run.megabytes)


def report(label: str, run: Timed) -> float:
    rate = run.agent_steps / run.solve_s
    print(f"{label}: {rate / 1e6:.2f} M agent-steps/s, {run.megabytes:.0f} MB", flush=True)
    return rate


def report_mixed(model: str, walkers: int, begin: float, end: float) -> None:
    early, late = timed(model, walkers, begin), timed(model, walkers, end)
    between = Timed(
        late.solve_s - early.solve_s, 0, late.agent_steps - early.agent_steps, late.megabytes
    )
    report(f"{model}, {walkers}, from {begin} s to {end} s", between)


def time_orca() -> None:
    report("orca, 10000, first 10 s", timed("orca", 10_000, 10))
    report_mixed("orca", 10_000, 30, 60)
    report("orca, 10000, two threads", timed("orca", 10_000, 10, 2))
    report("orca, 100000, first 10 s", timed("orca", 100_000, 10))
    for threads in 1, 2:
        run = timed("orca", 10_000, 10, threads, 0.1)
        print(
            f"  every step written, {threads} threads: {run.write_s / run.solve_s:.2f} of its time"
        )


def time_sfm() -> None:
    report("sfm, 10000, first 3 s", timed("sfm", 10_000, 3))
    report_mixed("sfm", 10_000, 10, 18)
    report("sfm, 10000, two threads", timed("sfm", 10_000, 3, 2))


def time_anda() -> None:
    for seconds in 5, 30:
        anda, sfm = (timed(model, 1000, seconds).solve_s / seconds for model in ("anda", "sfm"))
        print(
            f"1000 walkers, first {seconds} s, per simulated second: anda {anda * 1e3:.0f} ms,"
            f" sfm {sfm * 1e3:.1f} ms, ratio {anda / sfm:.1f}"
        )


def time_learning() -> None:
    orca = report("orca, 10000, first 10 s", timed("orca", 10_000, 10))
    learning = report("learning, 10000, first 10 s", timed("learning", 10_000, 10))
    print(f"  {learning / orca:.2f} of that rate")
    report_mixed("learning", 10_000, 30, 60)


def time_million() -> None:
    few = report("orca, 10000, first 5 s", timed("orca", 10_000, 5))
    many = report("orca, 1000000, first 5 s", timed("orca", 1_000_000, 5))
    print(f"  cost per walker: {few / many:.2f} times")


def time_scale() -> None:
    bare, walled = (timed("orca", 1000, 60, posts=posts).solve_s for posts in (0, 2500))
    print(f"orca, 1000, with 10000 distant walls: {walled / bare:.2f} times as long")
    short, long = (timed("orca", 1000, seconds, 1, 0.1).megabytes for seconds in (20, 100))
    print(f"orca, 1000, every step written: {short:.1f} MB for 20 s, {long:.1f} MB for 100 s")


if __name__ == "__main__":
    parts = {
        "orca": time_orca,
        "sfm": time_sfm,
        "anda": time_anda,
        "learning": time_learning,
        "million": time_million,
        "scale": time_scale,
    }
    for name in sys.argv[1:] or parts:
        parts[name]()
