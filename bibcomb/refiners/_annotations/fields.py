"""The names of the fields that hold annotations: `author+an`, or with a name, `author+an:role`."""

MARKER = "+an"


def split_annotation_field(field: str) -> tuple[str, str] | None:
    """The field that this one annotates, and the annotation's name. None for any other field."""
    annotated, marker, name = field.rpartition(MARKER + ":")
    if annotated and marker and name:
        return annotated, name
    annotated = field.removesuffix(MARKER)
    return (annotated, "default") if annotated and annotated != field else None
