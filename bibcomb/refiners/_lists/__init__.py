"""Literal lists, separated values and ranges: the values and their grammars."""
