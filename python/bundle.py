"""Puts the libraries that a wheel needs into it, with their licences. It runs on Debian.

Usage: bundle.py WHEEL FOLDER

It edits the policy of the auditwheel beside it, so run it in a virtual environment of its own.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

# The manylinux policy also counts on X11, GLib and Expat, which a small container lacks.
SYSTEM_LIBRARY = re.compile(r"lib(c|m|mvec|dl|rt|pthread|resolv|anl|util|gcc_s|stdc\+\+|z)\.so")
FONT_PACKAGE = "fonts-dejavu-core"
NOTICE = """\
This wheel carries unchanged libraries and a font from these Debian packages. NAME.copyright has
the licence of one, and common-licenses has the texts that those refer to. The sources are at
https://snapshot.debian.org/package/SOURCE/VERSION/.

PACKAGE SOURCE VERSION
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def narrow_policy() -> None:
    path = Path(str(files("auditwheel.policy") / "manylinux-policy.json"))
    policies = json.loads(path.read_text())
    for policy in policies:
        policy["lib_whitelist"] = list(filter(SYSTEM_LIBRARY.match, policy["lib_whitelist"]))
    path.write_text(json.dumps(policies))


def unpack(wheel: Path, folder: Path) -> Path:
    output_of(sys.executable, "-m", "wheel", "unpack", wheel, "--dest", folder)
    return next(folder.iterdir())


def packages_of(libraries: Path) -> list[str]:
    """The Debian packages of all that the libraries in a folder load, beyond the system's."""
    loaded = re.findall(r"(\S+) => (/\S+)", output_of("ldd", *libraries.glob("*.so")))
    paths = {
        str(Path(path).resolve())
        for name, path in loaded
        if not SYSTEM_LIBRARY.match(name) and not name.startswith("libgiveway")
    }
    # dpkg may know a file of /usr/lib as one of /lib.
    owners = output_of("dpkg-query", "--search", *("*" + p.removeprefix("/usr") for p in paths))
    return sorted({line.split(":")[0] for line in owners.splitlines()} | {FONT_PACKAGE})


def add_licences(packages: list[str], folder: Path) -> None:
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    for package in packages:
        shutil.copy(f"/usr/share/doc/{package}/copyright", folder / f"{package}.copyright")
    line = "${Package} ${source:Package} ${source:Version}\n"
    (folder / "README").write_text(NOTICE + output_of("dpkg-query", "-W", "-f", line, *packages))


def main(wheel: Path, destination: Path) -> None:
    narrow_policy()
    with tempfile.TemporaryDirectory() as scratch:
        tree = unpack(wheel, Path(scratch) / "unpacked")
        licences = next(tree.glob("*.dist-info")) / "licenses" / "bundled"
        add_licences(packages_of(tree / "giveway" / "lib"), licences)
        output_of(sys.executable, "-m", "wheel", "pack", tree, "--dest-dir", scratch)
        licensed = Path(scratch) / wheel.name
        output_of(sys.executable, "-m", "auditwheel", "repair", licensed, "-w", destination)


if __name__ == "__main__":
    if sys.prefix == sys.base_prefix or len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
