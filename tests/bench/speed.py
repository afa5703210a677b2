"""bibcomb beside other libraries, in one process, on the same work. Prints ratios.

usage: python -m tests.bench.speed [--rounds N] [--only ROW ...] [FILE.bib ...]

Needs the `bench` extra. Without files it reads TeX Live's tugboat.bib and a generated file of
another shape. Contenders take turns, and each one's best round counts.
"""

import argparse
import gc
import logging
import random
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import bibtexparser
import citerra
import pybtex.database
import pybtex.errors
from bibtexparser.middlewares import names as their_names

import bibcomb
from tests.bench.samples import modern_library, with_damage
from tests.bench.scale import COMMAND, compile_bytecode, cost
from tests.real_tools import texlive_file

DIALECTS = ("bibtex", "biber", "lenient")
BASE = "bibtexparser"


def best_times(contenders, rounds):
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, work in contenders.items():
            gc.collect()
            start = time.process_time()
            result = work()
            best[name] = min(best[name], time.process_time() - start)
            del result
    return best


def our_values(text, dialect):
    bib = bibcomb.parse(text, dialect, errors="collect").resolve()
    return bib, [value for record in bib.records for value in record.values()]


def our_keys(text, dialect):
    return [entry.key for entry in bibcomb.parse(text, dialect, errors="collect").entries]


def bibtexparser_values(text):
    library = bibtexparser.parse_string(text)
    return library, [field.value for entry in library.entries for field in entry.fields]


def pybtex_values(text):
    with pybtex.errors.capture():
        entries = pybtex.database.parse_string(text, "bibtex").entries
    return [value for entry in entries.values() for value in entry.fields.values()]


def citerra_values(text):
    document = citerra.parse(text, expand_values=True)
    return [str(field.value) for entry in document.entries for field in entry.fields]


def each_dialect(work, *arguments):
    return {dialect: lambda dialect=dialect: work(*arguments, dialect) for dialect in DIALECTS}


def show_speeds(label, times):
    ratios = "  ".join(
        f"{name} {times[BASE] / t:.1f}x" for name, t in times.items() if name != BASE
    )
    print(f"  {label:<22}{ratios}  ({BASE}: {times[BASE] * 1000:.0f} ms)")


def our_tree(text, dialect):
    document = bibcomb.parse(text, dialect, errors="collect")
    size = 0
    for entry in document.entries:
        for field in entry.fields:
            size += len(field.name) + len(field.value.text)
            for part in field.value.parts:
                size += len(part.text)
    return document, size


def bibtexparser_tree(text):
    library = bibtexparser.parse_string(text)
    size = 0
    for entry in library.entries:
        for field in entry.fields:
            size += len(field.key) + len(field.value)
    return library, size


def our_format(text, dialect):
    return bibcomb.format_bib(bibcomb.parse(text, dialect, errors="collect"))


def values(text, rounds):
    others = {"pybtex": lambda: pybtex_values(text), "citerra": lambda: citerra_values(text)}
    contenders = {BASE: lambda: bibtexparser_values(text), **each_dialect(our_values, text)}
    show_speeds("every value", best_times(contenders | others, rounds))


def keys(text, rounds):
    contenders = {
        BASE: lambda: [entry.key for entry in bibtexparser.parse_string(text).entries],
        **each_dialect(our_keys, text),
        "citerra": lambda: [entry.key for entry in citerra.parse(text).entries],
    }
    show_speeds("parse and keys", best_times(contenders, rounds))


def tree(text, rounds):
    contenders = {BASE: lambda: bibtexparser_tree(text), **each_dialect(our_tree, text)}
    show_speeds("every node", best_times(contenders, rounds))


def formatting(text, rounds):
    contenders = {
        BASE: lambda: bibtexparser.write_string(bibtexparser.parse_string(text)),
        **each_dialect(our_format, text),
    }
    show_speeds("read and format", best_times(contenders, rounds))


def csl(text, rounds):
    """Whole commands, each a process of its own. pandoc is slow enough to need only one round."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "refs.bib")
        path.write_text(text, "utf-8")
        theirs = cost(["pandoc", "--from", "biblatex", "--to", "csljson", path], accepted={0})[0]
        ours = min(cost([*COMMAND, "convert", "--to", "csl-json", path])[0] for _ in range(rounds))
    print(
        f"  to CSL-JSON, against pandoc's command: {theirs / ours:.1f}x  (pandoc: {theirs:.1f} s)"
    )


def names(text, rounds):
    records = bibcomb.parse(text).resolve().records
    lists = sorted({record["author"] for record in records if record.get("author")})

    def theirs():
        split, parts = (
            their_names.split_multiple_persons_names,
            their_names.parse_single_name_into_parts,
        )
        return [[parts(name, strict=False) for name in split(each)] for each in lists]

    def ours(dialect):
        return [bibcomb.parse_names(each, dialect) for each in lists]

    show_speeds("author lists", best_times({BASE: theirs, **each_dialect(ours)}, rounds * 3))


def damage(text, rounds):
    damaged = with_damage(text, share=0.01, random=random.Random(1))
    for label, work in (("every value", our_values), ("parse and keys", our_keys)):
        costs = []
        for dialect in DIALECTS:
            pair = {each: lambda t=each, d=dialect, w=work: w(t, d) for each in (text, damaged)}
            times = best_times(pair, rounds)
            costs.append(f"{dialect} {times[damaged] / times[text]:.2f}")
        print(f"  1% damaged, time against the clean file, {label}: {'  '.join(costs)}")


def memory(text, _rounds):
    data, held = text.encode(), {}
    contenders = {
        BASE: lambda: bibtexparser_values(data.decode()),
        **each_dialect(our_values, data),
    }
    for name, work in contenders.items():
        tracemalloc.start()
        result = work()[0]
        gc.collect()
        held[name] = tracemalloc.get_traced_memory()[0] / 1e6
        tracemalloc.stop()
        del result
    print(
        "  memory held, MB:      " + "  ".join(f"{name} {size:.1f}" for name, size in held.items())
    )


def start_up(rounds):
    first_parse = "import bibcomb; bibcomb.parse('@book{k, title = {T}, year = 2011}', %r).entries"
    programs = {"base": "import attrs, parsy"} | {d: first_parse % d for d in DIALECTS}
    timed = "import time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"
    best = dict.fromkeys(programs, float("inf"))
    for _ in range(rounds * 3):
        for name, program in programs.items():
            output = subprocess.check_output([sys.executable, "-c", timed.format(program)])
            best[name] = min(best[name], float(output))
    ratios = "  ".join(f"{dialect} {best[dialect] / best['base']:.2f}" for dialect in DIALECTS)
    print(f"import and a first parse, against import attrs, parsy: {ratios}", end="  ")
    print(f"({best['base'] * 1000:.0f} ms)")


ROWS = {row.__name__: row for row in (values, keys, tree, formatting, names, csl, damage, memory)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", action="append", choices=[*ROWS, "start-up"])
    arguments = parser.parse_args()
    logging.disable()
    compile_bytecode()
    paths = arguments.files or [texlive_file("tugboat.bib")]
    texts = {path.name: path.read_text("utf-8") for path in paths}
    if not arguments.files:
        texts["generated"] = modern_library(3000, random.Random(1))
    for name, text in texts.items():
        print(f"{name}, {len(text.encode()) / 1e6:.1f} MB; speed as a multiple of {BASE}'s")
        for row, measure in ROWS.items():
            if row in (arguments.only or ROWS):
                measure(text, arguments.rounds)
    if not arguments.only or "start-up" in arguments.only:
        start_up(arguments.rounds)


if __name__ == "__main__":
    main()
