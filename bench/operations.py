"""Counts the floating-point operations of a run, and samples its time, by source file.

Callgrind counts how often each instruction runs, and the disassembly says how many operations it
does. Valgrind has no AVX-512, so the counts are those of the AVX2 kernels, which have the same
source. The times come from perf, with the kernels that the program picks by itself. This needs
x86-64 Linux, binutils, Valgrind and perf.
"""

import bisect
import functools
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

# Comparisons, minima, selections and conversions are not counted.
ARITHMETIC = re.compile(
    r"\s*(?P<address>[0-9a-f]+):\s+v?(?:(?P<fused>fn?m(?:add|sub)\d+)|add|sub|mul|div|sqrt)"
    r"(?P<packing>[sp])(?P<precision>[sd])\s+(?P<operands>.*)"
)
VARIANT = re.compile(r"_(plain|avx2|avx512)$")
LOAD_ADDRESS = 0x555555554000  # of a position-independent program, without address randomisation
SAMPLE_S = 1e-4


def output_of(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout


@functools.cache
def functions(program: Path) -> list[tuple[int, int, str]]:
    """The start, the end and the owner of each. That is the file if it is static, else its name."""
    found, file = [], ""
    for line in output_of("readelf", "--syms", "--wide", program).splitlines():
        match line.split():
            case [_, _, _, "FILE", *_, name]:
                file = name
            case [_, start, size, "FUNC", binding, *_, name]:
                is_static = binding == "LOCAL" and not name.startswith("gw_")
                owner = file if is_static else VARIANT.sub("", name)
                found.append((int(start, 16), int(start, 16) + int(size, 0), owner))
    return sorted(found)


def owner_of(program: Path, address: int) -> str:
    _, end, owner = functions(program)[bisect.bisect(functions(program), (address + 1,)) - 1]
    return owner if address < end else "other"


@functools.cache
def operations_per_instruction(program: Path) -> dict[int, float]:
    """One in single precision counts half, since the core can do twice as many of those."""
    weights = {}
    for line in output_of("objdump", "--disassemble", "--no-show-raw-insn", program).splitlines():
        if found := ARITHMETIC.match(line):
            if found["packing"] == "p":
                doubles = 4.0 if "%ymm" in found["operands"] else 2.0
            else:
                doubles = 1.0 if found["precision"] == "d" else 0.5
            weights[int(found["address"], 16)] = doubles * (2 if found["fused"] else 1)
    return weights


def executions(profile: Path, program: Path) -> Iterator[tuple[int, int]]:
    """The addresses and counts of the program's own instructions, from Callgrind's file."""
    in_program = follows_call = False
    for line in profile.read_text().splitlines():
        if line.startswith("ob="):
            in_program = line == f"ob={program}"
        elif line.startswith("0x") and in_program and not follows_call:
            address, count = line.split()
            yield int(address, 16), int(count)
        follows_call = line.startswith("calls=")  # the next line has the cost of the callee


def count_operations(program: Path, arguments: list[str]) -> dict[str, float]:
    options = "--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"
    weights = operations_per_instruction(program)
    totals: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder, "profile")
        target = f"--callgrind-out-file={profile}"
        output_of("valgrind", "--tool=callgrind", *options, target, program, *arguments)
        for address, count in executions(profile, program):
            if address in weights:
                owner = owner_of(program, address)
                totals[owner] = totals.get(owner, 0) + count * weights[address]
    return totals


def sample_seconds(program: Path, arguments: list[str], repeats: int) -> dict[str, float]:
    """The mean over the repeats. Time outside the program belongs to the library's name."""
    samples: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "samples")
        record = "perf", "record", "-e", "cpu-clock", "-c", round(SAMPLE_S * 1e9), "-o", data
        loop = "sh", "-c", f'for _ in $(seq {repeats}); do "$@" || exit; done', "sh"
        output_of(*record, "setarch", "--addr-no-randomize", *loop, program, *arguments)
        script = "perf", "script", "-i", data, "--comms", program.name, "--fields", "ip,dso"
        for line in output_of(*script).splitlines():
            address, place = line.split(maxsplit=1)
            if place == f"({program})":
                samples[owner_of(program, int(address, 16) - LOAD_ADDRESS)] += 1
            else:
                samples[Path(place.strip("()")).name] += 1
    return {owner: count * SAMPLE_S / repeats for owner, count in samples.items()}
