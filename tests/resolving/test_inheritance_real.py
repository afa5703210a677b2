"""Generated families of entries, put to the real BibTeX and the real biber."""

import re

import pytest
from attrs import asdict
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb._resolving.data_model import BIBLATEX, IMPLIED_TYPE_FIELD, canonical_field
from tests.oracles import real_biber, real_bibtex

# A run of biber takes a good part of a second.
few = settings(max_examples=max(1, settings().max_examples // 25))
randoms = st.randoms(use_true_random=True)


def words(text):
    return text.split()


TYPES = words("""
    mvbook book book inbook bookinbook suppbook mvcollection collection incollection mvreference
    reference inreference suppcollection mvproceedings proceedings inproceedings conference
    periodical article suppperiodical misc phdthesis techreport thesis www""")
LITERALS = words("""
    title title subtitle titleaddon booktitle maintitle shorttitle sorttitle indextitle note note
    journal journaltitle annote annotation key sortkey label shorthand entrysubtype type volume
    doi url pdf file unknown""")
NAMES = words("author editor bookauthor")
LISTS = words("publisher address location school institution language")
DATES = words(
    "2001 2002-03 2004-05-06 2007/2008 2009-10-11/2012-01-02 2013/.. 2014-07-08T09:10:11Z"
)


def entry(kind, key, fields):
    return f"@{kind}{{{key}, {', '.join(f'{n} = {{{v}}}' for n, v in fields.items())}}}\n"


def bibtex_file(random):
    keys = ["a", "A", "b", "c", "d", "E", "é", ""]
    entries = []
    for number in range(random.randint(1, 7)):
        names = random.sample(["title", "note", "year", "booktitle", "xdata"], random.randint(0, 3))
        fields = {name: random.choice(["", f"{name}{number}"]) for name in names}
        if random.random() < 0.7:
            fields["crossref"] = random.choice([*keys, "e", "É", " B ", "gone", "a, b"])
        entries.append(entry("misc", random.choice(keys), fields))
    return "".join(entries) + "\n"


def biber_family(random, prefix="", cycles=False):
    """Without `cycles`, an entry refers only to those made before it."""
    kinds = [random.choice([random.choice(TYPES)] * 2 + ["xdata"]) for _ in range(6)]
    keys = [f"{prefix}k{number}" for number in range(len(kinds))]
    entries = []
    for number, (kind, key) in enumerate(zip(kinds, keys, strict=True)):
        others = keys if cycles else keys[:number]
        data = [other for other in others if kinds[keys.index(other)] == "xdata"]

        def target(likely, others=others):
            if not likely or random.random() < 0.15:
                likely = [*others, f"{prefix}gone", f"{prefix}K0"]
            return random.choice(likely) + random.choice(["", "", "", "id"])

        def value(name, tag=f"{prefix}v{number}", data=data, target=target):
            if random.random() < 0.08:
                return ""
            pool = next(pool for pool in (LITERALS, NAMES, LISTS) if name in pool)
            reference = f"xdata={target(data)}-{random.choice([name, name, *pool[:6], 'year'])}"
            if pool is LITERALS:
                return reference if random.random() < 0.15 else f"{tag}{name}"
            # biber's bugs are out of reach: one reference, in a list's first item, to the first.
            items = [f"{tag.upper()}{name}{item}" for item in range(random.randint(1, 2))]
            if random.random() < 0.15:
                items[0] = reference + random.choice(["", "-1", "-2" if pool is NAMES else "-9"])
            return " and ".join(items)

        names = random.sample(LITERALS, random.randint(0, 7))
        names += random.sample(NAMES + LISTS, random.randint(0, 3))
        fields = {name: value(name) for name in names}
        optional = [
            ("crossref", 0.6, target(others)),
            ("xdata", 0.4, ", ".join(target(data) for _ in range(random.randint(1, 2)))),
            ("ids", 0.6, random.choice([f"{key}id", f"{key}id, {keys[0]}", f"z{key} ,{key}id"])),
            ("date", 0.35, random.choice(DATES)),
            ("origdate", 0.2, random.choice(DATES)),
            ("year", 0.25, str(1990 + number)),
            ("month", 0.2, str(1 + number)),
        ]
        fields |= {name: text for name, chance, text in optional if random.random() < chance}
        order = random.sample(list(fields), len(fields))
        if "xdata" in order:
            # Else biber splices into the list of the @xdata entry itself.
            order.append(order.pop(order.index("xdata")))
            order = [n for n in order if canonical_field(n) == n or "xdata=" not in fields[n]]
            early = [n for n in order if n in LITERALS and random.random() < 0.5]
            order = [n for n in order if n not in early] + early
        entries.append(entry(kind, key, {name: fields[name] for name in order}))
    random.shuffle(entries)
    return "".join(entries)


def assert_agrees_with_bibtex(text):
    real = real_bibtex.read(text)
    bib = bibcomb.parse(text, dialect="bibtex", errors="collect").resolve()
    assert [{"key": r.key, "type": r.type, "fields": dict(r)} for r in bib.records] == real[
        "entries"
    ]
    assert bib.ok == real["ok"]


def as_biber_holds(record):
    """The fields under biblatex's names, with `date` for any part of one."""
    fields = {canonical_field(name): record[name] for name in record if name in BIBLATEX.fields}
    fields |= {name: record[name] for name in fields if name in record}
    if record.type in IMPLIED_TYPE_FIELD:
        fields.setdefault("type", IMPLIED_TYPE_FIELD[record.type])
    return {
        "date" if name in ("year", "month") else name: value
        for name, value in fields.items()
        if value and name not in real_biber.CONTROL_FIELDS
    }


def points(date):
    return date and [point and asdict(point) for point in (date.start, date.end)]


def assert_agrees_with_biber(text):
    real = real_biber.inherit(text)
    bib = bibcomb.parse(text, dialect="biber", errors="collect").resolve()
    assert bib.ok == (real is not None)
    for key, expected in (real or {}).items():
        held = as_biber_holds(bib[key])
        assert {n: expected.get(n) and value for n, value in held.items()} == expected, key


def assert_agrees_with_bbl(text):
    """Dates, names and lists, which only the .bbl shows."""
    bib = bibcomb.parse(text, dialect="biber").resolve()
    blocks = re.findall(r"\\entry\{(.*?)\}(.*?)\\endentry", real_biber.run(text).bbl, re.S)
    assert blocks
    for key, block in blocks:
        record, date = bib[key], real_biber._date(block)
        assert points(record.date()) == (date and [date["start"], date["end"]]), key
        for field in ("author", "editor", "bookauthor", "publisher"):
            found = re.search(rf"\\(?:name|list)\{{{field}\}}.*?\n {{6}}\}}", block, re.S)
            real = re.findall(r"(?:family=|^ {8})\{(\w+)\}", found[0] if found else "", re.M)
            assert [i for i in record.literals(field) if "=" not in i] == real, (key, field)


@pytest.mark.needs("bibtex")
@given(randoms)
def test_crossref_agrees_with_bibtex(random):
    assert_agrees_with_bibtex(bibtex_file(random))


@pytest.mark.slow
@pytest.mark.needs("biber")
@few
@given(randoms)
def test_inheritance_agrees_with_biber(random):
    text = "".join(biber_family(random, f"f{number}") for number in range(3))
    assert_agrees_with_biber(text)
    assert_agrees_with_bbl(text)


@pytest.mark.slow
@pytest.mark.needs("biber")
@few
@given(randoms)
def test_cycles_agree_with_biber(random):
    assert_agrees_with_biber(biber_family(random, cycles=True))


@pytest.mark.slow
@pytest.mark.needs("biber")
@pytest.mark.parametrize(
    "text",
    [
        "@xdata{x, date={2001}} @book{p, date={2001-02-03}} @book{c, crossref={p}, xdata={x}}",
        "@book{p, annotation={P}} @book{c, crossref={p}, annotation={}, annote={A}}",
        "@xdata{x, date={2001-02}} @book{c, year={xdata=x-year}, month={xdata=x-month}}",
        "@xdata{x, crossref={gone}} @book{p, title={T}} @book{c, crossref={p}, xdata={x}}",
        "@xdata{x, type={X}} @phdthesis{c, xdata={x}} @phdthesis{e, type={}} @a{f, crossref={e}}",
    ],
)
def test_odd_case_agrees_with_biber(text):
    assert_agrees_with_biber(text)
    assert_agrees_with_bbl(text)
