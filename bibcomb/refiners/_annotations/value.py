"""What the annotation refiner gives."""

from attrs import field, frozen


@frozen
class Annotation:
    """What a field such as `author+an` says of another field, of one item, or of part of a name.

    Args:
        value: The text after the `=`, without the quotes of a literal.
        item: Which item of the list it is about, counting from 1. None for the whole field.
        part: Which part of that name it is about, such as `"family"`. None for all of it.
        name: What follows the colon in a field such as `author+an:role`.
        is_literal: Whether the value was in quotes, which makes it text to print.
    """

    value: str
    item: int | None = None
    part: str | None = None
    name: str = field(default="default", kw_only=True)
    is_literal: bool = field(default=False, kw_only=True)

    @property
    def terms(self) -> tuple[str, ...]:
        """The words that a style can test for: the value, split at commas. A literal has none."""
        pieces = [] if self.is_literal else self.value.split(",")
        return tuple(term for piece in pieces if (term := piece.strip()))
