"""One function for each kernel: it lays out the arrays, runs the job, and reads the answer."""

from collections.abc import Sequence

import numpy as np

from ..results import likely_cause
from ..trees import ContextTree, FiniteTree
from .algorithm2 import Path, algorithm2
from .automaton import Automaton
from .chain import Chain, chain_of
from .driver import Job
from .memory import Memory
from .propp_wilson import Pasts, propp_wilson
from .walk import draw_states, walk

_MOST_ERROR = 1e-8  # in a stationary law: it would take some 10^16 draws to see so little
_SEARCH_PADDING = 3  # the compiled search reads three ends, however few there are

_NO_COALESCENCE = (
    "Chains started from different pasts have not met: the chain may mix very slowly, or its "
    'zeros may keep them apart for ever under this F. method="stationary" needs no meeting, but '
    "choose it for every run and not just for those that failed."
)


def run_algorithm2(
    job: Job, tree: ContextTree, n: int, known: Sequence[int] = ()
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The codes, a row for each path; θ − start; and the codes before the last path.

    ``known`` is the codes of a given past, to continue with no going back.
    """
    code_type = tree.alphabet.code_type
    memory = Memory(tree, n, job.paths)
    theta = np.empty(job.paths, np.int64)
    copied = job.paths * n
    if job.paths == 1:
        copied = 0  # a single path stays where it is built
    rows = np.empty(copied, code_type)

    def arguments(room: int) -> tuple[Automaton, Path, np.ndarray]:
        if len(known) > 0:
            room = len(known)  # the given past is all the past there is
        work = Path(np.empty(room + n, code_type), np.empty(room, np.int64), len(known))
        work.x[: len(known)] = known
        return memory.automaton(work.x, job.tick), work, rows

    _, work, _ = job.run(algorithm2, arguments, theta, n, code_type, cause=likely_cause(tree))
    origin = len(work.b)  # where the window starts in work.x
    past = work.x[origin + theta[-1] : origin]
    if job.paths == 1:
        rows = work.x[origin:]
    return rows.reshape(job.paths, n), theta, past


def run_propp_wilson(job: Job, tree: FiniteTree, n: int) -> tuple[np.ndarray, np.ndarray]:
    """For each path, a state at the start of the window, and θ − start."""
    recurrent = tree.states.recurrent.astype(np.uint32)
    count = len(tree.states.row)
    states = np.empty(job.paths, np.int64)
    theta = np.empty(job.paths, np.int64)

    def arguments(room: int) -> tuple[Chain, Pasts, np.ndarray]:
        pasts = Pasts(recurrent, np.empty(count, np.uint32), np.zeros(count, np.uint8))
        return chain_of(tree), pasts, states

    # Pasts that agree on this many symbols agree for ever. The kernel holds U on all of them.
    head = min(n, tree.depth + 1)
    job.run(propp_wilson, arguments, theta, head, states.dtype, chunk=head, cause=_NO_COALESCENCE)
    return states, theta


def run_draw_states(job: Job, tree: FiniteTree) -> np.ndarray:
    """For each path, a state drawn from the stationary law by U at the time before the window."""
    law, error = tree.states.stationary
    if error > _MOST_ERROR:
        raise tree.states.unvouched()
    job.u[job.start - 1]  # raises if the given values leave it out

    ends = np.append(law.cumsum(), [1.0] * _SEARCH_PADDING)
    last_possible = np.flatnonzero(law)[-1]
    ends[last_possible:] = 1  # so that rounding leaves no gap under 1
    recurrent = tree.states.recurrent.astype(np.int64)
    states = np.empty(job.paths, np.int64)

    def arguments(room: int) -> tuple[np.ndarray, np.ndarray, int]:
        return ends, recurrent, len(law)

    job.run(draw_states, arguments, states, 1, states.dtype, least_room=1)
    return states


def run_walk(
    job: Job, tree: FiniteTree, n: int, states: np.ndarray, head: np.ndarray | None = None
) -> np.ndarray:
    """The codes, a row for each path, going on from its state.

    ``head`` is the first few codes of each row, if the states come after those.
    """
    rows = np.empty((job.paths, n), tree.alphabet.code_type)
    done = 0
    if head is not None:
        done = head.shape[1]
        rows[:, :done] = head

    def arguments(room: int) -> tuple[Chain, np.ndarray, int]:
        return chain_of(tree), rows.ravel(), done

    job.run(walk, arguments, states.astype(np.int64), n, rows.dtype)
    return rows
