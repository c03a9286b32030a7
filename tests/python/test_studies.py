"""Each study, with Python's values going in and coming out."""

import multiprocessing
import os
import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import giveway
from giveway import _progress

PNG = b"\x89PNG"


def test_a_run_has_the_tables_of_the_command_and_writes_nothing(command):
    result = giveway.run("corridor", "orca", {"walkers.1.speed": np.float32(1.5)}, seed=3)
    assert os.listdir() == []
    arguments = "run corridor --model orca --set walkers.1.speed=1.5 --seed 3"
    _, folder = command(*arguments.split())
    assert set(result.tables) == {path.stem for path in folder.glob("*.csv")}
    for name, table in result.tables.items():
        expected = pd.read_csv(folder / f"{name}.csv")
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=0, atol=1e-9)
    assert result.trajectories.dtypes["frame"] == np.int64


def test_numpy_values_tuples_and_tables_go_into_a_scenario():
    walkers = pd.DataFrame(
        {
            "start": [np.array([0, 0]), (0, 2)],
            "goal": [(4, 0), range(2, 4)],
            "speed": [np.int64(2), None],
        }
    )
    scenario = giveway.Scenario({"walkers": walkers, "seed": np.uint8(7), "x": np.bool_(False)})
    assert scenario.to_dict() == {
        "walkers": [
            {"start": [0, 0], "goal": [4, 0], "speed": 2},
            {"start": [0, 2], "goal": [2, 3]},
        ],
        "seed": 7,
        "x": False,
    }


@pytest.mark.parametrize("value", ["null", 'a: "b" #\\\n\x85\u2028é😀', 0.1 + 0.2, 1e300, [], {}])
def test_values_reach_the_library_unchanged(value):
    assert giveway.Scenario({"a": value}).set("b", value).to_dict() == {"a": value, "b": value}


def test_set_leaves_the_scenario_as_it_was(walk):
    scenario = giveway.Scenario(walk)
    far = giveway.run(scenario, set={"walkers.1.goal": "[8, 0]"})
    assert far.trajectories["x"].max() > 7
    assert scenario.to_dict() == walk


def test_a_shapely_room_is_walked_round_and_measured():
    geometry = pytest.importorskip("shapely.geometry")
    room = geometry.box(0, 0, 6, 4).difference(geometry.box(2, 0, 3, 3))
    walker = {"start": geometry.Point(1, 1), "goal": geometry.Point(5, 1)}
    result = giveway.run({"domain": room, "walkers": [walker]}, "orca")
    assert result.status == "arrived"
    assert result.trajectories["y"].max() > 3
    gate = geometry.LineString([(2.5, 3), (2.5, 4)])
    assert giveway.metrics(result, line=gate).summary["crossings"] == 1


def test_a_mistake_in_a_dict_is_named_by_its_key(walk):
    walk["walkers"].append({"start": [1, 1], "goal": [3, 1], "radius": -1})
    with pytest.raises(giveway.InputError, match="^scenario: walkers.2.radius: ") as caught:
        giveway.run(walk)
    assert (caught.value.key, caught.value.line) == ("walkers.2.radius", None)


def test_a_warning_points_to_the_call_and_the_key(walk):
    walk["walkers"].append({"start": [0.1, 0], "goal": [3, 1]})
    with pytest.warns(giveway.GivewayWarning, match="scenario: walkers.2: .*overlap") as caught:
        result = giveway.run(walk)
    assert caught[0].filename == __file__
    assert [str(each.message) for each in caught] == result.summary["warnings"]


def holds_itself():
    items = []
    items.append(items)
    return {"walkers": items}


@pytest.mark.parametrize(
    ("misuse", "kind", "words"),
    [
        (lambda: giveway.run(None), TypeError, "a dict, a path or a name"),
        (lambda: giveway.run("huber-153"), ValueError, "huber-135"),
        (lambda: giveway.run(Path("none.yaml")), OSError, "none.yaml"),
        (lambda: giveway.run("huber\0"), ValueError, "zero byte"),
        (lambda: giveway.run({"seed": object()}), TypeError, "seed"),
        (lambda: giveway.run(holds_itself()), ValueError, "itself"),
        (lambda: giveway.run(giveway.Problem("rotating")), TypeError, "Problem"),
        (lambda: giveway.run("huber-135", set=["a=1"]), TypeError, "dict"),
        (lambda: giveway.run("huber-135", sed=1), ValueError, "seed"),
        (lambda: giveway.run("huber-135", threads=-1), ValueError, "threads"),
        (lambda: giveway.run("huber-135", threads=1.5), TypeError, "integer"),
        (lambda: giveway.run("huber-135", formats="txt"), ValueError, "folder"),
        (lambda: giveway.run("huber-135", set={"fp-nash.rho": np.nan}), ValueError, "rho"),
        (lambda: giveway.solve("rotating", cells=10**5), MemoryError, "GB"),
        (lambda: giveway.parameters("orka"), ValueError, "orca"),
        (lambda: giveway.merge([]), ValueError, "folder"),
        (lambda: giveway.score([]), ValueError, "trial"),
    ],
)
def test_misuse_raises(misuse, kind, words):
    with pytest.raises(kind, match=words):
        misuse()


