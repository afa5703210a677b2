"""What each tool fails on, or silently loses, in entries whose syntax it has accepted."""
