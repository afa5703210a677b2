"""Every diagnostic code, so that a misspelt one can be noticed."""

from bibcomb._checking.misspellings import meant_name
from bibcomb._core.diagnostics import Problem, Severity, quote

UNKNOWN_CODE = Problem(
    "unknown-code", "no diagnostic has the code $code", "$advice", Severity.WARNING
)

# tests/checking/test_codes.py holds this list to the source.
CODES = frozenset(
    """
    alias-taken ambiguous-date ambiguous-names bad-annotation bad-character bad-check-digit
    bad-comment bad-date bad-identifier bad-list bad-name bad-preamble bad-range bad-type bad-value
    bare-value blank-in-preamble changed-reference char-is-brace conflicting-fields crossref-cycle
    date-part-left-out doi-as-address doubled-comma doubtful-encoding dropped-characters
    dropped-text duplicate-work empty-name empty-range encoding-declaration escaped-brace
    escaped-quote et-al fails-in-tool garbled-value guessed-encoding hyphen-in-range ignored-item
    ignored-last-line impossible-date inner-quote invisible-character json-too-deep
    key-in-wrong-case limit-exceeded lost-field macro-cycle macro-used-early malformed-json
    merge-conflict merge-dropped-duplicate merge-key-case merge-renamed-key merge-renamed-macro
    mismatched-bracket missing-at missing-comma missing-crossref missing-equals missing-field
    missing-id missing-input missing-key missing-name missing-opener missing-reference missing-type
    missing-value missing-xdata mixed-digits mixed-encoding name-commas name-order name-part-ignored
    name-part-unknown name-separator nested-crossref no-items not-a-bib-file not-csl-json not-mended
    odd-blank odd-key odd-name odd-quotes partly-read-year percent-in-entry quote-in-preamble
    range-without-pages read-otherwise recoded repeated-field repeated-id repeated-key
    repeated-macro repeated-variable stray-at stray-brace stray-field stray-text swallowed-field
    unbalanced-braces unclosed-entry unclosed-value undefined-macro unescaped-character
    unexpected-text unknown-citation unknown-code unknown-command unknown-encoding unknown-field
    unknown-type unopened-value unprotected-capitals unreadable-day unreadable-item unreadable-month
    unreadable-tex unreadable-text unreadable-year unresolved-xdata unsupported-character
    unsupported-encoding wrong-encoding xdata-cycle xdata-overwrites year-too-long
    """.split()
)


def unknown_code(code: str) -> dict[str, str] | None:
    """The details for `UNKNOWN_CODE`, or None if the code exists."""
    if code in CODES:
        return None
    meant = meant_name(code.lower(), CODES)
    advice = f"did you mean {quote(meant)}?" if meant else "a report shows its code in [brackets]"
    return {"code": quote(code), "advice": advice}
