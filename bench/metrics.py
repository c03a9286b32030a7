"""The metrics of a recording, and of large files."""

import importlib
import importlib.util
import json
import math
import subprocess
import time
from pathlib import Path

import numpy as np
from timing import GIVEWAY, measure, print_race

RECORDING = "bi_corr_400_b_03.txt"
DOMAIN = (
    "POLYGON ((-6.5 -1.5, 5.5 -1.5, 5.5 6.5, -6.5 6.5, -6.5 -1.5),"
    " (-5 0, 5 0, 5 -1, -5 -1, -5 0), (-5 4.1, 5 4.1, 5 5, -5 5, -5 4.1))"
)
AREA = "POLYGON ((-1 0, 1 0, 1 4, -1 4, -1 0))"
FRAME_STEP = 5  # our default at 25 frames a second


def job(recording: Path) -> list[str]:
    return ["metrics", str(recording), "--domain", DOMAIN, "--area", AREA]


def peer_seconds(recording: Path) -> float:
    """PedPy reads, and finds the speeds and the Voronoi density. It must agree with us."""
    pedpy, shapely = (importlib.import_module(name) for name in ("pedpy", "shapely"))
    began = time.perf_counter()
    tracks = pedpy.load_trajectory_from_txt(trajectory_file=recording)
    speeds = pedpy.compute_individual_speed(
        traj_data=tracks,
        frame_step=FRAME_STEP,
        speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED,
    )
    cells = pedpy.compute_individual_voronoi_polygons(
        traj_data=tracks, walkable_area=pedpy.WalkableArea(shapely.from_wkt(DOMAIN))
    )
    densities, _ = pedpy.compute_voronoi_density(
        individual_voronoi_data=cells,
        measurement_area=pedpy.MeasurementArea(shapely.from_wkt(AREA)),
    )
    seconds = time.perf_counter() - began
    ours = json.loads(subprocess.check_output([str(GIVEWAY), *job(recording)]))
    for key, theirs in ("mean_speed", speeds.speed), ("mean_voronoi_density", densities.density):
        if not math.isclose(ours[key], theirs.mean(), rel_tol=1e-6):
            raise SystemExit(f"{key} is {ours[key]}, and {theirs.mean()} in PedPy")
    return seconds


def race(recording: Path) -> None:
    """The peer takes about ten seconds."""
    seconds = measure([*job(recording), "--threads", "1"], 11).command_s
    title = f"`metrics` of `{recording.name}`, the whole command"
    if importlib.util.find_spec("pedpy"):
        peer = f"PedPy {importlib.import_module('pedpy').__version__}"
        print_race(title, seconds, peer, peer_seconds(recording))
    else:
        print_race(title, seconds)


def drifting_crowd(folder: Path, rows: int) -> list[str]:
    """The arguments that measure a thousand people who drift along x."""
    path = folder / f"{rows}.csv"
    random = np.random.default_rng(1)
    start = random.uniform(0, 32, (1000, 2))
    frame, person = np.divmod(np.arange(rows), 1000)
    x, y = start[person].T
    speed = np.full(rows, 1.3)
    columns = person, frame, frame / 10, x + 0.13 * frame, y, speed, 0 * speed
    form = "%d,%d,%.1f,%.9f,%.9f,%.9f,%.9f"
    np.savetxt(path, np.column_stack(columns), form, header="id,frame,t,x,y,vx,vy", comments="")
    return ["metrics", str(path)]
