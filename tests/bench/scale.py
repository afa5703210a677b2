"""Time and memory on ever larger and on hostile input. Each run is a process of its own.

usage: python -m tests.bench.scale [--only size|hostile] [--against COMMIT]
"""

import argparse
import compileall
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import bibcomb
import bibcomb_dialects
from tests.bench.samples import modern_entry

COMMAND = [sys.executable, "-m", "bibcomb"]
ROUNDS = 3
HOSTILE = {
    "15,000 unclosed braces in one value": "@a{k, t = " + "{" * 15_000,
    "15,000 entries with an unclosed brace": "".join(f"@a{{k{i}, t = {{x\n" for i in range(15_000)),
    "15,000 entries with an unclosed quote": "".join(f'@a{{k{i}, t = "x\n' for i in range(15_000)),
    "15,000 unclosed @comments": "@comment{x\n" * 15_000,
    "50,000 stray @": "@ " * 50_000 + "\n\n",
    "5 MB of blanks": "@a{k," + " " * 5_000_000 + "t = 1}",
    "a number of 100,000 digits": "@a{k, t = " + "9" * 100_000 + "}",
}


def compile_bytecode():
    """As an installation has it."""
    for package in (bibcomb, bibcomb_dialects):
        compileall.compile_dir(package.__path__[0], quiet=1)


def python(program, *arguments):
    return [sys.executable, "-c", f"import sys, bibcomb; {program}", *arguments]


def cost(command, accepted=(0, 1), folder=None):
    """Processor seconds and peak megabytes."""
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=folder
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in accepted:
        raise SystemExit(f"{command} ended with {process.returncode}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write_library(path, megabytes):
    chance, number = random.Random(1), 0
    with open(path, "wb") as stream:
        while stream.tell() < megabytes * 1e6:
            stream.write(modern_entry(number := number + 1, chance).encode())


def size(folder):
    small, large = Path(folder, "small.bib"), Path(folder, "large.bib")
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


def check_out(commit, folder):
    """A folder in which Python imports bibcomb as it was at that commit."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", commit, "bibcomb", "dialects"])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    (folder / "dialects").rename(folder / "bibcomb_dialects")
    compileall.compile_dir(folder, quiet=1)
    return folder


def hostile(folder, commit):
    path = Path(folder, "hostile.bib")
    versions = [None, check_out(commit, Path(folder, "old"))] if commit else [None]
    reading = "bibcomb.load(sys.argv[1], dialect=sys.argv[2], errors='collect')"
    for name, text in HOSTILE.items():
        path.write_text(text)
        shown, peaks = [], []
        for dialect in ("bibtex", "biber", "lenient"):
            command = python(reading, path, dialect)
            rounds = [[cost(command, folder=each) for each in versions] for _ in range(ROUNDS)]
            (seconds, peak), *old = map(min, zip(*rounds, strict=True))
            gain = f" ({old[0][0] / seconds:.1f}x)" if old else ""
            shown.append(f"{dialect} {seconds:.1f} s{gain}")
            peaks.append(peak)
        print(f"{name:<40}{'  '.join(shown)}; at most {max(peaks):.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["size", "hostile"])
    parser.add_argument("--against", metavar="COMMIT", help="also the gain on hostile input")
    arguments = parser.parse_args()
    compile_bytecode()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.only != "hostile":
            size(folder)
        if arguments.only != "size":
            hostile(folder, arguments.against)


if __name__ == "__main__":
    main()
