"""A test with a browser and an empty folder. GIVEWAY names the program."""

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from browser import Browser


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def tearDown(self):
        self.assertEqual(self.browser.troubles(), [])

    def giveway(self, *words):
        command = [os.environ["GIVEWAY"], *words, "-q", "-o", "out"]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)

    def rows(self, name="trajectories.csv"):
        with (self.folder / "out" / name).open() as file:
            return list(csv.DictReader(file))
