"""Runs the tests of the Python package, and counts them as the C test programs do.

The package must be importable, and GIVEWAY must name the command. Arguments go to pytest.
"""

import importlib.util
import sys
from pathlib import Path

SKIPPED = 77


class Totals:
    def pytest_terminal_summary(self, terminalreporter):
        passed, failed, errors, skipped = (
            terminalreporter.stats.get(kind, [])
            for kind in ("passed", "failed", "error", "skipped")
        )
        for report in skipped:
            print(f"Skipped 1: {report.longrepr[2].removeprefix('Skipped: ')}")
        ran = len(passed) + len(failed) + len(errors)
        print(
            f"{100 * len(passed) // max(ran, 1)}%: Checks: {ran}, "
            f"Failures: {len(failed)}, Errors: {len(errors)}"
        )


def main():
    for module in ("numpy", "pandas", "pytest"):
        if not importlib.util.find_spec(module):
            print(f"Skipped 1: the Python package, since python3-{module} is missing.")
            return SKIPPED
    import pytest

    arguments = sys.argv[1:] or [str(Path(__file__).parent)]
    return pytest.main(["-q", "-p", "no:cacheprovider", *arguments], plugins=[Totals()])


if __name__ == "__main__":
    sys.exit(main())
