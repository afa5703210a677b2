# pre-commit hides the output of a hook that passes, and warnings alone do not fail: so `verbose`.
- id: bibcomb-check
  name: bibcomb check
  description: List the problems in each .bib file.
  entry: bibcomb check --brief --separately
  language: python
  files: \.bib$
  verbose: true

- id: bibcomb-fix
  name: bibcomb fix
  description: Make the safe repairs in each .bib file.
  entry: bibcomb fix --in-place --separately
  language: python
  files: \.bib$
  verbose: true

- id: bibcomb-format
  name: bibcomb format
  description: Lay each .bib file out evenly.
  entry: bibcomb format --in-place
  language: python
  files: \.bib$
