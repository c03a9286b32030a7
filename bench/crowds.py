"""The agent models on two opposing blocks of walkers.

python3 bench/crowds.py prints what docs/performance.md says of crowds beside its tables.
With --targets, it times `sfm` and `cfsm` against JuPedSim if that is installed, and `nash-crowd`
against the `orca` of the command given as --release. Name some of the targets to time only those.
"""

import argparse
import importlib.metadata
import importlib.util
import math
import tempfile
from pathlib import Path

from jupedsim_peer import Scene, Walker, box, peer_seconds
from timing import GIVEWAY, Measured, measure, print_head, print_race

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
    groups = "".join(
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
        f"orca: {{neighbour_distance: 5}}\nwalkers:\n{groups}"
    )


def blocks(
    folder: Path,
    model: str,
    walkers: int,
    seconds: float,
    frame_interval: float = 1e3,
    posts: int = 0,
) -> list[str]:
    file = folder / f"{model}-{walkers}.yaml"
    file.write_text(scenario(model, walkers, seconds, frame_interval, posts))
    return ["run", str(file), "--no-plot"]


def timed(
    model: str,
    walkers: int,
    seconds: float,
    frame_interval: float = 1e3,
    posts: int = 0,
    program: Path = GIVEWAY,
) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        arguments = blocks(Path(folder), model, walkers, seconds, frame_interval, posts)
        return measure([*arguments, "--threads", "1"], 3, program)


def peer_blocks(walkers: int) -> Scene:
    """The same blocks for JuPedSim. Each heads for one point, so far off that it walks straight."""
    side, far = side_of(walkers), 5000
    columns = math.ceil(side)
    spacing = side / columns
    people = [
        Walker(
            (sign * (1 + (k // columns + 0.5) * spacing), (k % columns + 0.5) * spacing),
            (-sign * far, side / 2),
            SPEED,
            RADIUS,
        )
        for sign in (-1, 1)
        for k in range(walkers // 2)
    ]
    return Scene(box(-far - 10, -side, far + 10, 2 * side), people, math.inf)


def race_jupedsim(model: str) -> None:
    """The peer takes about a minute."""
    walkers, ends = 10_000, [3.0, 10.0, 18.0]
    ours = [timed(model, walkers, end).solve_s for end in ends]
    first, later, peer = None, None, ""
    if importlib.util.find_spec("jupedsim"):
        theirs = peer_seconds(peer_blocks(walkers), model, ends)
        first, later = theirs[0], theirs[2] - theirs[1]
        peer = f"JuPedSim {importlib.metadata.version('jupedsim')}"
    job = f"`{model}`, {walkers:,} walkers, from"
    print_race(f"{job} 0 to {ends[0]:g} s", ours[0], peer, first)
    print_race(f"{job} {ends[1]:g} to {ends[2]:g} s", ours[2] - ours[1], peer, later)


def race_nash_crowd(release: Path | None) -> None:
    """The times are per simulated second."""

    def per_second(model: str, begin: float, end: float, program: Path = GIVEWAY) -> float:
        before = timed(model, 10_000, begin, program=program).solve_s if begin else 0
        return (timed(model, 10_000, end, program=program).solve_s - before) / (end - begin)

    for begin, end in ((0, 10), (20, 30)):
        print_race(
            f"`nash-crowd`, 10,000 walkers, per second from {begin} to {end} s",
            per_second("nash-crowd", begin, end),
            "The release's `orca`",
            per_second("orca", begin, end, release) if release else None,
        )


def print_nash_crowd_scaling() -> None:
    few, many = (timed("nash-crowd", walkers, 3) for walkers in (10**4, 10**5))
    print(
        f"100,000 of nash-crowd: {many.megabytes:.0f} MB, and "
        f"{many.solve_s / few.solve_s / 10:.2f} times the time per walker of 10,000"
    )


def race(release: Path | None) -> None:
    """By the later spans, the blocks have mixed or jammed."""
    for walkers, begin, end in (10_000, 0, 10), (10_000, 30, 60), (100_000, 0, 10):
        before = timed("orca", walkers, begin).solve_s if begin else 0
        seconds = timed("orca", walkers, end).solve_s - before
        print_race(f"`orca`, {walkers:,} walkers, from {begin} to {end} s", seconds)
    race_jupedsim("sfm")
    race_jupedsim("cfsm")
    race_nash_crowd(release)


def print_figures() -> None:
    print_nash_crowd_scaling()
    anda, sfm = (timed(model, 1000, 30).solve_s for model in ("anda", "sfm"))
    print(f"1,000 walkers for 30 s: anda takes {anda / sfm:.1f} times as long as sfm")
    few, many = (timed("orca", walkers, 5) for walkers in (10**4, 10**6))
    print(
        f"A million of orca: {many.megabytes:.0f} MB, and "
        f"{many.solve_s / few.solve_s / 100:.2f} times the time per walker of 10,000"
    )
    written = timed("orca", 10_000, 10, frame_interval=0.1)
    print(f"Writing every step: {written.summary['timing']['write_s'] / written.solve_s:.2f} of it")
    bare, walled = (timed("orca", 1000, 60, posts=posts).solve_s for posts in (0, 2500))
    print(f"10,000 distant walls: {walled / bare:.2f} times as long")
    short, long = (timed("orca", 1000, seconds, 0.1).megabytes for seconds in (20, 100))
    print(f"1,000 walkers, every step written: {short:.0f} MB for 20 s, {long:.0f} MB for 100 s")


def main() -> None:
    targets = ["sfm", "cfsm", "nash-crowd", "scaling"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--targets", nargs="*", choices=targets, help="by default all of them")
    parser.add_argument("--release", type=Path, help="the command of the last release")
    arguments = parser.parse_args()
    if arguments.targets is None:
        print_figures()
        return
    chosen = arguments.targets or targets
    if chosen != ["scaling"]:
        print_head("Job", "giveway", "Peer", "Its time", "Ratio")
    for model in "sfm", "cfsm":
        if model in chosen:
            race_jupedsim(model)
    if "nash-crowd" in chosen:
        race_nash_crowd(arguments.release)
    if "scaling" in chosen:
        print()
        print_nash_crowd_scaling()


if __name__ == "__main__":
    main()
