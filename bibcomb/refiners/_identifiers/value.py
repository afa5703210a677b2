"""What the identifier refiner gives."""

from itertools import cycle
from typing import Literal
from urllib.parse import quote

from attrs import frozen

IdentifierKind = Literal["doi", "url", "arxiv", "isbn", "issn"]


@frozen
class Identifier:
    """A DOI, URL, arXiv id, ISBN or ISSN. `str()` gives its `value`.

    Args:
        kind: `"doi"`, `"url"`, `"arxiv"`, `"isbn"` or `"issn"`.
        value: The identifier alone, without TeX escapes, a label or a resolver's address.
    """

    kind: IdentifierKind
    value: str

    def __str__(self) -> str:
        return self.value

    @property
    def is_valid(self) -> bool:
        """False for an ISBN or ISSN whose check digit is wrong. The other kinds have none."""
        if self.kind not in ("isbn", "issn"):
            return True
        digits = self.value.replace("-", "")
        return digits[-1] == check_digit(digits[:-1])

    @property
    def url(self) -> str | None:
        """The address at which the work can be looked up. An ISBN or ISSN has none."""
        match self.kind:
            case "doi":
                return "https://doi.org/" + quote(self.value, safe="/():;,=@!*'$&+")
            case "arxiv":
                return "https://arxiv.org/abs/" + self.value
            case "url":
                return self.value if "://" in self.value else "http://" + self.value
            case _:
                return None

    @property
    def canonical(self) -> str:
        """One spelling for all the ways to write this identifier, for finding duplicates.

        A DOI is in lower case, an arXiv id has no version, an ISBN has 13 digits and no hyphens,
        and a URL has no scheme, `www.` or final slash.
        """
        match self.kind:
            case "doi":
                return self.value.lower()
            case "arxiv":
                archive, slash, number = self.value.rpartition("/")
                return archive.partition(".")[0] + slash + number.partition("v")[0]
            case "url":
                host, slash, path = self.value.split("://", 1)[-1].partition("/")
                return (host.lower().removeprefix("www.") + slash + path).rstrip("/")
            case _:
                digits = self.value.replace("-", "")
                if len(digits) == 10 and self.is_valid:
                    return (stem := "978" + digits[:-1]) + check_digit(stem)
                return digits


def check_digit(digits: str) -> str:
    """The character that must follow the 7 digits of an ISSN, or the 9 or 12 of an ISBN."""
    numbers = [int(digit) for digit in digits]
    if len(numbers) == 12:
        return str(-sum(n * weight for n, weight in zip(numbers, cycle((1, 3)))) % 10)
    return "0123456789X"[-sum(n * weight for weight, n in enumerate(numbers[::-1], 2)) % 11]
