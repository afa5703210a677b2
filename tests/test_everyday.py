"""Small inputs as real exporters and authors write them, each with the answers that would do."""

import re

import bibcomb
from bibcomb.meaning import nfc
from tests.recorded import each_case

NAME_PARTS = ("given", "prefix", "family", "suffix")


def record(text, dialect="lenient"):
    return bibcomb.parse(text, dialect, errors="collect").resolve()["k"]


def spelt(names):
    def plain(text):
        text = bibcomb.to_unicode(text) if "\\" in text else text
        return nfc(" ".join(re.sub("[{}]", "", text).replace("~", " ").split()))

    people = ["|".join(plain(getattr(name, part)) for part in NAME_PARTS) for name in names]
    return people + ["others"] * names.others


def answer(question, given, wanted):
    """Of a mapping, only the `wanted` members count."""

    def some(mapping):
        return {name: mapping.get(name) for name in wanted}

    match question:
        case "names":
            return spelt(bibcomb.parse_names(given))
        case "initials":
            return [name.initials for name in bibcomb.parse_names(given)]
        case "text":
            return bibcomb.to_unicode(given).replace("\xa0", " ").replace("\u0305", "\u0304")
        case "field-text":
            return {name: record(given).text(name) for name in wanted}
        case "date":
            return str(record(given).date())
        case "pages":
            return [[each.start, each.end] for each in record(given).ranges("pages")]
        case "keywords":
            return list(record(given).xsv("keywords"))
        case "fields":
            return some(record(given))
        case "csl" | "rich-csl":
            items = bibcomb.export(bibcomb.parse(given), "csl-json", rich_text=question != "csl")
            return some(next(each for each in items if each["id"] == "k"))
        case "from-csl":
            made = record(bibcomb.csl_to_bib([{"id": "k", **given}]))
            return some({"@": made.type, **made})
        case "check":
            return sorted({found.code for found in bibcomb.check(bibcomb.parse(given))})
        case "fixed-authors":
            fixed = bibcomb.fix(given).text
            bibtex, biber = (spelt(record(fixed, name).names()) for name in ("bibtex", "biber"))
            return bibtex if bibtex == biber else [bibtex, biber]
        case "fixed-has":
            return wanted if wanted in (fixed := bibcomb.fix(given).text) else fixed
    raise ValueError(f"unknown question {question}")


@each_case("everyday-values")
def test_values(given, expected):
    assert answer(given["ask"], given["given"], expected[0]) in expected


@each_case("everyday-mending")
def test_mending(given, expected):
    assert answer(given["ask"], given["given"], expected[0]) in expected
