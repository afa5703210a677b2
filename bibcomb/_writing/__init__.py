"""Turning a document back into text: formatting, editing and fixing."""
