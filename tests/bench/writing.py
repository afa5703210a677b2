"""Writing, editing, selecting and merging: beside bibtexparser, and at ten times the size.

usage: python -m tests.bench.writing [--rounds N]
"""

import argparse
import logging
import random
from functools import partial

import bibtexparser

import bibcomb
from bibcomb import edit
from tests.bench.samples import modern_library
from tests.bench.speed import best_times

SMALL, LARGE = 500, 5000


def edit_every_entry(doc):
    editor = edit.Editor(doc)
    for entry in doc.entries:
        editor.set_field(entry.key, "note", "Read")
        editor.rekey_entry(entry.key, f"old-{entry.key}")
        editor.add_entry("misc", entry.key, {"title": "Tides"})
    return editor.finish()


def works(count):
    """The second library has the keys and DOIs of the first, with other titles and authors."""
    doc, other = (bibcomb.parse(modern_library(count, random.Random(seed))) for seed in (1, 2))
    bib, keys = doc.resolve(), [entry.key for entry in doc.entries[::2]]
    twice = [*bib.records, *doc.resolve().records]

    def fresh(document):  # so that no round finds the nodes already built
        return bibcomb.parse(document.dumps())

    return {
        "dumps": lambda: bibcomb.dumps(bib),
        "Editor": lambda: edit_every_entry(fresh(doc)),
        "select": lambda: edit.select(fresh(doc), keys),
        "merge": lambda: edit.merge([fresh(doc), fresh(other)]),
        "find_duplicates": lambda: bibcomb.find_duplicates(twice),
    }


def against_bibtexparser(rounds):
    text = modern_library(LARGE, random.Random(1))
    bib, library = bibcomb.loads(text), bibtexparser.parse_string(text)
    dicts = bibcomb.export(bib, "json")["entries"]
    contenders = {
        "theirs": lambda: bibtexparser.write_string(library),
        "records": lambda: bibcomb.dumps(bib),
        "dicts": lambda: bibcomb.dumps(dicts),
    }
    times = best_times(contenders, rounds)
    ratios = "  ".join(
        f"{name} {times['theirs'] / times[name]:.1f}x" for name in ("records", "dicts")
    )
    print(f"dumps of {LARGE} entries, as a multiple of bibtexparser's speed: {ratios}")


def repeat(work, times):
    for _ in range(times):
        work()


def growth(rounds):
    small, large = works(SMALL), works(LARGE)
    for name in small:
        # The best of several short runs would be luckier than the best of several long ones.
        repeated = partial(repeat, small[name], LARGE // SMALL)
        times = best_times({SMALL: repeated, LARGE: large[name]}, rounds)
        ratio = times[LARGE] / times[SMALL] * (LARGE // SMALL)
        print(f"{name:<16}{LARGE} entries: {times[LARGE]:5.2f} s, {ratio:4.1f} times {SMALL}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    chosen = parser.parse_args().rounds
    logging.disable()
    against_bibtexparser(chosen)
    growth(chosen)
