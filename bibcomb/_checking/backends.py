"""The two programs that stand between a .bib file and LaTeX, and how they differ."""

from attrs import frozen

from bibcomb._checking.styles import STYLE_MACROS
from bibcomb._dialect.definition import Dialect
from bibcomb._resolving.data_model import BIBLATEX, BIBTEX, DataModel


@frozen(kw_only=True, eq=False)
class Backend:
    """A program with its standard styles. `name` is its key in latex_tables.json."""

    name: str
    model: DataModel
    macros: frozenset[str] = frozenset()
    lowers_titles: bool = False
    # It reads characters, not bytes: it composes accents, and replaces some commands and dashes.
    decodes_text: bool = False
    # LaTeX gets every field, printed or not, and stores it as a macro.
    stores_fields: bool = False
    reads_annotations: bool = False
    prints_editor_beside_author: bool = False


BIBTEX_STYLES = Backend(name="bibtex", model=BIBTEX, macros=STYLE_MACROS, lowers_titles=True)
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


def backends_of(dialect: Dialect) -> tuple[Backend, ...]:
    """The backends that a file of this dialect may be meant for. There may be none."""
    return _BY_DATA_MODEL[dialect.data_model] if dialect.feeds_latex else ()
