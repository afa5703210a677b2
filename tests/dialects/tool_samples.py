"""Generated files and values for pandoc, Typst and pybtex, and both sides' readings of them."""

import re

import pytest

import bibcomb
from tests.generated import any_file, damage
from tests.oracles import real_pandoc, real_pybtex, real_typst
from tests.readings import entries, resolved

ORACLES = {"pandoc": real_pandoc, "typst": real_typst, "pybtex": real_pybtex}
_NEEDS = {"pandoc": "pandoc-3", "typst": "typst", "pybtex": "pybtex"}
each_real_tool = pytest.mark.parametrize(
    "tool", [pytest.param(tool, marks=pytest.mark.needs(_NEEDS[tool])) for tool in ORACLES]
)

_SOUND_PIECES = ["{x}", '"y"', "1", "1.5", "a", "A", "b", "jan"]
_ODD_PIECES = [
    *["JAN", '"a}b"', '"{"', "{$}", '"$x$"', r"{\a{b}}", r'"\a{"', r"{\a$}", '"{"}"', r"{\'$}"],
    *[r"{\}}", "", "1--2", r"{\c c}", r"{\a{\{}}", r"{\a{$}}", "{${$}}"],
]
_SIGNS = [*"$\r\xa0é\u0301.-:<~^²\x85\u2028\ufeff2_&|", "%c\n", "@string{", r"\{", r"\\", " # "]
_YEARS = "2011|1999|987|11|20111| |-|--|a|n.d.|{2011}|/|AD|+|(|)|~|.|{}".split("|")
_MONTHS = "jan|June|Sep|sept|.| | |-|--|3|03|12|45|2001|{nov}|~|/|Spring|{}|MAY|,|\xa0".split("|")
_DAYS = "4|04|31|32|0|| |-|+|th|{4}|004".split("|")
_DATES = r"2011|2011-03|-|-03|-3|-30|/|..|X|-XX|201|T10|:30|Z|~|?|\%| |u|open|y|x".split("|")
_NAMES = [
    *["Orla", "Venn", "van", "de", "{Salt Press}", "{van}", "É.", "émile", "J.-P.", "Chih-sung"],
    *[r"K{\"o}rbel", r"{\"O}z", r"\'Ecu", "Jr.", ",", ",", "and", "and", "AND", "D.~E.", "{A, B}"],
]
_TEX = [
    *["a ", "$", "%", "\n", "#", "#1", "{a}", "{$}", "{a % b}", "{#1}", r"\$", r"\%", r"\emph{$}"],
    *[r"\foo{#1}", r"\url{a%b#1}", r"\and ", r"\(", "$x^2$", "$$", "_", "&", r"\verb|#1|", "~"],
]


def _scraps(random, scraps, most, between=""):
    return between.join(random.choices(scraps, k=random.randint(1, most)))


def _item(random, number):
    def gap():
        return random.choice(["", "", "", " ", "\n", " %c\n"])

    def value():
        return _scraps(random, _SOUND_PIECES + _ODD_PIECES * (random.random() < 0.5), 2, " # ")

    def fields(names):
        chosen = random.choices(names, k=random.randint(0, 2))
        return [f"{gap()}{name}={value()}{gap()}" for name in chosen]

    kind, last = random.random(), random.choice(["", "", ","])
    if kind < 0.35:
        return f"@string{{{','.join(fields('abA'))}{last}}}"
    if kind < 0.42:
        return f"{random.choice(['@preamble', '@comment'])}{gap()}{{{gap()}{value()}{gap()}}}"
    body = fields(["note", "url", "title", "year", "month", "x"])
    if number and random.random() < 0.3:
        body.append(f"crossref={{k{random.randrange(number)}}}")
    key = random.choice([f"k{number}"] * 9 + [f"K{max(number - 1, 0)}"])
    return f"@{random.choice(['book', 'misc', 'xdata'])}{{{key},{','.join(body)}{last}}}"


def odd_file(random):
    """A file with what these tools differ on. It has no circle, on which pandoc would hang."""
    if random.random() < 0.3:
        return any_file(random).replace("\x01", "")  # Typst's oracle cannot export a control
    text = "".join(_item(random, number) + "\n" for number in range(random.randint(1, 3)))
    if (kind := random.random()) < 0.25:
        at = random.randrange(len(text))
        return text[:at] + random.choice(_SIGNS) + text[at:]
    return damage(random, text).replace("\x01", "") if kind < 0.4 else text


def odd_values(random):
    """One entry, with names, a date and TeX that are often odd."""
    fields = {
        "title": f"w {_scraps(random, _TEX, 3) if random.random() < 0.3 else ''} z",
        "author": "Ash " + _scraps(random, _NAMES, 6, " ") + " Venn",
        "year": _scraps(random, _YEARS, 3) if random.random() < 0.2 else "2011",
        "month": _scraps(random, _MONTHS, 3),
        "day": _scraps(random, _DAYS, 2),
        "date": random.choice(["2011", "2011-03-04", ""]) + _scraps(random, _DATES, 2),
    }
    chances = {"year": 0.9, "month": 0.6, "day": 0.2, "date": 0.3}
    kept = [f"{n} = {{{v}}}" for n, v in fields.items() if random.random() < chances.get(n, 1)]
    return f"@article{{k, {', '.join(kept)}}}\n"


def _syntax(tool, found):
    if tool != "pybtex":
        return {"ok": True, "keys": sorted({entry["key"] for entry in found})}
    for entry in found:
        entry["fields"] = {
            n: v for n, v in entry["fields"].items() if n not in ("author", "editor")
        }
    return {"ok": True, "entries": found}


def our_syntax(text, tool):
    """The verdict and the keys, and for pybtex also the types and the fields other than names."""
    bib = resolved(text, tool, inherit=False)
    return _syntax(tool, entries(bib)) if bib.ok else {"ok": False}


def real_syntax(answer, tool):
    return _syntax(tool, answer["entries"]) if answer["ok"] else {"ok": False}


def our_values(text, tool):
    """The verdict, the number of authors, and the year and month at which the date starts."""
    bib = bibcomb.parse(text, tool, errors="collect").resolve()
    if not bib.ok:
        return {"ok": False}
    values = {"ok": True, "authors": len(bib["k"].names())}
    if tool != "pybtex":
        start = (date := bib["k"].date()) and date.start
        values["issued"] = [start.year, start.month] if start and start.year > 0 else None
    return values


def real_values(answer, tool):
    if not answer["ok"]:
        return {"ok": False}
    fields = answer["entries"][0]["fields"]
    values = {"ok": True, "authors": len(fields.get("author", []))}
    if tool == "pandoc":
        numbers = (fields.get("issued", {}).get("date-parts") or [[]])[0]
    else:
        printed = fields.get("issued", "")
        numbers = [] if "BC" in printed else [int(n) for n in re.findall(r"\d+", printed)]
    year, month = [*numbers, 0, 0][:2]
    if tool != "pybtex":
        values["issued"] = [year, month if 1 <= month <= 12 else None] if year > 0 else None
    return values
