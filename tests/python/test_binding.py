"""The parts that all classes and studies are built from."""

import gc
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import giveway
from giveway import _arrays
from giveway._guard import Guard
from giveway._library import ffi, lib

ENDLESS = {
    "model": "sfm",
    "time_limit": 1e5,
    "walkers": [{"start": [0, y], "goal": [9e4, y]} for y in range(200)],
    "frame_interval": 10,
}


def test_every_public_symbol_is_bound():
    symbols = (Path(__file__).parents[1] / "install/symbols.txt").read_text().split()
    assert [name for name in symbols if not hasattr(lib, name)] == []


def test_the_modules_may_lie_apart_from_what_was_built():
    """So they do after `pip install -e`, which gives the package two folders."""
    built = Path(giveway.__file__).parent
    shutil.copytree(built, "giveway", ignore=shutil.ignore_patterns("lib", "_declarations.py"))
    init = Path("giveway/__init__.py")
    init.write_text(f"__path__.append({str(built)!r})\n{init.read_text()}")
    program = "import giveway, os; assert os.getcwd() in giveway.__file__; giveway.models()"
    subprocess.run([sys.executable, "-B", "-c", program], check=True)


def test_huber_gives_the_numbers_of_the_command(command):
    summary, _ = command("run", "huber-135")
    result = giveway.run("huber-135")
    assert result.summary["game"] == summary["game"]
    assert result.summary["walkers"] == summary["walkers"]


def test_arrays_outlive_their_result(walk):
    with giveway.run(walk) as result:
        x = result.trajectories["x"].to_numpy()
    expected = x.copy()
    del result
    gc.collect()
    walk["walkers"][0]["start"] = [1, 0]
    giveway.run(walk)
    np.testing.assert_array_equal(x, expected)


def test_a_closed_object_is_refused(walk):
    scenario = giveway.Scenario(walk)
    copy = scenario.copy()
    scenario.close()
    with pytest.raises(giveway.ClosedError):
        giveway.run(scenario)
    assert giveway.run(copy).succeeded


def test_an_object_in_use_is_refused(walk):
    scenario = giveway.Scenario(walk)
    with scenario._exclusive(), pytest.raises(giveway.BusyError):
        scenario._exclusive()


def test_an_error_has_its_file_and_line_and_can_be_pickled():
    Path("a.yaml").write_text("model: sfm\nwalkers:\n  - {start: [0, 0], radius: -1}\n")
    with pytest.raises(ValueError, match="a.yaml:3: .*radius") as caught:
        giveway.run(Path("a.yaml"))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.file, copy.line) == (giveway.InputError, "a.yaml", 3)


def test_an_exception_comes_back_from_a_callback():
    guard = Guard()
    function = guard.callback("gw_field_fn", lambda x, y, t, user: 1 / x, np.nan)
    with pytest.raises(ZeroDivisionError):
        guard.call(function, 0, 0, 0, ffi.NULL)
    assert guard.call(function, 4, 0, 0, ffi.NULL) == 0.25


def test_ctrl_c_is_not_lost_behind_an_earlier_error():
    def fail(x, y, t, user):
        if x == 0:
            raise LookupError
        function(0, 0, 0, ffi.NULL)
        raise KeyboardInterrupt

    guard = Guard()
    function = guard.callback("gw_field_fn", fail, np.nan)
    with pytest.raises(KeyboardInterrupt):
        guard.call(function, 1, 0, 0, ffi.NULL)


def test_ctrl_c_stops_a_run_and_keeps_what_it_had():
    def start_timer(stage, done, total):
        if timer.ident is None:
            timer.start()

    timer = threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            giveway.run(ENDLESS, progress=start_timer)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert caught.value.result.summary["status"] == "interrupted"


def test_an_old_ctrl_c_does_not_stop_the_next_run(walk):
    """A watch stays behind in a worker that is forked while the main thread is in a study."""
    left_behind = ffi.new("gwpy_watch *")
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        lib.gwpy_heed_interrupt(left_behind)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        assert giveway.run(walk).status == "arrived"
    finally:
        lib.gwpy_ignore_interrupt(left_behind)
        signal.signal(signal.SIGINT, previous)


def test_a_progress_function_cannot_start_a_study(walk):
    with pytest.raises(giveway.BusyError):
        giveway.run(walk, progress=lambda *_: giveway.run(walk))


def test_views_keep_the_order_of_elements():
    values = np.arange(6).reshape(2, 3).T
    view = _arrays.to_view(values, "values")
    np.testing.assert_array_equal(_arrays.from_view(view), values)
    view.data += 4
    view.strides = [-2, 1, 0, 0]
    np.testing.assert_array_equal(_arrays.from_view(view), values[::-1])
