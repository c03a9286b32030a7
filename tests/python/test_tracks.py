"""Trajectories from and to tables and files, and their studies."""

import os
import pickle
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import giveway
from giveway._interrupt import Interruptible
from giveway._library import create, ffi, lib

pytestmark = pytest.mark.filterwarnings("ignore::giveway.GivewayWarning")


@pytest.fixture
def table():
    """Two people who walk along x for 4 s, at 1 and at 1.5 m/s, with 10 frames per second."""
    frame = np.tile(np.arange(41), 2)
    person = np.repeat([1, 2], 41)
    x = frame / 10 * np.where(person == 1, 1, 1.5)
    return pd.DataFrame({"id": person, "frame": frame, "x": x, "y": 2.0 * person})


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "a.sqlite"])
def test_a_table_survives_a_file(table, name):
    giveway.Tracks(table[::-1], fps=10).save(name)
    tracks = giveway.Tracks(Path(name))
    assert tracks.fps == 10
    pd.testing.assert_frame_equal(tracks.to_pandas()[list(table)], table)


def test_the_frame_rate_comes_from_times_that_agree_with_the_frames(table):
    assert giveway.Tracks(table.assign(t=table["frame"] / 25 + 7)).fps == 25
    with pytest.raises(giveway.InputError, match="fps"):
        giveway.Tracks(table.assign(t=table["frame"] ** 2))


def test_changing_a_table_leaves_the_tracks_alone(table):
    tracks = giveway.Tracks(table, fps=10)
    tracks.to_pandas()["x"].to_numpy().base.fill(np.nan)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(tracks)).to_pandas(), table)


def test_ids_may_be_text():
    Path("a.csv").write_text("id,frame,x,y\nb,0,0,0\nb,1,0.1,0\na,0,2,0\na,1,2.1,0\n")
    read = giveway.Tracks("a.csv", fps=10, unit="m").to_pandas()
    assert read.groupby("id")["x"].first().to_dict() == {"a": 2, "b": 0}


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (lambda table: table.drop(columns="y"), ValueError, "'y'"),
        (lambda table: dict(table, x=[1.0]), ValueError, "equally long"),
        (lambda table: dict(table, x=np.ones((82, 2))), ValueError, "flat"),
        (lambda table: table.assign(x=1j), TypeError, "real"),
        (lambda table: table.assign(id="a"), ValueError, "as CSV:43: id a is in two places"),
        (lambda table: table.assign(id=table["id"] + 2**60), ValueError, "factorize"),
        (lambda table: table.assign(frame=0.5), ValueError, "frame"),
        (lambda table: table[:0], ValueError, "no "),
        (lambda table: table.to_numpy(), TypeError, "ndarray"),
    ],
)
def test_a_wrong_table_is_refused(table, change, kind, words):
    with pytest.raises(kind, match=words):
        giveway.Tracks(change(table), fps=10)


def test_metrics_take_named_lines_areas_and_windows(table):
    result = giveway.metrics(
        table,
        fps=10,
        line={"near": [(2.05, 0), (2.05, 5)], "far": [5.05, 0, 5.05, 5]},
        area=[(-1, 1), (9, 1), (9, 3), (-1, 3)],
        window=[(0, 1.8), (1.8, 4)],
    )
    crossings = result["line_windows"].groupby("line")["people"].apply(list)
    assert crossings.to_dict() == {"near": [1, 1], "far": [0, 1]}
    assert result["frames"]["classic_density"].to_numpy() == pytest.approx(1 / 20)
    assert len(giveway.metrics(table, fps=10, from_=3, area=(0, 0, 9, 9))["frames"]) == 11


def test_a_run_is_measured_as_its_folder_is():
    scenario = giveway.Scenario("evacuation").set("walkers.1.count", 8)
    result = giveway.run(scenario, "cfsm", folder="out", plots=False)
    direct, read = (giveway.metrics(source, area=(0, 3, 4, 7)) for source in (result, "out"))
    assert result.tracks.domain == giveway.Tracks("out").domain
    pd.testing.assert_frame_equal(direct["frames"], read["frames"], rtol=0, atol=1e-6)


