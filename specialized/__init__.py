"""The algorithms and ordering tests of "Finding Order-Preserving Subgraphs" (Imamura et al., arXiv:2507.11115).

Everything here works on plain arrays and never imports cpsolve. Import the module you need:
nothing is loaded up front, because loading numba takes a noticeable time.
"""

from specialized.kernels import sources

sources.note_import(sources.SPECIALIZED)
