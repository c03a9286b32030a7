"""What replay.html draws, and its clock."""

import html
import math
import xml.dom.minidom

from replay_page import BLUE, PLOT, ROOM, WALL, WHITE, ReplayPage


class Replay(ReplayPage):
    def test_it_shows_what_the_csv_has(self):
        self.show(ROOM, "run", "room.yaml", at=3)
        row = next(row for row in self.rows() if (row["id"], row["frame"]) == ("1", "30"))
        x, y = float(row["x"]), float(row["y"])
        self.assertEqual(self.colour(self.place(x + 0.2, y)), BLUE)
        self.assertEqual(self.colour(self.place(x + 0.4, y)), WHITE)
        self.assertEqual(self.colour(self.place(5, 4.5)), WALL)
        self.assertNotEqual(self.colour(self.place(1.2, 2)), WHITE, "the trail")
        self.assertEqual(self.tip(self.place(x, y)), "Walker 1, 1.00 m/s")
        self.assertIsNone(self.tip(self.place(8, 5)))
        self.assertEqual(self.browser.text(".thinned"), "")

    def test_it_plays_pauses_steps_and_scrubs(self):
        self.show(ROOM, "run", "room.yaml")
        end = float(self.rows()[-1]["t"])
        self.browser.press("ArrowRight")
        self.assertEqual(self.clock(), 0.1)
        self.browser.click("#play")
        self.assertEqual(self.browser.text("#play"), "Pause")
        self.browser.click("#play")
        paused = self.clock()
        self.assertGreater(paused, 0.1)
        self.assertEqual(self.clock(), paused)
        self.browser.click("#scrub", 0.8)
        self.assertAlmostEqual(self.clock(), 0.8 * end, delta=0.02 * end)
        self.assertEqual(self.browser.text(".present"), "1 shown")

    def test_the_speed_scales_the_clock(self):
        self.show(ROOM, "run", "room.yaml")
        self.browser.value("document.getElementById('speed').value = '4'")
        self.browser.value("(state.playing = true, draw(0), draw(100), state.playing = false)")
        self.assertEqual(self.clock(), 0.4)

    def test_it_zooms_and_moves(self):
        self.show(ROOM, "run", "room.yaml")
        self.browser.click("#closer")
        self.assertEqual(self.colour(self.place(4.1, 4.1, zoom=1.5)), WALL)
        self.assertEqual(self.colour(self.place(4.1, 4.1)), WHITE)
        self.browser.click("#fit")
        self.browser.mouse("mouseWheel", *self.place(1, 2), deltaX=0, deltaY=-400)
        self.assertEqual(self.colour(self.place(1.5, 2)), BLUE)
        self.browser.mouse("mousePressed", *self.place(1, 2), button="left", clickCount=1)
        self.browser.mouse("mouseMoved", *self.place(6, 1), button="left", buttons=1)
        self.browser.mouse("mouseReleased", *self.place(6, 1), button="left")
        self.assertEqual(self.colour(self.place(6.5, 1)), BLUE)

    def test_a_game_shows_its_densities(self):
        self.show(ROOM, "run", "huber-135")
        one, two = (self.place(2 - reach, 3, (6, 6)) for reach in (0.5, 1))
        # The opacity follows the root of a Gaussian with a spread of 0.5 m, less two shades.
        opacity = [255 - self.colour(pixel)[0] + 6 for pixel in (one, two)]
        self.assertAlmostEqual(opacity[1] / opacity[0], 0.472, delta=0.03)  # exp(-1 + 1/4)
        # That Gaussian's peak is 1 / (2 pi 0.25) per m^2, and the key tells it from the colour.
        darkest = float(self.browser.text("#density-ticks :last-child"))
        density = darkest * (opacity[0] / 3 / 66) ** 2
        self.assertAlmostEqual(density, math.exp(-0.5) / (2 * math.pi * 0.25), delta=0.03)
        self.browser.click("#densities")
        self.assertEqual(self.colour(one), WHITE)

    def test_a_mean_field_game_shows_the_density_of_its_crowd(self):
        crowd = "{count: 6, area: [1, 1, 4, 5], radius: 0.05, goal: {box: [9, 0, 10, 6]}}"
        room = f"{{domain: {{box: [0, 0, 10, 6]}}, walkers: [{crowd}], model: mean-field}}"
        self.show(room, "run", "room.yaml", at=2)
        # Nobody has left yet, so the shades add up to the whole crowd. Walls and text are grey.
        fractions = self.browser.value("""(canvas => {
            const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
            let sum = 0;
            for (let k = 0; k < data.length; k += 4)
                if (data[k + 2] > data[k]) sum += ((255 - data[k] + 7.5) / 3 / 66) ** 2;
            return sum / devicePixelRatio ** 2;
        })(document.querySelector('canvas'))""")
        pixels_per_metre = self.place(1, 0)[0] - self.place(0, 0)[0]
        darkest = float(self.browser.text("#density-ticks :last-child"))
        self.assertAlmostEqual(darkest * fractions / pixels_per_metre**2, 6, delta=0.4)
        self.assertEqual(self.browser.text("#density-of"), "density of the crowd")

    def test_a_plan_shows_under_the_pointer_or_by_its_key(self):
        self.show(ROOM, "run", "room.yaml", "--model", "nash-crowd", at=2)
        rows = {row["frame"]: row for row in self.rows() if row["id"] == "1"}
        now, later = ((float(rows[k]["x"]), float(rows[k]["y"])) for k in ("20", "30"))
        ahead = self.place(*later)
        self.assertEqual(self.colour(ahead), WHITE)
        self.tip(self.place(*now))
        self.assertNotEqual(self.colour(ahead), WHITE)
        self.assertEqual(self.colour(self.place(later[0], 0.3)), WHITE)
        self.tip(self.place(8, 5))
        self.assertEqual(self.colour(ahead), WHITE)
        self.browser.press("p")
        self.assertNotEqual(self.colour(ahead), WHITE)
        self.browser.click("#plans")
        self.assertEqual(self.colour(ahead), WHITE)
        self.assertEqual(self.browser.text(".thinned"), "")

    def plan(self, walker=0):
        one = f"panels[0].walkers[{walker}]"
        return self.browser.value(f"{one}.plans?.pointsAt(state.time, {one}) ?? []")

    def test_a_lone_walker_plans_to_walk_on_until_it_stops(self):
        walker = "start: [5e5, 7], goal: [6e5, 7], velocity: [1.3, 0], stops: [{at: 2, for: 1}]"
        text = (
            f"{{model: nash-crowd, time_limit: 3, frame_interval: 0.25, walkers: [{{{walker}}}]}}"
        )
        self.show(text, "run", "room.yaml", at=1.3)
        points = self.plan()
        self.assertGreater(len(points), 3)
        for point in points:
            self.assertAlmostEqual(point["x"], 1.3 * (1.3 + point["ahead"]), delta=0.02)
            self.assertAlmostEqual(point["y"], 0, delta=0.01)
        deviations = [point["deviation"] for point in points]
        self.assertEqual(deviations, sorted(deviations))
        self.assertGreater(deviations[-1], deviations[0])
        self.browser.open(self.folder / "out/replay.html", "#t=2.6")
        self.assertEqual(self.plan(), [])

    def test_too_many_plans_are_thinned(self):
        """1,000 walkers in 45 frames have more than 40,000 plans, and in 22 frames fewer."""
        crowd = (
            "walkers: [{count: 1000, area: [0, 0, 150, 150], goal: [900, 0]}]\nmodel: nash-crowd"
        )
        for interval, note, kept in ((0.02, "frame", [1, 1]), (0.3, "walker", [1, 0])):
            times = f"frame_interval: {interval}\ntime_limit: {45 * interval}\n"
            self.show(times + crowd, "run", "room.yaml", at=0.7)
            self.assertEqual(self.browser.text(".thinned"), f"Plans thinned to one {note} in 2.")
            self.assertEqual([int(bool(self.plan(walker))) for walker in (998, 999)], kept)

    def test_a_model_without_plans_offers_none(self):
        self.show(ROOM, "run", "room.yaml", at=2)
        self.browser.press("p")
        self.assertEqual(self.browser.frame("#plan-choice")["width"], 0)
        self.assertEqual(self.browser.frame("#plan-help")["width"], 0)
        self.assertFalse(self.browser.value("document.getElementById('plans').checked"))

    def test_a_map_has_its_walls_and_runs_downwards(self):
        self.show('domain: {drawing: "a.#\\n..A"}', "run", "room.yaml")
        self.assertEqual(self.colour(self.place(2.5, 1.5, (3, 2))), [200, 200, 200])
        self.browser.click_at(*self.place(0.5, 1.5, (3, 2)))
        self.assertEqual(self.figures()["Position"], "0.00, 0.00 m")

    def test_models_share_one_clock(self):
        self.show(ROOM, "compare", "room.yaml", "--models", "orca,sfm,cnm", at=2)
        captions = "[...document.querySelectorAll('figcaption')].map(each => each.innerText)"
        self.assertEqual(
            [text.strip() for text in self.browser.value(captions)],
            [f"{model}: arrived 2 shown" for model in ("orca", "sfm", "cnm")],
        )
        self.browser.click("#scrub", 0.8)
        self.assertTrue(all("1 shown" in text for text in self.browser.value(captions)))

    def test_five_thousand_walkers_are_not_thinned(self):
        crowd = "time_limit: 0.3\nwalkers: [{count: 5000, area: [0, 0, 150, 150], goal: [900, 0]}]"
        self.show(crowd, "run", "room.yaml", "--model", "orca")
        self.assertEqual(self.browser.text(".present"), "5000 shown")
        self.assertEqual(self.browser.text(".thinned"), "")

    def test_a_whole_trail_stays_after_its_walker_has_arrived(self):
        self.show(ROOM, "run", "room.yaml", at=7)
        self.assertEqual(self.browser.text(".present"), "1 shown")
        self.assertNotEqual(self.colour(self.place(8.7, 3)), WHITE)
        self.browser.value("document.getElementById('trails').focus()")
        self.browser.press("n")  # chooses "none"
        self.assertEqual(self.colour(self.place(8.7, 3)), WHITE)

    def test_a_body_has_an_outline_under_another(self):
        rows = "".join(f"1,{k},{k / 10},3\n2,{k},{k / 10 + 0.2},3\n" for k in range(60))
        self.show("id,frame,x,y\n" + rows, *PLOT, "--domain", "0,0,10,6", name="a.csv", at=5)
        # The rim of the first body passes through the second, whose red is 213.
        x, y = self.place(5 + 0.2 * 0.6, 3 + 0.2 * 0.8)
        self.assertLess(min(self.colour((x + step, y))[0] for step in (-1, 0, 1)), 130)
        self.assertEqual(self.colour(self.place(5.3, 3.1))[0], 213)

    def test_an_exit_is_a_green_line(self):
        self.show(
            ROOM.replace("[9, 2]", "a") + 'exits: {a: "LINESTRING (8 1, 8 2.5)"}',
            "run",
            "room.yaml",
        )
        self.assertEqual(self.colour(self.place(8, 1.2)), [0, 121, 79])
        self.assertIn("An exit", self.browser.value("document.getElementById('key').innerText"))

    def test_a_gap_stays_a_gap(self):
        """The second person's clock is uneven, which makes no gap."""
        rows = [f"a,{10 * k},{1 + k / 10},2\n" for k in range(81) if not 20 < k < 60]
        rows += [f"b,{10 * k + k % 2},{1 + k / 10},4\n" for k in range(81)]
        words = "plot", "a.csv", "--fps", "100", "--unit", "m", "--domain", "0,0,10,6"
        self.show("id,frame,x,y\n" + "".join(rows), *words, name="a.csv", at=4.05)
        self.assertEqual(self.browser.text(".present"), "1 shown")
        self.assertEqual(self.browser.frame(".wallless")["width"], 0)
        self.browser.press("End")
        drawn = [self.colour(self.place(x, 2)) != WHITE for x in (2, 5, 8)]
        self.assertEqual(drawn, [True, False, True])
        self.find("a")
        self.assertEqual(self.colour(self.place(5, 2)), WHITE)
        self.assertEqual(self.browser.value("element('presence').children.length"), 2)
        self.browser.click("#scrub", 0.5)
        self.assertEqual(self.figures()["Present"], "not recorded now")
        self.assertNotIn("Speed", self.figures())
        self.find("b")
        self.assertEqual(self.browser.value("element('presence').children.length"), 1)

    def test_it_works_in_a_sandboxed_frame(self):
        """A notebook embeds it so. The frame keeps its origin only to be read by this test."""
        self.show(ROOM, "run", "room.yaml")
        page = html.escape((self.folder / "out/replay.html").read_text())
        sandbox = "allow-scripts allow-same-origin"
        frame = f'<iframe sandbox="{sandbox}" srcdoc="{page}" height=600 width=900>'
        (self.folder / "notebook.html").write_text(frame + "</iframe>")
        self.browser.open(self.folder / "notebook.html")
        self.browser.click_at(300, 100)
        self.find("2")
        shown = self.browser.value("frames[0].document.getElementById('name').textContent")
        self.assertEqual(shown, "Walker 2")

    def test_names_stay_text(self):
        name = "<img src=x onerror=alert(1)> & <!--<script>'\"]]>"
        person = "</script><b>=1+1\\"
        rows = "".join(f"{person},{k},{5e5 + k / 10},5e6\n" for k in range(11))
        words = "plot", f"{name}.csv", "--fps", "10", "--unit", "m"
        self.show("id,frame,x,y\n" + rows, *words, name=words[1], at=0.5)
        self.assertEqual(self.browser.text("h1"), name)
        self.assertEqual(self.browser.value("document.images.length"), 0)
        self.assertEqual(self.tip(self.place(5, 3)), f"Walker {person}, 1.00 m/s")
        self.find(person)
        self.assertEqual(self.selected(), f"Walker {person}")
        self.assertEqual(self.figures()["Position"], "500000.50, 5000000.00 m")
        drawing = xml.dom.minidom.parse(str(self.folder / "out/plot.svg"))
        self.assertEqual(drawing.getElementsByTagName("script"), [])
