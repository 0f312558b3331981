"""Values under the stationary chain (Chapter 13).

``words`` computes a probability where a formula gives it, and a likelihood as a ``score``.

``bounds`` encloses one for any tree, in rounds. A round sorts the pasts by ``listed_endings``,
takes the ``finite_view`` of the chain that these give, and finds an ``upper_bound`` on the value
and on its negative. ``when_to_stop`` judges whether another round is worth its cost.
"""

from .bounds import entropy_bounds, word_bounds
from .score import LogLikelihood
from .words import log_likelihood, word_probability

__all__ = ["LogLikelihood", "entropy_bounds", "log_likelihood", "word_bounds", "word_probability"]
