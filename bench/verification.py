"""Verification tests of RiMEA and ISO 20414 for the agent models: python3 bench/verification.py

It prints the table of docs/verification.md, and fails if a test does. With the name of a picture
as its argument, it draws the speed-density curves there instead.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from timing import GIVEWAY, Array

MODELS = ["sfm", "orca", "anda"]
ADULTS = {"mean": 1.34, "sd": 0.26}  # m/s, Weidmann's
Verdict = tuple[bool, str]


@dataclass
class Run:
    summary: dict[str, Any]
    tracks: Array
    walkers: Array

    @property
    def clean(self) -> bool:
        arrived: bool = self.summary["status"] == "arrived"
        return arrived and self.summary["metrics"]["wall_crossings"] == 0

    def times_past(self, x: float) -> Array:
        """When each walker is first seen beyond x, in order."""
        beyond = self.tracks[self.tracks["x"] > x]
        return np.sort(beyond["t"][np.unique(beyond["id"], return_index=True)[1]])


def run(model: str, **scenario: object) -> Run:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "test.yaml").write_text(json.dumps({"model": model, **scenario}))
        command = [str(GIVEWAY), "run", str(folder / "test.yaml"), "--no-plot", "-o", name]
        subprocess.run(command, check=True, capture_output=True)
        return Run(
            json.loads((folder / "summary.json").read_text()),
            np.genfromtxt(folder / "trajectories.csv", delimiter=",", names=True),
            np.genfromtxt(folder / "walkers.csv", delimiter=",", names=True, ndmin=1),
        )


def block(left: float, bottom: float, right: float, top: float) -> list[list[float]]:
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def two_rooms(length: float, width: float) -> dict[str, Any]:
    """Of 10 x 10 m each, joined by a passage."""
    end = 10 + length
    walls = [block(10, 0, end, 5 - width / 2), block(10, 5 + width / 2, end, 10)]
    return {"box": [0, 0, end + 10, 10], "obstacles": walls}


def r1_speed(model: str) -> Verdict:
    walker = {"start": [0, 1], "goal": block(40, 0, 41, 2), "speed": 1.33}
    time = run(model, domain={"box": [-1, 0, 41, 2]}, walkers=[walker]).walkers["travel_time"][0]
    return 26 <= time <= 34, f"{time:.1f} s"


def r5_delays(model: str) -> Verdict:
    room = {"box": [0, 0, 10, 5], "obstacles": [block(8, 0, 10, 2), block(8, 3, 10, 5)]}
    group = {
        "count": 10,
        "area": [0, 0, 7, 5],
        "goal": block(9, 2, 10, 3),
        "delay": {"min": 10, "max": 100},
    }
    done = run(model, domain=room, walkers=[group])
    moving = done.tracks[np.hypot(done.tracks["vx"], done.tracks["vy"]) > 0.01]
    lag = [moving["t"][moving["id"] == w["id"]][0] - w["delay"] for w in done.walkers]
    return done.clean and min(lag) >= 0 and max(lag) <= 0.5, f"within {max(lag):.2f} s"


def r6_corner(model: str) -> Verdict:
    room = {"wkt": "POLYGON ((0 0, 12 0, 12 12, 10 12, 10 2, 0 2, 0 0))"}
    group = {"count": 20, "area": [0, 0, 6, 2], "goal": block(10, 11, 12, 12)}
    done = run(model, domain=room, walkers=[group], frame_interval=0.02)
    x, y = done.tracks["x"], done.tracks["y"]
    inner = np.hypot(np.maximum(x - 10, 0), np.maximum(2 - y, 0))
    depth = max(0, 0.2 - min(inner.min(), x.min(), y.min(), (12 - x).min()))
    return done.clean and depth <= 1e-3, f"{1e3 * depth:.1f} mm into a wall"


def r7_speeds(model: str) -> Verdict:
    group = {"count": 50, "area": [0, 0, 5, 100], "goal": block(60, 0, 61, 100), "speed": ADULTS}
    done = run(model, walkers=[group])
    walked = done.walkers["path_length"] / done.walkers["travel_time"]
    mean = walked.mean() - done.walkers["speed"].mean()
    spread = walked.std() - done.walkers["speed"].std()
    return max(abs(mean), abs(spread)) <= 0.05, f"mean {mean:+.3f}, s.d. {spread:+.3f} m/s"


def r10_exits(model: str) -> Verdict:
    """Six rooms of 3 x 4 m on each side of a corridor, which has an exit at each end."""
    walls, walkers = [], []
    exits = [block(-2, 4, -1, 5.4), block(19, 4, 20, 5.4)]
    for room in range(12):
        left, low, door = 3 * (room % 6), 5.4 * (room // 6), 3.9 + 1.4 * (room // 6)
        walls += [
            block(left, door, left + 1, door + 0.2),
            block(left + 2, door, left + 3, door + 0.2),
            block(left - 0.1, low, left + 0.1, low + 4),
        ]
        area = [left + 0.5, low + 0.5, left + 2.5, low + 3.5]
        walkers.append({"count": 2 - (room == 2), "area": area, "goal": exits[room % 6 >= 4]})
    outside = [block(x, y, x + 2, y + 4.1) for x in (-2, 18) for y in (0, 5.3)]
    done = run(
        model, domain={"box": [-2, 0, 20, 9.4], "obstacles": walls + outside}, walkers=walkers
    )
    main = (done.walkers["entry"] - 1) % 6 < 4
    right = np.sum(np.where(main, done.walkers["end_x"] < -0.99, done.walkers["end_x"] > 18.99))
    return done.clean and right == 23, f"{right} of 23"


def r12d_widths(model: str) -> Verdict:
    group = {"count": 150, "area": [0, 0, 5, 10], "goal": block(20, 0, 25, 10)}
    runs = [run(model, domain=two_rooms(5, width), walkers=[group]) for width in (0.8, 1, 1.2)]
    times = [each.times_past(12.5) for each in runs]
    flows = [(len(t) - 1) / (t[-1] - t[0]) for t in times]
    rising = all(each.clean for each in runs) and flows[0] < flows[1] < flows[2]
    return rising, ", ".join(f"{flow:.2f}" for flow in flows) + " /s"


def i6_counterflow(model: str) -> Verdict:
    times = []
    for against in 0, 10, 50, 100:
        groups = [
            {"count": 100, "area": [0, 0, 5, 10], "goal": block(21, 0, 30, 10)},
            {"count": against, "area": [25, 0, 30, 10], "goal": block(0, 0, 9, 10)},
        ]
        done = run(
            model, domain=two_rooms(10, 2), walkers=groups, frame_interval=10, time_limit=400
        )
        times.append(np.nan_to_num(done.walkers["travel_time"][:100].max(), nan=np.inf))
    later = all(a < b < np.inf for a, b in pairwise(times))
    return later, ", ".join(f"{t:.0f} s" if t < np.inf else "blocked" for t in times)


def speed_at(model: str, density: float) -> tuple[float, float]:
    """The density and the speed in the middle 20 m of a corridor of 160 x 4 m, from 10 to 20 s."""
    group = {
        "count": round(density * 640),
        "area": [0, 0, 160, 4],
        "goal": block(199, 0, 200, 4),
        "speed": {"min": 1.2, "max": 1.4},
    }
    domain = {"box": [0, 0, 200, 4]}
    tracks = run(model, domain=domain, walkers=[group], time_limit=20, frame_interval=1).tracks
    seen = tracks[(tracks["t"] > 10) & (abs(tracks["x"] - 80) < 10)]
    return len(seen) / 10 / 80, seen["vx"].mean()


def draw_speeds(path: str) -> None:
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(figsize=(5.6, 3.4), layout="constrained")
    density = np.linspace(0.1, 5.4, 200)
    weidmann = 1.34 * (1 - np.exp(-1.913 * (1 / density - 1 / 5.4)))
    axes.plot(density, weidmann, "k--", label="Weidmann")
    for model, colour in zip(MODELS, ["#009E73", "#CC79A7", "#E69F00"], strict=True):
        points = np.array([speed_at(model, level) for level in (0.5, 1, 2, 3, 4, 5)])
        print(model, *(f"{speed:.2f} at {level:.2f};" for level, speed in points))
        axes.plot(*points.T, "o-", color=colour, label=model)
    axes.set(xlabel="density (1/m²)", ylabel="speed (m/s)", xlim=(0, 5.5), ylim=(0, 1.5))
    axes.legend(frameon=False)
    figure.savefig(path, dpi=150)


TESTS: dict[str, Callable[[str], Verdict]] = {
    "R1": r1_speed,
    "R5": r5_delays,
    "R6": r6_corner,
    "R7": r7_speeds,
    "R10": r10_exits,
    "R12d": r12d_widths,
    "I6": i6_counterflow,
}
KNOWN_FAILURES = {("I6", "sfm"), ("I6", "anda")}


def verify() -> int:
    surprises = 0
    for name, test in TESTS.items():
        cells = []
        for model in MODELS:
            passed, figures = test(model)
            surprises += not passed and (name, model) not in KNOWN_FAILURES
            cells.append(figures if passed else f"**Fails:** {figures}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    return surprises


if __name__ == "__main__":
    if len(sys.argv) > 1:
        draw_speeds(sys.argv[1])
    else:
        sys.exit(verify() > 0)
