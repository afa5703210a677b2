"""Turning a document back into text: formatting, and what editing needs."""
