"""The two programs that stand between a .bib file and LaTeX, and how they differ."""

from attrs import frozen

from bibcomb._checking.styles import STYLE_MACROS
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import USUAL_DIALECTS, get_dialect
from bibcomb._resolving.data_model import BIBLATEX, BIBTEX, DataModel
from bibcomb._resolving.record import Record


@frozen(kw_only=True, eq=False)
class Backend:
    """A program with its standard styles. `name` is its key in latex_tables.json."""

    name: str
    model: DataModel
    macros: frozenset[str] = frozenset()
    changes_case: bool = False
    # It reads characters, not bytes: it composes accents, and replaces some commands and dashes.
    decodes_text: bool = False
    # LaTeX gets every field, printed or not, and stores it as a macro.
    stores_fields: bool = False
    reads_annotations: bool = False
    prints_editor_beside_author: bool = False

    def drops_editor(self, record: Record) -> bool:
        """Whether the styles leave out this entry's editor, because it has an author too."""
        if self.prints_editor_beside_author or "crossref" in record:
            return False
        return bool(self.model.clashing(record.type, record))


BIBTEX_STYLES = Backend(name="bibtex", model=BIBTEX, macros=STYLE_MACROS, changes_case=True)
BIBLATEX_STYLES = Backend(
    name="biber",
    model=BIBLATEX,
    decodes_text=True,
    stores_fields=True,
    reads_annotations=True,
    prints_editor_beside_author=True,
)
_BY_DATA_MODEL = {
    "bibtex": (BIBTEX_STYLES,),
    "biblatex": (BIBLATEX_STYLES,),
    None: (BIBTEX_STYLES, BIBLATEX_STYLES),
}


def models_of(dialect: Dialect) -> list[DataModel]:
    """The dialect's data model, or both if it has none of its own."""
    return [backend.model for backend in _BY_DATA_MODEL[dialect.data_model]]


def usual_tools() -> list[Dialect]:
    """The dialects of BibTeX and biber, for which the default dialect has to speak."""
    return [each for each in map(get_dialect, USUAL_DIALECTS) if each.errors == "raise"]


def backends_of(dialect: Dialect) -> tuple[Backend, ...]:
    """The backends that a file of this dialect may be meant for. There may be none."""
    return _BY_DATA_MODEL[dialect.data_model] if dialect.feeds_latex else ()
