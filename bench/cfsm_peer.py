"""`cfsm` against JuPedSim 1.4.2, which pip installs.

python3 bench/cfsm_peer.py prints the comparison of docs/cfsm.md, and fails if the two disagree.
"""

import csv
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from jupedsim_peer import DT, Point, Scene, Walker, box, peer_simulation
from timing import GIVEWAY, print_head, print_row

STEPS_PER_FRAME = 10
SAME_PLACE = 1e-6  # m
NUDGE = 1e-7  # m
CHAOTIC = 1e-2  # m
EXACT_CUTOFF = 30  # with which no repulsion within 3 m is left out
SAME_FLOW = 0.1  # relative

Tracks = dict[tuple[int, int], Point]  # by frame and walker, both counted from 0


def peer_tracks(scene: Scene) -> Tracks:
    simulation, ids = peer_simulation(scene)
    index = {peer_id: k for k, peer_id in enumerate(ids)}
    tracks: Tracks = {}
    for frame in range(round(scene.seconds / DT / STEPS_PER_FRAME) + 1):
        tracks |= {(frame, index[agent.id]): agent.position for agent in simulation.agents()}
        simulation.iterate(STEPS_PER_FRAME)
    return tracks


def own_tracks(scene: Scene, **parameters: float) -> Tracks:
    corners = ", ".join(f"{x} {y}" for x, y in [*scene.room, scene.room[0]])
    scenario = {
        "domain": {"wkt": f"POLYGON (({corners}))"},
        "model": "cfsm",
        "cfsm": {"noise": 0, "routing": scene.routing, **parameters},
        "time_limit": scene.seconds,
        "walkers": [vars(walker) | {"goal": scene.exit or walker.goal} for walker in scene.walkers],
    }
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "scene.yaml"), Path(folder, "out")
        file.write_text(json.dumps(scenario))
        command = [str(GIVEWAY), "run", str(file), "--no-plot", "--threads", "1", "-o", str(out)]
        subprocess.run(command, check=True, capture_output=True)
        rows = csv.DictReader((out / "trajectories.csv").read_text().splitlines())
        return {(int(r["frame"]), int(r["id"]) - 1): (float(r["x"]), float(r["y"])) for r in rows}


def block(left: float, columns: int, rows: int, seed: int) -> list[Point]:
    """People 0.8 m apart, each moved at random by up to 0.15 m along each axis."""
    draw = random.Random(seed).uniform
    return [
        (left + 0.8 * i + draw(-0.15, 0.15), 0.4 + 0.8 * j + draw(-0.15, 0.15))
        for i in range(columns)
        for j in range(rows)
    ]


def open_scenes() -> dict[str, Scene]:
    """In these rooms every goal is in sight, so both programs take the same routes."""
    field_, corridor = box(-30, -30, 30, 30), box(-60, 0, 60, 2.4)
    draw = random.Random(1).uniform
    stream = [
        Walker(at, (50, at[1]), draw(0.6, 1.8), draw(0.15, 0.22), draw(0.6, 1.4))
        for at in block(0, 10, 3, 2)
    ]
    opposed = [Walker(at, (50, at[1])) for at in block(-6, 4, 3, 3)]
    opposed += [Walker(at, (-50, at[1])) for at in block(3, 4, 3, 4)]
    return {
        "A pair, head-on": Scene(
            field_, [Walker((-4, 0), (20, 0)), Walker((4, 0.1), (-20, 0))], 10
        ),
        "A pair, crossing": Scene(
            field_, [Walker((-4, 0), (20, 0)), Walker((0, -4.1), (0, 20))], 10
        ),
        "A corridor, with mixed speeds, radii and time gaps": Scene(corridor, stream, 15),
        "Counterflow in that corridor, as the blocks meet": Scene(corridor, opposed, 2.5),
        "The same, once they have mixed": Scene(corridor, opposed, 15),
    }


def nudged(scene: Scene) -> Scene:
    draw = random.Random(1).uniform
    moved = [
        replace(w, start=(w.start[0] + draw(-NUDGE, NUDGE), w.start[1])) for w in scene.walkers
    ]
    return replace(scene, walkers=moved)


def compare_steps() -> bool:
    """A scene is not judged if it is chaotic: if a nudge parts the peer from its own run."""
    titles = "By default", f"With `cutoff: {EXACT_CUTOFF}`", "JuPedSim, nudged"
    print_head("Scene", "Walkers", "Time", *titles)
    agrees = True
    for name, scene in open_scenes().items():
        theirs = peer_tracks(scene)
        runs = own_tracks(scene), own_tracks(scene, cutoff=EXACT_CUTOFF), peer_tracks(nudged(scene))
        worst = [max(math.dist(tracks[key], theirs[key]) for key in theirs) for tracks in runs]
        cells = (f"{distance:.0e} m" for distance in worst)
        print_row(name, str(len(scene.walkers)), f"{scene.seconds} s", *cells)
        agrees &= worst[1] < SAME_PLACE or worst[2] > CHAOTIC
    return agrees


def door(width: float, seed: int) -> Scene:
    """A room of 8 m by 8 m, with a passage 0.4 m long in the middle of the wall x = 0."""
    low, high = 4 - width / 2, 4 + width / 2
    lower: list[Point] = [(-8, 0), (0, 0), (0, low), (0.4, low), (0.4, 0), (5, 0)]
    upper: list[Point] = [(5, 8), (0.4, 8), (0.4, high), (0, high), (0, 8), (-8, 8)]
    walkers = [Walker(at, (0, 0)) for at in block(-7.5, 8, 10, seed)]
    return Scene(lower + upper, walkers, 120, "field", box(4, 3, 5, 5))


def flow(tracks: Tracks) -> float:
    """People a second through the door, from the 10th to the 70th; 0 if the door clogs."""
    first: dict[int, int] = {}
    for (frame, walker), (x, _) in tracks.items():
        if x > 0.2:
            first.setdefault(walker, frame)
    frames = sorted(first.values())
    return 60 / ((frames[69] - frames[9]) * STEPS_PER_FRAME * DT) if len(frames) >= 70 else 0


def compare_flows() -> bool:
    print_head("Door", "giveway", "JuPedSim")
    agrees = True
    for width in (0.8, 1.2, 2.0):
        scenes = [door(width, seed) for seed in range(5)]
        ours = [flow(own_tracks(scene)) for scene in scenes]
        theirs = [flow(peer_tracks(scene)) for scene in scenes]
        cells = (f"{statistics.mean(f):.2f} ± {statistics.stdev(f):.2f}" for f in (ours, theirs))
        print_row(f"{width} m", *cells)
        agrees &= abs(statistics.mean(ours) / statistics.mean(theirs) - 1) < SAME_FLOW
    return agrees


if __name__ == "__main__":
    sys.exit(0 if all([compare_steps(), compare_flows()]) else "the two programs disagree")
