"""Exact samples of chains with variable length memory, after S. Gallo, arXiv:0907.2150.

To read the paper as code, open ``vlmcsim.paper``: one small file, with a function for each
definition. To draw a sample, call ``sample``.

The same paper, with checks and limits on the depth, is in ``trees``, ``examples``, ``cff``,
``uniforms``, ``partition``, ``algorithms``, ``arrows`` and ``regeneration``. The rest serves it:

- data: ``fitting`` and ``io``;
- speed: ``sampling``, ``methods`` and ``_engine``;
- values without simulation: ``exact``;
- drawing: ``plot``.
"""

import importlib
from types import ModuleType

from . import examples
from .algorithms import algorithm1, algorithm2, constructible
from .alphabets import Naturals
from .fitting import context_counts, fit_tree, tree_from_vlmc
from .io import read_tree, tree_from_pandas, tree_to_pandas, write_tree
from .partition import STAR, Partition
from .results import DepthExceeded, Sample
from .sampling import sample, simulate
from .trees import FiniteTree, GeneralTree, ReferenceStringTree
from .uniforms import Uniforms

__version__ = "0.5.0"

__all__ = [
    "STAR",
    "DepthExceeded",
    "FiniteTree",
    "GeneralTree",
    "Naturals",
    "Partition",
    "ReferenceStringTree",
    "Sample",
    "Uniforms",
    "algorithm1",
    "algorithm2",
    "constructible",
    "context_counts",
    "examples",
    "fit_tree",
    "read_tree",
    "sample",
    "simulate",
    "tree_from_pandas",
    "tree_from_vlmc",
    "tree_to_pandas",
    "write_tree",
]

# Loaded on first use, since SciPy and Matplotlib are slow to import.
_LAZY = ("arrows", "cff", "exact", "paper", "plot", "regeneration")


def __getattr__(name: str) -> ModuleType:
    if name in _LAZY:
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_LAZY])
