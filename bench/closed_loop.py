"""The closed-loop game, head-on to 0.2 %, against a NumPy solver. Times are CPU times.

Usage: python3 bench/closed_loop.py [PEER.py]

The peer is a module with CASES["head-on"] and coupled(game, h=, steps=), which returns the values
over time and the nodes. It is timed on its own default grid, and on the coarsest of a few that
still meets 0.2 %. giveway is timed as a whole process, and its solve alone on a given grid, which
is by the clock. Without a peer, only giveway is timed.
"""

import json
import resource
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from timing import GIVEWAY, print_head, print_race

TOLERANCE = 0.002
VALUES_ONLY = ["samples=0", "value_frames=0", "price_of_anarchy=false"]
PEER_GRIDS = [(0.04, 3000), (0.04, 900), (0.05, 600), (0.0625, 300)]  # m, and steps
GIVEN_CELLS = 25  # this and all finer grids meet the tolerance


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def command_for(keys: list[str]) -> list[str]:
    command = [str(GIVEWAY), "run", "closed-loop-pair", "--no-plot", "--threads", "1"]
    return command + [word for key in keys for word in ("--set", f"closed-loop.{key}")]


def run(keys: list[str], repeats: int) -> tuple[float, float]:
    """The median CPU time, and the excess value."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(repeats):
            began = children_seconds()
            subprocess.run([*command_for(keys), "-o", folder], check=True, capture_output=True)
            seconds.append(children_seconds() - began)
        game = json.loads(Path(folder, "summary.json").read_text())["game"]
    return statistics.median(seconds), game["excess_values"][0]


def solve_on_given_grid(repeats: int) -> tuple[float, float]:
    """As `run`. The exit status is 3 if the cautious estimate exceeds the tolerance."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*command_for([*VALUES_ONLY, f"cells={GIVEN_CELLS}"]), "-o", folder]
        seconds = []
        for _ in range(repeats):
            done = subprocess.run(command, check=False, capture_output=True, text=True)
            if done.returncode not in (0, 3):
                sys.exit(done.stderr)
            summary = json.loads(Path(folder, "summary.json").read_text())
            seconds.append(summary["timing"]["solve_s"])
    return statistics.median(seconds), summary["game"]["excess_values"][0]


def time_peer(peer: dict[str, Any], exact: float) -> list[tuple[str, float]]:
    """On the default grid, and on the coarsest that meets the tolerance."""
    timed: list[tuple[str, float]] = []
    for h, steps in PEER_GRIDS:
        began = time.process_time()
        values, nodes = peer["coupled"](peer["CASES"]["head-on"], h=h, steps=steps)
        seconds = time.process_time() - began
        error = abs(values[0, 0, len(nodes) // 2, len(nodes) // 2] / exact - 1)
        if not timed or error <= TOLERANCE:
            timed[1:] = [(f"NumPy, h = {h}, {steps} steps, {100 * error:.2f} % off", seconds)]
    return timed


def main(peer_file: str | None) -> None:
    exact = run([*VALUES_ONLY, "tolerance=1e-5"], 1)[1]
    peers = time_peer(runpy.run_path(peer_file), exact) if peer_file else []
    print_head("Job", "giveway", "Peer", "Its time", "Ratio")
    jobs = {
        f"The solve alone, on {GIVEN_CELLS} cells": solve_on_given_grid(21),
        "Values and density": run([*VALUES_ONLY, f"tolerance={TOLERANCE}"], 21),
        "All default outputs": run([f"tolerance={TOLERANCE}"], 21),
    }
    for job, (seconds, value) in jobs.items():
        label = f"{job}, {100 * abs(value / exact - 1):.3f} % off"
        for name, peer_seconds in peers:
            print_race(label, seconds, name, peer_seconds)
        if not peers:
            print_race(label, seconds)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else None)
