"""The figures of replay.html against the tables of the same run."""

import json
import math

from replay_page import PLOT, ReplayPage

# m. A rounding to two decimals, after two positions were rounded to a millimetre.
DISTANCE = 0.0066
PAIR = """
domain: {box: [500000, 5700000, 500010, 5700006]}
walkers:
  - {start: [500002, 5700003], goal: [500008, 5700003.1]}
  - {start: [500008, 5700003.2], goal: [500002, 5700003]}
frame_interval: 0.5
"""


def position(row):
    return float(row["x"]), float(row["y"])


class Figures(ReplayPage):
    def summary(self, output="out"):
        return json.loads((self.folder / output / "summary.json").read_text())

    def assert_agrees_with_run(self, walkers, output="out"):
        """At the clock's time, which is that of a frame."""
        time = self.clock()
        frame = [row for row in self.rows(output=output) if abs(float(row["t"]) - time) < 0.006]
        table = self.rows("walkers.csv", output)
        for walker in walkers:
            self.find(walker)
            shown, facts = self.figures(), table[int(walker) - 1]
            (row,) = (each for each in frame if each["id"] == walker)
            others = (position(each) for each in frame if each is not row)
            nearest = min(math.dist(position(row), other) for other in others)
            self.assert_shows(shown["Frame at"], row["t"])
            self.assert_shows(shown["Position"], *position(row), delta=DISTANCE)
            self.assert_shows(shown["Speed"], math.hypot(float(row["vx"]), float(row["vy"])))
            self.assert_shows(shown["Nearest centre"], nearest, delta=DISTANCE)
            self.assert_shows(shown["Preferred speed"], facts["speed"])
            self.assert_shows(shown["Whole path"], facts["path_length"])
            if "Arrives at" in shown:
                self.assert_shows(
                    shown["Arrives at"], float(facts["delay"]) + float(facts["travel_time"])
                )

    def assert_has_closest_approach(self, metrics, suffix=""):
        (text,) = (e for e in self.events() if e.startswith("Closest") and e.endswith(suffix))
        self.assert_shows(text, metrics["min_distance"], metrics["min_distance_time"])
        self.assertIn("walkers {} and {}".format(*metrics["min_distance_walkers"]), text)

    def test_each_kind_of_model(self):
        near = PAIR.replace("50000", "").replace("570000", "").replace("500010", "10")
        for model, text in (
            ("sfm", PAIR),
            ("fp-nash", PAIR),
            ("closed-loop", PAIR),
            ("cnm", near),
            ("mean-field", near + "mean-field: {cell_size: 0.5}"),
        ):
            with self.subTest(model):
                self.show(text, "run", "room.yaml", "--model", model)
                self.browser.press("ArrowRight", "ArrowRight", "ArrowRight")
                self.assert_agrees_with_run(["1", "2"])
                is_game = model in ("fp-nash", "closed-loop")
                self.assertEqual("Arrives at" in self.figures(), not is_game)
                self.assert_has_closest_approach(self.summary()["metrics"])

    def test_a_comparison(self):
        self.show(PAIR, "compare", "room.yaml", "--models", "orca,sfm", at=2)
        self.browser.click("figure:nth-child(2) canvas")
        self.giveway("run", "room.yaml", "--model", "sfm", "--no-plot", output="sfm")
        self.assert_agrees_with_run(["2"], "sfm")
        self.assertEqual(self.selected(), "Walker 2 in sfm")
        for run in self.summary()["runs"]:
            self.assert_has_closest_approach(run["metrics"], run["model"])

    def test_a_crowd_that_is_thinned_in_walkers(self):
        crowd = "walkers: [{count: 10002, area: [0, 0, 150, 150], goal: [900, 0]}]"
        self.show(f"{crowd}\ntime_limit: 0.2\nmodel: orca", "run", "room.yaml", at=0.1)
        self.assertEqual(self.browser.text(".present"), "5001 shown")
        self.assertEqual(self.browser.text(".thinned"), "Thinned to one walker in 2.")
        self.assert_agrees_with_run(["1", "3", "5", "4097", "9999", "10001"])
        self.assert_has_closest_approach(self.summary()["metrics"])
        self.find("2")
        self.assertEqual(self.browser.text("#answer"), "2 is not among the walkers shown.")

    def test_a_recording_that_is_thinned_in_walkers_and_frames(self):
        """Person 2k + 1 stands 0.45 m from person 2k, who alone is shown. Person 0 sways, so that
        its speed is not that between the kept frames. The last frame is kept although it is odd."""
        sway = [f"0,{k},{-5 - 0.1 * (k % 2) - k / 100:.2f},0\n" for k in range(322)]
        lines = [f"{k},FRAME,{k // 2 * 3},{k % 2 * 0.45}\n" for k in range(1, 10002)]
        everyone, kept = "".join(lines), "".join(lines[1::2])
        frames = (
            (everyone if k in (100, 321) else kept).replace("FRAME", f"{k}") for k in range(322)
        )
        self.show("id,frame,x,y\n" + "".join([*sway, *frames]), *PLOT, name="a.csv", at=10)
        note = "Thinned to one walker in 2 and one frame in 2."
        self.assertEqual(self.browser.text(".thinned"), note)
        self.assertEqual(self.browser.text("#clock"), "10.00 / 32.10 s")
        self.find("8")
        for key, nearest in ("+", "0.45 m"), ("ArrowRight", "3.00 m"), ("End", "0.45 m"):
            self.browser.press(key)
            self.assertEqual(self.figures()["Nearest centre"], nearest)
        self.find("0")
        # The last row's speed looks back five rows: 0.1 m of sway and 0.05 m of drift in 0.5 s.
        self.assertEqual(self.figures()["Speed"], "0.30 m/s")
        self.assertEqual(self.figures()["Position"], "-8.31, 0.00 m")

    def test_a_recording_against_its_metrics(self):
        """Its positions are noisy and in UTM, and it starts at t = 100 s."""
        rows = (
            f"{name},{1000 + k},{5e5 + way * (k / 10 - 2) + 0.08 * (k % 2)},{57e5 + y}\n"
            for name, way, y in (("ann", 1, 0), ("bob", -1, 0.6), ("cy", 0.5, 2))
            for k in range(40)
        )
        self.show("id,frame,x,y\n" + "".join(rows), *PLOT, name="a.csv", at=1.23)
        self.assertIn(
            "no walls", self.browser.value("document.querySelector('figcaption').innerText")
        )
        self.giveway("metrics", *PLOT[1:], "--no-plot", output="m")
        frame = [row for row in self.rows("rows.csv", "m") if row["frame"] == "1012"]
        for row, person in zip(frame, self.rows("people.csv", "m"), strict=True):
            self.find(row["id"])
            shown = self.figures()
            self.assert_shows(shown["Frame at"], 1.2, row["t"])
            self.assert_shows(shown["Position"], *position(row), delta=DISTANCE)
            self.assert_shows(shown["Speed"], row["speed"])
            self.assert_shows(shown["Nearest centre"], row["nearest_distance"], delta=DISTANCE)
            self.assert_shows(shown["Whole path"], person["path_length"])
        summary = self.summary("m")
        metrics = summary.get("metrics", summary)
        time = metrics["min_distance_time"]
        self.assert_shows(self.events()[0], metrics["min_distance"], time - 100, time)
        self.assertIn("ann and bob", self.events()[0])

    def test_the_time_line_marks_the_events(self):
        room = """
        domain: {box: [0, 0, 10, 6]}
        exits: {"<west>": "LINESTRING (0 2, 0 4)", east: "LINESTRING (10 2, 10 4)"}
        walkers: [{count: 8, area: [1, 1, 9, 5], goal: ["<west>", east]}]
        model: cfsm
        """
        self.show(room, "run", "room.yaml")
        summary, out = self.summary(), self.rows("evacuation.csv")
        events = dict(text.split("\n") for text in self.events())
        self.assert_shows(events["First arrival"], out[0]["t"])
        self.assert_shows(events["Last arrival"], summary["metrics"]["evacuation_time"])
        for each in summary["exits"]:
            self.assert_shows(events[f"Last out by {each['name']}"], each["last_time"])
        self.browser.click("#marks .first")
        self.assert_shows(f"{self.clock():.2f}", out[0]["t"])
        self.assertEqual(self.selected(), f"Walker {out[0]['id']}")
        knob = self.browser.pixel_on("#scrub", self.clock() / summary["metrics"]["duration"])
        self.assertAlmostEqual(self.browser.pixel_on("#marks .first")[0], knob[0], delta=9)
        self.browser.press("Home")
        for text in events.values():
            self.browser.press("e")
            self.assert_shows(text, self.clock())

    def test_a_stuck_walker_is_an_event(self):
        self.show("", "run", "pavement-pair", "--set", "orca.zero_speed=false")
        (stuck,) = self.summary()["simulation"]["stuck"]
        (text,) = (event for event in self.events() if event.startswith("Stuck"))
        self.assert_shows(text, stuck["since"])
