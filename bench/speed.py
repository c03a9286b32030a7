"""Prints the tables of docs/performance.md. The machine should be idle.

A peer that is not installed is left out: py-pde, hj_reachability, scikit-fmm, JuPedSim, PedPy, and
SciPy for --nash-peer.
"""

import argparse
import os
import sys
from pathlib import Path

import crowds
import eikonal
import fokker_planck
import grid
import hjb
import kernels
import metrics
import nash_game
import scaling
from timing import print_head


def print_peers(nash_peer: Path | None, data: Path | None, release: Path | None) -> None:
    print_head("Job", "giveway", "Peer", "Its time", "Ratio")
    nash_game.race(nash_peer)
    if release:
        nash_game.race_command(release)
    fokker_planck.race()
    hjb.race()
    eikonal.race()
    crowds.race(release)
    if data:
        metrics.race(data / "trajectories" / metrics.RECORDING)
        grid.race(data / "mapf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "table", nargs="*", help="peers, kernels, scaling or commands; by default all"
    )
    parser.add_argument("--nash-peer", type=Path, help="a SciPy solver; see nash_game.py")
    parser.add_argument(
        "--data", type=Path, help="has trajectories/bi_corr_400_b_03.txt, and MovingAI's mapf/"
    )
    parser.add_argument("--release", type=Path, help="the command of the last release")
    arguments = parser.parse_args()
    tables = {
        "peers": lambda: print_peers(arguments.nash_peer, arguments.data, arguments.release),
        "kernels": kernels.print_shares,
        "scaling": scaling.print_scaling,
        "commands": scaling.print_commands,
    }
    if not set(arguments.table) <= set(tables):
        parser.error(f"the tables are {', '.join(tables)}")
    for name in arguments.table or tables:
        tables[name]()


if __name__ == "__main__":
    # The peers get one thread. OpenBLAS reads that as it loads, so the script begins anew.
    one_thread = {"OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}
    if not one_thread.items() <= os.environ.items():
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | one_thread)
    main()
