"""docs/dialect-features.md is made by running every dialect. Run this module to write it anew."""

from pathlib import Path

import pytest

import bibcomb
from tests.dialects.tool_samples import ORACLES, each_real_tool, our_syntax, real_syntax
from tests.oracles import real_biber, real_bibtex, real_bibtex_parse, real_parsebib
from tests.readings import as_biber, as_bibtex, entries, resolved

PAGE = Path(__file__).parents[2] / "docs" / "dialect-features.md"
TABLES = {
    "The tools that print a bibliography": (
        "bibtex",
        "biber",
        "pandoc",
        "typst",
        "pybtex",
        "lenient",
    ),
    "Libraries and editors": ("serde", "parsebib", "bibtex-parse", "intellij"),
}

# Each feature's sample, and the field whose value is shown. With None, the keys are shown.
FEATURES = {
    "text between items": ("a list\n@misc{k,}", None),
    "an address between items": ("me@host too\n@misc{k,}", None),
    "`%` before an entry": ("% @misc{j,}\n@misc{k,}", None),
    "`%` inside an entry": ("@misc{k,\n% why\nnote={x}}", "note"),
    "`%` before a field": ("@misc{k,\n%note={x},\n}", "note"),
    "an entry in `@comment`": ("@comment{\n@misc{j,}\n}\n@misc{k,}", None),
    "`@comment` without brackets": ("@comment old\n@misc{k,}", None),
    "two entries on a line": ("@misc{j,} @misc{k,}\n\n", None),
    "a blank after `@`": ("@ misc{k,}", None),
    "round brackets": ("@misc(k, note={x})", "note"),
    "brackets that do not match": ("@misc{k, note={x})", "note"),
    "a key alone": ("@misc{k}", None),
    "no key": ("@misc{note={x}}", None),
    "`()` in a key": ("@misc{k(1),}", None),
    "`[]` in a key": ("@misc{k[1],}", None),
    "`#` in a key": ("@misc{k#1,}", None),
    "`'` in a key": ("@misc{o'neil,}", None),
    "a key that is not ASCII": ("@misc{Bø,}", None),
    "a repeated key": ("@misc{k, note={1}}\n@misc{k, note={2}}", "note"),
    "keys that differ in case": ("@misc{k,}\n@misc{K,}", None),
    "a repeated field": ("@misc{k, note={1}, note={2}}", "note"),
    "a field name with a digit first": ("@misc{k, 2nd={x}}", "2nd"),
    "`+` in a field name": ("@misc{k, a+an={x}}", "a+an"),
    "a field without a value": ("@misc{k, draft, note={x}}", "note"),
    "two commas": ("@misc{k,, note={x}}", "note"),
    "a bare range": ("@misc{k, note=1--9}", "note"),
    "blanks in a value": ("@misc{k, note={ x  y }}", "note"),
    "a line break in quotes": ('@misc{k, note="x\ny"}', "note"),
    '`\\"` in quotes': ('@misc{k, note="x\\"y"}', "note"),
    "`\\{` without a partner": ("@misc{k, note={x\\{}}", "note"),
    "a month": ("@misc{k, note=feb}", "note"),
    "an undefined macro": ("@misc{k, note=pub}", "note"),
    "a macro in another case": ("@string{Pub={x}}\n@misc{k, note=pub}", "note"),
    "a macro before its `@string`": ("@misc{k, note=pub}\n@string{pub={x}}", "note"),
    "a comma in `@string`": ("@string{pub={x},}\n@misc{k, note=pub}", "note"),
    "an entry after a broken one": ("@misc{j, note={x}\n@misc{k,}", None),
}
SAMPLES = [f"{sample}\n" for sample, _ in FEATURES.values()]

INTRODUCTION = """\
# Syntax features by dialect

Each cell comes from running the dialect on the sample, in which `⏎` is a line end. It shows the
keys that are read, or the value of the field in question. `-` means that there is none, and `␣` is
a space. **rejects** means that the tool gives up on the whole file; after *error* it goes on.
*warns* is bibcomb's warning, which the tool itself may not give.

| columns | checked against |
|---|---|
| `bibtex`, `biber`, `parsebib`, `bibtex-parse` | the real tool: a test puts each sample to it |
| `pandoc`, `typst`, `pybtex` | the real tool: verdict and keys, and values in `pybtex` |
| `serde`, `intellij` | only the tool's printed grammar |
| `lenient` | no tool: it is bibcomb's own reading |

To write this page anew, run `python -m tests.dialects.test_feature_table`.

"""


def code(text):
    return f"`{text}`".replace("\n", "⏎") if text else "empty"


def cell(sample, field, dialect):
    bib = resolved(sample, dialect, inherit=False)
    if not bib.ok and bib.dialect.stops_at_error:
        return "**rejects**"
    found = [r.key if field is None else r.get(field) for r in bib.records]
    shown = ", ".join(code(text.replace(" ", "␣")) for text in found if text is not None) or "-"
    return shown + (" *error*" if not bib.ok else " *warns*" if bib.diagnostics else "")


def table(dialects):
    rows = [["feature", "sample", *(f"`{name}`" for name in dialects)]]
    rows.append(["---"] * len(rows[0]))
    for (feature, (sample, field)), text in zip(FEATURES.items(), SAMPLES, strict=True):
        rows.append([feature, code(sample), *(cell(text, field, name) for name in dialects)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def page():
    return INTRODUCTION + "\n".join(
        f"## {title}\n\n{table(names)}" for title, names in TABLES.items()
    )


def test_the_page_is_current():
    assert PAGE.read_text("utf-8") == page(), "run: python -m tests.dialects.test_feature_table"


@pytest.mark.needs("bibtex")
def test_the_bibtex_column_is_the_real_tools():
    for text in SAMPLES:
        ours, real = as_bibtex(text), real_bibtex.read(text)
        assert ours == {name: real[name] for name in ours}, text


@pytest.mark.needs("biber")
def test_the_biber_column_is_the_real_tools():
    for text in SAMPLES:
        assert as_biber(text) == real_biber.read(text), text


@each_real_tool
def test_the_columns_of_pandoc_typst_and_pybtex_are_the_real_tools(tool):
    for text, real in zip(SAMPLES, ORACLES[tool].read_many(SAMPLES), strict=True):
        assert our_syntax(text, tool) == real_syntax(real, tool), text


@pytest.mark.needs("parsebib")
def test_the_parsebib_column_is_the_real_tools():
    for text, real in zip(SAMPLES, real_parsebib.read(SAMPLES), strict=True):
        bib = resolved(text, "parsebib")
        assert (entries(bib) if bib.ok else None) == real.get("entries"), text


@pytest.mark.needs("bibtex-parse")
def test_the_bibtex_parse_column_is_the_real_tools():
    for text, real in zip(SAMPLES, real_bibtex_parse.read(SAMPLES), strict=True):
        doc = bibcomb.parse(text, "bibtex-parse", errors="collect")
        assert (bibcomb.export(doc, "bibtex-parse") if doc.ok else None) == real.get("entries")


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
