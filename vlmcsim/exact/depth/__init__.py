"""The law of the depth: how far back the sampler goes (§6.6, and Chapter 11).

``blocks`` gives it for the paper's bound θ̄, from the first return ζ of the chain D. The law of ζ is
in ``first_return``, its mean in ``mean_return``, and the chance that it is infinite in
``no_return``. ``worst_model`` gives the least bound that holds for every model with these floors.

Both read the lookback through ``lookback_levels``, and end by solving a ``renewal_equation``.
"""

from .blocks import (
    depth_tail,
    first_return_probabilities,
    mean_depth,
    never_stops,
    return_probabilities,
)
from .worst_model import depth_bound

__all__ = [
    "depth_bound",
    "depth_tail",
    "first_return_probabilities",
    "mean_depth",
    "never_stops",
    "return_probabilities",
]
