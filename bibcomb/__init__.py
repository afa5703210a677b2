"""Read .bib files exactly as BibTeX, biber and other tools do, and see where they differ."""

from importlib import import_module
from typing import TYPE_CHECKING

# Each name is imported on first use, so a program pays only for what it calls.
_HOMES = {
    "_bibliography": "Bibliography",
    "_diagnostics": "Diagnostic ParseError Problem Severity",
    "_dialect": "Dialect",
    "_document": "Document",
    "_exports": "export",
    "_inheritance": "InheritanceRule Schema",
    "_limits": "Limits",
    "_loading": "load parse parse_file",
    "_nodes": "Block Comment Entry Field Invalid Junk Part Preamble Span StringDef Value",
    "_record": "Record",
    "_refining": "parse_date parse_literals parse_names parse_ranges parse_xsv to_unicode",
    "_registry": "available_dialects get_dialect register_dialect",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
_SUBMODULES = ("combinators", "edit", "meaning", "problems", "refiners")

if not TYPE_CHECKING:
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
