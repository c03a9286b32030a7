"""Writes the cffi module that declares everything in the given C headers.

Usage: declare.py OUTPUT HEADER...
"""

import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import cffi


def declarations(header: str) -> str:
    """The header without its comments, preprocessor lines and export marks."""
    header = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL).replace("\\\n", "")
    header = re.sub(r"^\s*#.*", "", header, flags=re.MULTILINE)
    return header.replace("GW_API ", "")


def main(output: str, *paths: str) -> None:
    headers = {Path(path).name: Path(path).read_text(encoding="utf-8") for path in paths}
    includes = {name: re.findall(r"#include <giveway/(.*)>", headers[name]) for name in headers}
    ffi = cffi.FFI()
    order = TopologicalSorter(includes).static_order()
    ffi.cdef("\n".join(declarations(headers[name]) for name in order))
    ffi.set_source("giveway._declarations", None)
    ffi.emit_python_code(output)
    Path(output).touch()  # cffi leaves a file alone whose text has not changed


if __name__ == "__main__":
    main(*sys.argv[1:])
