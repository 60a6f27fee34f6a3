# How to cite this companion. CITATION.cff, the BibTeX and the site's tags are all made from this file.
# The version is in code/prodsplit/_version.py. After a change, run make refresh.
title: >-
  prodsplit: an executable companion to "A product space reformulation with
  reduced dimension for splitting algorithms"
abstract: >-
  A Jupyter Book and a Python library that derive, check and reproduce the
  results of arXiv:2107.12355. It is independent of the paper's author.
author: The prodsplit developers
released: 2026-12-31
keywords: [monotone operators, splitting algorithms, Douglas-Rachford, reproducible research]

# The repository's address, as https://HOST/OWNER/NAME, and the DOI of an archived copy. Neither exists yet.
repository: ""
doi: ""
