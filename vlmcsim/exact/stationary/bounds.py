"""Two numbers that enclose a stationary probability or the entropy rate, for any tree."""

import math
import numbers
import time
import warnings

from ..._checks import integer
from ..._progress import status_line
from ...alphabets import Alphabet, Word, WordLike
from ...trees import ContextTree, FiniteTree
from ...trees.base import finite_alphabet, require_tree
from .finite_view import outline_of
from .listed_endings import first_endings, split, total_length
from .upper_bound import Pay, ceiling
from .when_to_stop import falls_short, held_by_the_floors

_MAX_STATES = 10**6
_LARGEST_TABLE = 10**7  # states times symbols, which keeps the tables within a gigabyte
_SYMBOLS_A_STATE = 20  # the words may be so long in all, for each state that is allowed
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 4.0  # of the words, from one round to the next
_QUIET = 0.5  # seconds of work, after which the next round is long enough to be announced
_STALLED = 0.8  # a round that leaves more of the width than this has brought little
_CHEAP = 2000  # states: a smaller search is quicker to go on with than to judge

_SMALL_FLOORS = (
    "The contexts that are not listed are very rare, but the floors are too small to show that the "
    "chain leaves them. Declare larger floors. For a renewal tree on two symbols, "
    "exact.word_probability gives each word's exact value."
)


def word_bounds(
    tree: ContextTree, word: WordLike, width: float = 1e-3, max_states: int = _MAX_STATES
) -> tuple[float, float]:
    """Two numbers between which the stationary probability of ``word`` is proved to lie.

    If the floors are true, they hold for every stationary chain of the tree. So they need neither
    uniqueness nor a sampler that stops. They allow for rounding error.

    They narrow as more contexts are listed, the likeliest first. They stay wide if much of the
    probability lies in contexts too many to list, as with a long reference string, many symbols
    or a fast lookback. So they must, if two stationary chains differ on the word. The search ends
    early once it gains little, and ``width`` is plainly out of reach.

    Args:
        tree: Any tree on a finite alphabet.
        word: The symbols of consecutive sites, oldest first.
        width: How far apart the two may be.
        max_states: How many ends of the past may be told apart. Time and memory grow with it.
            Those that the word needs are always listed, and so is a table that is not complete.

    Returns:
        The lower and the upper bound.

    Warns:
        UserWarning: If ``width`` is out of reach. The wider bounds that are returned still hold.

    See Also:
        Chapter 13 of the book proves the bounds, in the enclosure lemma.

    Examples:
        >>> low, high = vs.exact.word_bounds(vs.examples.identity_lookback(), "2")
        >>> low < 0.6126 < high, high - low <= 1e-3
        (True, True)
    """
    require_tree(tree)
    alphabet = finite_alphabet(tree, "enclose a probability")
    return _enclose(tree, alphabet, alphabet.word(word), Pay(word=1), 1.0, width, max_states)


def entropy_bounds(
    tree: ContextTree, width: float = 1e-3, max_states: int = _MAX_STATES
) -> tuple[float, float]:
    """Two numbers between which the entropy rate is proved to lie, in nats a symbol.

    The arguments, the guarantee and the warning are those of ``word_bounds``.

    Returns:
        The lower and the upper bound.

    See Also:
        Chapter 13 of the book proves the bounds, in the enclosure lemma.

    Examples:
        >>> low, high = vs.exact.entropy_bounds(vs.examples.identity_lookback())
        >>> low < 0.6329 < high, high - low <= 1e-3
        (True, True)
    """
    require_tree(tree)
    alphabet = finite_alphabet(tree, "enclose the entropy rate")
    most = math.nextafter(math.log(len(alphabet)), math.inf)
    return _enclose(tree, alphabet, (), Pay(entropy=1), most, width, max_states)


def _enclose(
    tree: ContextTree,
    alphabet: Alphabet,
    word: Word,
    pay: Pay,
    most: float,
    width: float,
    max_states: int,
) -> tuple[float, float]:
    """Bound a mean pay that lies in [0, most], with more states in each round."""
    width = _checked_width(width)
    max_states = integer(max_states, "max_states", 1)
    allowed = min(max_states, _LARGEST_TABLE // len(alphabet))
    began = time.monotonic()

    endings = first_endings(tree)
    outline = outline_of(tree, alphabet, endings, word)
    low, high = 0.0, most
    while True:
        with status_line(slow=time.monotonic() - began > _QUIET) as say:
            before = high - low
            say(f"Width {before:.2g}, aiming for {width:.2g}: solving {len(outline):,} states")
            above, sweeps = ceiling(outline, pay, width / 20)
            negated, more_sweeps = ceiling(outline, -pay, width / 20)
            low, high = max(low, -negated), min(high, above)
            if high - low <= width:
                return low, high
            if not len(outline.open_states):
                reason = "Every context is listed, but rounding or slow mixing keeps them apart."
                break

            stalled = high - low > _STALLED * before
            if stalled and held_by_the_floors(tree, endings, outline, sweeps + more_sweeps):
                reason = _SMALL_FLOORS
                break

            reason = _out_of_room(max_states, allowed)
            room = min(
                allowed / len(outline), _SYMBOLS_A_STATE * allowed / (total_length(endings) + 1)
            )
            if room < _LEAST_GROWTH:
                break
            chances = outline.rough_chances(sweeps, len(endings))
            worth_judging = stalled and len(outline) > _CHEAP
            if worth_judging and falls_short(tree, endings, chances, allowed, width / (high - low)):
                break

            wanted = _LEAST_GROWTH * (high - low) / width  # the width falls roughly as 1 / states
            say(f"Width {high - low:.2g}, aiming for {width:.2g}: listing more contexts")
            endings = split(tree, endings, chances, min(wanted, room**0.8, _MOST_GROWTH))
            outline = outline_of(tree, alphabet, endings, word)
            if len(outline) > allowed:
                break

    if isinstance(tree, FiniteTree):
        reason = _for_a_finite_tree(tree, reason)
    message = f"The bounds hold, but are {high - low:.2g} apart, not {width:.2g}. {reason}"
    warnings.warn(message, stacklevel=3)
    return low, high


def _out_of_room(max_states: int, allowed: int) -> str:
    limit = f"max_states={max_states:,}"
    if allowed < max_states:
        limit = f"{allowed:,} states, the most for this alphabet"
    return f"Too much of the probability lies in contexts that cannot be listed within {limit}."


def _for_a_finite_tree(tree: FiniteTree, reason: str) -> str:
    """A finite tree can be solved, unless it has several stationary chains or is too large."""
    try:
        tree.states.recurrent  # noqa: B018
    except ValueError as error:
        return str(error)
    return f"{reason} For a finite tree, exact.word_probability gives each word's exact value."


def _checked_width(width: object) -> float:
    if isinstance(width, bool) or not isinstance(width, numbers.Real):
        raise TypeError(f"width must be a number, not {width!r}.")
    if not float(width) > 0:
        raise ValueError(f"width must be positive, not {width}.")
    return float(width)
