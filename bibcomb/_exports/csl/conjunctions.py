"""Whether `and` separates two publishers or places, or is part of one name.

biblatex reads these fields as lists, and BibTeX prints them as they stand. So where a dialect does
not declare them lists, the entry has to show which was meant.
"""

import re
from collections.abc import Collection

from bibcomb._exports.csl.model import BODY_FIELDS, FIELD_PREFIX
from bibcomb.refiners._lists.common import without_outer_braces

FIELDS_WITH_AND = frozenset((*BODY_FIELDS, "location", "origlocation"))

_PLACE_WITH_AND = re.compile(
    "Antigua and Barbuda|Bosnia and Herzegovina|Brighton and Hove|Jammu and Kashmir|Kitts and Nevis"
    "|Newfoundland and Labrador|Republic and Canton|Serbia and Montenegro|Trinidad and Tobago"
    "|Turks and Caicos|Tyne and Wear|Vincent and the Grenadines"
)
# `Harbour {and} Sons and Oak`, or `{Harbour and Sons} and Oak`.
_PROTECTED_AND = re.compile(r"\{and\}|(?:\A| and )\{(?=[^{}]* and )[^{}]*+\}(?: and |\Z)")
# A word that ends a publisher's name stands before the `and`, or a university's press after it.
_TWO_PUBLISHERS = re.compile(
    r"(?:Press|[Vv]erlag|Books|Publishers|Ltd\.?|Inc\.?) and [A-Z]"
    r"| and [\w ]{1,40} University Press"
)


def with_names_protected(field: str, value: str, fields: Collection[str]) -> str:
    """The value with braces round each `and` that belongs to a name.

    Args:
        field: One of `FIELDS_WITH_AND`.
        value: Its value, which has an `and`.
        fields: The names of the entry's fields, as they are written.

    Returns:
        A value that can be split as biblatex does it.
    """
    if field not in BODY_FIELDS:
        return _PLACE_WITH_AND.sub(r"{\g<0>}", value)
    is_for_biblatex = "date" in fields and "year" not in fields and "address" not in fields
    is_list = (
        _PROTECTED_AND.search(value)
        or all(without_outer_braces(item) != item for item in value.split(" and "))
        or any(name.startswith(FIELD_PREFIX) for name in fields)  # `csl_to_bib` wrote the entry
        or (is_for_biblatex and field.endswith("publisher") and _TWO_PUBLISHERS.search(value))
    )
    return value if is_list else f"{{{value}}}"
