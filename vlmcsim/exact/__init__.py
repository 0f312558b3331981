"""Values computed without simulation, on two subjects.

- ``depth``: how far back the sampler goes. This starts from the paper's Proposition 6.1.
- ``stationary``: probabilities under the stationary chain. These are the book's additions.
"""

import sys

from .depth import (
    depth_bound,
    depth_tail,
    first_return_probabilities,
    mean_depth,
    never_stops,
    return_probabilities,
)
from .depth import worst_model as worst
from .stationary import (
    LogLikelihood,
    bounds,
    entropy_bounds,
    log_likelihood,
    score,
    word_bounds,
    word_probability,
    words,
)

__all__ = [
    "LogLikelihood",
    "depth_bound",
    "depth_tail",
    "entropy_bounds",
    "first_return_probabilities",
    "log_likelihood",
    "mean_depth",
    "never_stops",
    "return_probabilities",
    "word_bounds",
    "word_probability",
]

# Version 0.4 had these modules here. A program, or a pickle of a score, may still name them.
for _name, _module in {"bounds": bounds, "score": score, "words": words, "worst": worst}.items():
    sys.modules[f"{__name__}.{_name}"] = _module
