"""The examples of docs/python-objects.md give what its comments say."""

import re
from pathlib import Path

import numpy as np
import pytest


@pytest.mark.filterwarnings("ignore:.*only be probed")
def test_the_examples_run():
    page = (Path(__file__).parents[2] / "docs/python-objects.md").read_text(encoding="utf-8")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(block, names)
    assert names["mean"] == pytest.approx(np.exp(-1), abs=1e-3)
    assert names["hjb"].value[200] == pytest.approx(2.02**2 / 4)
    assert names["ours"].value == pytest.approx(names["theirs"].fun, rel=1e-4)
    assert names["result"].succeeded