def test_solve_gives_the_closed_form():
    result = giveway.solve("ornstein-uhlenbeck", cells=400)
    x = np.linspace(-3.99, 3.99, 400)
    variance = 0.25 - 0.16 * np.exp(-2)
    exact = np.exp(-((x - 1.5 / np.e) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    np.testing.assert_allclose(result["final"], exact, atol=1e-3)
    with pytest.raises(AttributeError, match="it has .*final"):
        _ = result.trajectories


def test_converge_measures_the_orders_of_two_schemes():
    table = giveway.converge("ornstein-uhlenbeck", ["upwind", "central"], levels=4)["convergence"]
    order = next(name for name in table if "order" in name)
    last = table.groupby("scheme")[order].last()
    assert last.to_dict() == pytest.approx({"upwind": 1, "central": 2}, abs=0.2)


def test_converge_takes_a_game():
    table = giveway.converge("huber-135", "central", levels=2)["convergence"]
    assert list(table["scheme"]) == ["central"] * 2


def test_compare_sets_a_recording_beside_the_models(walk):
    table = giveway.compare(walk, ["sfm", "orca"], tracks=giveway.run(walk))["results"]
    assert sorted(table["model"]) == ["orca", "recorded", "sfm"]


def test_shards_of_a_sweep_merge_into_the_whole(walk):
    vary = {"walkers.1.speed": np.array([1, 2]), "walkers.1.goal": [(4, 0), (0, 8)]}
    whole = giveway.sweep(walk, vary)["results"]
    np.testing.assert_allclose(sorted(whole["metrics.mean_travel_time"]), [2, 4, 4, 8], atol=0.3)
    assert set(whole["walkers.1.goal"]) == {"[4,0]", "[0,8]"}
    for number in (1, 2):
        giveway.sweep(walk, vary, shard=(number, 2), folder=f"part{number}", plots=False)
    merged = giveway.merge(Path().glob("part*"))["results"]
    pd.testing.assert_series_equal(
        merged["metrics.mean_travel_time"], whole["metrics.mean_travel_time"]
    )


def test_verify_runs_the_chosen_test():
    result = giveway.verify("orca", only=["R1"], seeds=1)
    assert (result.summary["passed"], result.summary["failed"]) == (1, 0)


@pytest.mark.filterwarnings("ignore::giveway.GivewayWarning")
def test_reproduce_needs_no_folder():
    result = giveway.reproduce("orca", plots=False)
    assert len(result["verdicts"]) == len(result.summary["claims"]) > 0
    assert (result.folder, os.listdir()) == (None, [])


def test_the_catalogue_lists_what_the_studies_take():
    assert {"fp-nash", "orca"} <= giveway.models().keys()
    assert giveway.parameters("sfm")["tau"]["unit"] == "s"
    case = giveway.cases()["rotating"]
    assert case["command"] == "solve"
    assert giveway.Problem(case["text"]).to_dict() == giveway.Problem("rotating").to_dict()


def test_a_picture_is_the_same_whenever_it_is_drawn(walk):
    later = giveway.run(walk)
    assert later._repr_png_()[0].startswith(PNG)
    assert later.picture() == giveway.run(walk, plots=True).picture()
    assert os.listdir() == []
    giveway.run(walk, folder="out")
    assert later.picture().png == Path("out/plot.png").read_bytes()
    assert later.replay().html == Path("out/replay.html").read_text()
    assert later.replay()._repr_html_().count("<") == 2


def test_a_plan_is_drawn_without_walkers():
    plan = giveway.draw({"domain": {"box": np.array([0, 0, 4, 3])}}, window=(-1, -1, 2, 2))
    assert plan.summary["area"] == 12
    assert plan._repr_png_()[0].startswith(PNG)
    assert os.listdir() == []


def test_a_progress_function_follows_and_stops_a_study(walk):
    reports = []
    giveway.sweep(walk, seeds=3, progress=lambda *report: reports.append(report[1:]))
    assert (reports[0], reports[-1]) == ((0, 3), (3, 3))
    with pytest.warns(giveway.GivewayWarning, match="interrupted"):
        assert giveway.run(walk, "sfm", progress=lambda *_: False).status == "interrupted"
    with pytest.raises(ZeroDivisionError):
        giveway.run(walk, "sfm", progress=lambda *_: 1 / 0)


def test_the_bar_appears_late_and_leaves_an_empty_line(capsys, monkeypatch):
    bar = _progress.Bar()
    bar("runs", 1, 4)
    assert capsys.readouterr().err == ""
    later = time.monotonic() + 3
    monkeypatch.setattr(time, "monotonic", lambda: later)
    bar("runs", 1, 4)
    bar.clear()
    _, shown, cleared, _ = capsys.readouterr().err.split("\r")
    assert shown == f"runs: [{'#' * 5:20}] 1 of 4, 3 s"
    assert cleared == " " * len(shown)


def test_threads_share_a_scenario(walk):
    scenario = giveway.Scenario(walk)

    def reach(goal):
        return giveway.run(scenario, set={"walkers.1.goal.1": goal}).trajectories["x"].max()

    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_allclose(list(pool.map(reach, range(2, 22))), range(2, 22), atol=0.3)


def run_with_one_thread(scenario):
    return giveway.run(scenario, threads=1)


def test_scenarios_results_and_errors_cross_a_pool(walk):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply_async(run_with_one_thread, [giveway.Scenario(walk)]).get(60)
        with pytest.raises(giveway.InputError, match="seed"):
            pool.apply_async(run_with_one_thread, [walk | {"seed": -1}]).get(60)
    pd.testing.assert_frame_equal(result.trajectories, giveway.run(walk).trajectories)
    assert result.succeeded and result.tracks.fps == 10
    assert pickle.loads(pickle.dumps(result)).picture().png.startswith(PNG)
