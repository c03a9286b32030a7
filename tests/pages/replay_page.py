"""A test that opens a replay, and reads it as a user would."""

import re

from page import Page

ROOM = """
domain: {box: [0, 0, 10, 6], obstacles: [[[4, 4], [6, 4], [6, 5], [4, 5]]]}
walkers:
  - {start: [1, 2], goal: [9, 2], speed: 1, radius: 0.3}
  - {start: [9, 3], goal: [5, 3], speed: 1.4, radius: 0.3, delay: 1}
model: orca
"""
PLOT = "plot", "a.csv", "--fps", "10", "--unit", "m"
BLUE, WHITE, WALL = [0, 114, 178], [255, 255, 255], [224, 224, 224]


class ReplayPage(Page):
    def show(self, text, *words, name="room.yaml", at=0):
        (self.folder / name).write_text(text)
        self.giveway(*words)
        self.browser.open(self.folder / "out/replay.html", f"#t={at}")

    def clock(self):
        return float(self.browser.text("#clock").split()[0])

    def place(self, x, y, box=(10, 6), zoom=1):
        """The pixel of a place in a room from the origin, whose margin is 2 % of its diagonal."""
        frame = self.browser.frame("canvas")
        margin = 0.04 * (box[0] ** 2 + box[1] ** 2) ** 0.5
        scale = zoom * min(frame["width"] / (box[0] + margin), frame["height"] / (box[1] + margin))
        return (
            frame["x"] + frame["width"] / 2 + scale * (x - box[0] / 2),
            frame["y"] + frame["height"] / 2 - scale * (y - box[1] / 2),
        )

    def colour(self, pixel):
        frame = self.browser.frame("canvas")
        x, y = pixel[0] - frame["x"], pixel[1] - frame["y"]
        context = "document.querySelector('canvas').getContext('2d')"
        at = f"{x} * devicePixelRatio, {y} * devicePixelRatio"
        return self.browser.value(f"[...{context}.getImageData({at}, 1, 1).data].slice(0, 3)")

    def tip(self, pixel):
        self.browser.mouse("mouseMoved", *pixel)
        return self.browser.text("#tip") if self.browser.frame("#tip")["width"] else None

    def selected(self):
        return self.browser.text("#name")

    def find(self, walker):
        self.browser.press("/", *walker, "Enter")

    def figures(self):
        cells = "[...document.querySelectorAll('#figures > *')].map(cell => cell.textContent)"
        texts = self.browser.value(cells)
        return dict(zip(texts[::2], texts[1::2], strict=True))

    def events(self):
        return self.browser.value(
            "[...document.querySelectorAll('#events button > :last-child')].map(e => e.innerText)"
        )

    def assert_shows(self, text, *values, delta=0.0051):
        """The text's decimal numbers are these values, rounded to two decimals."""
        shown = [float(number) for number in re.findall(r"-?\d+\.\d+", text)]
        self.assertEqual(len(shown), len(values), text)
        for number, value in zip(shown, values, strict=True):
            self.assertAlmostEqual(number, float(value), delta=delta, msg=text)
