"""Checks an installed wheel, with nothing beside it but what pip brings.

Usage: check.py COMMAND FILE.h5, in an empty folder. COMMAND is that of a usual build.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

SYSTEM = r"(ld-linux.*|lib(c|m|mvec|dl|rt|pthread|resolv|util|gcc_s|stdc\+\+|z))\.so"


def loaded_libraries():
    return set(re.findall(r"/\S+\.so\S*", Path("/proc/self/maps").read_text()))


def run_command(command, folder):
    subprocess.run([command, "run", "huber-135", "--quiet", "-o", folder], check=True)
    summary = json.loads(Path(folder, "summary.json").read_text())
    return summary, Path(folder, "trajectories.csv").read_bytes()


def numbers(summary):
    return {key: summary[key] for key in ("status", "game", "walkers", "metrics")}


def letters(svg):
    return len(set(re.findall(rb'#(glyph[\d-]+)"', svg)))


def main(command, hdf5_file):
    expected, rows = run_command(command, "built")
    Path("no-fonts.conf").write_text("<fontconfig/>")
    os.environ["FONTCONFIG_FILE"] = os.path.abspath("no-fonts.conf")

    summary, installed_rows = run_command(Path(sys.prefix, "bin", "giveway"), "installed")
    assert (numbers(summary), installed_rows) == (numbers(expected), rows)

    import pandas

    before = loaded_libraries()
    import giveway

    assert Path(giveway.__file__).is_relative_to(sys.prefix)
    result = giveway.run("huber-135", folder="python")
    assert numbers(result.summary) == numbers(expected)
    assert Path("python/trajectories.csv").read_bytes() == rows
    assert isinstance(result.trajectories, pandas.DataFrame)
    assert letters(result.picture().svg) == letters(Path("built/plot.svg").read_bytes()) > 20

    assert giveway.solve("double-well", stationary=True, set={"horizon": None}).succeeded  # UMFPACK
    assert list(giveway.Tracks(hdf5_file).to_pandas()["x"]) == [0, 0.125]

    foreign = [
        path
        for path in loaded_libraries() - before
        if not path.startswith((sys.prefix, os.path.dirname(os.__file__)))
        and not re.match(SYSTEM, os.path.basename(path))
    ]
    assert not foreign, f"the wheel loads {foreign}"
    assert any("umfpack-" in path for path in loaded_libraries())
    print("The wheel gives the command's numbers, with its own libraries and font.")


if __name__ == "__main__":
    main(*sys.argv[1:])
