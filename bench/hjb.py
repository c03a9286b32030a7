"""Times the HJB solver and the games built on it: python3 bench/hjb.py"""

import os

from timing import measure

STEPS = 134
SWEEP = {"box": "[-1,-1,1,1]", "horizon": 0.25, "cells": 401, "steps": STEPS, "boundary": "open"}


def time_sweeps() -> None:
    settings = [word for key, value in SWEEP.items() for word in ("--set", f"{key}={value}")]
    command = ["solve", "riccati", *settings, "--set", "exact=null", "--no-plot"]
    for scheme, stages, threads in ("weno5", 3, "1"), ("weno5", 3, "2"), ("godunov", 1, "1"):
        seconds = measure([*command, "--scheme", scheme, "--threads", threads], 7).solve_s
        rate = 401**2 * STEPS * stages / seconds
        print(f"{scheme} on {threads} threads: {seconds:.3f} s, {rate / 1e6:.0f} M updates/s")


def time_head_on() -> None:
    def timed(kernels: str, frame: str, threads: str) -> float:
        os.environ["GIVEWAY_KERNELS"] = kernels
        run = measure(
            ["run", "head-on", "--set", f"hjb-game.frame={frame}", "--threads", threads], 11
        )
        del os.environ["GIVEWAY_KERNELS"]
        print(
            f"head-on, {kernels} kernels, {frame} frame, {threads} threads:"
            f" {run.solve_s * 1e3:.0f} ms, {run.megabytes:.0f} MB"
        )
        return run.solve_s

    default = timed("best", "auto", "1")
    print(f"  ratio {timed('plain', 'fixed', '1') / default:.1f}")
    timed("plain", "auto", "1")
    timed("best", "auto", "2")


def time_feedback() -> None:
    for case in "huber-135", "turnwald-1c-b2", "doorway":
        run = measure(["run", case, "--model", "fp-feedback", "--threads", "2"], 3)
        print(f"{case} with feedback: {run.solve_s:.1f} s, {run.megabytes:.0f} MB")


if __name__ == "__main__":
    time_sweeps()
    time_head_on()
    time_feedback()
