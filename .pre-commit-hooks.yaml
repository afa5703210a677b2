- id: bibcomb-check
  name: bibcomb check
  description: List the problems in each .bib file.
  entry: bibcomb check --brief --separately
  language: python
  files: \.bib$

- id: bibcomb-format
  name: bibcomb format
  description: Lay each .bib file out evenly.
  entry: bibcomb format --in-place
  language: python
  files: \.bib$
