"""Time and memory on ever larger and on hostile input. Each run is a process of its own.

usage: python -m tests.bench.scale
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.bench.samples import modern_entry

COMMAND = [sys.executable, "-m", "bibcomb"]
HOSTILE = {
    "15,000 unclosed braces in one value": "@a{k, t = " + "{" * 15_000,
    "15,000 entries with an unclosed brace": "".join(f"@a{{k{i}, t = {{x\n" for i in range(15_000)),
    "15,000 entries with an unclosed quote": "".join(f'@a{{k{i}, t = "x\n' for i in range(15_000)),
    "15,000 unclosed @comments": "@comment{x\n" * 15_000,
    "50,000 stray @": "@ " * 50_000 + "\n\n",
    "5 MB of blanks": "@a{k," + " " * 5_000_000 + "t = 1}",
    "a number of 100,000 digits": "@a{k, t = " + "9" * 100_000 + "}",
}


def python(program, *arguments):
    return [sys.executable, "-c", f"import sys, bibcomb; {program}", *arguments]


def cost(command):
    """Processor seconds and peak megabytes."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{command} ended with {process.returncode}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write_library(path, megabytes):
    chance, number = random.Random(1), 0
    with open(path, "wb") as stream:
        while stream.tell() < megabytes * 1e6:
            stream.write(modern_entry(number := number + 1, chance).encode())


def main(folder):
    small, large, other = (Path(folder, f"{name}.bib") for name in ("small", "large", "other"))
    write_library(small, 11.5)
    write_library(large, 115)
    works = {
        "iter_records": python("sum(1 for _ in bibcomb.iter_records(sys.argv[1]))"),
        "convert --to jsonl": [*COMMAND, "convert", "--to", "jsonl"],
        "load": python("bibcomb.load(sys.argv[1])"),
        **{name: [*COMMAND, name] for name in ("check", "compare", "format")},
    }
    for name, command in works.items():
        (short, _), (long, peak) = (cost([*command, path]) for path in (small, large))
        print(f"{name:<20}115 MB: {long:5.1f} s, {long / short:4.1f} times 11.5 MB; {peak:.0f} MB")
    reading = "bibcomb.load(sys.argv[1], dialect=sys.argv[2], errors='collect')"
    for name, text in HOSTILE.items():
        other.write_text(text)
        costs = {d: cost(python(reading, other, d)) for d in ("bibtex", "biber", "lenient")}
        shown = "  ".join(f"{dialect} {seconds:.1f} s" for dialect, (seconds, _) in costs.items())
        print(f"{name:<40}{shown}; at most {max(peak for _, peak in costs.values()):.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