def test_pedpy_goes_both_ways(table):
    pedpy = pytest.importorskip("pedpy", reason="PedPy is not installed.")
    data = giveway.Tracks(table, fps=10).to_pedpy()
    speeds = pedpy.compute_individual_speed(traj_data=data, frame_step=5).groupby("id")["speed"]
    assert speeds.mean().to_dict() == pytest.approx({1: 1, 2: 1.5})
    pd.testing.assert_frame_equal(giveway.Tracks(data).to_pandas(), table)
    gate = pedpy.MeasurementLine([(2.05, 0), (2.05, 5)])
    assert giveway.metrics(data, line=gate).summary["crossings"] == 2


def test_a_score_takes_a_list_of_trials_and_a_study_file(table, command):
    giveway.Tracks(table, fps=10).save("a.csv")
    _, folder = command("score", "a.csv", "a.csv", "--models", "sfm", "--set", "sfm.tau=0.3")
    result = giveway.score(["a.csv", table], ["sfm"], fps=10, set={"sfm.tau": 0.3})
    expected = pd.read_csv(folder / "results.csv")
    np.testing.assert_allclose(result["results"]["fde_2s"], expected["fde_2s"], atol=1e-8)
    Path("study.yaml").write_text("recordings: [{file: a.csv}]\n")
    assert "sfm" in set(giveway.score("study.yaml", "sfm")["results"]["model"])


def test_fitted_parameters_go_into_a_run():
    recorded = giveway.run("corridor", "sfm")
    fit = giveway.calibrate(
        recorded, "sfm", fit={"tau": (0.7, 0.9)}, budget=6, folder="fit", plots=False
    )
    (tau,) = fit.summary["parameters"]
    assert 0.7 <= tau["value"] <= 0.9
    applied = giveway.Scenario("corridor").apply("fit/params.yaml").to_dict()
    assert applied["sfm"]["tau"] == pytest.approx(tau["value"], abs=1e-5)
    assert giveway.run("corridor", params=fit.folder / "params.yaml").summary["model"] == "sfm"


def test_rows_are_selected_and_scaled():
    Path("a.csv").write_text("id,frame,x,y,kind\n1,0,0,0,a\n1,1,10,0,a\n2,0,5,5,b\n3,0,9,9,c\n")
    tracks = giveway.Tracks("a.csv", fps=1, scale=0.1, where={"kind": ["a", "c"]})
    assert list(tracks.to_pandas()["x"]) == pytest.approx([0, 1, 0.9])


def test_tables_runs_and_comparisons_are_animated(table, walk):
    small = {"size": (320, 240), "to": 0.2}
    header = b"GIF89a" + (320).to_bytes(2, "little") + (240).to_bytes(2, "little")
    assert giveway.animate(table, fps=10, **small).gif.startswith(header)
    assert giveway.animate(giveway.compare(walk, ["sfm"]), **small).gif.startswith(header)
    result = giveway.run(walk, animation={"file": "during.gif", **small})
    giveway.animate(result, "after.gif", **small)
    assert Path("after.gif").read_bytes() == Path("during.gif").read_bytes()


@pytest.fixture
def long_tracks():
    """They are also in long.csv."""
    frame = np.arange(10000)
    tracks = giveway.Tracks(
        {"id": 0 * frame, "frame": frame, "x": frame / 9, "y": 0 * frame}, fps=9
    )
    tracks.save("long.csv")
    return tracks


def test_reading_stops_at_the_first_report_that_says_so(long_tracks):
    stop = ffi.callback("gw_progress_fn", lambda *_: False)
    with pytest.raises(giveway.FileError, match="interrupted after 4096 rows"):
        create("gw_tracks", lib.gw_tracks_load_with_progress, b"long.csv", ffi.NULL, stop, ffi.NULL)


@pytest.mark.parametrize(
    "work",
    [
        lambda _: giveway.Tracks("long.csv"),
        lambda _: giveway.score("long.csv", "sfm"),
        lambda tracks: tracks.save("out.txt"),
        lambda tracks: tracks.save("out.sqlite"),
    ],
)
def test_ctrl_c_stops_reading_and_saving(work, long_tracks, monkeypatch):
    def reporter(guard):
        guard.watch.next_report = -1  # at once
        return lib.gwpy_progress(), guard.watch

    monkeypatch.setattr(Interruptible, "reporter", property(reporter))
    monkeypatch.setattr(Interruptible, "_report", lambda *_: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        work(long_tracks)
    assert os.listdir() == ["long.csv"]
