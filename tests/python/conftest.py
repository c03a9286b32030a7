"""Fixtures for all tests of the package."""

import json
import os
import subprocess

import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(tmp_path):
    """Runs the command, and returns its summary and its folder."""

    def run(*arguments):
        folder = tmp_path / "command"
        line = [os.environ.get("GIVEWAY", "giveway"), *map(str, arguments)]
        subprocess.run([*line, "-q", "--no-plot", "-o", folder], check=True)
        return json.loads((folder / "summary.json").read_text()), folder

    return run


@pytest.fixture
def walk():
    """One walker who covers 4 m at 1 m/s."""
    return {"model": "straight-to-goal", "walkers": [{"start": [0, 0], "goal": [4, 0], "speed": 1}]}
