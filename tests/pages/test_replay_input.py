"""replay.html under real keys, clicks, taps and pinches."""

from browser import PHONE, SHIFT
from replay_page import BLUE, ROOM, WALL, WHITE, ReplayPage


class Input(ReplayPage):
    def setUp(self):
        super().setUp()
        self.show(ROOM, "run", "room.yaml", at=1)  # The walkers are at (2, 2) and (9, 3).

    def assert_corner_at(self, x, y):
        """The obstacle's lower left corner, (4, 4), is within 4 pixels of this one."""
        colours = [self.colour((x + right, y - up)) for right, up in ((4, 4), (-4, 4), (4, -4))]
        self.assertEqual(colours, [WALL, WHITE, WHITE])

    def test_a_click_selects_and_the_selection_stays(self):
        rim = self.place(2, 2.3)
        ring = rim[0], rim[1] - 5
        self.assertEqual(self.colour(ring), WHITE)
        self.browser.click_at(*self.place(2, 2))
        self.browser.mouse("mouseMoved", *self.place(8, 5))
        self.assertLess(max(self.colour(ring)), 40)
        self.browser.press("ArrowRight", "End")
        self.assertEqual(self.selected(), "Walker 1")
        self.browser.mouse("mousePressed", *self.place(5, 1), button="left", clickCount=1)
        self.browser.mouse("mouseMoved", *self.place(6, 1), button="left", buttons=1)
        self.browser.mouse("mouseReleased", *self.place(6, 1), button="left")
        self.assertEqual(self.selected(), "Walker 1", "a drag is no click")
        self.browser.click_at(*self.place(3, 1))
        self.assertEqual(self.selected(), "No walker selected")

    def test_keys_select_and_follow(self):
        self.browser.press("Tab")
        self.assertEqual(self.browser.value("document.activeElement.tagName"), "CANVAS")
        outline = self.browser.value("getComputedStyle(document.activeElement).outlineWidth")
        self.assertEqual(outline, "3px")
        for key, modifiers, walker in ("Enter", 0, 1), ("n", 0, 2), ("n", 0, 1), ("N", SHIFT, 2):
            self.browser.press(key, modifiers=modifiers)
            self.assertEqual(self.selected(), f"Walker {walker}")
        self.browser.press("End")
        self.assertEqual(self.figures()["Present"], "has arrived")
        self.find("2")
        self.assertIn("Speed", self.figures(), "the clock goes back to when it is present")
        self.find("33")
        self.assertEqual(self.browser.text("#answer"), "There is no walker 33.")
        self.browser.press("Escape", "Home", "n", "f")
        for _ in range(2):
            self.assertEqual(self.colour(self.place(5, 3.2)), BLUE)
            self.browser.press(*10 * ["ArrowRight"])
        self.browser.press("Escape")
        self.assertEqual(self.selected(), "No walker selected")
        self.browser.press(" ")
        self.assertEqual(self.browser.text("#play"), "Pause")

    def test_keys_pan_and_zoom(self):
        x, y = self.place(4, 4)
        self.browser.press("ArrowRight", "ArrowUp", modifiers=SHIFT)
        self.assert_corner_at(x - 60, y + 60)
        self.browser.press("a", "a", "s", "ArrowDown")
        self.assert_corner_at(x + 60, y - 60)
        self.browser.press("0", "+")
        self.assert_corner_at(*self.place(4, 4, zoom=1.5))
        self.assertEqual(self.clock(), 1)

    def test_a_tap_selects_and_one_finger_pans(self):
        self.browser.use(PHONE)
        x, y = self.place(9, 3.3)
        self.browser.touch([(x, y - 15)], [(x + 3, y - 15)])
        self.assertEqual(self.selected(), "Walker 2")
        self.assertLess(self.browser.frame("#figures")["bottom"], PHONE["height"])
        x, y = self.place(4, 4)
        self.browser.touch([(x, y)], [(x + 20, y - 30)], [(x + 40, y - 60)])
        self.assert_corner_at(x + 40, y - 60)
        self.assertEqual(self.selected(), "Walker 2")
        self.browser.tap("#next")
        self.browser.tap("#follow")
        self.assertEqual(self.colour(self.place(5, 3.22)), BLUE)

    def test_a_tap_right_after_a_quick_drag_counts(self):
        self.browser.use(PHONE)
        x, y = self.place(4, 4)
        for walker in 1, 2, 1:
            self.browser.touch(*([(x + 20 * k, y - 30 * k)] for k in range(4)))
            self.browser.tap("#next")
            self.assertEqual(self.selected(), f"Walker {walker}")

    def test_a_pinch_zooms_about_the_fingers(self):
        """One finger starts on the obstacle's corner, and both keep their places on the map."""
        self.browser.use(PHONE)
        (x, y), (far_x, far_y) = self.place(4, 4), self.place(2, 2)
        spread = [
            [
                (x + 20 * k, y - 10 * k),
                (x + 20 * k + (far_x - x) * (1 + k / 4), y - 10 * k + (far_y - y) * (1 + k / 4)),
            ]
            for k in range(5)
        ]
        self.browser.touch(*spread)
        self.assert_corner_at(*spread[-1][0])
        radius = self.place(0.3, 0)[0] - self.place(0, 0)[0]
        across, down = spread[-1][1]
        self.assertEqual(self.colour((across, down + 1.7 * radius)), BLUE)
        self.assertEqual(self.colour((across, down + 2.3 * radius)), WHITE)
        self.assertEqual(self.selected(), "No walker selected")
        self.browser.touch(*reversed(spread))
        self.assert_corner_at(x, y)
        self.assertEqual(self.browser.value("visualViewport.scale"), 1)

    def test_controls_suit_a_finger_and_have_names(self):
        self.browser.use(PHONE)
        self.assertEqual(self.browser.value("document.documentElement.scrollWidth"), PHONE["width"])
        sizes = self.browser.value(
            "[...document.querySelectorAll('button, select, input, summary')]"
            ".map(each => each.closest('label') ?? each).filter(each => each.offsetWidth)"
            ".map(each => Math.min(each.offsetWidth, each.offsetHeight))"
        )
        self.assertGreater(len(sizes), 12)
        self.assertGreaterEqual(min(sizes), 44)
        roles = "button", "combobox", "slider", "textbox", "application"
        nodes = self.browser.call("Accessibility.getFullAXTree")["nodes"]
        names = [node["name"]["value"] for node in nodes if node["role"]["value"] in roles]
        self.assertGreater(len(names), 12)
        self.assertEqual([name for name in names if len(name) < 3], [])
