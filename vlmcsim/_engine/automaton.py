"""Any context tree as an automaton that grows while it is used.

Asking the tree in Python is slow, so its answers are kept. A state is a word that the past ends
in, such as 12. From a state, each symbol gives two edges:

- ``older`` puts the symbol at the old end: 2 leads from 12 to 212. These edges make the states a
  tree, down which a context is looked for.
- ``after`` writes the symbol next: 2 leads from 12 to an end of 122, such as 22. While these edges
  are known, the kernel goes from one time to the next with no search.

Python is asked whatever is not yet known. Once the tables are full, it is simply asked again.

Below, ``x`` holds the codes of X_i … X_t−1, and t is the time to be written.
"""

from typing import NamedTuple

from .source import Callback, Cuts, Ints, call

# The tables start as zeros, so 0 means "not known" in each of them.
NO_STATE = 0
ROOT = 1  # the empty word

NO_ROW = 0  # this row of cuts has the floors alone, which serve when U needs no context
SPARE_ROW = 1  # holds a law for one step, once the other rows are taken
FIRST_ROW = 2  # the rows from here on keep their laws

TOO_SHORT = -1  # the length of a context, when the symbols shown do not settle it
_NOT_ASKED = 0
_SHIFT = 2  # added to a length that is kept, so that neither 0 nor TOO_SHORT reads as _NOT_ASKED

_LOW, _HIGH = 0, 1  # the two places in ``Automaton.without_w``


class Automaton(NamedTuple):
    """A kernel cannot assign to a field, so a number that changes is held in a small array."""

    # By edge. The edge of a symbol from a state has the number state · size + symbol.
    older: Ints
    after: Ints
    row_after: Ints  # the row of the state in ``after``, so that both are fetched at once

    # By state.
    depths: Ints  # the length of its word
    rows: Ints  # its row of cuts, if it is known to settle the context
    lengths: Ints  # the answers of ``ask_length``. With a w, these go by distance instead.

    newest_state: Ints  # one number: the states up to it are in use
    without_w: Ints  # two times: no w is followed by a time in (low, high]
    reference: Ints  # the codes of w, or none if the tree has no w
    cuts: Cuts
    size: int  # of the alphabet
    span: int  # states are grown to this length, so that most of them settle the next context
    same_law: bool  # whether FIRST_ROW serves every context
    ask_length: Callback  # (time, symbols to show), or with a w, (time, distance)
    ask_row: Callback  # (time, length of the context)


def start_path(model: Automaton) -> None:
    """Forget where the last path had no w. All else is true of the tree, and stays."""
    model.without_w[_LOW] = -1
    model.without_w[_HIGH] = -1


def look_up(model: Automaton, x: Ints, i: int, t: int, state: int) -> tuple[int, int, int]:
    """Find the context of X_i … X_t−1, which is known to end in ``state``.

    Returns how many symbols that takes, the context's row, and a state that the past ends in. If it
    takes more than the t − i that are known, the first is a lower bound and there is no row.
    """
    if len(model.reference):
        need = length = length_by_reference(model, x, i, t)
    else:
        need, length, state = length_by_rule(model, x, i, t)
    if need > t - i:
        return need, NO_ROW, state
    if model.same_law:
        return need, FIRST_ROW, state
    if model.depths[state] > need:
        state = ROOT  # states only grow, so start again
    state = extend(model, x, t, state, need)
    row = int(model.rows[state])
    if row == NO_ROW:
        row = call(model.ask_row, t, length)
        if state != NO_STATE and row != SPARE_ROW:
            model.rows[state] = row
    return need, row, state


def remember(
    model: Automaton, x: Ints, i: int, t: int, state: int, edge: int, need: int, row: int
) -> int:
    """Choose the state for time t, and link to it the ``edge`` that wrote X_t−1.

    ``need``, ``row`` and ``state`` are as ``look_up`` gave them, if U needed a context.
    """
    if t - i < model.span:
        return NO_STATE
    state = extend(model, x, t, state, model.span)
    if state == NO_STATE:
        return NO_STATE
    depth = model.depths[state]
    if row >= FIRST_ROW and need <= depth:  # the state holds the whole context
        model.rows[state] = row
    # The edge always leads here only if its own state and its symbol spell all of this state.
    before = edge // model.size
    if before != NO_STATE and depth <= model.depths[before] + 1:
        model.after[edge] = state
        model.row_after[edge] = model.rows[state]
    return state


def extend(model: Automaton, x: Ints, t: int, state: int, depth: int) -> int:
    """Lengthen a state to the ``depth`` symbols before t. ``NO_STATE`` if there is no room."""
    if state == NO_STATE:
        state = ROOT
    for back in range(model.depths[state] + 1, depth + 1):
        edge = state * model.size + x[t - back]
        if model.older[edge] == NO_STATE:
            new = model.newest_state[0] + 1
            if new == len(model.rows):
                return NO_STATE
            model.newest_state[0] = new
            model.older[edge] = new
            model.depths[new] = back
        state = int(model.older[edge])
    return state


def length_by_rule(model: Automaton, x: Ints, i: int, t: int) -> tuple[int, int, int]:
    """Show the tree ever more of the past. Return the symbols needed, the length, and the state."""
    state, shown = ROOT, 0
    while True:
        if state == NO_STATE:
            length = call(model.ask_length, t, shown)
        else:
            length = known_length(model, state, t, shown)
        if length != TOO_SHORT:
            return max(shown, length), length, state
        if shown == t - i:
            return shown + 1, length, state
        if state == NO_STATE:
            shown = min(2 * shown, t - i)  # no answer is kept now, so ask for few
        else:
            shown += 1
            state = extend(model, x, t, state, shown)


def length_by_reference(model: Automaton, x: Ints, i: int, t: int) -> int:
    """The length of the context, from the last w; or one more than is known, if there is no w."""
    w, without_w = model.reference, model.without_w
    end = t  # the time after the w that is being tried
    while end - len(w) >= i:
        if without_w[_LOW] < end <= without_w[_HIGH]:  # the last search went over this stretch
            end = int(without_w[_LOW])
            continue
        j = 1  # compare from the newest symbol back
        while j <= len(w) and x[end - j] == w[len(w) - j]:
            j += 1
        if j > len(w):
            break
        end -= 1
    without_w[_LOW] = end
    without_w[_HIGH] = t
    if end - len(w) < i:
        return t - i + 1
    distance = t - end
    return known_length(model, distance, t, distance)


def known_length(model: Automaton, key: int, t: int, count: int) -> int:
    """The answer of ``ask_length``, which is kept under ``key`` if there is room."""
    if key >= len(model.lengths):
        return call(model.ask_length, t, count)
    if model.lengths[key] == _NOT_ASKED:
        model.lengths[key] = call(model.ask_length, t, count) + _SHIFT
    return int(model.lengths[key]) - _SHIFT
