"""What a dialect is, and finding one by name."""
