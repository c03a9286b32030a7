"""Fits every model to one recording and scores it on another.

python3 bench/scoreboard.py FOLDER [SCENE ...]

The folder holds the recordings that docs/scoreboard.md names. It prints that page's tables.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from timing import GIVEWAY

SIMULATIONS = ["sfm", "orca", "anda", "learning", "dcm"]
GAMES = ["hjb-game", "fp-nash"]
CORRIDOR = (
    "POLYGON ((-2 -7.5, 5.5 -7.5, 5.5 -4, 3.6 -4, 3.6 4, 5.5 4, 5.5 7.5, -2 7.5, -2 4, 0 4, 0 -4,"
    " -2 -4, -2 -7.5))"
)
CITR = "bidirection_no_vehicle_{}_traj_ped_filtered.csv"
# The games are slow, so they are fitted on fewer moments and from one first guess.
EFFORT = {
    game: ["--budget", "20", "--every", "2", "--set", f"{game}.max_starts=1"] for game in GAMES
}


@dataclass
class Scene:
    fitted_on: str
    scored_on: str
    options: list[str]
    models: list[str]


SCENES = {
    "Corridor": Scene(
        "bot-360-090-090.txt",
        "bot-360-050-050.txt",
        ["--fps", "16", "--unit", "cm", "--domain", CORRIDOR, "--area", "0,-4,3.6,4"],
        SIMULATIONS,
    ),
    "Circle": Scene("circle-5m-08-1.txt", "circle-5m-08-2.txt", [], SIMULATIONS + GAMES),
    "Two groups": Scene(
        CITR.format("5v5_01"),
        CITR.format("3v7_02"),
        ["--fps", "29.97", "--unit", "m"],
        SIMULATIONS + GAMES,
    ),
}


def giveway(folder: Path, *arguments: str) -> dict[str, Any]:
    command = [str(GIVEWAY), *arguments, "--no-plot", "-o", str(folder)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return dict(json.loads((folder / "summary.json").read_text()))


def cell(scores: dict[str, Any], key: str) -> str:
    value = scores[key]
    if value is None:
        return ""
    if key in ("arrived", "close_share"):
        return f"{100 * value:.{int(key != 'arrived')}f}"
    half = (scores[f"{key}_high"] - scores[f"{key}_low"]) / 2
    return f"{value:.2f} ± {half:.2f}" if key == "fde_2s" else f"{value:.2f}"


def print_scene(name: str, scene: Scene, data: Path, folder: Path) -> None:
    fitted: list[str] = []
    for model in scene.models:
        effort = EFFORT.get(model, ["--budget", "100"])
        job = "calibrate", str(data / scene.fitted_on), "--model", model
        print(f"{name}: fitting {model}", file=sys.stderr, flush=True)
        giveway(folder / model, *job, *scene.options, *effort)
        fitted += "--params", str(folder / model / "params.yaml")
    score = "score", str(data / scene.scored_on), "--models", ",".join(scene.models)
    boards = [
        giveway(folder / "score", *score, *scene.options, *params)["scores"]
        for params in (fitted[:0], fitted)
    ]
    keys = "fde_2s", "arrived", "path_error", "mean_speed", "close_share"
    print(f"\n{name}")
    for model in boards[0]:
        shown = boards if model in scene.models else boards[:1]
        cells = (" → ".join(cell(board[model], key) for board in shown) for key in keys)
        print(f"| {model} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for title in sys.argv[2:] or SCENES:
        with tempfile.TemporaryDirectory() as scratch:
            print_scene(title, SCENES[title], Path(sys.argv[1]), Path(scratch))
