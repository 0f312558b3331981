"""From data to a tree: read the sequences, choose the contexts, and count in them."""

from .counts import context_counts
from .fit import fit_tree, tree_from_vlmc

__all__ = ["context_counts", "fit_tree", "tree_from_vlmc"]
