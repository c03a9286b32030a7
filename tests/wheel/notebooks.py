"""Executes the notebooks that are named, in the current folder, and leaves their results there."""

import sys
from pathlib import Path

import nbclient
import nbformat

for path in map(Path, sys.argv[1:]):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), f"clear the outputs of {path}"
    nbclient.execute(notebook, timeout=120)
    nbformat.write(notebook, path.name)
    print(f"{path.name} runs.")
