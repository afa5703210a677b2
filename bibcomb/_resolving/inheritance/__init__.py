"""Inheritance between records. Only `schema` is imported until a file has need of the rest."""

from bibcomb._resolving.inheritance.schema import InheritanceRule, Schema

__all__ = ["InheritanceRule", "Schema"]
