"""The package beside forked workers, threads and h5py."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import giveway
from giveway._library import lib

PATIENCE = 120  # s, after which a worker is taken to hang
JUELICH = Path(__file__).parents[1] / "fuzz/inputs/hdf5/juelich"


def spread(speed):
    """A solve on two threads, both of which call Python. The source adds a mass of speed / 10."""
    fp = giveway.FokkerPlanck(
        giveway.Grid([0, 0, 1, 1], 160),
        0.05,
        density=1,
        source=lambda x, y, t: 4 * speed * x * y,
        diffusion=0.1,
        threads=2,
    )
    fp.step(2)
    assert fp.mass == pytest.approx(1 + speed / 10)
    return fp.density


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_workers_finish_after_a_threaded_run():
    expected = [spread(speed) for speed in (1, 2, 3)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert np.array_equal(pool.map_async(spread, (1, 2, 3)).get(PATIENCE), expected)
    assert np.array_equal(spread(1), expected[0])


def use(scenario, tracks):
    assert giveway.run(scenario).summary["status"] == "arrived"
    assert tracks.summary["walkers"] == 1


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_does_not_wait_for_a_thread_of_its_parent(walk, monkeypatch):
    scenario, result = giveway.Scenario(walk), giveway.run(walk)
    tracks, inside, done = result.tracks, threading.Event(), threading.Event()

    def read():
        with scenario._shared(), tracks._shared():
            return result.summary

    thread = threading.Thread(target=read)
    with monkeypatch.context() as patch:
        patch.setattr("giveway.result.summary_of", lambda _: inside.set() or done.wait() and {})
        thread.start()
        inside.wait()
    worker = multiprocessing.get_context("fork").Process(target=use, args=(scenario, tracks))
    worker.start()
    done.set()
    thread.join()
    worker.join(PATIENCE)
    worker.kill()
    assert worker.exitcode == 0


# Python ends just after a report of progress. The process lingers until the next one is due.
EXIT_DURING_A_RUN = """
import ctypes, threading, giveway
reports = threading.Semaphore(0)
walk = {"model": "sfm", "time_limit": 1e5, "frame_interval": 10,
        "walkers": [{"start": [0, y], "goal": [9e4, y]} for y in range(200)]}
options = {"threads": 1, "progress": lambda stage, done, total: done and reports.release()}
threading.Thread(target=giveway.run, args=[walk], kwargs=options, daemon=True).start()
reports.acquire()
libc = ctypes.CDLL(None)
libc["__cxa_atexit"](libc.usleep, ctypes.c_void_p(200_000), None)
"""


def test_python_may_end_while_a_daemon_thread_works():
    subprocess.run([sys.executable, "-B", "-c", EXIT_DURING_A_RUN], check=True, timeout=PATIENCE)


def crowd(seed):
    sim = giveway.Simulation("pavement-pair", "sfm", {"seed": seed})
    sim.step(100)
    return sim.positions


@pytest.mark.parametrize("work", [spread, crowd])
def test_threads_that_run_at_once_give_the_same_numbers(work):
    with ThreadPoolExecutor(3) as pool:
        assert np.array_equal(list(pool.map(work, (1, 2, 3))), [work(k) for k in (1, 2, 3)])


def test_python_runs_while_a_solver_steps():
    """The loop looks past the lock, and sees times that exist only within the one call of C.
    On a busy machine a call may end before this thread gets a core, so there are many tries."""

    def looks_into_a_step():
        hjb = giveway.HJB(giveway.Grid([0, 0, 1, 1], 96), terminal="x^2", threads=1)
        times, stepping = set(), threading.Thread(target=hjb.step, args=[1])
        stepping.start()
        while stepping.is_alive():
            times.add(lib.gw_hjb_time(hjb._pointer))
        return any(0 < time < 1 for time in times)

    assert any(looks_into_a_step() for _ in range(500))


def test_hdf5_is_read_while_another_thread_is_inside_h5py():
    h5py = pytest.importorskip("h5py", reason="python3-h5py is missing")
    inside, done = threading.Event(), threading.Event()

    with h5py.File(JUELICH, "r") as file:
        rows = len(file["trajectory"])
        thread = threading.Thread(target=file.visit, args=[lambda _: inside.set() or done.wait()])
        thread.start()
        inside.wait()
        try:
            assert len(giveway.Tracks(JUELICH).to_pandas()) == rows
            with pytest.raises(giveway.InputError, match="damaged"):
                giveway.Tracks(JUELICH.with_name("bad-crashes-the-library"))
        finally:
            done.set()
            thread.join()
