"""What a step from Python adds to the same step in C.

Usage: PYTHONPATH=build/python python3 bench/python_steps.py

It compiles a loop of steps in C, and runs that on an object like the one that Python steps.
"""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cffi

import giveway
from giveway._library import CData, ffi, lib

Stepped = Any  # any object that has the method step

STEPS = 5000
ROUNDS = 7
HJB_DT = 1e-3
LOOPS = """
int repeat(int (*step)(void *, void *), void *object, int count)
{
    while (count > 0 && step(object, 0) == 0)
        count--;
    return count;
}
int repeat_with(int (*step)(void *, double, void *), void *object, int count, double dt)
{
    while (count > 0 && step(object, dt, 0) == 0)
        count--;
    return count;
}
"""


def compile_loops() -> CData:
    loops = cffi.FFI()
    loops.cdef("int repeat(void *, void *, int); int repeat_with(void *, void *, int, double);")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "loops.so")
        command = ["cc", "-O2", "-shared", "-fPIC", "-x", "c", "-", "-o", path]
        subprocess.run(command, input=LOOPS, text=True, check=True)
        return loops.dlopen(path)


def microseconds(make: Callable[[], Any], work: Callable[[Any], object]) -> float:
    """Of processor time per step, in the quickest round."""
    times = []
    for _ in range(ROUNDS):
        thing = make()
        began = time.process_time()
        if work(thing):
            raise RuntimeError("a step has failed")
        times.append(time.process_time() - began)
    return 1e6 * min(times) / STEPS


def main() -> None:
    loops, grid = compile_loops(), giveway.Grid([-4, 4], 64)
    walkers = [{"start": [0, k], "goal": [1000, k]} for k in range(10)]
    cases: dict[str, tuple[Callable[[], Any], Any, tuple[float, ...]]] = {
        "FokkerPlanck, 64 cells": (
            lambda: giveway.FokkerPlanck(grid, 0.01, density=1, drift="-x", diffusion=1, threads=1),
            lib.gw_fp_step,
            (),
        ),
        "HJB, 64 cells": (
            lambda: giveway.HJB(grid, 2 * STEPS * HJB_DT, terminal="x^2", threads=1),
            lib.gw_hjb_step,
            (HJB_DT,),
        ),
        "Simulation, 10 walkers": (
            lambda: giveway.Simulation({"walkers": walkers}, "sfm", threads=1),
            lib.gw_sim_step,
            (),
        ),
    }
    print("| Object | In C, µs | From Python, µs | Added, µs |\n|---|---|---|---|")
    for name, (make, step, arguments) in cases.items():

        def in_c(
            thing: Stepped, step: CData = step, arguments: tuple[float, ...] = arguments
        ) -> object:
            loop = loops.repeat_with if arguments else loops.repeat
            return loop(ffi.cast("void *", step), thing._pointer, STEPS, *arguments)

        def in_python(thing: Stepped, arguments: tuple[float, ...] = arguments) -> None:
            for _ in range(STEPS):
                thing.step(*arguments)

        c, python = microseconds(make, in_c), microseconds(make, in_python)
        print(f"| {name} | {c:.1f} | {python:.1f} | {python - c:.1f} |")


if __name__ == "__main__":
    main()
