"""TeX text as plain Unicode, and back."""
