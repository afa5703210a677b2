"""Read .bib files exactly as BibTeX, biber and other tools do, and see where they differ."""

from importlib import import_module
from typing import TYPE_CHECKING

# Each name is imported on first use, so a program pays only for what it calls.
_HOMES = {
    "_resolving.bibliography": "Bibliography",
    "_checking.check": "check",
    "_compare": "Comparison Difference Verdict compare",
    "_core.diagnostics": "Diagnostic ParseError Problem Severity",
    "_dialect.definition": "Dialect",
    "_loading.document": "Document",
    "_exports": "export",
    "_exports.csl.reading": "read_csl",
    "_exports.csl.strings": "stringify_csl",
    "_exports.csl.from_csl": "csl_to_bib",
    "_fixing": "FixResult fix fix_files",
    "_resolving.inheritance": "InheritanceRule Schema",
    "_core.limits": "Limits",
    "_loading.parsing": "load loads parse parse_file",
    "_core.nodes": "Block Comment Entry Field Invalid Junk Part Preamble Span StringDef Value",
    "_resolving.record": "Record",
    "_loading.refining": """
        parse_annotations parse_date parse_identifiers parse_literals parse_names parse_ranges
        parse_xsv to_unicode unknown_commands""",
    "_dialect.registry": "available_dialects get_dialect register_dialect",
    "_loading.streaming": "RecordStream iter_records",
    "_writing.formatting": "format_bib",
    "refiners._dates.value": "Date DatePoint",
    "refiners._lists.value": "Literals Range Ranges SeparatedValues",
    "refiners._names.value": "Name Names",
    "refiners._identifiers.value": "Identifier",
    "refiners._annotations.value": "Annotation",
    "refiners._tex.escape": "escape",
    "_writing.dumping": "dump dumps",
    "_writing.duplicates": "find_duplicates",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
_SUBMODULES = ("combinators", "edit", "meaning", "problems", "refiners", "repairs")

if TYPE_CHECKING:
    from bibcomb._checking.check import check as check
    from bibcomb._compare import Comparison as Comparison
    from bibcomb._compare import Difference as Difference
    from bibcomb._compare import Verdict as Verdict
    from bibcomb._compare import compare as compare
    from bibcomb._core.diagnostics import Diagnostic as Diagnostic
    from bibcomb._core.diagnostics import ParseError as ParseError
    from bibcomb._core.diagnostics import Problem as Problem
    from bibcomb._core.diagnostics import Severity as Severity
    from bibcomb._core.limits import Limits as Limits
    from bibcomb._core.nodes import Block as Block
    from bibcomb._core.nodes import Comment as Comment
    from bibcomb._core.nodes import Entry as Entry
    from bibcomb._core.nodes import Field as Field
    from bibcomb._core.nodes import Invalid as Invalid
    from bibcomb._core.nodes import Junk as Junk
    from bibcomb._core.nodes import Part as Part
    from bibcomb._core.nodes import Preamble as Preamble
    from bibcomb._core.nodes import Span as Span
    from bibcomb._core.nodes import StringDef as StringDef
    from bibcomb._core.nodes import Value as Value
    from bibcomb._dialect.definition import Dialect as Dialect
    from bibcomb._dialect.registry import available_dialects as available_dialects
    from bibcomb._dialect.registry import get_dialect as get_dialect
    from bibcomb._dialect.registry import register_dialect as register_dialect
    from bibcomb._exports import export as export
    from bibcomb._exports.csl.from_csl import csl_to_bib as csl_to_bib
    from bibcomb._exports.csl.reading import read_csl as read_csl
    from bibcomb._exports.csl.strings import stringify_csl as stringify_csl
    from bibcomb._fixing import FixResult as FixResult
    from bibcomb._fixing import fix as fix
    from bibcomb._fixing import fix_files as fix_files
    from bibcomb._loading.document import Document as Document
    from bibcomb._loading.parsing import load as load
    from bibcomb._loading.parsing import loads as loads
    from bibcomb._loading.parsing import parse as parse
    from bibcomb._loading.parsing import parse_file as parse_file
    from bibcomb._loading.refining import parse_annotations as parse_annotations
    from bibcomb._loading.refining import parse_date as parse_date
    from bibcomb._loading.refining import parse_identifiers as parse_identifiers
    from bibcomb._loading.refining import parse_literals as parse_literals
    from bibcomb._loading.refining import parse_names as parse_names
    from bibcomb._loading.refining import parse_ranges as parse_ranges
    from bibcomb._loading.refining import parse_xsv as parse_xsv
    from bibcomb._loading.refining import to_unicode as to_unicode
    from bibcomb._loading.refining import unknown_commands as unknown_commands
    from bibcomb._loading.streaming import RecordStream as RecordStream
    from bibcomb._loading.streaming import iter_records as iter_records
    from bibcomb._resolving.bibliography import Bibliography as Bibliography
    from bibcomb._resolving.inheritance import InheritanceRule as InheritanceRule
    from bibcomb._resolving.inheritance import Schema as Schema
    from bibcomb._resolving.record import Record as Record
    from bibcomb._writing.dumping import dump as dump
    from bibcomb._writing.dumping import dumps as dumps
    from bibcomb._writing.duplicates import find_duplicates as find_duplicates
    from bibcomb._writing.formatting import format_bib as format_bib
    from bibcomb.refiners._annotations.value import Annotation as Annotation
    from bibcomb.refiners._dates.value import Date as Date
    from bibcomb.refiners._dates.value import DatePoint as DatePoint
    from bibcomb.refiners._identifiers.value import Identifier as Identifier
    from bibcomb.refiners._lists.value import Literals as Literals
    from bibcomb.refiners._lists.value import Range as Range
    from bibcomb.refiners._lists.value import Ranges as Ranges
    from bibcomb.refiners._lists.value import SeparatedValues as SeparatedValues
    from bibcomb.refiners._names.value import Name as Name
    from bibcomb.refiners._names.value import Names as Names
    from bibcomb.refiners._tex.escape import escape as escape
else:
    __all__ = sorted(_HOME_OF)

    def __getattr__(name):
        if name in _SUBMODULES:
            return import_module(f"{__name__}.{name}")
        if name not in _HOME_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from bibcomb._core.collector import collector_paused

        with collector_paused():
            home = import_module(f"{__name__}.{_HOME_OF[name]}")
        value = globals()[name] = getattr(home, name)
        return value

    def __dir__():
        return [*__all__, *_SUBMODULES]
