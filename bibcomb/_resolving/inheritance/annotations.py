"""A data annotation such as `author+an` is inherited only along with the value that it is about."""

from __future__ import annotations

from bibcomb._resolving.data_model import canonical_field
from bibcomb._resolving.inheritance.family import Draft, Family, HeldField
from bibcomb.refiners._annotations.fields import MARKER, split_annotation_field


def is_annotation(family: Family, field: str) -> bool:
    """Outside biblatex's data model, `author+an` is a field like any other."""
    return MARKER in field and family.schema.aliases and bool(split_annotation_field(field))


def pass_on_annotations(
    family: Family, source: Draft, heir: Draft, given: dict[str, HeldField]
) -> None:
    """Annotate the fields that the heir was `given`, under the names that they have there."""
    annotations = [(f, held) for f, held in source.fields.items() if is_annotation(family, f)]
    targets: dict[int, list[str]] = {}  # by where their value was written
    for target, held in given.items() if annotations else ():
        targets.setdefault(id(held.origin), []).append(target)
    for field, annotation in annotations:
        written, _, suffix = field.rpartition(MARKER)
        annotated = source.fields.get(canonical_field(written))
        if annotated is None or field in family.schema.never_copied:
            continue
        for target in targets.get(id(annotated.origin), ()):
            if (name := heir.names[target] + MARKER + suffix) not in heir.fields:
                family.give(heir, name, annotation._replace(name=name))
