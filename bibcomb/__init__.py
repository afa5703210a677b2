"""Read .bib files exactly as BibTeX, biber and other tools do, and see where they differ."""

from importlib import import_module
from typing import TYPE_CHECKING

# Each name is imported on first use, so a program pays only for what it calls.
_HOMES = {
    "_bibliography": "Bibliography",
    "_check": "check",
    "_compare": "Comparison Difference Verdict compare",
    "_diagnostics": "Diagnostic ParseError Problem Severity",
    "_dialect": "Dialect",
    "_document": "Document",
    "_exports": "export",
    "_exports.csl_reading": "read_csl",
    "_exports.csl_strings": "stringify_csl",
    "_exports.from_csl": "csl_to_bib",
    "_fixing": "FixResult fix",
    "_inheritance": "InheritanceRule Schema",
    "_limits": "Limits",
    "_loading": "load parse parse_file",
    "_nodes": "Block Comment Entry Field Invalid Junk Part Preamble Span StringDef Value",
    "_record": "Record",
    "_refining": "parse_date parse_literals parse_names parse_ranges parse_xsv to_unicode",
    "_registry": "available_dialects get_dialect register_dialect",
    "_streaming": "RecordStream iter_records",
    "_writing.formatting": "format_bib",
    "refiners._date": "Date DatePoint",
    "refiners._lists": "Literals Range Ranges SeparatedValues",
    "refiners._name": "Name Names",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
_SUBMODULES = ("combinators", "edit", "meaning", "problems", "refiners", "repairs")

if TYPE_CHECKING:
    from bibcomb._bibliography import Bibliography as Bibliography
    from bibcomb._check import check as check
    from bibcomb._compare import Comparison as Comparison
    from bibcomb._compare import Difference as Difference
    from bibcomb._compare import Verdict as Verdict
    from bibcomb._compare import compare as compare
    from bibcomb._diagnostics import Diagnostic as Diagnostic
    from bibcomb._diagnostics import ParseError as ParseError
    from bibcomb._diagnostics import Problem as Problem
    from bibcomb._diagnostics import Severity as Severity
    from bibcomb._dialect import Dialect as Dialect
    from bibcomb._document import Document as Document
    from bibcomb._exports import export as export
    from bibcomb._exports.csl_reading import read_csl as read_csl
    from bibcomb._exports.csl_strings import stringify_csl as stringify_csl
    from bibcomb._exports.from_csl import csl_to_bib as csl_to_bib
    from bibcomb._fixing import FixResult as FixResult
    from bibcomb._fixing import fix as fix
    from bibcomb._inheritance import InheritanceRule as InheritanceRule
    from bibcomb._inheritance import Schema as Schema
    from bibcomb._limits import Limits as Limits
    from bibcomb._loading import load as load
    from bibcomb._loading import parse as parse
    from bibcomb._loading import parse_file as parse_file
    from bibcomb._nodes import Block as Block
    from bibcomb._nodes import Comment as Comment
    from bibcomb._nodes import Entry as Entry
    from bibcomb._nodes import Field as Field
    from bibcomb._nodes import Invalid as Invalid
    from bibcomb._nodes import Junk as Junk
    from bibcomb._nodes import Part as Part
    from bibcomb._nodes import Preamble as Preamble
    from bibcomb._nodes import Span as Span
    from bibcomb._nodes import StringDef as StringDef
    from bibcomb._nodes import Value as Value
    from bibcomb._record import Record as Record
    from bibcomb._refining import parse_date as parse_date
    from bibcomb._refining import parse_literals as parse_literals
    from bibcomb._refining import parse_names as parse_names
    from bibcomb._refining import parse_ranges as parse_ranges
    from bibcomb._refining import parse_xsv as parse_xsv
    from bibcomb._refining import to_unicode as to_unicode
    from bibcomb._registry import available_dialects as available_dialects
    from bibcomb._registry import get_dialect as get_dialect
    from bibcomb._registry import register_dialect as register_dialect
    from bibcomb._streaming import RecordStream as RecordStream
    from bibcomb._streaming import iter_records as iter_records
    from bibcomb._writing.formatting import format_bib as format_bib
    from bibcomb.refiners._date import Date as Date
    from bibcomb.refiners._date import DatePoint as DatePoint
    from bibcomb.refiners._lists import Literals as Literals
    from bibcomb.refiners._lists import Range as Range
    from bibcomb.refiners._lists import Ranges as Ranges
    from bibcomb.refiners._lists import SeparatedValues as SeparatedValues
    from bibcomb.refiners._name import Name as Name
    from bibcomb.refiners._name import Names as Names
else:
    __all__ = sorted(_HOME_OF)

    def __getattr__(name):
        if name in _SUBMODULES:
            return import_module(f"{__name__}.{name}")
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
        return value

    def __dir__():
        return [*__all__, *_SUBMODULES]
