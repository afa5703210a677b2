"""The records of documents that are being selected from or merged."""

from collections.abc import Mapping, Sequence

from attrs import evolve

from bibcomb._dialect.definition import Dialect
from bibcomb._loading.document import Document, limits_of, reading_of
from bibcomb._resolving.bibliography import Bibliography, resolve
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.keys import KeyIndex
from bibcomb._resolving.record import Record
from bibcomb.meaning import Judges


def all_records(
    docs: Sequence[Document], strings: Mapping[str, str] | None = None, inherit: bool = False
) -> Bibliography:
    """A record for every entry, also for one that the tool would reject or that repeats a key."""
    dialect = evolve(docs[0].dialect, judges=Judges(), repeated_keys="all")
    readings = [reading_of(doc) for doc in docs]
    return resolve(readings, dialect, "collect", limits_of(docs[0]), inherit, strings)


def index_of(records: Sequence[Record], dialect: Dialect) -> KeyIndex[Record]:
    """The records by key, and by alias even if the dialect has no aliases."""
    records = records[::-1] if dialect.repeated_keys == "last" else records
    aliases = ((alias, record) for record in records for alias in aliases_of(record))
    return KeyIndex(dialect, ((record.key, record) for record in records), aliases)


def aliases_of(record: Record) -> list[str]:
    return split_keys(record["ids"]) if "ids" in record else []
