"""Runs the tests of this folder, and counts them as Check does."""

import sys
import unittest
from pathlib import Path

from browser import find_chromium

if not find_chromium():
    print("Skipped: install chromium, or set GIVEWAY_CHROMIUM.")
    sys.exit(77)
found = unittest.TextTestRunner().run(unittest.TestLoader().discover(str(Path(__file__).parent)))
failures, errors = len(found.failures), len(found.errors)
passed = 100 * (found.testsRun - failures - errors) // found.testsRun
print(f"{passed}%: Checks: {found.testsRun}, Failures: {failures}, Errors: {errors}")
sys.exit(not found.wasSuccessful())
