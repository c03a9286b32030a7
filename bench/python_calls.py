"""What the Python package adds to a call, and how ten million rows reach pandas.

Usage: PYTHONPATH=build/python python3 bench/python_calls.py
Times are those of the processor, on one thread.
"""

import resource
import statistics
import time
import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module

from timing import duration, print_row

import giveway
from giveway._library import ffi, lib

WALKERS, SECONDS = 5000, 200  # at ten frames per second


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def bare_study(
    kind: str, study: Callable[..., int], name: str, changes: dict[str, int]
) -> Callable[[], None]:
    """The calls that a C program would make, with nothing round them but cffi."""
    document, result = ffi.new(f"{kind} **"), ffi.new("gw_result **")
    options = ffi.new("gw_options *")
    lib.gw_options_init(options, ffi.sizeof("gw_options"))
    options.threads = 1
    load, change, destroy = (getattr(lib, f"{kind}_{verb}") for verb in ("load", "set", "destroy"))

    def work() -> None:
        failed = load(name.encode(), document, ffi.NULL)
        for key, value in changes.items():
            failed |= change(document[0], key.encode(), b"%d" % value, ffi.NULL)
        assert not failed | study(document[0], options, result, ffi.NULL)
        lib.gw_result_destroy(result[0])
        destroy(document[0])

    return work


def compare(title: str, bare: Callable[[], None], call: Callable[[], object], pairs: int) -> None:
    times = [(seconds(bare), seconds(call)) for _ in range(pairs)]
    added = statistics.median(python - c for c, python in times)
    print_row(title, duration(statistics.median(c for c, _ in times)), duration(added))


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


def many_rows() -> None:
    import_module("pandas")
    scenario = {
        "model": "straight-to-goal",
        "straight-to-goal": {"dt": 0.1},
        "time_limit": SECONDS,
        "walkers": [{"start": (0, 2 * k), "goal": (2 * SECONDS, 2 * k)} for k in range(WALKERS)],
    }
    result = giveway.run(scenario, threads=1)
    before = peak_megabytes()
    taken = seconds(lambda: result.trajectories)
    rows, columns = result.trajectories.shape
    print(f"\n{rows} rows of {columns} columns reach pandas in {duration(taken)}.")
    print(f"The peak memory goes from {before:.0f} MB to {peak_megabytes():.0f} MB.")


def main() -> None:
    warnings.simplefilter("ignore", giveway.GivewayWarning)  # of fixed grids and time limits
    print_row("Call", "In C", "Python adds")
    small = {"cells": 16, "steps": 16}
    bare = bare_study("gw_problem", lib.gw_solve, "ornstein-uhlenbeck", small)
    solve = partial(giveway.solve, "ornstein-uhlenbeck", small, threads=1)
    compare("`solve` on 16 cells, with its arrays", bare, lambda: solve().arrays, 300)
    bare = bare_study("gw_scenario", lib.gw_run, "huber-135", {})
    run = partial(giveway.run, "huber-135", threads=1)
    compare("`run` of `huber-135`, with its summary", bare, lambda: run().summary, 100)
    compare("The same, with its trajectories", bare, lambda: run().trajectories, 100)
    many_rows()


if __name__ == "__main__":
    main()
