"""Our readings, in the shapes in which the oracles and the recorded cases give theirs."""

import bibcomb


def resolved(text, dialect="lenient", **options):
    document = bibcomb.parse(text, dialect=dialect, errors="collect")
    assert "".join(block.text for block in document.blocks) == document.dumps() == text
    return document.resolve(**options)


def entries(bib):
    return [{"key": r.key, "type": r.type, "fields": dict(r)} for r in bib.records]


def codes(result):
    return [diagnostic.code for diagnostic in result.diagnostics]


def as_bibtex(text):
    bib = resolved(text, "bibtex")
    return {"ok": bib.ok, "entries": entries(bib), "preamble": bib.preamble}


def as_biber(text):
    bib = resolved(text, "biber", inherit=False)
    return (
        {"ok": True, "entries": entries(bib), "preamble": bib.preamble} if bib.ok else {"ok": False}
    )
