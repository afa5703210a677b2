"""`check`: what is wrong with a bibliography, beyond what reading it reports."""
