"""Dates: the value, and one grammar for each way of writing it."""
