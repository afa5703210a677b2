"""Which known name a misspelt one was meant to be."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from bibcomb._resolving.data_model import BIBTEX

_LONGEST_NAME = 40
_LIKENESS = 0.78
# Styles, exporters and reference managers have these fields, which only look like standard ones.
_OTHER_FIELDS = frozenset(
    """annotate annotations data eissn eprints files id institute isbns issne issnl issnp issns
    keyword labels languages name notes pdfs pissn published uri urls urn""".split()
)
# People set a field aside by a prefix (`OPTnote`, `_url`), and add a variant by a suffix (`url2`).
_VARIANT = re.compile(r"(?:opt|alt|old|x).*|.*[^a-z].*")
_SHORTEST_FIELD_WITH_SLIPS = 4


def meant_name(name: str, known: Collection[str]) -> str | None:
    """The known name that is most like this one, if any is close."""
    slips = [each for each in sorted(known) if _differ_by_one_slip(name, each)]
    close = get_close_matches(name[:_LONGEST_NAME], slips or sorted(known), 1, _LIKENESS)
    return next(iter(close or slips), None)


def meant_field(name: str, known: Collection[str]) -> str | None:
    """As `meant_name`, but None for a field that an exporter or the author made up on purpose."""
    if (name[:1] + name[-1:]).isalpha() and (joined := re.sub("[-_]", "", name)) in known:
        return joined
    if name in _OTHER_FIELDS or _VARIANT.fullmatch(name):
        return None
    # Any field may have one slip, and the few that everybody types may have more.
    likely = [each for each in known if each in BIBTEX.fields or _differ_by_one_slip(name, each)]
    meant = meant_name(name, likely)
    if meant is None or (len(meant) < _SHORTEST_FIELD_WITH_SLIPS and sorted(name) != sorted(meant)):
        return None
    has_prefix = name.endswith(meant) and name != meant[0] + meant
    has_suffix = name.startswith(meant) and len(name) > len(meant) + 1
    return None if has_prefix or has_suffix or abs(len(name) - len(meant)) > 2 else meant


def _differ_by_one_slip(one: str, other: str) -> bool:
    """Whether one letter was added, left out, replaced, or swapped with the next."""
    at = next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)
    if at is None:
        return abs(len(one) - len(other)) == 1
    one, other = one[at:], other[at:]
    return one[1:] in (other, other[1:]) or other in (one[1::-1] + one[2:], other[0] + one)
