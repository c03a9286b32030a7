"""A test with a browser and an empty folder. GIVEWAY names the program."""

import atexit
import csv
import functools
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from browser import DESKTOP, Browser


@functools.cache
def shared_browser():
    browser = Browser()
    atexit.register(browser.close)
    return browser


class Page(unittest.TestCase):
    def setUp(self):
        self.browser = shared_browser()
        self.browser.use(DESKTOP)
        self.browser.events = []
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tearDown(self):
        self.assertEqual(self.browser.troubles(), [])

    def giveway(self, *words, output="out"):
        command = [os.environ["GIVEWAY"], *words, "-q", "-o", output]
        done = subprocess.run(command, cwd=self.folder, check=False, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)

    def rows(self, name="trajectories.csv", output="out"):
        with (self.folder / output / name).open() as file:
            return list(csv.DictReader(file))
