"""Plots paths and speeds: python3 plot_trajectories.py out/huber-135/trajectories.csv paths.png"""

import sys
from typing import Any

import matplotlib.pyplot as plt
import numpy as np


def main(table: str, picture: str) -> None:
    rows: Any = np.genfromtxt(table, delimiter=",", names=True)
    figure, (paths, speeds) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
    for walker in np.unique(rows["id"]):
        own = rows[rows["id"] == walker]
        paths.plot(own["x"], own["y"], marker="o", markevery=[0], label=f"walker {walker:.0f}")
        speeds.plot(own["t"], np.hypot(own["vx"], own["vy"]))
    paths.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    paths.legend()
    speeds.set(xlabel="t (s)", ylabel="speed (m/s)", ylim=(0, None))
    figure.savefig(picture, dpi=150)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
